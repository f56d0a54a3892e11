//! What can be seen from one instruction and the definitions of its arguments.

use crate::Word;
use crate::evaluate::{IMMEDIATE_FORMS, evaluate};
use crate::ir::{Domain, Graph, Inst, Op, Test, Value, halves};
use crate::model::{Condition, Kind};
use rookery_abi::isa::Opcode::{self, *};
use smallvec::SmallVec;

/// Yields a value that makes the instruction needless, or else may rewrite it into a cheaper one.
pub fn simplify(graph: &mut Graph, inst: &mut Inst) -> Option<Value> {
    let (opcode, kind) = (inst.opcode()?, inst.kind?);
    if !opcode.is_arithmetic() {
        let source = &graph[*inst.args.first()?];
        return match (opcode, source.opcode()?) {
            (Length, NewArray) => Some(source.args[0]),
            (ClassOf, New | NewArray) => Some(graph.linked_constant(kind, &[source.immediates[0]])),
            _ => None,
        };
    }
    let immediates = (0..inst.immediates.len()).map(|index| inst.known_immediate(index).map(i64::from));
    let operands: Option<SmallVec<[i64; 3]>> =
        inst.args.iter().map(|&arg| graph.known(arg)).chain(immediates).collect();
    if let Some(bits) = operands.and_then(|operands| evaluate(opcode, &operands)) {
        return Some(graph.constant(kind, bits));
    }
    if let [a, b] = inst.args[..] {
        take_immediate(graph, inst, opcode, a, b);
    }
    identity(graph, inst)
}

fn take_immediate(graph: &mut Graph, inst: &mut Inst, opcode: Opcode, a: Value, b: Value) -> Option<()> {
    let commutes = matches!(opcode, Add | Mul | And | Or | Xor | LongAdd | LongMul | LongAnd);
    let (a, constant) = match (graph.known(a), graph.known(b)) {
        (_, Some(constant)) => (a, constant),
        (Some(constant), _) if commutes => (b, constant),
        (Some(constant), _) if opcode == Sub => {
            inst.rewrite(SubFromImm, &[b], &[Word::Known(constant as i32)]);
            return Some(());
        }
        _ => return None,
    };
    let (opcode, constant) = match opcode {
        Sub => (Add, (constant as i32).wrapping_neg().into()),
        LongSub => (LongAdd, constant.wrapping_neg()),
        Shl | Shr | Ushr => (opcode, constant & 31),
        LongShl | LongShr | LongUshr => (opcode, constant & 63),
        Div | Rem if matches!(constant, 0 | -1) => return None,
        LongDiv | LongRem if constant < 2 => return None,
        LongAnd => {
            inst.rewrite(LongAndImm, &[a], &halves(constant));
            return Some(());
        }
        DoubleDiv => {
            let factor = graph.constant(Kind::Wide, exact_reciprocal(constant)?);
            inst.rewrite(DoubleMul, &[a, factor], &[]);
            return Some(());
        }
        _ => (opcode, constant),
    };
    let form = IMMEDIATE_FORMS.iter().find(|forms| forms.0 == opcode)?.1;
    inst.rewrite(form, &[a], &[Word::Known(constant.try_into().ok()?)]);
    inst.guard = None;
    Some(())
}

/// Multiplying is much cheaper than dividing without a floating-point unit, and the same for a power of two.
fn exact_reciprocal(bits: i64) -> Option<i64> {
    let divisor = f64::from_bits(bits as u64);
    let is_power_of_two = divisor.is_normal() && bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    (is_power_of_two && divisor.recip().is_normal()).then(|| divisor.recip().to_bits() as i64)
}

