//! Arithmetic on fractions of 64 and 128 bits.

/// The product of two fractions whose point lies before their first bit.
pub const fn high_product(a: u64, b: u64) -> u64 {
    ((a as u128 * b as u128) >> 64) as u64
}

/// Likewise; up to one unit too small.
pub const fn scale(a: u128, b: u64) -> u128 {
    (a >> 64) * b as u128 + high_product(a as u64, b) as u128
}

/// Likewise; up to two units too small.
pub const fn wide_product(a: u128, b: u128) -> u128 {
    scale(a, (b >> 64) as u64) + high_product((a >> 64) as u64, b as u64) as u128
}

/// `c[0] x + c[1] x² + …`, with alternating signs if `ALTERNATING`. Both `x` and the result are small, and
/// are scaled up by `2^HEADROOM`.
pub fn series<const HEADROOM: u32, const ALTERNATING: bool>(x: u64, coefficients: &[u64]) -> u64 {
    let (last, others) = coefficients.split_last().unwrap_or((&0, &[]));
    let sum = others.iter().rev().fold(*last, |sum, coefficient| {
        let rest = high_product(x, sum) >> HEADROOM;
        if ALTERNATING { coefficient - rest } else { coefficient + rest }
    });
    high_product(x, sum)
}

/// A positive number, `mantissa / 2^127 * 2^exponent`, with the mantissa's first bit set.
#[derive(Clone, Copy)]
pub struct Wide {
    pub mantissa: u128,
    pub exponent: i32,
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i32 = f64::MAX_EXP - 1;

impl Wide {
    /// `value / 2^point`, which is not zero.
    pub const fn from_fixed(value: u128, point: i32) -> Wide {
        let zeros = value.leading_zeros();
        Wide { mantissa: value << zeros, exponent: 127 - zeros as i32 - point }
    }

    /// The magnitude of a finite double that is not zero.
    pub fn from_double(x: f64) -> Wide {
        let bits = x.abs().to_bits();
        match (bits >> FRACTION_BITS) as i32 {
            0 => Wide::from_fixed(bits.into(), BIAS - 1 + FRACTION_BITS as i32),
            biased => Wide { mantissa: u128::from(bits << 11 | 1 << 63) << 64, exponent: biased - BIAS },
        }
    }

    /// The number times `2^point`, which must fit.
    pub fn to_fixed(self, point: i32) -> u128 {
        self.mantissa.unbounded_shr((127 - point - self.exponent) as u32)
    }

    /// Its first 64 bits.
    pub const fn head(self) -> u64 {
        (self.mantissa >> 64) as u64
    }

    pub fn times(self, other: Wide) -> Wide {
        let (product, exponent) =
            (wide_product(self.mantissa, other.mantissa), self.exponent + other.exponent);
        match product >> 127 {
            0 => Wide { mantissa: product << 1, exponent },
            _ => Wide { mantissa: product, exponent: exponent + 1 },
        }
    }

    pub fn over(self, other: Wide) -> Wide {
        // Long division in two digits of 60 bits, each estimated from the divisor's head.
        let (dividend, head) = (self.mantissa >> 5, u128::from(other.head()));
        let first = (dividend / head).saturating_sub(1);
        let rest = dividend - scale(other.mantissa, first as u64);
        Wide::from_fixed((first << 60) + (rest << 60) / head, 119 - self.exponent + other.exponent)
    }

    /// To nearest. What lies within the functions' error of a tie is taken for one, as with `3^34`.
    pub fn round(self, negative: bool) -> f64 {
        let biased = self.exponent + BIAS;
        let mantissa =
            if biased > 0 { self.mantissa } else { self.mantissa.unbounded_shr((1 - biased) as u32) };
        let (kept, dropped) = ((mantissa >> 75) as u64, (mantissa >> 43) as u32);
        let (half, error) = (1 << 31, 1 << 19);
        let up = if kept % 2 == 0 { dropped > half + error } else { dropped >= half - error };
        let bits = ((biased.clamp(1, 2 * BIAS + 1) as u64 - 1) << FRACTION_BITS) + kept + u64::from(up);
        f64::from_bits(bits.min(f64::INFINITY.to_bits()) | u64::from(negative) << 63)
    }
}

/// Builds an array of integers in a constant, where closures cannot run.
macro_rules! table {
    ($index:ident in $count:expr => $value:expr) => {{
        let mut table = [0; $count];
        let mut $index = 0;
        while $index < table.len() {
            table[$index] = $value;
            $index += 1;
        }
        table
    }};
}
pub(super) use table;

/// `x^n / n!`, with the point after the first bit of both.
pub const fn taylor_term(x: u128, n: u32) -> u128 {
    if n == 0 { 1 << 127 } else { wide_product(taylor_term(x, n - 1), x) / n as u128 * 2 }
}
