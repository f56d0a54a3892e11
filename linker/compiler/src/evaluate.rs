//! Arithmetic at compile time. A value is its bits; a word's are sign-extended.

use crate::model::{Condition, Constant};
use rookery_abi::isa::Opcode::{self, *};
use std::cmp::Ordering;

/// Rows with two register inputs, and their twins that take the second as an immediate.
pub const IMMEDIATE_FORMS: [(Opcode, Opcode); 17] = [
    (Add, AddImm),
    (Mul, MulImm),
    (Div, DivImm),
    (Rem, RemImm),
    (And, AndImm),
    (Or, OrImm),
    (Xor, XorImm),
    (Shl, ShlImm),
    (Shr, ShrImm),
    (Ushr, UshrImm),
    (LongAdd, LongAddImm),
    (LongMul, LongMulImm),
    (LongDiv, LongDivImm),
    (LongRem, LongRemImm),
    (LongShl, LongShlImm),
    (LongShr, LongShrImm),
    (LongUshr, LongUshrImm),
];

pub fn register_form(opcode: Opcode) -> Option<Opcode> {
    IMMEDIATE_FORMS.iter().find(|forms| forms.1 == opcode).map(|forms| forms.0)
}

pub fn bits(constant: &Constant) -> Option<i64> {
    match *constant {
        Constant::Null => Some(0),
        Constant::Int(value) => Some(value.into()),
        Constant::Float(bits) => Some((bits as i32).into()),
        Constant::Long(value) => Some(value),
        Constant::Double(bits) => Some(bits as i64),
        _ => None,
    }
}

/// The output of a row, given its inputs and then its immediates. None if it throws, if it is not
/// arithmetic, or if it makes a NaN, whose bits are the firmware's to choose.
pub fn evaluate(opcode: Opcode, operands: &[i64]) -> Option<i64> {
    let [a, b, c] = [0, 1, 2].map(|index| operands.get(index).copied().unwrap_or(0));
    let (x, y) = (a as i32, b as i32);
    let [f, g] = [a, b].map(|it| f32::from_bits(it as u32));
    let [d, e] = [a, b].map(|it| f64::from_bits(it as u64));
    let int = |value: i32| Some(i64::from(value));
    let float = |value: f32| (!value.is_nan()).then_some(i64::from(value.to_bits() as i32));
    let double = |value: f64| (!value.is_nan()).then_some(value.to_bits() as i64);
    let order = |order: Option<Ordering>| Some(order.map_or(c, |it| it as i64));
    match register_form(opcode).unwrap_or(opcode) {
        Div | Rem | LongDiv | LongRem if b == 0 => None,
        Add => int(x.wrapping_add(y)),
        Sub => int(x.wrapping_sub(y)),
        SubFromImm => int(y.wrapping_sub(x)),
        Mul => int(x.wrapping_mul(y)),
        Div => int(x.wrapping_div(y)),
        Rem => int(x.wrapping_rem(y)),
        And | LongAnd => Some(a & b),
        LongAndImm => Some(a & (c << 32 | i64::from(y as u32))),
        Or | LongOr => Some(a | b),
        Xor | LongXor => Some(a ^ b),
        Shl => int(x.wrapping_shl(y as u32)),
        Shr => int(x.wrapping_shr(y as u32)),
        Ushr => int((x as u32).wrapping_shr(y as u32) as i32),
        Neg => int(x.wrapping_neg()),
        LeadingZeros => Some(x.leading_zeros().into()),
        TrailingZeros => Some(x.trailing_zeros().into()),
        BitCount => Some(x.count_ones().into()),
        LongAdd => Some(a.wrapping_add(b)),
        LongSub => Some(a.wrapping_sub(b)),
        LongMul => Some(a.wrapping_mul(b)),
        LongDiv => Some(a.wrapping_div(b)),
        LongRem => Some(a.wrapping_rem(b)),
        LongShl => Some(a.wrapping_shl(y as u32)),
        LongShr => Some(a.wrapping_shr(y as u32)),
        LongUshr => Some((a as u64).wrapping_shr(y as u32) as i64),
        LongNeg => Some(a.wrapping_neg()),
        LongCompare => order(Some(a.cmp(&b))),
        FloatAdd => float(f + g),
        FloatSub => float(f - g),
        FloatMul => float(f * g),
        FloatDiv => float(f / g),
        FloatNeg => float(-f),
        FloatCompare => order(f.partial_cmp(&g)),
        DoubleAdd => double(d + e),
        DoubleSub => double(d - e),
        DoubleMul => double(d * e),
        DoubleDiv => double(d / e),
        DoubleNeg => double(-d),
        DoubleSqrt => double(d.sqrt()),
        DoubleCompare => order(d.partial_cmp(&e)),
        IntToByte => Some((x as i8).into()),
        IntToShort => Some((x as i16).into()),
        IntToLong | LongToInt => int(x),
        IntToFloat => float(x as f32),
        IntToDouble => double(x.into()),
        LongToFloat => float(a as f32),
        LongToDouble => double(a as f64),
        FloatToInt => int(f as i32),
        FloatToLong => Some(f as i64),
        FloatToDouble => double(f.into()),
        DoubleToInt => int(d as i32),
        DoubleToLong => Some(d as i64),
        DoubleToFloat => float(d as f32),
        _ => None,
    }
}

impl Condition {
    pub(crate) fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Condition::Eq => a == b,
            Condition::Ne => a != b,
            Condition::Lt => a < b,
            Condition::Ge => a >= b,
            Condition::Gt => a > b,
            Condition::Le => a <= b,
        }
    }

    pub(crate) fn negated(self) -> Condition {
        match self {
            Condition::Eq => Condition::Ne,
            Condition::Ne => Condition::Eq,
            Condition::Lt => Condition::Ge,
            Condition::Ge => Condition::Lt,
            Condition::Gt => Condition::Le,
            Condition::Le => Condition::Gt,
        }
    }

    /// The same test with its operands exchanged.
    pub(crate) fn mirrored(self) -> Condition {
        match self {
            Condition::Lt => Condition::Gt,
            Condition::Gt => Condition::Lt,
            Condition::Le => Condition::Ge,
            Condition::Ge => Condition::Le,
            symmetric => symmetric,
        }
    }
}
