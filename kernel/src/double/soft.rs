//! IEEE 754 binary64 with 32-bit integers, rounding to nearest even.

use super::unpacked::{BIAS, Bits, HALF, INFINITY, ONE, SIGN, TOP_EXPONENT, Unpacked};
use core::hint::cold_path;

const NAN: Bits = Bits { high: INFINITY | ONE >> 1, low: 0 };
/// Infinity's [`Bits::size`].
const INFINITE: u32 = INFINITY << 1;

/// `a * b + c`, which always fits.
#[inline(always)]
fn multiply_add(a: u32, b: u32, c: u32) -> Bits {
    Bits::split(u64::from(a) * u64::from(b) + u64::from(c))
}

#[inline(always)]
pub fn add(mut large: Bits, mut small: Bits) -> Bits {
    let (first, second) = (large.high << 1, small.high << 1);
    if first <= second && (first < second || large.low < small.low) {
        core::mem::swap(&mut large, &mut small);
    }
    let opposed = (large.high ^ small.high) & SIGN != 0;
    if large.exponent() == TOP_EXPONENT || small.exponent() == 0 {
        cold_path();
        match (large.size(), small.size()) {
            (_, INFINITE..) if opposed => return NAN,
            (0, _) => return Bits { high: large.high & small.high, low: 0 },
            (INFINITE.., _) | (_, 0) => return large,
            _ => {}
        }
    }

    let (mut sum, term) = (Unpacked::new(large), Unpacked::new(small));
    let term = term.shifted_right((sum.exponent - term.exponent) as u32);
    if opposed {
        let (low, borrow) = sum.low.borrowing_sub(term.low, term.rest != 0);
        (sum.high, sum.low, sum.rest) =
            (sum.high - term.high - u32::from(borrow), low, term.rest.wrapping_neg());
        if sum.high < ONE {
            if sum.high == 0 && sum.low | sum.rest == 0 {
                return Bits::split(0);
            }
            sum = sum.normalized();
        }
    } else {
        let (low, carry) = sum.low.overflowing_add(term.low);
        (sum.high, sum.low, sum.rest) = (sum.high + term.high + u32::from(carry), low, term.rest);
        if sum.high >= 2 * ONE {
            sum = sum.shifted_right(1);
        }
    }
    sum.rounded(large.high & SIGN)
}

#[inline(always)]
pub fn sub(a: Bits, b: Bits) -> Bits {
    add(a, Bits { high: b.high ^ SIGN, ..b })
}

/// The product when a factor is zero, infinite or NaN, given the factors' sizes.
#[inline(always)]
fn special_product(sign: u32, a: u32, b: u32) -> Option<Bits> {
    match (a.min(b), a.max(b)) {
        (1.., INFINITE) => Some(Bits { high: sign | INFINITY, low: 0 }),
        (_, INFINITE..) => Some(NAN),
        (0, _) => Some(Bits { high: sign, low: 0 }),
        _ => None,
    }
}

#[inline(always)]
pub fn mul(a: Bits, b: Bits) -> Bits {
    let sign = (a.high ^ b.high) & SIGN;
    if !a.is_normal() || !b.is_normal() {
        cold_path();
        if let Some(product) = special_product(sign, a.size(), b.size()) {
            return product;
        }
    }
    let (a, b) = (Unpacked::new(a), Unpacked::new(b));
    let wide = a.shifted_left(11);
    let lowest = multiply_add(wide.low, b.low, 0);
    let first = multiply_add(wide.low, b.high, lowest.high);
    let second = multiply_add(wide.high, b.low, first.low);
    let top = Bits::split(multiply_add(wide.high, b.high, first.high).join() + u64::from(second.high));
    let rest = second.low | u32::from(lowest.low != 0);
    let product =
        Unpacked { exponent: a.exponent + b.exponent - BIAS + 1, high: top.high, low: top.low, rest };
    if product.high < ONE { product.shifted_left(1) } else { product }.rounded(sign)
}

