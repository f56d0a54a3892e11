//! Arithmetic that yields one word.

use super::Generator;
use super::state::Key;
use crate::asm::{Alu, AluImm, Instruction, fits};
use crate::convention::{T0, ZERO};
use crate::method::{Operation, Value};
use crate::routines::Routine;
use rookery_abi::isa::Opcode::*;

/// The constants that an operation cannot take as immediates.
pub fn constants_in_registers(operation: &Operation) -> impl Iterator<Item = i32> {
    let operands =
        (0..operation.inputs.len() + operation.constants.len()).map(|index| operation.operand(index));
    operands.enumerate().filter_map(|(index, operand)| {
        let Value::Constant(bits) = operand else { return None };
        let is_in_register = match operation.opcode {
            AddImm | AndImm | OrImm | XorImm | LongAddImm | LongAndImm => !fits(bits),
            MulImm | DivImm | RemImm => exponent(bits).is_none(),
            SubFromImm | LongMulImm | IfEqImm | IfNeImm | IfLtImm => true,
            IfGtImm => bits != -1,
            New => index == 0,
            _ => index < operation.inputs.len(),
        };
        (is_in_register && bits != 0).then_some(bits)
    })
}

/// Of a power of two above 1.
fn exponent(bits: i32) -> Option<i32> {
    (bits > 1 && bits.count_ones() == 1).then(|| bits.ilog2() as i32)
}

impl Generator<'_> {
    pub(super) fn integer(&mut self) {
        let op = self.op();
        match (op.opcode, op.constants.first().and_then(|&bits| exponent(bits))) {
            (Move | LongToInt, _) => self.copy(),
            (Const, _) => {
                let to = self.result();
                self.asm.li(to, op.constants[0]);
            }
            (Add | AddImm, _) => self.binary(Alu::Add, Some(AluImm::Add)),
            (And | AndImm, _) => self.binary(Alu::And, Some(AluImm::And)),
            (Or | OrImm, _) => self.binary(Alu::Or, Some(AluImm::Or)),
            (Xor | XorImm, _) => self.binary(Alu::Xor, Some(AluImm::Xor)),
            (Shl | ShlImm, _) => self.binary(Alu::Sll, Some(AluImm::Sll)),
            (Shr | ShrImm, _) => self.binary(Alu::Sra, Some(AluImm::Sra)),
            (Ushr | UshrImm, _) => self.binary(Alu::Srl, Some(AluImm::Srl)),
            (Sub, _) => self.binary(Alu::Sub, None),
            (MulImm, Some(shift)) => {
                let (a, to) = (self.operand(0), self.result());
                self.asm.slli(to, a, shift);
            }
            (Mul | MulImm, _) => self.binary(Alu::Mul, None),
            (DivImm | RemImm, Some(shift)) => self.divide_by_shifting(shift),
            // The machine agrees with Java on the least int over -1.
            (Div | DivImm | Rem | RemImm, _) => {
                if op.may_exit() {
                    let (divisor, by_zero) = (self.operand(1), self.exit());
                    self.asm.beqz(divisor, by_zero);
                }
                self.binary(if matches!(op.opcode, Div | DivImm) { Alu::Div } else { Alu::Rem }, None);
            }
            (Neg | SubFromImm, _) => {
                let from = if op.opcode == Neg { ZERO } else { self.operand(1) };
                let (a, to) = (self.operand(0), self.result());
                self.asm.sub(to, from, a);
            }
            (IntToByte | IntToShort, _) => {
                let (unused, a, to) =
                    (if op.opcode == IntToByte { 24 } else { 16 }, self.operand(0), self.result());
                self.asm.slli(to, a, unused);
                self.asm.srai(to, to, unused);
            }
            (LeadingZeros | TrailingZeros | BitCount, _) => {
                self.peek_into(T0, op.operand(0));
                self.call_routine(Routine::Arithmetic(op.opcode));
                let to = self.result();
                self.asm.mv(to, T0);
            }
            (opcode, _) => unreachable!("{opcode:?} has no machine code"),
        }
    }

    /// A value that dies here keeps its register, and all that is known of it.
    fn copy(&mut self) {
        let (op, register) = (self.op(), self.operand(0));
        let from = op.slot(0);
        if op.live_after.contains(from) && from != op.output {
            let to = self.result();
            return self.asm.mv(to, register);
        }
        self.state.retain(|held| from == op.output || held.key.slot() != Some(op.output));
        self.state.rename(from, op.output);
    }

    fn binary(&mut self, operation: Alu, with_immediate: Option<AluImm>) {
        let a = self.operand(0);
        match (self.op().operand(1), with_immediate) {
            (Value::Constant(bits), Some(operation)) if operation.is_shift() || fits(bits) => {
                let to = self.result();
                self.asm.push(Instruction::AluImm(
                    operation,
                    to,
                    a,
                    if operation.is_shift() { bits & 31 } else { bits },
                ));
            }
            (Value::Constant(mask), Some(AluImm::And)) if self.is_cheaper_to_shift(mask) => {
                let (unused, to) = (mask.leading_zeros() as i32, self.result());
                self.asm.slli(to, a, unused);
                self.asm.srli(to, to, unused);
            }
            (b, _) => {
                let (b, to) = (self.read(b), self.result());
                self.asm.push(Instruction::Alu(operation, to, a, b));
            }
        }
    }

    fn is_cheaper_to_shift(&self, mask: i32) -> bool {
        mask & mask.wrapping_add(1) == 0 && self.state.find(Key::Constant(mask)).is_none()
    }

    /// Rounds towards zero, by adding one less than the divisor to a negative dividend.
    fn divide_by_shifting(&mut self, shift: i32) {
        let a = self.operand(0);
        let to = self.result();
        if shift > 1 {
            self.asm.srai(T0, a, 31);
        }
        self.asm.srli(T0, if shift > 1 { T0 } else { a }, 32 - shift);
        self.asm.add(T0, T0, a);
        if self.op().opcode == DivImm {
            return self.asm.srai(to, T0, shift);
        }
        if fits(-1 << shift) {
            self.asm.andi(T0, T0, -1 << shift);
        } else {
            self.asm.srai(T0, T0, shift);
            self.asm.slli(T0, T0, shift);
        }
        self.asm.sub(to, a, T0);
    }
}
