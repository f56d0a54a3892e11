//! Instructions that compute one register from others, with Java's results to the bit.

use crate::frames::{Raise, Then};
use crate::interpreter::cpu::{Source, instructions};
use crate::math::divide;
use bytemuck::Pod;
use core::cmp::Ordering;
use rookery_abi::isa::layout;
use rookery_abi::natives::Hook;
use rookery_kernel::Double;

/// An instruction as a function from its operands' words to its result's, for machine code to call.
pub trait Computation {
    fn compute(words: [u32; 4]) -> Result<[u32; 2], Raise>;
}

/// Defines rows of `Name | Name: (operand: type, ...) => result;`, whether operands are registers or constants.
macro_rules! computations {
    ($($($name:ident)|+: $operands:tt => $result:expr;)*) => {$($(computations!(@one $name $operands $result);)+)*};
    (@one $name:ident ($($operand:ident: $type:ty),*) $result:expr) => {
        instructions! { last_tier: NEAR, traced: false;
            $name(op, cpu) {
                $(let $operand: $type = op.$operand.value(cpu.frame);)*
                cpu.frame.set(op.dst, $result);
                Ok(Then::Next)
            }
        }

        impl Computation for layout::$name {
            #[inline(always)]
            fn compute(words: [u32; 4]) -> Result<[u32; 2], Raise> {
                let mut operands = bytemuck::bytes_of(&words);
                $(let $operand: $type = take(&mut operands);)*
                Ok(words_of($result))
            }
        }
    };
}

