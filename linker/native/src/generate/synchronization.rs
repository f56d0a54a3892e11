//! Monitors, volatiles and atomics. Those of private objects are in line, and the interpreter does the rest.

use super::Generator;
use crate::asm::{Alu, Instruction, Label, Reg};
use crate::convention::{SCRATCHPAD, T0, T1, T2, ZERO, context};
use rookery_abi::access::{Kind, Operation};
use rookery_abi::compiled::layout::*;
use rookery_abi::isa::Opcode;
use rookery_abi::object::STATE;
use rookery_abi::object::state::ESCAPED;

const _: () = assert!(PRIVATE_TENURE == 0);

impl Generator<'_> {
    fn private_pointer(&mut self, shared: Label) -> Reg {
        let op = self.op();
        let pointer = self.own_pointer(op.slot(op.object().expect("it has an object")), shared);
        self.asm.lw(T0, pointer, STATE as i32);
        self.asm.andi(T0, T0, ESCAPED as i32);
        self.asm.bnez(T0, shared);
        pointer
    }

    pub(super) fn enter_monitor(&mut self) {
        let (object, slow) = (self.operand(0), self.asm.label());
        self.private_pointer(slow);
        self.asm.lw(T1, SCRATCHPAD, context!(locks));
        self.asm.lw(T0, T1, LOCKS_TOP);
        self.asm.lw(T2, T1, LOCKS_END);
        self.asm.beq(T0, T2, slow);
        self.asm.addi(T2, T0, HELD_BYTES);
        self.asm.sw(T2, T1, LOCKS_TOP);
        self.asm.add(T0, T0, SCRATCHPAD);
        self.asm.sw(object, T0, HELD_OBJECT);
        self.asm.sw(ZERO, T0, HELD_TENURE);
        self.or_else_step(slow, &[]);
    }

    pub(super) fn exit_monitor(&mut self) {
        let (object, slow) = (self.operand(0), self.asm.label());
        self.asm.lw(T1, SCRATCHPAD, context!(locks));
        self.asm.lw(T0, T1, LOCKS_TOP);
        self.asm.lw(T2, T1, LOCKS_START);
        self.asm.beq(T0, T2, slow);
        self.asm.add(T2, T0, SCRATCHPAD);
        self.asm.lw(T0, T2, HELD_OBJECT - HELD_BYTES);
        self.asm.bne(T0, object, slow);
        self.asm.lw(T0, T2, HELD_TENURE - HELD_BYTES);
        self.asm.andi(T0, T0, -MANAGED_TENURE);
        self.asm.bnez(T0, slow);
        self.asm.sub(T0, T2, SCRATCHPAD);
        self.asm.addi(T0, T0, -HELD_BYTES);
        self.asm.sw(T0, T1, LOCKS_TOP);
        self.or_else_step(slow, &[]);
    }

    pub(super) fn access(&mut self) {
        let op = self.op();
        let kind = Kind::from_repr(op.constants[1] as u8).expect("a known kind");
        let (operation, first_value) = match op.opcode {
            Opcode::GetVolatile => (Operation::Load, 0),
            Opcode::PutVolatile => (Operation::Store, 0),
            _ => (Operation::from_repr(op.constants[0] as u8).expect("a known operation"), 2),
        };
        let words = kind.bytes().div_ceil(4) as usize;
        let used = words * (usize::from(operation.writes()) + usize::from(operation.compares()));
        let operands: Vec<Reg> = (0..used).map(|word| self.operand(first_value + word)).collect();
        let offset = (op.opcode == Opcode::Access).then(|| self.operand(1));
        let (results, slow): (Vec<Reg>, _) =
            ((0..op.outputs).map(|word| self.reserve_result(word)).collect(), self.asm.label());
        let pointer = self.private_pointer(slow);
        if let Some(offset) = offset.filter(|_| kind.bytes() > 1) {
            self.asm.andi(T0, offset, kind.bytes() as i32 - 1);
            self.asm.bnez(T0, slow);
        }
        if kind == Kind::Ref && operation.writes() {
            self.barrier(pointer, operands[0]);
        }
        let place = match offset {
            Some(offset) => {
                self.asm.add(T0, pointer, offset);
                (T0, 0)
            }
            None => self.asm.address(pointer, op.constants[0], T0),
        };
        self.apply(operation, kind, place, operands.split_at(words.min(used)), &results);
        self.or_else_step(slow, &results);
    }

    /// As [`Operation::apply`].
    fn apply(
        &mut self,
        operation: Operation,
        kind: Kind,
        place: (Reg, i32),
        (value, expected): (&[Reg], &[Reg]),
        results: &[Reg],
    ) {
        let old = if operation == Operation::CompareAndSet { &[T1, T2][..value.len()] } else { results };
        self.load_words(kind, old, place);
        let combination = match operation {
            Operation::PlainLoad | Operation::Load => return,
            Operation::PlainStore | Operation::Store | Operation::Swap => {
                return self.store_words(kind, value, place);
            }
            Operation::CompareAndExchange | Operation::CompareAndSet => {
                let (differs, is_set) = (self.asm.label(), operation == Operation::CompareAndSet);
                if is_set {
                    self.asm.li(results[0], 0);
                }
                for (&old, &expected) in old.iter().zip(expected) {
                    if kind.bytes() < 4 {
                        self.asm.xor(T2, old, expected);
                        self.asm.slli(T2, T2, 32 - 8 * kind.bytes() as i32);
                        self.asm.bnez(T2, differs);
                    } else {
                        self.asm.bne(old, expected, differs);
                    }
                }
                self.store_words(kind, value, place);
                if is_set {
                    self.asm.li(results[0], 1);
                }
                return self.asm.bind(differs);
            }
            Operation::Add => Alu::Add,
            Operation::And => Alu::And,
            Operation::Or => Alu::Or,
            Operation::Xor => Alu::Xor,
        };
        self.asm.push(Instruction::Alu(combination, T1, old[0], value[0]));
        self.store_words(kind, &[T1], place);
        if kind == Kind::I64 {
            self.asm.push(Instruction::Alu(combination, T2, old[1], value[1]));
            if combination == Alu::Add {
                self.asm.sltu(T1, T1, old[0]);
                self.asm.add(T2, T2, T1);
            }
            self.asm.sw(T2, place.0, place.1 + 4);
        }
    }
}
