//! Floating point, and the other arithmetic that takes a call.

use super::Generator;
use super::state::{Held, Key};
use crate::asm::Reg;
use crate::convention::{ARITHMETIC, SCRATCHPAD, SIGN, T0, T1, ZERO, computation};
use crate::routines::{Precision, Routine, Spare, division_constants};
use rookery_abi::isa::Opcode::*;

impl Generator<'_> {
    pub(super) fn compute(&mut self) {
        let op = self.op();
        if matches!(op.opcode, LongDiv | LongRem) {
            let ([low, high], by_zero) = (self.long_operand(2), self.exit());
            self.asm.or(T0, low, high);
            self.asm.beqz(T0, by_zero);
        }
        let arguments = self.passing(&op.inputs, &ARITHMETIC);
        let survivors = op.live_after - op.writes();
        for register in ARITHMETIC {
            let Some(held @ Held { key: Key::Slot(slot), .. }) = self.state.get(register) else { continue };
            let is_safe = |to: &Reg| !ARITHMETIC.contains(to) && self.state.is_free(*to);
            let in_head = self.head().and_then(|head| head.find(held.key));
            let is_spare = |to: &Reg| is_safe(to) && self.head().is_none_or(|head| head.is_free(*to));
            match in_head.filter(is_safe).or_else(|| self.state.free().find(is_spare)) {
                _ if !survivors.contains(slot) => {}
                Some(to) => {
                    self.asm.mv(to, register);
                    self.state.set(to, held);
                }
                None => self.spill(register),
            }
        }
        ARITHMETIC.into_iter().for_each(|register| self.state.clear(register));
        self.make_moves(arguments);
        if matches!(op.opcode, LongDivImm | LongRemImm) {
            ARITHMETIC[2..]
                .iter()
                .zip(division_constants(op.constants[0]))
                .for_each(|(&to, bits)| self.asm.li(to, bits));
        }
        match Some(Routine::Arithmetic(op.opcode)).filter(|routine| Routine::all().any(|it| it == *routine)) {
            Some(routine) => self.call_routine(routine),
            None => {
                self.asm.lw(T0, SCRATCHPAD, computation(op.computation().expect("it is computed")));
                self.call_routine(Routine::Compute);
            }
        }
        self.yields(&ARITHMETIC[..op.outputs.into()]);
    }

    pub(super) fn float(&mut self) {
        let op = self.op();
        match op.opcode {
            FloatNeg => {
                let (a, to) = (self.operand(0), self.result());
                self.asm.xor(to, a, SIGN);
            }
            DoubleNeg => {
                let [a, a_high] = self.long_operand(0);
                self.hints[0] = self.hints[0].or(Some(a));
                let [to, to_high] = self.long_result(&[a_high], &[]);
                self.asm.mv(to, a);
                self.asm.xor(to_high, a_high, SIGN);
            }
            _ => {
                let words: Vec<Reg> = (0..op.inputs.len()).map(|word| self.operand(word)).collect();
                let (a, b) = words.split_at(words.len() / 2);
                if op.constants[0] > 0 {
                    self.order_floats(a, b)
                } else {
                    self.order_floats(b, a)
                }
                let to = self.result();
                if op.constants[0] > 0 { self.asm.mv(to, T0) } else { self.asm.sub(to, ZERO, T0) }
            }
        }
    }

    /// Leaves -1, 0 or 1 in `T0`, and 1 if either is NaN. Positive numbers are in the order of their bits.
    pub(super) fn order_floats(&mut self, a: &[Reg], b: &[Reg]) {
        let precision = if a.len() == 1 { Precision::Single } else { Precision::Double };
        let ((a_top, b_top), [unusual, decided]) =
            ((a[a.len() - 1], b[b.len() - 1]), [(); 2].map(|()| self.asm.label()));
        self.asm.lui(T0, precision.infinity());
        self.asm.bgeu(a_top, T0, unusual);
        self.asm.bgeu(b_top, T0, unusual);
        self.asm.sltu(T0, b_top, a_top);
        self.asm.sltu(T1, a_top, b_top);
        if precision == Precision::Double {
            self.asm.bne(a_top, b_top, decided);
            self.asm.sltu(T0, b[0], a[0]);
            self.asm.sltu(T1, a[0], b[0]);
        }
        self.asm.bind(decided);
        self.asm.sub(T0, T0, T1);
        let done = self.asm.here();
        self.aside(unusual, |it| {
            if precision == Precision::Double {
                it.asm.sw(a[0], SCRATCHPAD, Spare::First.offset());
                it.asm.sw(b[0], SCRATCHPAD, Spare::Second.offset());
            }
            it.asm.mv(T0, a_top);
            it.asm.mv(T1, b_top);
            it.call_routine(Routine::Order(precision));
            it.asm.j(done);
        });
    }
}
