//! Comparing numbers that are negative or not finite.

use super::{Spare, Writer};
use crate::asm::Reg;
use crate::convention::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    /// Its top word.
    pub fn infinity(self) -> i32 {
        match self {
            Precision::Single => f32::INFINITY.to_bits() as i32,
            Precision::Double => (f64::INFINITY.to_bits() >> 32) as i32,
        }
    }
}

/// A fourth scratch register, once it is saved.
const T3: Reg = RETURN;

impl Writer<'_> {
    /// Leaves in `to` a number's magnitude in one word: exact for zero and infinity, and above infinity's for NaN.
    fn magnitude(&mut self, to: Reg, (top, low): (Reg, Spare), precision: Precision) {
        self.asm.slli(to, top, 1);
        if precision == Precision::Double {
            self.asm.lw(T3, SCRATCHPAD, low.offset());
            self.asm.sltu(T3, ZERO, T3);
            self.asm.or(to, to, T3);
        }
    }

    pub(super) fn order(&mut self, precision: Precision) {
        let [unordered, opposed, compare, done] = self.labels();
        let operands = [(T0, Spare::First), (T1, Spare::Second)];
        self.save([T3]);
        for operand in operands {
            self.magnitude(T2, operand, precision);
            self.asm.lui(T3, precision.infinity() << 1);
            self.asm.bltu(T3, T2, unordered);
        }
        self.asm.xor(T3, T0, T1);
        self.asm.blt(T3, ZERO, opposed);
        self.asm.mv(T2, T0);
        if precision == Precision::Double {
            self.asm.bne(T0, T1, compare);
            operands.into_iter().for_each(|(register, low)| self.asm.lw(register, SCRATCHPAD, low.offset()));
        }
        self.asm.bind(compare);
        self.asm.sltu(T3, T0, T1);
        self.asm.sltu(T0, T1, T0);
        self.asm.sub(T0, T0, T3);
        self.asm.bge(T2, ZERO, done);
        self.asm.sub(T0, ZERO, T0);
        self.asm.bind(done);
        self.restore([T3]);
        self.ret();

        // The sign decides, unless both are zero. `T2` has the second's magnitude.
        self.asm.bind(opposed);
        self.magnitude(T1, operands[0], precision);
        self.asm.or(T1, T1, T2);
        self.asm.sltu(T1, ZERO, T1);
        self.asm.srai(T0, T0, 31);
        self.asm.ori(T0, T0, 1);
        self.asm.mul(T0, T0, T1);
        self.asm.j(done);
        self.asm.bind(unordered);
        self.asm.li(T0, 1);
        self.asm.j(done);
    }
}
