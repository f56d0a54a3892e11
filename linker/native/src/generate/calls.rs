//! Calls and returns. Frames and links lie as the interpreter has them, but a link holds only a return address.
//!
//! ```text
//!   addi s0, s0, FRAME      jal ra, CALLEE      .word CALL_SITE      addi s0, s0, -FRAME
//! ```

use super::registers::offset_of;
use super::state::Held;
use super::{Entry, Generator};
use crate::asm::{Item, Label, Target, split};
use crate::convention::{
    ARGUMENTS, FRAME, FUEL, PROGRAM, RETURN, SCRATCHPAD, T0, T1, T2, ZERO, class_field, context,
};
use crate::method::{Slot, Slots};
use crate::routines::Routine;
use rookery_abi::board::map;
use rookery_abi::compiled::{CallSite, Exit, RED_ZONE_BYTES};
use rookery_abi::isa::Opcode::*;
use rookery_abi::program::{Dispatch, FRAME_LINK_BYTES, Preamble};
use std::mem::offset_of;

/// A method that makes no call burns no fuel, unless it has more work than this. A profile then finds it.
const UNCHARGED_WORK: i32 = 48;

impl Generator<'_> {
    fn has_small_frame(&self) -> bool {
        self.method.frame_bytes <= RED_ZONE_BYTES as i32
    }

    pub(super) fn begin_method(&mut self) {
        let code = self.method.code;
        self.entries.push(Entry { code, register: 0, label: self.labels[0] });
        self.asm.push(Item::Mark(code));
        for (slot, register) in (0..).zip(ARGUMENTS) {
            self.state.set(register, Held::dirty(slot));
        }
        self.state.retain_live(self.method.blocks[0].live);
        if !self.has_small_frame() {
            let too_deep = self.asm.label();
            self.asm.lw(T0, SCRATCHPAD, context!(stack_limit));
            self.asm.addi(T1, FRAME, self.method.frame_bytes);
            self.asm.bltu(T0, T1, too_deep);
            self.aside(too_deep, |it| {
                it.asm.li(T0, (map::PROGRAM + code) as i32);
                it.call_routine(Routine::Interpret);
            });
        }
    }

    /// Does what a method puts off until it calls: burns its fuel, checks the stack and completes its link.
    pub(super) fn link(&mut self, code: u32, live: Slots) {
        if self.state.is_linked {
            return;
        }
        let stop = self.burn_fuel(code, live);
        if self.has_small_frame() {
            self.asm.lw(T0, SCRATCHPAD, context!(small_frame_limit));
            self.asm.bltu(T0, FRAME, stop);
        }
        self.asm.sw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        self.state.is_linked = true;
    }

    fn burn_fuel(&mut self, code: u32, live: Slots) -> Label {
        let stop = self.asm.label();
        self.asm.addi(FUEL, FUEL, -self.work);
        self.asm.blt(FUEL, ZERO, stop);
        self.aside(stop, |it| it.leave_at(code, live, Exit::SAFEPOINT));
        stop
    }

    pub(super) fn call(&mut self) {
        let (op, frame_bytes) = (self.op(), self.method.frame_bytes);
        self.link(op.address, op.live_before());
        let callee = self.find_callee();
        if callee.is_none() {
            self.asm.add(T0, T0, PROGRAM);
            self.asm.lw(T1, T0, offset_of!(Preamble, machine_code) as i32 - size_of::<Preamble>() as i32);
        }
        self.flush((op.live_after - op.writes()) | op.needs);
        let arguments = if op.opcode == CallIndirect { &[] } else { &op.inputs[..] };
        for (slot, &argument) in (0 as Slot..).zip(arguments).skip(ARGUMENTS.len()) {
            let register = self.peek(argument, T2);
            self.asm.sw(register, FRAME, frame_bytes + offset_of(slot));
        }
        self.make_moves(self.passing(arguments, &ARGUMENTS));
        self.asm.addi(FRAME, FRAME, frame_bytes);
        match callee {
            Some(code) => self.asm.push(Item::Call(RETURN, Target::Method(code))),
            None => self.asm.jalr(RETURN, T1, 0),
        }
        self.asm.push(Item::Data(CallSite::new(op.address, op.following).0));
        self.asm.addi(FRAME, FRAME, -frame_bytes);
        self.come_back(op.outputs);
    }

    /// The code address that is called, or else leaves it in `T0`.
    fn find_callee(&mut self) -> Option<u32> {
        let op = self.op();
        if matches!(op.opcode, CallVirtual | CallInterface) {
            self.read_preferring(op.inputs[0], Some(ARGUMENTS[0]));
        }
        match op.opcode {
            Call => return Some(op.constants[0] as u32),
            CallIndirect => self.peek_into(T0, op.inputs[0]),
            CallVirtual => {
                self.load_class(op.slot(0), None);
                self.asm.add(T0, T0, PROGRAM);
                let (base, offset) = self.asm.address(T0, op.constants[0], T1);
                self.asm.lw(T0, base, offset);
            }
            _ => {
                let selector = op.constants[0];
                self.load_class(op.slot(0), None);
                let incompatible = self.exit();
                if let Some(code) = self.program.types.only_target(selector as u32) {
                    let (test, a, b) = self.test_type(selector);
                    self.asm.push(Item::Branch(test.negated(), a, b, incompatible));
                    return Some(code);
                }
                let entry = self.find_dispatch(selector);
                self.asm.lw(T1, T0, entry + offset_of!(Dispatch, selector) as i32);
                self.asm.li(T2, selector);
                self.asm.bne(T1, T2, incompatible);
                self.asm.lw(T0, T0, entry + offset_of!(Dispatch, code) as i32);
            }
        }
        None
    }

    /// Takes a class in `T0`, and returns the offset from that register of its entry for a selector.
    pub(super) fn find_dispatch(&mut self, selector: i32) -> i32 {
        self.asm.add(T0, T0, PROGRAM);
        self.asm.lw(T0, T0, class_field!(row));
        let (upper, lower) = split(map::PROGRAM as i32 + selector);
        if upper == map::PROGRAM as i32 {
            self.asm.add(T0, T0, PROGRAM);
        } else {
            self.asm.lui(T1, upper);
            self.asm.add(T0, T0, T1);
        }
        lower
    }

    pub(super) fn return_to_caller(&mut self) {
        let op = self.op();
        if self.state.is_linked {
            self.asm.lw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        } else if self.work > UNCHARGED_WORK {
            self.burn_fuel(op.address, op.live_before());
        }
        // A link that the interpreter made holds a code address.
        let to_interpreter = self.exit();
        self.asm.bltu(RETURN, PROGRAM, to_interpreter);
        self.make_moves(self.passing(&op.inputs, &ARGUMENTS));
        self.asm.jalr(ZERO, RETURN, size_of::<CallSite>() as i32);
    }
}
