//! Elements of arrays. One comparison checks for null, bounds and the array's home at once: see [`Key::Base`].
//!
//! An array that is elsewhere or spread is reached out of line. In a loop a *window* then remembers which indices
//! lie together with the last, and the base points to where the array would start if all of it lay so.

use super::Generator;
use super::fields::kind_of;
use super::state::{Held, Key, Reach};
use crate::asm::{Label, Reg, fits};
use crate::convention::{OWN, PROGRAM, SCRATCHPAD, T0, T1, T2, class_field, window_of};
use crate::method::{Operation, Slot, Value};
use crate::routines::{Routine, load_selector};
use rookery_abi::access::Kind;
use rookery_abi::board::map;
use rookery_abi::compiled::Window;
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, CLASS};
use std::mem::offset_of;

const ELEMENT: (Reg, i32) = (T0, ARRAY_ELEMENTS as i32);

/// An access whose bounds have been checked.
#[derive(Clone, Copy)]
struct Checked {
    array: Slot,
    base: Reg,
    length: Reg,
    index: Reg,
    /// Where the check jumps, and where the test of the array's home does, if one was made.
    outside: Label,
    elsewhere: Option<Label>,
}

impl Generator<'_> {
    /// Takes the registers for an array's base and length.
    pub(super) fn take_view(&mut self, slot: Slot) -> [Reg; 2] {
        [Key::Base(slot), Key::Length(slot)].map(|key| self.take(key, None))
    }

    pub(super) fn hold_view(&mut self, slot: Slot, [base, length]: [Reg; 2]) {
        self.state.set(base, Held::new(Key::Base(slot)));
        self.state.set(length, Held::new(Key::Length(slot)));
    }

    fn load_view(&mut self, [base, length]: [Reg; 2]) {
        self.asm.add(base, T0, OWN);
        self.asm.lw(length, base, ARRAY_INLINE_LENGTH as i32);
    }

    /// Fills a view that the state has, and whose length is 0 so far.
    pub(super) fn view_if_here(&mut self, slot: Slot, length: Reg) {
        let (base, elsewhere) =
            (self.state.find(Key::Base(slot)).expect("they come together"), self.asm.label());
        self.test_home(slot, elsewhere);
        self.load_view([base, length]);
        self.asm.bind(elsewhere);
    }

    pub(super) fn length(&mut self) {
        let (op, slot) = (self.op(), self.op().slot(0));
        let is_wanted =
            (op.live_after - op.writes()).contains(slot) && self.state.find(Key::Base(slot)).is_none();
        let is_indexed = |later: &Operation| later.array().is_some_and(|at| later.slot(at) == slot);
        let is_soon_indexed =
            self.operations.iter().take_while(|later| !later.loses_registers()).any(is_indexed);
        let view = (is_wanted && is_soon_indexed).then(|| self.take_view(slot));
        let elsewhere = self.asm.label();
        self.test_home(slot, elsewhere);
        let located = self.asm.here();
        self.aside(elsewhere, |it| it.try_routine(Routine::Header, located));
        match view {
            Some(view) => {
                self.load_view(view);
                self.hold_view(slot, view);
            }
            None => self.asm.add(T0, T0, OWN),
        }
        self.load_result(Kind::I32, (view.map_or(T0, |view| view[0]), ARRAY_LENGTH as i32));
    }

    fn check_bounds(&mut self) -> Checked {
        let at = self.op().array().expect("it reaches an element");
        let (array, index, outside) = (self.op().slot(at), self.operand(at + 1), self.asm.label());
        let held = self.state.find(Key::Base(array)).zip(self.state.find(Key::Length(array)));
        let (view, elsewhere) = match held {
            Some((base, length)) => ([self.pin(base), self.pin(length)], None),
            None => {
                let (view, elsewhere) = (self.take_view(array), self.asm.label());
                self.test_home(array, elsewhere);
                self.load_view(view);
                self.hold_view(array, view);
                (view, Some(elsewhere))
            }
        };
        self.asm.bgeu(index, view[1], outside);
        Checked { array, base: view[0], length: view[1], index, outside, elsewhere }
    }

    /// Writes the code that a failed check leads to.
    fn when_outside(&mut self, access: Checked, write: impl FnOnce(&mut Self)) {
        if let Some(elsewhere) = access.elsewhere {
            self.aside(elsewhere, |it| it.asm.li(access.length, 0));
        }
        self.aside(access.outside, write);
    }

    fn pass_element(&mut self, access: Checked) {
        self.peek_into(T0, Value::Slot(access.array));
        self.asm.mv(T1, access.index);
    }

    /// Leaves the element at [`ELEMENT`].
    fn scale(&mut self, Checked { base, index, .. }: Checked, shift: u8) {
        match self.op().inputs[self.op().inputs.len() - 1] {
            Value::Constant(index) if fits(index) && fits(index << shift) => {
                self.asm.addi(T0, base, index << shift)
            }
            _ if shift == 0 => self.asm.add(T0, base, index),
            _ => {
                self.asm.slli(T0, index, shift.into());
                self.asm.add(T0, T0, base);
            }
        }
    }

    fn locate_element(&mut self, kind: Kind, is_store: bool) {
        let (access, shift, inside) = (self.check_bounds(), kind.bytes().ilog2() as u8, self.asm.here());
        self.scale(access, shift);
        let (located, index) = (self.asm.here(), self.op().inputs[self.op().inputs.len() - 1]);
        if !self.state.at(access.length).has_window
            || index.slot().is_some_and(|slot| self.scattered.contains(slot))
        {
            return self.when_outside(access, |it| {
                it.pass_element(access);
                it.try_routine(
                    if is_store { Routine::ElementToStore(shift) } else { Routine::Element(shift) },
                    located,
                );
            });
        }
        self.when_outside(access, |it| {
            let (window, [shifted, opened, soil]) =
                (window_of(access.length), [(); 3].map(|()| it.asm.label()));
            it.asm.lw(T0, SCRATCHPAD, window + offset_of!(Window, low) as i32);
            it.asm.bltu(access.index, T0, shifted);
            it.asm.lw(T0, SCRATCHPAD, window + offset_of!(Window, high) as i32);
            it.asm.bltu(access.index, T0, if is_store { soil } else { inside });
            it.asm.bind(shifted);
            it.pass_element(access);
            it.asm.addi(T2, SCRATCHPAD, window);
            it.try_routine(Routine::Window(shift), opened);
            it.asm.bind(opened);
            it.asm.mv(access.base, T0);
            if !is_store {
                return it.asm.j(inside);
            }
            it.asm.bind(soil);
            it.asm.mv(T0, access.base);
            it.asm.slli(T1, access.index, shift.into());
            it.asm.addi(T1, T1, ARRAY_ELEMENTS as i32);
            it.try_routine(Routine::Soil(shift), inside);
        });
    }

    pub(super) fn load_element(&mut self) {
        let kind = kind_of(self.op().opcode);
        self.locate_element(kind, false);
        self.load_result(kind, ELEMENT);
    }

    pub(super) fn store_element(&mut self) {
        let kind = kind_of(self.op().opcode);
        let value = self.stored_value(kind);
        self.locate_element(kind, true);
        self.store_words(kind, &value, ELEMENT);
    }

    pub(super) fn store_reference(&mut self) {
        let (value, access, located) = (self.operand(0), self.check_bounds(), self.asm.label());
        self.when_outside(access, |it| {
            it.pass_element(access);
            it.asm.mv(T2, value);
            it.try_routine(Routine::Slot, located);
        });
        self.asm.lw(T0, access.base, CLASS as i32);
        self.asm.add(T0, T0, PROGRAM);
        self.asm.lw(T1, T0, class_field!(component_selector));
        let [elsewhere, fits] = [(); 2].map(|()| self.asm.label());
        if let Reach::New(class) = self.reach(self.op().slot(0)) {
            let (row, misfit) = (map::PROGRAM + self.program.types.class(class).row, self.exit());
            self.asm.beqz(T1, fits);
            let (base, offset) = self.asm.address(T1, row as i32, T0);
            self.asm.lw(T0, base, offset);
            self.asm.bne(T0, T1, misfit);
        } else {
            let misfit = self.exit();
            self.asm.beqz(T1, fits);
            self.test_home(self.op().slot(0), elsewhere);
            self.asm.add(T0, T0, OWN);
            self.asm.lw(T0, T0, CLASS as i32);
            load_selector(&mut self.asm);
            self.asm.bne(T0, T1, misfit);
            self.aside(elsewhere, |it| {
                it.asm.mv(T0, value);
                it.try_routine(Routine::Fits, fits);
            });
        }
        self.asm.bind(fits);
        self.barrier(access.base, value);
        self.scale(access, 2);
        self.asm.bind(located);
        self.store_words(Kind::Ref, &[value], ELEMENT);
    }
}
