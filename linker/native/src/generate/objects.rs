//! Making objects and asking what they are.

use super::Generator;
use super::state::{Key, Reach};
use crate::asm::{Cond, Item, Label, Reg};
use crate::convention::{HOME, OWN, PROGRAM, SCRATCHPAD, T0, T1, T2, ZERO, class_field, context};
use crate::method::Value;
use crate::types::ClassRange;
use rookery_abi::compiled::layout::{HEAP_CURSOR, HEAP_LIMIT};
use rookery_abi::isa::Opcode;
use rookery_abi::object::state::{ESCAPED, UNFROZEN};
use rookery_abi::object::{ALIGN, ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, CLASS, STATE};
use rookery_abi::program::Dispatch;
use std::mem::offset_of;

/// Longer arrays are left to the interpreter, so their size cannot overflow here.
const SHORT_ARRAY: i32 = 2047;

impl Generator<'_> {
    /// Cuts an object from the heap's window. `add_size` adds its bytes to `T0` into the register that it is given.
    fn bump(
        &mut self,
        class: Value,
        [pointer, object]: [Reg; 2],
        full: Label,
        add_size: impl FnOnce(&mut Self, Reg),
    ) {
        self.asm.lw(T1, SCRATCHPAD, context!(heap));
        self.asm.lw(T0, T1, HEAP_CURSOR);
        add_size(self, pointer);
        self.asm.lw(T2, T1, HEAP_LIMIT);
        self.asm.bltu(T2, pointer, full);
        self.asm.sw(pointer, T1, HEAP_CURSOR);
        self.asm.add(pointer, T0, SCRATCHPAD);
        self.asm.sub(T0, pointer, OWN);
        self.asm.srli(T0, T0, 3);
        self.asm.add(object, T0, HOME);
        let class = self.peek(class, T0);
        self.asm.sw(class, pointer, CLASS as i32);
    }

    pub(super) fn new_object(&mut self) {
        let (op, object) = (self.op(), self.reserve_result(0));
        let (class, pointer, full) = (op.constants[0], self.take(Key::Pointer(op.output), None), self.exit());
        self.bump(Value::Constant(class), [pointer, object], full, |it, end| {
            let (base, offset) = it.asm.address(T0, op.constants[1], end);
            it.asm.addi(end, base, offset);
        });
        if self.program.types.class(class as u32).last_freezer != 0 {
            self.asm.li(T0, UNFROZEN as i32);
            self.asm.sw(T0, pointer, STATE as i32);
        }
        self.yields(&[object]);
        self.hold_pointer(op.output, pointer, Reach::New(class as u32));
    }

    /// The native takes its class from a slot, and before the length.
    pub(super) fn new_array(&mut self) {
        let (op, is_native) = (self.op(), self.op().native().is_some());
        let (class, count, array) =
            (op.operand(usize::from(!is_native)), self.operand(is_native.into()), self.reserve_result(0));
        let ([base, length], full) = (self.take_view(op.output), self.exit());
        self.asm.sltiu(T0, count, SHORT_ARRAY);
        self.asm.beqz(T0, full);
        self.bump(class, [base, array], full, |it, end| {
            if let Value::Constant(class) = class {
                it.asm.slli(end, count, it.program.types.class(class as u32).size as i32);
            } else {
                let class = it.peek(class, end);
                it.asm.add(end, class, PROGRAM);
                it.asm.lw(end, end, class_field!(size));
                it.asm.sll(end, count, end);
            }
            it.asm.add(end, end, T0);
            it.asm.addi(end, end, (ARRAY_ELEMENTS + ALIGN - 1) as i32);
            it.asm.andi(end, end, -(ALIGN as i32));
        });
        self.asm.sw(count, base, ARRAY_LENGTH as i32);
        self.asm.sw(count, base, ARRAY_INLINE_LENGTH as i32);
        self.asm.mv(length, count);
        self.yields(&[array]);
        self.hold_view(op.output, [base, length]);
    }

    pub(super) fn freeze(&mut self) {
        let (slot, freezer, types) = (self.op().slot(0), self.op().constants[0], &self.program.types);
        let [shared, done] = [(); 2].map(|()| self.asm.label());
        let pointer = self.own_pointer(slot, shared);
        if let Reach::New(class) = self.reach(slot) {
            if types.class(class).last_freezer == freezer as u32 {
                self.asm.sw(ZERO, pointer, STATE as i32);
            }
            return;
        }
        self.exit_from(shared);
        self.asm.lw(T2, pointer, STATE as i32);
        self.asm.andi(T0, T2, ESCAPED as i32);
        self.asm.bnez(T0, shared);
        match types.freezes_last(freezer as u32) {
            Some(false) => return,
            Some(true) => {}
            None => {
                self.asm.lw(T0, pointer, CLASS as i32);
                self.asm.add(T0, T0, PROGRAM);
                self.asm.lw(T0, T0, class_field!(last_freezer));
                self.asm.li(T1, freezer);
                self.asm.bne(T0, T1, done);
            }
        }
        self.asm.andi(T2, T2, !UNFROZEN as i32);
        self.asm.sw(T2, pointer, STATE as i32);
        self.asm.bind(done);
    }

    pub(super) fn null_check(&mut self) {
        if self.reach(self.op().slot(0)) == Reach::Unknown {
            let (object, is_null) = (self.operand(0), self.exit());
            self.asm.beqz(object, is_null);
        }
    }

    pub(super) fn class_of(&mut self) {
        let pointer = self.pointer(self.op().slot(0), None, None);
        let to = self.result();
        self.asm.lw(to, pointer, CLASS as i32);
    }

    /// Takes a class in `T0`, and returns what holds if it has the selector: an equality, or `Ltu`.
    pub(super) fn test_type(&mut self, selector: i32) -> (Cond, Reg, Reg) {
        match self.program.types.range(selector as u32) {
            Some(ClassRange { first, last }) if first == last => {
                (Cond::Eq, T0, self.peek(Value::Constant(first as i32), T1))
            }
            Some(ClassRange { first, last }) => {
                self.asm.li(T1, first as i32);
                self.asm.sub(T0, T0, T1);
                self.asm.li(T1, (last - first + 1) as i32);
                (Cond::Ltu, T0, T1)
            }
            None => {
                let entry = self.find_dispatch(selector);
                self.asm.lw(T0, T0, entry + offset_of!(Dispatch, selector) as i32);
                self.asm.li(T1, selector);
                (Cond::Eq, T0, T1)
            }
        }
    }

    pub(super) fn instance_of(&mut self) {
        if let [test, branch] = self.operations
            && matches!(branch.opcode, Opcode::IfZero | Opcode::IfNonZero)
            && branch.slot(0) == test.output
            && !branch.live_after.contains(test.output)
        {
            return self.branch_on_type(branch.opcode == Opcode::IfNonZero);
        }
        let (op, to) = (self.op(), self.reserve_result(0));
        let is_null = self.asm.label();
        self.load_class(op.slot(0), Some(is_null));
        match self.test_type(op.constants[0]) {
            (Cond::Ltu, a, b) => self.asm.sltu(to, a, b),
            (_, a, b) => {
                self.asm.xor(to, a, b);
                self.asm.sltiu(to, to, 1);
            }
        }
        let done = self.asm.here();
        if self.reach(op.slot(0)) == Reach::Unknown {
            self.aside(is_null, |it| {
                it.asm.li(to, 0);
                it.asm.j(done);
            });
        }
        self.yields(&[to]);
    }

    /// Null gets an edge of its own, so the others have a pointer.
    fn branch_on_type(&mut self, is_taken_if_so: bool) {
        let (slot, is_null) = (self.op().slot(0), self.asm.label());
        self.load_class(slot, Some(is_null));
        if self.reach(slot) == Reach::Unknown {
            let otherwise =
                self.edge_to(self.method.blocks[self.block].successors[usize::from(is_taken_if_so)]);
            self.aside(is_null, |it| it.asm.j(otherwise));
            let pointer = self.state.find(Key::Pointer(slot)).expect("the class came through it");
            self.state.at(pointer).reach = Reach::Readable;
        }
        let (test, a, b) = self.test_type(self.op().constants[0]);
        self.type_condition = Some((if is_taken_if_so { test } else { test.negated() }, a, b));
    }

    pub(super) fn check_cast(&mut self) {
        let (op, done) = (self.op(), self.asm.label());
        self.load_class(op.slot(0), Some(done));
        let ((test, a, b), misfit) = (self.test_type(op.constants[0]), self.exit());
        self.asm.push(Item::Branch(test.negated(), a, b, misfit));
        self.asm.bind(done);
    }
}
