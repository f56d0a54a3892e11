//! Counting bits, for which RV32IM has no instruction.

use super::Writer;
use crate::asm::{AluImm, Instruction};
use crate::convention::*;

impl Writer<'_> {
    /// Shifts `T0` until a one is at its top or its bottom, and adds `step` to `T1` for each place. Zero takes 31.
    pub(super) fn shift_out_zeros(&mut self, is_upwards: bool, step: i32) {
        let (shift, opposite) =
            if is_upwards { (AluImm::Sll, AluImm::Srl) } else { (AluImm::Srl, AluImm::Sll) };
        for places in [16, 8, 4, 2, 1] {
            let [has_one] = self.labels();
            self.asm.push(Instruction::AluImm(opposite, T2, T0, 32 - places));
            self.asm.bnez(T2, has_one);
            self.asm.push(Instruction::AluImm(shift, T0, T0, places));
            self.asm.addi(T1, T1, step * places);
            self.asm.bind(has_one);
        }
    }

    pub(super) fn count_zeros(&mut self, is_leading: bool) {
        self.asm.sltiu(T1, T0, 1);
        self.shift_out_zeros(is_leading, 1);
        self.asm.mv(T0, T1);
        self.ret();
    }

    /// Sums neighbours in ever wider fields.
    pub(super) fn count_ones(&mut self) {
        self.asm.li(T2, 0x5555_5555);
        self.asm.srli(T1, T0, 1);
        self.asm.and(T1, T1, T2);
        self.asm.sub(T0, T0, T1);
        self.asm.li(T2, 0x3333_3333);
        self.asm.srli(T1, T0, 2);
        self.asm.and(T1, T1, T2);
        self.asm.and(T0, T0, T2);
        self.asm.add(T0, T0, T1);
        self.asm.srli(T1, T0, 4);
        self.asm.add(T0, T0, T1);
        self.asm.li(T2, 0x0F0F_0F0F);
        self.asm.and(T0, T0, T2);
        self.asm.li(T2, 0x0101_0101);
        self.asm.mul(T0, T0, T2);
        self.asm.srli(T0, T0, 24);
        self.ret();
    }
}
