//! Powers and logarithms.

use super::wide::{Wide, scale, series, table, taylor_term};

/// Where the point lies in logarithms, whose magnitude is below 2048.
const POINT: i32 = 116;
/// With the point before the first bit.
const LN_2: u128 = 0xB17217F7_D1CF79AB_C9E3B398_03F2F6AF;
const LOG2_E: Wide = Wide { mantissa: 0xB8AA3B29_5C17F0BB_BE87FED0_691D3E88, exponent: 0 };
const LOG10_E: Wide = Wide { mantissa: 0xDE5BD8A9_37287195_355BAAAF_AD33DC32, exponent: -2 };

const STEP_BITS: u32 = 6;
/// `2^(i/64)`, as mantissas.
static ROOTS_OF_TWO: [u128; 1 << STEP_BITS] = table!(i in 1 << STEP_BITS => {
    let x = (LN_2 >> (STEP_BITS + 1)) * i as u128;
    let (mut sum, mut n) = (0, 0);
    while n < 24 {
        sum += taylor_term(x, n);
        n += 1;
    }
    sum
});
/// Of `2^x - 1`.
static POWER_SERIES: [u64; 8] = table!(n in 8 => (taylor_term(LN_2 >> 1, n as u32 + 1) >> 63) as u64);

/// Logarithms reduce to the nearest multiple of 1/128 between these many.
const CENTRES: core::ops::Range<usize> = 96..193;
const INVERSE_POINT: u32 = 10;
/// Few enough bits that a product with a double's mantissa is exact.
static INVERSES: [u16; CENTRES.end - CENTRES.start] = table!(i in CENTRES.end - CENTRES.start => ((256 << INVERSE_POINT) / (CENTRES.start + i)).div_ceil(2) as u16);
/// Their logarithms, negated.
static INVERSE_LOGS: [i128; INVERSES.len()] = table!(i in INVERSES.len() => {
    // ln(1/v) = 2 atanh((1 - v) / (1 + v)).
    let (one, inverse) = (1 << INVERSE_POINT, INVERSES[i] as i128);
    let (mut sum, mut power, mut n) = (0, 2 << POINT, 1);
    while power != 0 {
        power = power * (one - inverse) / (one + inverse);
        sum += (n % 2) * power / n;
        n += 1;
    }
    sum
});
/// Of `1 - ln(1 + x) / x`.
static LOG_SERIES: [u64; 9] = table!(n in 9 => u64::MAX / (n as u64 + 2));

/// `e^x`, given the magnitude and sign of x.
fn raise(x: Wide, negative: bool) -> Wide {
    let x = x.times(LOG2_E);
    let size = if x.exponent > 10 { i128::MAX } else { x.to_fixed(POINT) as i128 };
    let power = if negative { -size } else { size };
    let fraction = (power as u128) << (128 - POINT);
    let root = ROOTS_OF_TWO[(fraction >> (128 - STEP_BITS)) as usize];
    let growth = series::<STEP_BITS, false>((fraction >> (64 - STEP_BITS)) as u64, &POWER_SERIES);
    Wide {
        mantissa: root.saturating_add(scale(root, growth) >> STEP_BITS),
        exponent: (power >> POINT) as i32,
    }
}

/// The magnitude of `ln |x|` and whether it is negative. x is finite, and neither 0 nor ±1.
fn logarithm(x: f64) -> (Wide, bool) {
    const HEADROOM: u32 = 7;
    let x = Wide::from_double(x);
    // Between 0.75 and 1.5, with the point after bit 53, so that nothing cancels when x is near 1.
    let halved = x.head() >> 62 & 1;
    let mantissa = x.head() >> (10 + halved);
    let centre = ((mantissa + (1 << 45)) >> 46) as usize - CENTRES.start;
    let offset = (mantissa * u64::from(INVERSES[centre])).wrapping_sub(1 << 63) as i64;
    let size = offset.unsigned_abs() << (HEADROOM + 1);
    let linear = i128::from(offset) << (POINT - 63);
    let curve = match offset < 0 {
        true => series::<HEADROOM, false>(size, &LOG_SERIES),
        false => series::<HEADROOM, true>(size, &LOG_SERIES),
    };
    let bend = (u128::from(size) * u128::from(curve)) >> (128 + 2 * HEADROOM - POINT as u32);
    let octaves = i128::from(x.exponent + halved as i32) * (LN_2 >> (128 - POINT)) as i128;
    let sum = octaves + INVERSE_LOGS[centre] + linear - bend as i128;
    (Wide::from_fixed(sum.unsigned_abs(), POINT), sum < 0)
}

#[inline(never)]
pub fn exp(x: f64) -> f64 {
    match x {
        _ if x.is_nan() => x,
        0.0 => 1.0,
        _ => raise(Wide::from_double(x), x.is_sign_negative()).round(false),
    }
}

fn special_logarithm(x: f64) -> Option<f64> {
    match x {
        0.0 => Some(f64::NEG_INFINITY),
        1.0 => Some(0.0),
        f64::INFINITY => Some(x),
        _ => (x.is_nan() || x.is_sign_negative()).then_some(f64::NAN),
    }
}

#[inline(never)]
pub fn log(x: f64) -> f64 {
    special_logarithm(x).unwrap_or_else(|| {
        let (size, negative) = logarithm(x);
        size.round(negative)
    })
}

#[inline(never)]
pub fn log10(x: f64) -> f64 {
    special_logarithm(x).unwrap_or_else(|| {
        let (size, negative) = logarithm(x);
        size.times(LOG10_E).round(negative)
    })
}

#[inline(never)]
pub fn pow(x: f64, y: f64) -> f64 {
    if y == 0.0 {
        return 1.0;
    }
    if x.is_nan() || y.is_nan() || y.is_infinite() && x.abs() == 1.0 {
        return f64::NAN;
    }
    let power = Wide::from_double(y);
    let lowest_bit = power.exponent - 63 + power.head().trailing_zeros() as i32;
    let negative = x.is_sign_negative() && lowest_bit == 0;
    let size = match x.abs() {
        0.0 | f64::INFINITY if (x == 0.0) == y.is_sign_negative() => f64::INFINITY,
        0.0 | f64::INFINITY => 0.0,
        _ if x.is_sign_negative() && lowest_bit < 0 => return f64::NAN,
        1.0 => 1.0,
        _ => {
            let (size, below_one) = logarithm(x);
            raise(size.times(power), below_one != y.is_sign_negative()).round(false)
        }
    };
    if negative { -size } else { size }
}
