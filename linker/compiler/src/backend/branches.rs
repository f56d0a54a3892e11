//! Chooses the row for a branch.

use super::allocate::Registers;
use crate::Word;
use crate::ir::{Domain, Effect, Graph, Inst, Op, Safety, Test, Value};
use crate::model::Condition::{Eq, Ge, Gt, Le, Lt, Ne};
use rookery_abi::isa::Opcode::*;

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

/// One row for `previous` and then a branch that tests its result.
pub fn fuse(graph: &Graph, registers: &Registers, previous: Value, branch: &Inst) -> Option<Inst> {
    let first = &graph[previous];
    let is_result = |value: &Value| first.kind.is_some() && registers.of(*value) == registers.of(previous);
    let slot = branch.args.iter().position(is_result)?;
    let other = branch.args.get(1 - slot);
    let is_step = first.op == Op::Row(AddImm) && is_result(&first.args[0]) && !other.is_some_and(is_result);
    let is_short_step = is_step && i16::try_from(first.known_immediate(0)?).is_ok();
    let opcode = match (first.opcode()?, branch.opcode()?, slot) {
        (_, IfLt, 0) if is_short_step => StepIfLt,
        (_, IfLe, 0) if is_short_step => StepIfLe,
        (_, IfLt, 1) if is_short_step => StepIfGt,
        (_, IfLe, 1) if is_short_step => StepIfGe,
        (_, IfLtImm, _) if is_step => StepIfLtImm,
        (_, IfGtImm, _) if is_step => StepIfGtImm,
        (AndImm, IfZero, _) => AndImmIfZero,
        (AndImm, IfNonZero, _) => AndImmIfNonZero,
        (GetI8, IfZero, _) => GetI8IfZero,
        (GetI8, IfNonZero, _) => GetI8IfNonZero,
        (Get32, IfZero, _) => Get32IfZero,
        (Get32, IfNonZero, _) => Get32IfNonZero,
        (InstanceOf, IfZero, _) => InstanceOfIfZero,
        (InstanceOf, IfNonZero, _) => InstanceOfIfNonZero,
        _ => return None,
    };
    let mut fused = Inst { op: Op::Row(opcode), ..first.clone() };
    if first.effect() == Effect::Pure {
        fused.safety = Safety::SafeHere;
    }
    fused.args.extend(other.copied());
    fused.immediates.extend_from_slice(&branch.immediates);
    Some(fused)
}
