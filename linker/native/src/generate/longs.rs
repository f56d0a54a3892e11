//! Arithmetic on pairs of words, low word first.

use super::Generator;
use crate::asm::{Alu, AluImm, Instruction, Reg, fits};
use crate::convention::{T0, T1, T2, ZERO};
use crate::method::Value;
use rookery_abi::isa::Opcode::*;

impl Generator<'_> {
    pub(super) fn long(&mut self) {
        let op = self.op();
        match op.opcode {
            Move64 => {
                let [a, a_high] = self.long_operand(0);
                self.hints = [self.hints[0].or(Some(a)), self.hints[1].or(Some(a_high))];
                let [to, to_high] = self.long_result(&[a_high], &[]);
                self.asm.mv(to, a);
                self.asm.mv(to_high, a_high);
            }
            Const64 => {
                for (to, &bits) in self.long_result(&[], &[]).into_iter().zip(&op.constants) {
                    self.asm.li(to, bits);
                }
            }
            IntToLong => {
                let a = self.operand(0);
                self.hints[0] = self.hints[0].or(Some(a));
                let [to, to_high] = self.long_result(&[], &[]);
                self.asm.mv(to, a);
                self.asm.srai(to_high, to, 31);
            }
            LongAddImm if fits(op.constants[0]) => {
                let (bits, [a, a_high]) = (op.constants[0], self.long_operand(0));
                let [to, to_high] = self.long_result(&[a_high], &[]);
                self.asm.addi(to, a, bits);
                self.asm.sltiu(T0, to, bits);
                self.asm.add(to_high, a_high, T0);
                if bits < 0 {
                    self.asm.addi(to_high, to_high, -1);
                }
            }
            LongAdd | LongAddImm => {
                let (mut a, mut b) = (self.long_operand(0), self.long_operand(2));
                if op.operand(2) == Value::Slot(op.output) {
                    (a, b) = (b, a);
                }
                let [to, to_high] = self.long_result(&[b[0]], &[]);
                self.asm.add(T1, a[1], b[1]);
                self.asm.add(to, a[0], b[0]);
                self.asm.sltu(T0, to, b[0]);
                self.asm.add(to_high, T1, T0);
            }
            LongSub | LongNeg => {
                let a = if op.opcode == LongNeg { [ZERO; 2] } else { self.long_operand(0) };
                let (b, [to, to_high]) = (self.long_operand(op.inputs.len() - 2), self.long_result(&[], &[]));
                self.asm.sltu(T0, a[0], b[0]);
                self.asm.sub(T1, a[1], b[1]);
                self.asm.sub(to, a[0], b[0]);
                self.asm.sub(to_high, T1, T0);
            }
            LongMul | LongMulImm => {
                let (a, b, [to, to_high]) =
                    (self.long_operand(0), self.long_operand(2), self.long_result(&[], &[]));
                self.asm.mulhu(T0, a[0], b[0]);
                if b[1] != ZERO {
                    self.asm.mul(T1, a[0], b[1]);
                    self.asm.add(T0, T0, T1);
                }
                self.asm.mul(T1, a[1], b[0]);
                self.asm.mul(to, a[0], b[0]);
                self.asm.add(to_high, T0, T1);
            }
            LongDivImm | LongRemImm => self.divide_long_by_shifting(op.constants[0].ilog2() as i32),
            LongAnd | LongAndImm => self.bitwise(Alu::And, AluImm::And),
            LongOr => self.bitwise(Alu::Or, AluImm::Or),
            LongXor => self.bitwise(Alu::Xor, AluImm::Xor),
            LongShlImm | LongShrImm | LongUshrImm => self.shift_by_constant(op.constants[0] & 63),
            LongShl | LongShr | LongUshr => self.shift(),
            LongCompare => {
                let (a, b, to, done) =
                    (self.long_operand(0), self.long_operand(2), self.result(), self.asm.label());
                self.asm.slt(T0, a[1], b[1]);
                self.asm.slt(T1, b[1], a[1]);
                self.asm.bne(a[1], b[1], done);
                self.asm.sltu(T0, a[0], b[0]);
                self.asm.sltu(T1, b[0], a[0]);
                self.asm.bind(done);
                self.asm.sub(to, T1, T0);
            }
            opcode => unreachable!("{opcode:?} has no machine code"),
        }
    }

    /// Rounds towards zero, by adding one less than the divisor to a negative dividend.
    fn divide_long_by_shifting(&mut self, shift: i32) {
        let ([a, a_high], [to, to_high]) = (self.long_operand(0), self.long_result(&[], &[]));
        self.asm.srai(T0, a_high, 31);
        self.asm.srli(T0, T0, 32 - shift);
        self.asm.add(T1, a, T0);
        if self.op().opcode == LongRemImm {
            self.asm.slli(T1, T1, 32 - shift);
            self.asm.srli(T1, T1, 32 - shift);
            self.asm.sub(to, T1, T0);
            return self.asm.srai(to_high, to, 31);
        }
        self.asm.sltu(T0, T1, T0);
        self.asm.add(T0, T0, a_high);
        self.asm.srai(to_high, T0, shift);
        self.asm.slli(T0, T0, 32 - shift);
        self.asm.srli(T1, T1, shift);
        self.asm.or(to, T0, T1);
    }

    fn bitwise(&mut self, operation: Alu, with_immediate: AluImm) {
        let a = self.long_operand(0);
        let b = self.op().long(2).map(|half| match half {
            Value::Constant(bits) if fits(bits) => Err(bits),
            _ => Ok(self.read(half)),
        });
        let to = self.long_result(&[a[1], b[1].unwrap_or(ZERO)], &[]);
        for half in 0..2 {
            self.asm.push(match b[half] {
                Ok(b) => Instruction::Alu(operation, to[half], a[half], b),
                Err(bits) => Instruction::AluImm(with_immediate, to[half], a[half], bits),
            });
        }
    }

    /// The words of the operand or the result: first the one that bits leave, then the one that they enter.
    fn in_direction(&self, [low, high]: [Reg; 2]) -> [Reg; 2] {
        if matches!(self.op().opcode, LongShl | LongShlImm) { [low, high] } else { [high, low] }
    }

    /// How the first of those words shifts, how the second does, and how bits cross from one to the other.
    fn shifts(&self) -> [(Alu, AluImm); 3] {
        let (left, right) = ((Alu::Sll, AluImm::Sll), (Alu::Srl, AluImm::Srl));
        match self.op().opcode {
            LongShl | LongShlImm => [left, left, right],
            LongShr | LongShrImm => [(Alu::Sra, AluImm::Sra), right, left],
            _ => [right, right, left],
        }
    }

    /// What is left of a word once all its bits have gone.
    fn drain(&mut self, to: Reg, from: Reg) {
        if self.shifts()[0].0 == Alu::Sra { self.asm.srai(to, from, 31) } else { self.asm.li(to, 0) }
    }

    fn shift_by_constant(&mut self, distance: i32) {
        let (a, to) = (self.long_operand(0), self.long_result(&[], &[]));
        let ([first, second], [to_first, to_second]) = (self.in_direction(a), self.in_direction(to));
        let [outer, inner, across] = self.shifts().map(|shift| shift.1);
        if distance >= 32 {
            self.asm.push(Instruction::AluImm(outer, to_second, first, distance - 32));
            return self.drain(to_first, to_second);
        }
        self.asm.push(Instruction::AluImm(
            across,
            T0,
            if distance == 0 { ZERO } else { first },
            -distance & 31,
        ));
        self.asm.push(Instruction::AluImm(inner, T1, second, distance));
        self.asm.push(Instruction::AluImm(outer, to_first, first, distance));
        self.asm.or(to_second, T0, T1);
    }

    fn shift(&mut self) {
        let (a, distance, to) = (self.long_operand(0), self.operand(2), self.long_result(&[], &[]));
        let ([first, second], [to_first, to_second]) = (self.in_direction(a), self.in_direction(to));
        let ([outer, inner, across], far) = (self.shifts(), self.asm.label());
        self.asm.andi(T0, distance, 32);
        self.asm.bnez(T0, far);
        // In two steps, since a word cannot shift by 32.
        self.asm.xori(T2, distance, 31);
        self.asm.push(Instruction::AluImm(across.1, T0, first, 1));
        self.asm.push(Instruction::Alu(across.0, T0, T0, T2));
        self.asm.push(Instruction::Alu(inner.0, T1, second, distance));
        self.asm.push(Instruction::Alu(outer.0, to_first, first, distance));
        self.asm.or(to_second, T0, T1);
        let done = self.asm.here();
        self.aside(far, |it| {
            it.asm.push(Instruction::Alu(outer.0, to_second, first, distance));
            it.drain(to_first, to_second);
            it.asm.j(done);
        });
    }
}