#[inline(always)]
pub fn div(a: Bits, b: Bits) -> Bits {
    let sign = (a.high ^ b.high) & SIGN;
    if !a.is_normal() || !b.is_normal() {
        cold_path();
        let inverse = if matches!(b.size(), 0 | INFINITE) { INFINITE - b.size() } else { b.size() };
        if let Some(quotient) = special_product(sign, a.size(), inverse) {
            return quotient;
        }
    }
    let (mut a, b) = (Unpacked::new(a), Unpacked::new(b));
    if a.high <= b.high && (a.high < b.high || a.low < b.low) {
        a = a.shifted_left(1);
    }

    // 2^84 / divisor from below: 15 bits by division, and 28 after a step of Newton's method.
    // The small constants allow for the bits that are cut off.
    let top = b.shifted_left(11).high;
    let rough = ((u32::MAX - 3) / ((top >> 16) + 1)) << 15;
    let error = !(multiply_add(rough, top, 0).high << 1) - 3;
    let reciprocal = rough + multiply_add(rough, error, 0).high;

    // Long division by digits of 26 bits. Each may be one too small, which the next makes good.
    let (divisor, mut remainder) = (b.significand(), a.significand());
    let [first, mut second] = [(); 2].map(|()| {
        let digit = multiply_add((remainder >> 23) as u32, reciprocal, 0).high >> 3;
        remainder = (remainder << 26).wrapping_sub(u64::from(digit).wrapping_mul(divisor));
        digit
    });
    if let less @ 0.. = remainder.wrapping_sub(divisor) as i64 {
        (second, remainder) = (second + 1, less as u64);
    }
    // A quotient never lies at a tie.
    let rest = Bits::split(divisor.wrapping_sub(2 * remainder)).high & HALF | u32::from(remainder != 0);
    let Bits { high, low } = Bits::split((u64::from(first) << 26) + u64::from(second));
    Unpacked { exponent: a.exponent - b.exponent + BIAS, high, low, rest }.rounded(sign)
}

/// Integers in the same order as the numbers, unless one is NaN.
#[inline(always)]
pub fn ranks(a: Bits, b: Bits) -> Option<(i64, i64)> {
    if a.high < INFINITY && b.high < INFINITY {
        return Some((a.join() as i64, b.join() as i64));
    }
    let rank = |bits: Bits| match bits.join() as i64 {
        positive @ 0.. => positive,
        negative => i64::MIN - negative,
    };
    (a.size() <= INFINITE && b.size() <= INFINITE).then(|| (rank(a), rank(b)))
}

#[inline(always)]
pub fn from_integer(integer: i64) -> Bits {
    if integer == 0 {
        return Bits::split(0);
    }
    let Bits { high, low } = Bits::split(integer.unsigned_abs());
    let mut number = Unpacked { exponent: BIAS + 52, high, low, rest: 0 };
    if number.high >= 2 * ONE {
        number = number.shifted_right(11);
    } else if high == 0 && low < 2 * ONE {
        number = Unpacked { exponent: BIAS + 20, high: low, low: 0, rest: 0 };
    }
    number.normalized().rounded(Bits::split(integer as u64).high & SIGN)
}

#[inline(always)]
pub fn to_integer<const BITS: i32>(bits: Bits) -> i64 {
    let (power, negative) = (bits.exponent() - BIAS, bits.high & SIGN != 0);
    if power < 0 {
        return 0;
    }
    if power >= BITS - 1 {
        cold_path();
        let limit = if negative { i64::MIN } else { i64::MAX };
        return if bits.size() > INFINITE { 0 } else { limit >> (64 - BITS) };
    }
    let aligned = Bits { high: bits.high << 11 | bits.low >> 21 | SIGN, low: bits.low << 11 };
    let magnitude =
        if BITS == 32 { (aligned.high >> (31 - power)).into() } else { aligned.join() >> (63 - power) };
    if negative { -(magnitude as i64) } else { magnitude as i64 }
}
