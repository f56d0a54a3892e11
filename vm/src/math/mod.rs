//! The functions of `java.lang.Math` that HotSpot computes more closely than fdlibm does, and division.
//!
//! These cores have no floating-point unit, so integers are both the quickest way and the most accurate:
//! results are good to about 68 bits before they are rounded. HotSpot's are nearly always correctly rounded
//! too, so the two nearly always agree. Tables are computed at compile time.

mod circular;
mod division;
mod exponential;
mod wide;

use circular::{cos, sin, tan};
use exponential::{exp, log, log10, pow};
use rookery_abi::natives::Native;

pub use division::divide;

/// Only `pow` asks for a second operand.
#[inline(always)]
pub fn evaluate(function: Native, x: f64, y: impl FnOnce() -> f64) -> f64 {
    match function {
        Native::Sin => sin(x),
        Native::Cos => cos(x),
        Native::Tan => tan(x),
        Native::Exp => exp(x),
        Native::Log => log(x),
        Native::Log10 => log10(x),
        Native::Pow => pow(x, y()),
        _ => unreachable!("it is no function of numbers"),
    }
}

#[cfg(test)]
mod tests;
