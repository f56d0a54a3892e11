//! Dividing a long by a constant, through its reciprocal, as Möller and Granlund describe.

use super::Writer;
use crate::asm::Reg;
use crate::convention::*;

const LOW: Reg = ARITHMETIC[0];
const HIGH: Reg = ARITHMETIC[1];
const DIVISOR: Reg = ARITHMETIC[2];
const RECIPROCAL: Reg = ARITHMETIC[3];
const SHIFT: Reg = ARITHMETIC[4];
const IS_NEGATIVE: Reg = ARITHMETIC[5];

/// What the routines take after the dividend, for a positive divisor.
pub fn division_constants(divisor: i32) -> [i32; 3] {
    let shift = divisor.leading_zeros();
    let normalized = (divisor as u32) << shift;
    [normalized as i32, (u64::MAX / u64::from(normalized)) as i32, shift as i32]
}

impl Writer<'_> {
    fn negate(&mut self) {
        self.asm.sltu(T0, ZERO, LOW);
        self.asm.sub(LOW, ZERO, LOW);
        self.asm.sub(HIGH, ZERO, HIGH);
        self.asm.sub(HIGH, HIGH, T0);
    }

    pub(super) fn divide_by_constant(&mut self, wants_quotient: bool) {
        let [negative, unsigned, reduced, not_over, not_under, restore_sign] = self.labels();
        let (fraction, quotient, upper_quotient) = (T0, T1, T2);
        self.asm.slt(IS_NEGATIVE, HIGH, ZERO);
        self.asm.bnez(IS_NEGATIVE, negative);
        self.asm.bind(unsigned);
        self.asm.srl(T0, DIVISOR, SHIFT);
        if wants_quotient {
            self.asm.li(upper_quotient, 0);
        }
        self.asm.bltu(HIGH, T0, reduced);
        if wants_quotient {
            self.asm.divu(upper_quotient, HIGH, T0);
        }
        self.asm.remu(HIGH, HIGH, T0);
        self.asm.bind(reduced);
        self.asm.sll(HIGH, HIGH, SHIFT);
        self.asm.sub(T0, ZERO, SHIFT);
        self.asm.srl(T0, LOW, T0);
        self.asm.or(HIGH, HIGH, T0);
        self.asm.sll(LOW, LOW, SHIFT);

        self.asm.mul(fraction, RECIPROCAL, HIGH);
        self.asm.mulhu(quotient, RECIPROCAL, HIGH);
        self.asm.add(fraction, fraction, LOW);
        self.asm.add(quotient, quotient, HIGH);
        self.asm.sltu(HIGH, fraction, LOW);
        self.asm.add(quotient, quotient, HIGH);
        self.asm.addi(quotient, quotient, 1);
        self.asm.mul(HIGH, quotient, DIVISOR);
        self.asm.sub(LOW, LOW, HIGH);
        // The estimate is off by one at most.
        self.asm.bgeu(fraction, LOW, not_over);
        self.asm.addi(quotient, quotient, -1);
        self.asm.add(LOW, LOW, DIVISOR);
        self.asm.bind(not_over);
        self.asm.bltu(LOW, DIVISOR, not_under);
        self.asm.addi(quotient, quotient, 1);
        self.asm.sub(LOW, LOW, DIVISOR);
        self.asm.bind(not_under);

        if wants_quotient {
            self.asm.mv(LOW, quotient);
            self.asm.mv(HIGH, upper_quotient);
        } else {
            self.asm.srl(LOW, LOW, SHIFT);
            self.asm.li(HIGH, 0);
        }
        self.asm.bnez(IS_NEGATIVE, restore_sign);
        self.ret();
        self.asm.bind(restore_sign);
        self.negate();
        self.ret();
        self.asm.bind(negative);
        self.negate();
        self.asm.j(unsigned);
    }
}
