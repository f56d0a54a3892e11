//! The functions of `java.lang.Math` that HotSpot computes more closely than fdlibm does.
//!
//! These cores have no floating-point unit, so integers are both the quickest way and the most accurate:
//! results are good to about 68 bits before they are rounded. HotSpot's are nearly always correctly rounded
//! too, so the two nearly always agree. Tables are computed at compile time.

mod circular;
mod exponential;
mod wide;

pub use circular::{cos, sin, tan};
pub use exponential::{exp, log, log10, pow};

#[cfg(test)]
mod tests;
