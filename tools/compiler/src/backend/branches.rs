//! Chooses the row for a branch.

use super::allocate::Registers;
use crate::Word;
use crate::ir::{Domain, Graph, Inst, Op, Test, Value};
use crate::model::Condition::{Eq, Ge, Gt, Le, Lt, Ne};
use rookery_abi::isa::Opcode::{self, *};

/// The row that branches if `test` holds of `a` and `b`.
pub fn select(graph: &Graph, test: Test, a: Value, b: Value) -> Inst {
    if let Some(bound) = graph.known(b) {
        return with_immediate(test, a, bound as i32);
    }
    const NAN_FAILS: Domain = Domain::Double { if_unordered: false };
    let opcode = match (test.domain, test.condition) {
        (Domain::Word, Eq) => IfEq,
        (Domain::Word, Ne) => IfNe,
        (Domain::Word, Lt) => IfLt,
        (Domain::Word, Le) => IfLe,
        (Domain::Long, Eq) => IfLongEq,
        (Domain::Long, Ne) => IfLongNe,
        (Domain::Long, Lt) => IfLongLt,
        (Domain::Long, Le) => IfLongLe,
        (NAN_FAILS, Lt) => IfDoubleLt,
        (NAN_FAILS, Le) => IfDoubleLe,
        (Domain::Double { if_unordered: true }, Ge) => IfDoubleNotLt,
        (Domain::Double { if_unordered: true }, Gt) => IfDoubleNotLe,
        (_, Lt | Le | Gt | Ge) => return select(graph, test.mirrored(), b, a),
        (_, Eq | Ne) => unreachable!("doubles are not tested for equality"),
    };
    Inst::row(opcode, &[a, b], &[], None)
}

/// `bound` is neither the least int nor the greatest.
fn with_immediate(test: Test, a: Value, bound: i32) -> Inst {
    let (opcode, bound) = match test.condition {
        Eq if bound == 0 => return Inst::row(IfZero, &[a], &[], None),
        Ne if bound == 0 => return Inst::row(IfNonZero, &[a], &[], None),
        Eq => (IfEqImm, bound),
        Ne => (IfNeImm, bound),
        Lt => (IfLtImm, bound),
        Le => (IfLtImm, bound + 1),
        Gt => (IfGtImm, bound),
        Ge => (IfGtImm, bound - 1),
    };
    Inst::row(opcode, &[a], &[Word::Known(bound)], None)
}

/// One row for `previous` and then `branch`, if the first steps the counter that the second tests.
pub fn with_step(graph: &Graph, registers: &Registers, previous: Value, branch: &Inst) -> Option<Inst> {
    let add = &graph[previous];
    let step = add.known_immediate(0).filter(|_| add.op == Op::Row(AddImm))?;
    let is_counter = |value: &Value| registers.of(*value) == registers.of(previous);
    if !is_counter(&add.args[0]) {
        return None;
    }
    let counter = add.args[0];
    let stepped = |opcode: Opcode, args: &[Value], bound: &[Word]| {
        Some(Inst::row(opcode, args, &[&[Word::Known(step)], bound].concat(), None))
    };
    let is_short = i16::try_from(step).is_ok();
    match (branch.opcode()?, &branch.args[..]) {
        (IfLt, [a, b]) if is_short && is_counter(a) && !is_counter(b) => {
            stepped(StepIfLt, &[counter, *b], &[])
        }
        (IfLtImm, [a]) if is_counter(a) => stepped(StepIfLtImm, &[counter], &branch.immediates),
        _ => None,
    }
}
