//! Sine, cosine and tangent. Angles are fractions of a turn, so whole turns overflow away.

use super::wide::{Wide, high_product, scale, series, table, taylor_term, wide_product};

const QUARTER_TURN: u128 = 1 << 126;
/// With the point after the first bit.
const HALF_PI: u128 = 0xC90FDAA2_2168C234_C4C6628B_80DC1CD1;
/// The bits of `1 / 2π`, after [`LEADING_ZEROS`] zeros.
#[rustfmt::skip]
static TURNS_PER_RADIAN: [u64; 21] = [
    0x00000000_00000000, 0x00000000_00000000, 0x28BE60DB_9391054A, 0x7F09D5F4_7D4D3770,
    0x36D8A566_4F10E410, 0x7F9458EA_F7AEF158, 0x6DC91B8E_909374B8, 0x01924BBA_82746487,
    0x3F877AC7_2C4A69CF, 0xBA208D7D_4BAED121, 0x3A671C09_AD17DF90, 0x4E64758E_60D4CE7D,
    0x272117E2_EF7E4A0E, 0xC7FE25FF_F7816603, 0xFBCBC462_D6829B47, 0xDB4D9FB3_C9F2C26D,
    0xD3D18FD9_A797FA8B, 0x5D49EEB1_FAF97C5E, 0xCF41CE7D_E294A4BA, 0x9AFED7EC_47E35742,
    0x1580CC11_BF1EDAEA,
];
const LEADING_ZEROS: i32 = 128;
/// Below 2 to this power, the first term of a series is the rounded result.
const TINY: i32 = -27;

const STEP_BITS: u32 = 6;
const STEPS: usize = 1 << STEP_BITS;
/// Over a quarter turn, with the point after the first bit.
static SINES: [u128; STEPS + 1] = table!(i in STEPS + 1 => {
    let x = (HALF_PI >> STEP_BITS) * i as u128;
    let (mut sum, mut n) = (0, 1);
    while n < 36 {
        sum += taylor_term(x, n) - taylor_term(x, n + 2);
        n += 4;
    }
    sum
});
/// Of `1 - cos x` and `1 - sin x / x`, in powers of `x²`.
static COSINE_SERIES: [u64; 5] = table!(n in 5 => (taylor_term(1 << 127, 2 * n as u32 + 2) >> 63) as u64);
static SINE_SERIES: [u64; 5] = table!(n in 5 => (taylor_term(1 << 127, 2 * n as u32 + 3) >> 63) as u64);

/// Multiplies by just those bits of `1 / 2π` that affect the fraction.
fn turns(radians: Wide) -> u128 {
    let skipped = (radians.exponent - 63 + LEADING_ZEROS) as usize;
    let words = &TURNS_PER_RADIAN[skipped / 64..];
    let window = |i: usize| words[i] << (skipped % 64) | words[i + 1] >> 1 >> (63 - skipped % 64);
    let whole = u128::from(radians.head().wrapping_mul(window(0))) << 64;
    whole.wrapping_add(scale(u128::from(window(1)) << 64 | u128::from(window(2)), radians.head()))
}

/// The magnitude of the sine, and whether it is negative.
fn sine(angle: u128) -> (Wide, bool) {
    const HEADROOM: u32 = 10;
    let in_half_turn = angle % (2 * QUARTER_TURN);
    let acute = in_half_turn.min(2 * QUARTER_TURN - in_half_turn);
    let step = (acute >> (126 - STEP_BITS)) as usize;
    let (sine, cosine) = (SINES[step], SINES[STEPS - step]);
    // The rest of the angle in radians, scaled up by 2^5.
    let rest = wide_product(acute << (2 + STEP_BITS), HALF_PI);
    let square = high_product((rest >> 64) as u64, (rest >> 64) as u64);
    let rise = wide_product(cosine, rest) >> (HEADROOM / 2);
    let bend = scale(sine, series::<HEADROOM, true>(square, &COSINE_SERIES))
        + scale(rise, series::<HEADROOM, true>(square, &SINE_SERIES));
    (Wide::from_fixed(sine + rise - (bend >> HEADROOM), 127), angle != in_half_turn)
}

/// Applies `function` to the magnitude of the angle, unless that is tiny or not finite.
fn evaluate(x: f64, if_tiny: f64, function: impl FnOnce(u128) -> f64) -> f64 {
    match x {
        _ if !x.is_finite() => f64::NAN,
        0.0 => if_tiny,
        _ => match Wide::from_double(x) {
            radians if radians.exponent < TINY => if_tiny,
            radians => function(turns(radians)),
        },
    }
}

#[inline(never)]
pub fn sin(x: f64) -> f64 {
    evaluate(x, x, |angle| {
        let (size, negative) = sine(angle);
        size.round(negative != x.is_sign_negative())
    })
}

#[inline(never)]
pub fn cos(x: f64) -> f64 {
    evaluate(x, 1.0, |angle| {
        let (size, negative) = sine(angle.wrapping_add(QUARTER_TURN));
        size.round(negative)
    })
}

#[inline(never)]
pub fn tan(x: f64) -> f64 {
    evaluate(x, x, |angle| {
        let ((above, down), (below, left)) = (sine(angle), sine(angle.wrapping_add(QUARTER_TURN)));
        above.over(below).round(down ^ left ^ x.is_sign_negative())
    })
}
