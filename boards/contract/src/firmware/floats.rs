//! Floating point, which a core does in software and the host in hardware.

use fastrand::Rng;
use rookery_kernel::{Board, Double, Stream};

pub struct Operation {
    pub name: &'static str,
    apply: fn(u64, u64) -> u64,
    operand: fn(&mut Rng) -> u64,
}

macro_rules! operations {
    ($($name:literal: |$a:ident, $b:pat_param| $type:ty => $result:expr;)*) => {
        pub const OPERATIONS: &[Operation] = &[$(Operation {
            name: $name,
            apply: |a, b| {
                let ($a, $b) = (<$type>::from_word(a), <$type>::from_word(b));
                Number::to_word($result)
            },
            operand: <$type>::awkward,
        },)*];
    };
}

operations! {
    "double +": |a, b| f64 => (Double(a) + Double(b)).0;
    "double -": |a, b| f64 => (Double(a) - Double(b)).0;
    "double *": |a, b| f64 => (Double(a) * Double(b)).0;
    "double /": |a, b| f64 => (Double(a) / Double(b)).0;
    "double %": |a, b| f64 => if cfg!(target_os = "none") { libm::fmod(a, b) } else { a % b };
    "double sqrt": |a, _| f64 => square_root(a);
    "double <": |a, b| f64 => i64::from(Double(a) < Double(b));
    "double <=": |a, b| f64 => i64::from(Double(a) <= Double(b));
    "double >": |a, b| f64 => i64::from(Double(a) > Double(b));
    "double >=": |a, b| f64 => i64::from(Double(a) >= Double(b));
    "double ==": |a, b| f64 => i64::from(Double(a) == Double(b));
    "double to int": |a, _| f64 => i64::from(Double(a).to_i32());
    "double to long": |a, _| f64 => Double(a).to_i64();
    "double to float": |a, _| f64 => a as f32;
    "float +": |a, b| f32 => a + b;
    "float -": |a, b| f32 => a - b;
    "float *": |a, b| f32 => a * b;
    "float /": |a, b| f32 => a / b;
    "float <": |a, b| f32 => i64::from(a < b);
    "float to int": |a, _| f32 => i64::from(a as i32);
    "float to long": |a, _| f32 => a as i64;
    "float to double": |a, _| f32 => f64::from(a);
    "int to double": |a, _| i64 => Double::from_integer((a as i32).into()).0;
    "int to float": |a, _| i64 => a as i32 as f32;
    "long to double": |a, _| i64 => Double::from_integer(a).0;
    "long to float": |a, _| i64 => a as f32;
    "long /": |a, b| i64 => a.checked_div(b).unwrap_or(0);
    "long %": |a, b| i64 => a.checked_rem(b).unwrap_or(0);
}

#[cfg(target_os = "none")]
use libm::sqrt as square_root;

#[cfg(not(target_os = "none"))]
fn square_root(number: f64) -> f64 {
    number.sqrt()
}

trait Number {
    fn from_word(word: u64) -> Self;
    /// All NaNs give one word.
    fn to_word(self) -> u64;
    fn awkward(random: &mut Rng) -> u64;
}

macro_rules! floats {
    ($($type:ty),*) => {$(
        impl Number for $type {
            fn from_word(word: u64) -> Self {
                Self::from_bits(word as _)
            }

            fn to_word(self) -> u64 {
                let magnitude = self.abs().to_bits();
                if magnitude > Self::INFINITY.to_bits() { u64::MAX } else { self.to_bits().into() }
            }

            fn awkward(random: &mut Rng) -> u64 {
                awkward_float(random, Self::MANTISSA_DIGITS - 1, 2 * Self::MAX_EXP as u32)
            }
        }
    )*};
}

floats!(f32, f64);

impl Number for i64 {
    fn from_word(word: u64) -> Self {
        word as i64
    }

    fn to_word(self) -> u64 {
        self as u64
    }

    fn awkward(random: &mut Rng) -> u64 {
        (runs_of_bits(random) as i64 >> random.u32(..64)) as u64
    }
}

/// Long runs of ones and zeros make ties, carries and cancellations likely.
fn runs_of_bits(random: &mut Rng) -> u64 {
    let (noise, choice) = (random.u64(..), random.u32(..));
    let mask = |shift: u32| u64::MAX << ((choice >> shift) % 64);
    match choice % 8 {
        0 => 0,
        1 => mask(8),
        2 => mask(8) ^ mask(16) ^ mask(24),
        3 => noise & mask(8),
        4 => noise | !mask(8),
        _ => noise,
    }
}

/// Exponents cluster at both ends of the range and in the middle.
fn awkward_float(random: &mut Rng, fraction_bits: u32, exponents: u32) -> u64 {
    let spread = [1, 4, 2 * fraction_bits + 20][random.u32(..3) as usize];
    let exponent = match random.u32(..8) {
        0 => random.u32(..spread),
        1 => exponents - 1 - random.u32(..spread),
        2 => random.u32(..exponents),
        _ => exponents / 2 - spread / 2 + random.u32(..spread),
    };
    let top = u64::from(u32::from(random.bool()) * exponents + exponent);
    top << fraction_bits | runs_of_bits(random) >> (64 - fraction_bits)
}

impl Operation {
    /// A digest of the results for many awkward operands.
    pub fn digest(&self) -> u64 {
        let mut random = Rng::with_seed(1);
        (0..20_000).fold(0, |digest: u64, _| {
            let result = (self.apply)((self.operand)(&mut random), (self.operand)(&mut random));
            (digest.rotate_left(5) ^ result).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        })
    }
}

/// Writes each operation's digest as a record.
pub fn digests(board: &mut impl Board) {
    if board.core() == 0 {
        OPERATIONS
            .iter()
            .for_each(|operation| board.write(Stream::Records, &operation.digest().to_le_bytes()));
    }
}
