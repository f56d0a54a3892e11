//! The natives that need not always be steps.

use super::Generator;
use crate::convention::{PROGRAM, SCRATCHPAD, T0, T1, class_field, context};
use crate::routines::{Routine, Spare, load_selector};
use rookery_abi::natives::Native;
use rookery_abi::object::Ref;

impl Generator<'_> {
    pub(super) fn native(&mut self) {
        match self.op().native() {
            Some(Native::CurrentThread) => {
                let to = self.result();
                self.asm.lw(to, SCRATCHPAD, context!(thread));
                self.asm.lw(to, to, 0);
            }
            Some(Native::ProgramInt | Native::ProgramRef) => {
                let (address, to) = (self.operand(0), self.result());
                self.asm.add(to, address, PROGRAM);
                self.asm.lw(to, to, 0);
            }
            Some(Native::IsSubtype) => self.is_subtype(),
            Some(Native::IdentityHash) => self.identity_hash(),
            Some(Native::NewArray) => self.new_array(),
            Some(Native::CopyBytes) => self.copy_bytes(),
            other => unreachable!("{other:?} is a step"),
        }
    }

    fn is_subtype(&mut self) {
        let (class, supertype, to) = (self.operand(0), self.operand(1), self.result());
        self.asm.mv(T0, class);
        self.asm.add(T1, supertype, PROGRAM);
        self.asm.lw(T1, T1, class_field!(selector));
        load_selector(&mut self.asm);
        self.asm.xor(T0, T0, T1);
        self.asm.sltiu(to, T0, 1);
    }

    fn identity_hash(&mut self) {
        let ((first, shift, second), object, to) = (Ref::SCRAMBLING, self.operand(0), self.result());
        self.asm.li(T0, first as i32);
        self.asm.mul(T0, object, T0);
        self.asm.srli(T1, T0, shift as i32);
        self.asm.xor(T0, T0, T1);
        self.asm.li(T1, second as i32);
        self.asm.mul(T0, T0, T1);
        self.asm.srli(to, T0, 1);
    }

    fn copy_bytes(&mut self) {
        let (inputs, slow) = (&self.op().inputs, self.asm.label());
        for (input, spare) in [(1, Spare::First), (3, Spare::Second), (4, Spare::Third)] {
            let register = self.peek(inputs[input], T0);
            self.asm.sw(register, SCRATCHPAD, spare.offset());
        }
        self.peek_into(T0, inputs[0]);
        self.peek_into(T1, inputs[2]);
        self.call_routine(Routine::CopyBytes);
        self.asm.j(slow);
        self.or_else_step(slow, &[]);
    }
}
