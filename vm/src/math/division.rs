//! Division of longs. A core can divide words, which the compiler's own routine hardly uses: it goes bit by bit.

/// The quotient and the remainder, as Java has them. The divisor is not 0.
#[inline(always)]
pub fn divide(dividend: i64, divisor: i64) -> (i64, i64) {
    if cfg!(target_arch = "riscv32") {
        divide_by_words(dividend, divisor)
    } else {
        (dividend.wrapping_div(divisor), dividend.wrapping_rem(divisor))
    }
}

#[inline(always)]
pub(super) fn divide_by_words(dividend: i64, divisor: i64) -> (i64, i64) {
    let (quotient, remainder) = divide_unsigned(dividend.unsigned_abs(), divisor.unsigned_abs());
    let signed =
        |magnitude: u64, sign: i64| if sign < 0 { magnitude.wrapping_neg() } else { magnitude } as i64;
    (signed(quotient, dividend ^ divisor), signed(remainder, dividend))
}

#[inline(always)]
fn divide_unsigned(dividend: u64, divisor: u64) -> (u64, u64) {
    let (high, low) = ((dividend >> 32) as u32, dividend as u32);
    if let Ok(divisor @ 1..) = u32::try_from(divisor) {
        let (lower, remainder) = match high % divisor {
            0 => (low / divisor, low % divisor),
            carried => divide_pair(carried, low, divisor),
        };
        return (u64::from(high / divisor) << 32 | u64::from(lower), remainder.into());
    }
    if dividend < divisor {
        return (0, dividend);
    }
    // Dividing by the divisor's first 32 bits gives the quotient, or one more.
    let dropped = 32 - ((divisor >> 32) as u32).leading_zeros();
    let estimate =
        divide_pair(high >> 1, (dividend >> 1) as u32, (divisor >> dropped) as u32).0 >> (dropped - 1);
    let quotient = u64::from(estimate.saturating_sub(1));
    let remainder = dividend - quotient * divisor;
    if remainder >= divisor { (quotient + 1, remainder - divisor) } else { (quotient, remainder) }
}

/// Long division in digits of 16 bits. `high` is less than the divisor.
#[inline(always)]
fn divide_pair(high: u32, low: u32, mut divisor: u32) -> (u32, u32) {
    if divisor >> 16 == 0 {
        let (divisor, first) = (divisor.max(1), high << 16 | low >> 16);
        let second = (first % divisor) << 16 | low & 0xFFFF;
        return ((first / divisor) << 16 | (second / divisor), second % divisor);
    }
    let mut shift = 0;
    for step in [8, 4, 2, 1] {
        if divisor >> (32 - step) == 0 {
            (divisor, shift) = (divisor << step, shift + step);
        }
    }
    let (mut remainder, low) = (high << shift | low >> 1 >> (31 - shift), low << shift);
    let top = divisor >> 16 | 1 << 15;
    let [first, second] = [low >> 16, low & 0xFFFF].map(|next| {
        // With the divisor's top bit set, this is at most 2 too large.
        let mut digit = remainder / top;
        let (mut left, taken) = ((remainder % top) << 16 | next, digit * (divisor & 0xFFFF));
        if left < taken {
            (digit, left) = (digit - 1, left.wrapping_add(divisor));
            if left >= divisor && left < taken {
                (digit, left) = (digit - 1, left.wrapping_add(divisor));
            }
        }
        remainder = left.wrapping_sub(taken);
        digit
    });
    (first << 16 | second, remainder >> shift)
}