computations! {
    Move: (a: i32) => a;
    Move64: (a: i64) => a;
    Const: (value: i32) => value;
    Const64: (low: i32, high: i32) => join(low, high);

    Add | AddImm: (a: i32, b: i32) => a.wrapping_add(b);
    Sub: (a: i32, b: i32) => a.wrapping_sub(b);
    SubFromImm: (a: i32, b: i32) => b.wrapping_sub(a);
    Mul | MulImm: (a: i32, b: i32) => a.wrapping_mul(b);
    Div | DivImm: (a: i32, b: i32) => a.wrapping_div(divisor(b)?);
    Rem | RemImm: (a: i32, b: i32) => a.wrapping_rem(divisor(b)?);
    And | AndImm: (a: i32, b: i32) => a & b;
    Or | OrImm: (a: i32, b: i32) => a | b;
    Xor | XorImm: (a: i32, b: i32) => a ^ b;
    Shl | ShlImm: (a: i32, b: i32) => a.wrapping_shl(b as u32);
    Shr | ShrImm: (a: i32, b: i32) => a.wrapping_shr(b as u32);
    Ushr | UshrImm: (a: u32, b: i32) => a.wrapping_shr(b as u32);
    Neg: (a: i32) => a.wrapping_neg();
    LeadingZeros: (a: u32) => a.leading_zeros();
    TrailingZeros: (a: u32) => a.trailing_zeros();
    BitCount: (a: u32) => a.count_ones();

    LongAdd | LongAddImm: (a: i64, b: i64) => a.wrapping_add(b);
    LongSub: (a: i64, b: i64) => a.wrapping_sub(b);
    LongMul | LongMulImm: (a: i64, b: i64) => a.wrapping_mul(b);
    LongDiv | LongDivImm: (a: i64, b: i64) => divide(a, divisor(b)?).0;
    LongRem | LongRemImm: (a: i64, b: i64) => divide(a, divisor(b)?).1;
    LongAnd: (a: i64, b: i64) => a & b;
    LongAndImm: (a: i64, low: i32, high: i32) => a & join(low, high);
    LongOr: (a: i64, b: i64) => a | b;
    LongXor: (a: i64, b: i64) => a ^ b;
    LongShl | LongShlImm: (a: i64, b: i32) => a.wrapping_shl(b as u32);
    LongShr | LongShrImm: (a: i64, b: i32) => a.wrapping_shr(b as u32);
    LongUshr | LongUshrImm: (a: u64, b: i32) => a.wrapping_shr(b as u32);
    LongNeg: (a: i64) => a.wrapping_neg();
    LongCompare: (a: i64, b: i64) => a.cmp(&b) as i32;

    FloatAdd: (a: f32, b: f32) => a + b;
    FloatSub: (a: f32, b: f32) => a - b;
    FloatMul: (a: f32, b: f32) => a * b;
    FloatDiv: (a: f32, b: f32) => a / b;
    FloatRem: (a: f32, b: f32) => libm::fmodf(a, b);
    FloatNeg: (a: f32) => -a;
    FloatCompare: (a: f32, b: f32, unordered: i32) => sign(a.partial_cmp(&b), unordered);
    DoubleAdd: (a: Double, b: Double) => a + b;
    DoubleSub: (a: Double, b: Double) => a - b;
    DoubleMul: (a: Double, b: Double) => a * b;
    DoubleDiv: (a: Double, b: Double) => a / b;
    DoubleRem: (a: f64, b: f64) => libm::fmod(a, b);
    DoubleNeg: (a: f64) => -a;
    DoubleSqrt: (a: f64) => libm::sqrt(a);
    DoubleCompare: (a: Double, b: Double, unordered: i32) => sign(a.partial_cmp(&b), unordered);

    // Rust's casts from floats saturate and send NaN to 0, as Java's do.
    IntToByte: (a: i32) => i32::from(a as i8);
    IntToShort: (a: i32) => i32::from(a as i16);
    IntToLong: (a: i32) => i64::from(a);
    IntToFloat: (a: i32) => a as f32;
    IntToDouble: (a: i32) => Double::from_integer(a.into());
    LongToInt: (a: i64) => a as i32;
    LongToFloat: (a: i64) => a as f32;
    LongToDouble: (a: i64) => Double::from_integer(a);
    FloatToInt: (a: f32) => a as i32;
    FloatToLong: (a: f32) => a as i64;
    FloatToDouble: (a: f32) => f64::from(a);
    DoubleToInt: (a: Double) => a.to_i32();
    DoubleToLong: (a: Double) => a.to_i64();
    DoubleToFloat: (a: f64) => a as f32;

    AddAdd | AddAddImm: (a: i32, b: i32, c: i32) => a.wrapping_add(b).wrapping_add(c);
    AddImmAnd: (a: i32, b: i32, c: i32) => a.wrapping_add(b) & c;
    MulAdd | MulImmAdd: (a: i32, b: i32, c: i32) => a.wrapping_mul(b).wrapping_add(c);
    ShlImmOr: (a: i32, b: i32, c: i32) => a.wrapping_shl(b as u32) | c;
    ShlImmXor: (a: i32, b: i32, c: i32) => a.wrapping_shl(b as u32) ^ c;
    UshrImmXor: (a: u32, b: i32, c: u32) => a.wrapping_shr(b as u32) ^ c;
    ShrImmAndImm: (a: i32, b: i32, c: i32) => a.wrapping_shr(b as u32) & c;
    UshrImmAndImm: (a: u32, b: i32, c: i32) => a.wrapping_shr(b as u32) & c as u32;
    IntToLongAdd: (a: i32, c: i64) => c.wrapping_add(a.into());
    IntToLongAndImm: (a: i32, low: i32, high: i32) => i64::from(a) & join(low, high);
    LongMulAdd | LongMulImmAdd: (a: i64, b: i64, c: i64) => a.wrapping_mul(b).wrapping_add(c);
    LongShlImmXor: (a: i64, b: i32, c: i64) => a.wrapping_shl(b as u32) ^ c;
    LongUshrImmXor: (a: u64, b: i32, c: u64) => a.wrapping_shr(b as u32) ^ c;
    DoubleAddAdd: (a: f64, b: f64, c: f64) => a + b + c;
    DoubleMulAdd: (a: f64, b: f64, c: f64) => a * b + c;
    DoubleMulSub: (a: f64, b: f64, c: f64) => c - a * b;
}

#[inline(always)]
fn take<T: Pod>(bytes: &mut &[u8]) -> T {
    bytes.split_off(..size_of::<T>()).map_or(T::zeroed(), bytemuck::pod_read_unaligned)
}

#[inline(always)]
fn words_of<T: Pod>(value: T) -> [u32; 2] {
    let mut words = [0; 2];
    bytemuck::bytes_of_mut(&mut words)[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&value));
    words
}

#[inline(always)]
fn join(low: i32, high: i32) -> i64 {
    i64::from(low as u32) | i64::from(high) << 32
}

#[inline(always)]
fn divisor<T: Default + PartialEq>(value: T) -> Result<T, Raise> {
    if value == T::default() { Err(Hook::DivideByZero.into()) } else { Ok(value) }
}

#[inline(always)]
fn sign(order: Option<Ordering>, unordered: i32) -> i32 {
    order.map_or(unordered, |order| order as i32)
}
