//! Branches and switches.

use super::Generator;
use crate::asm::{Cond, Instruction, Item, Label, Reg};
use crate::convention::{T0, T1, ZERO};
use crate::method::Value;
use rookery_abi::isa::Opcode::*;

/// With fewer cases, comparing is quicker than a table.
const LEAST_TABLE: usize = 6;
const MOST_IN_A_ROW: usize = 4;

impl Generator<'_> {
    pub(super) fn branch(&mut self) {
        let (test, a, b) = self.type_condition.take().unwrap_or_else(|| self.condition());
        let [taken, other] = self.method.blocks[self.block].successors[..] else {
            unreachable!("a branch goes two ways")
        };
        let merit = |to: usize| {
            (
                !self.method.blocks[to].is_cold,
                self.method.is_back_edge(self.block, to),
                self.next_in_order() == Some(to),
            )
        };
        let (test, away, onward) =
            if merit(taken) > merit(other) { (test.negated(), other, taken) } else { (test, taken, other) };
        let away = self.edge_to(away);
        self.asm.push(Item::Branch(test, a, b, away));
        self.run_into(onward);
    }

    fn condition(&mut self) -> (Cond, Reg, Reg) {
        match self.op().opcode {
            IfZero => (Cond::Eq, self.operand(0), ZERO),
            IfNonZero => (Cond::Ne, self.operand(0), ZERO),
            IfEq | IfEqImm => (Cond::Eq, self.operand(0), self.operand(1)),
            IfNe | IfNeImm => (Cond::Ne, self.operand(0), self.operand(1)),
            IfLt | IfLtImm => (Cond::Lt, self.operand(0), self.operand(1)),
            IfGtImm if self.op().constants[0] == -1 => (Cond::Ge, self.operand(0), ZERO),
            IfGtImm => (Cond::Lt, self.operand(1), self.operand(0)),
            IfLe => (Cond::Ge, self.operand(1), self.operand(0)),
            opcode @ (IfLongEq | IfLongNe) => {
                let ([a, a_high], [b, b_high]) = (self.long_operand(0), self.long_operand(2));
                self.asm.xor(T0, a, b);
                self.asm.xor(T1, a_high, b_high);
                self.asm.or(T0, T0, T1);
                (if opcode == IfLongEq { Cond::Eq } else { Cond::Ne }, T0, ZERO)
            }
            opcode @ (IfLongLt | IfLongLe) => {
                let (a, b) = (self.long_operand(0), self.long_operand(2));
                let (less, more, test) = if opcode == IfLongLt { (a, b, Cond::Ne) } else { (b, a, Cond::Eq) };
                let done = self.asm.label();
                self.asm.slt(T0, less[1], more[1]);
                self.asm.bne(less[1], more[1], done);
                self.asm.sltu(T0, less[0], more[0]);
                self.asm.bind(done);
                (test, T0, ZERO)
            }
            opcode => {
                let (a, b) = (self.long_operand(0), self.long_operand(2));
                self.order_floats(&a, &b);
                match opcode {
                    IfDoubleLt => (Cond::Lt, T0, ZERO),
                    IfDoubleNotLt => (Cond::Ge, T0, ZERO),
                    IfDoubleLe => (Cond::Ge, ZERO, T0),
                    IfDoubleNotLe => (Cond::Lt, ZERO, T0),
                    _ => unreachable!("{opcode:?} is no branch"),
                }
            }
        }
    }

    pub(super) fn switch(&mut self) {
        let (key, successors) = (self.operand(0), &self.method.blocks[self.block].successors);
        if successors.len() == 1 {
            return;
        }
        let mut targets = successors.to_vec();
        targets.sort_unstable();
        targets.dedup();
        let edges: Vec<Label> = targets.iter().map(|&to| self.edge_to(to)).collect();
        let mut labels = successors.iter().map(|to| edges[targets.partition_point(|it| it < to)]);
        let default = labels.next().expect("a switch has a default");
        let cases: Vec<(i32, Label)> = self.op().constants.iter().copied().zip(labels).collect();
        self.choose(key, &cases, default);
    }

    fn choose(&mut self, key: Reg, cases: &[(i32, Label)], default: Label) {
        let (low, high) = (cases[0].0, cases[cases.len() - 1].0);
        if cases.len() >= LEAST_TABLE && (high.abs_diff(low) as usize) < 4 * cases.len() {
            let (base, offset) = self.asm.address(key, low.wrapping_neg(), T0);
            self.asm.addi(T0, base, offset);
            self.asm.li(T1, high - low + 1);
            self.asm.bgeu(T0, T1, default);
            self.asm.slli(T0, T0, 2);
            self.asm.push(Instruction::Auipc(T1, 0));
            self.asm.add(T0, T0, T1);
            self.asm.jalr(ZERO, T0, 12);
            for key in low..=high {
                self.asm.j(cases.binary_search_by_key(&key, |case| case.0).map_or(default, |at| cases[at].1));
            }
        } else if cases.len() <= MOST_IN_A_ROW {
            for &(bits, label) in cases {
                let bound = self.peek(Value::Constant(bits), T0);
                self.asm.beq(key, bound, label);
            }
            self.asm.j(default);
        } else {
            let ((lower, upper), above) = (cases.split_at(cases.len() / 2), self.asm.label());
            self.asm.li(T0, upper[0].0);
            self.asm.bge(key, T0, above);
            self.choose(key, lower, default);
            self.asm.bind(above);
            self.choose(key, upper, default);
        }
    }
}