fn identity(graph: &mut Graph, inst: &Inst) -> Option<Value> {
    let a = *inst.args.first()?;
    match (inst.opcode()?, inst.known_immediate(0), graph[a].opcode()) {
        (AddImm | OrImm | XorImm | ShlImm | ShrImm | UshrImm, Some(0), _)
        | (LongAddImm | LongShlImm | LongShrImm | LongUshrImm, Some(0), _)
        | (MulImm | DivImm | LongMulImm, Some(1), _)
        | (AndImm, Some(-1), _)
        | (AndImm, Some(0xffff), Some(LoadU16 | GetU16))
        | (IntToByte, _, Some(LoadI8 | GetI8 | IntToByte))
        | (IntToShort, _, Some(LoadI16 | GetI16 | IntToShort)) => Some(a),
        (AndImm, Some(0xffff), Some(AndImm)) if graph[a].known_immediate(0)? >> 16 == 0 => Some(a),
        (MulImm | AndImm | LongMulImm, Some(0), _) => Some(graph.constant(inst.kind?, 0)),
        (LongToInt, _, Some(IntToLong)) => Some(graph.resolve(graph[a].args[0])),
        _ => None,
    }
}

/// Yields the successor that a terminator always goes to, or else may rewrite it into a cheaper one.
pub fn decide(graph: &Graph, inst: &mut Inst) -> Option<usize> {
    match inst.op {
        Op::Switch => {
            let key = Word::Known(graph.known(inst.args[0])? as i32);
            Some(inst.immediates.iter().position(|&it| it == key).unwrap_or(inst.immediates.len()))
        }
        Op::Branch(test) => {
            let test = absorb_comparison(graph, inst, test);
            outcome(graph, test, inst.args[0], inst.args[1]).map(|holds| usize::from(!holds))
        }
        _ => None,
    }
}

/// Puts a constant second, and tests two longs or doubles directly in place of their comparison's sign.
fn absorb_comparison(graph: &Graph, inst: &mut Inst, mut test: Test) -> Test {
    if graph.known(inst.args[0]).is_some() && graph.known(inst.args[1]).is_none() {
        inst.args.swap(0, 1);
        test = test.mirrored();
    }
    let source = &graph[inst.args[0]];
    let domain = match (source.opcode(), source.known_immediate(0)) {
        _ if test.domain != Domain::Word || graph.known(inst.args[1]) != Some(0) => None,
        (Some(LongCompare), _) => Some(Domain::Long),
        (Some(DoubleCompare), Some(unordered))
            if !matches!(test.condition, Condition::Eq | Condition::Ne) =>
        {
            Some(Domain::Double { if_unordered: test.condition.holds(unordered.into(), 0) })
        }
        _ => None,
    };
    if let Some(domain) = domain {
        test.domain = domain;
        inst.args = source.args.iter().map(|&arg| graph.resolve(arg)).collect();
    }
    inst.op = Op::Branch(test);
    test
}

fn outcome(graph: &Graph, test: Test, a: Value, b: Value) -> Option<bool> {
    let Test { domain, condition } = test;
    match (graph.known(a), graph.known(b)) {
        _ if matches!(domain, Domain::Double { .. }) => None,
        _ if a == b => Some(condition.holds(0, 0)),
        (Some(a), Some(b)) => Some(condition.holds(a, b)),
        (_, Some(0)) if graph.is_never_null(a) => Some(condition.holds(1, 0)),
        (_, Some(bound)) if domain == Domain::Word => {
            let (least, greatest) = range(&graph[a]);
            let is_outside = !(least..=greatest).contains(&bound);
            let is_order = !matches!(condition, Condition::Eq | Condition::Ne);
            let holds = condition.holds(least, bound);
            (is_outside || is_order && holds == condition.holds(greatest, bound)).then_some(holds)
        }
        _ => None,
    }
}

/// The least and greatest int that an instruction can yield.
fn range(inst: &Inst) -> (i64, i64) {
    match (inst.opcode(), inst.known_immediate(0)) {
        (Some(Length), _) => (0, i32::MAX.into()),
        (Some(LoadU16 | GetU16), _) => (0, u16::MAX.into()),
        (Some(AndImm), Some(mask @ 0..)) => (0, mask.into()),
        (Some(UshrImm), Some(shift @ 1..32)) => (0, (u32::MAX >> shift).into()),
        _ => (i32::MIN.into(), i32::MAX.into()),
    }
}
