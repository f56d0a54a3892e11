//! A number in parts, and the way back to its bits.

use core::hint::cold_path;

// These describe the high word.
pub const SIGN: u32 = 1 << 31;
/// The leading one of a significand.
pub const ONE: u32 = 1 << 20;
pub const INFINITY: u32 = 0x7FF * ONE;

pub const BIAS: i32 = 1023;
pub const TOP_EXPONENT: i32 = 0x7FF;
/// The value of [`Unpacked::rest`] at a tie.
pub const HALF: u32 = 1 << 31;

/// A number's bits. Arithmetic on `u64` compiles to more instructions than on its halves.
#[derive(Clone, Copy)]
pub struct Bits {
    pub high: u32,
    pub low: u32,
}

impl Bits {
    #[inline(always)]
    pub fn split(bits: u64) -> Self {
        Self { high: (bits >> 32) as u32, low: bits as u32 }
    }

    #[inline(always)]
    pub fn join(self) -> u64 {
        u64::from(self.high) << 32 | u64::from(self.low)
    }

    #[inline(always)]
    pub fn exponent(self) -> i32 {
        (self.high << 1 >> 21) as i32
    }

    #[inline(always)]
    pub fn is_normal(self) -> bool {
        (1..TOP_EXPONENT).contains(&self.exponent())
    }

    /// The magnitude in one word, exact for zero and infinity, and above infinity's for NaN.
    #[inline(always)]
    pub fn size(self) -> u32 {
        self.high << 1 | u32::from(self.low != 0)
    }
}

/// A positive number with an exponent of any size.
#[derive(Clone, Copy)]
pub struct Unpacked {
    pub exponent: i32,
    pub high: u32,
    pub low: u32,
    /// The next bits, of which the last is also set if any later one is.
    pub rest: u32,
}

impl Unpacked {
    /// Takes a finite number that is not zero.
    #[inline(always)]
    pub fn new(bits: Bits) -> Self {
        let number = Self { exponent: bits.exponent(), high: bits.high % ONE, low: bits.low, rest: 0 };
        if number.exponent == 0 {
            cold_path();
            return Self { exponent: 1, ..number }.normalized();
        }
        Self { high: number.high | ONE, ..number }
    }

    #[inline(always)]
    pub fn significand(self) -> u64 {
        Bits { high: self.high, low: self.low }.join()
    }

    /// Moves the leading one up to its place. There must be one.
    #[inline(always)]
    pub fn normalized(mut self) -> Self {
        while self.high == 0 {
            self = self.shifted_left(21);
        }
        while self.high < ONE >> 3 {
            self = self.shifted_left(4);
        }
        while self.high < ONE {
            self = self.shifted_left(1);
        }
        self
    }

    #[inline(always)]
    pub fn shifted_left(self, shift: u32) -> Self {
        Self {
            exponent: self.exponent - shift as i32,
            high: self.high << shift | self.low >> (32 - shift),
            low: self.low << shift | self.rest >> (32 - shift),
            rest: self.rest << shift,
        }
    }

    #[inline(always)]
    pub fn shifted_right(self, shift: u32) -> Self {
        let spill = |word: u32| word << 1 << (!shift % 32);
        let kept = |word: u32| word >> (shift % 32);
        let middle = spill(self.high) | kept(self.low);
        let (high, low, rest) = if shift < 32 {
            (kept(self.high), middle, spill(self.low))
        } else {
            cold_path();
            if shift < 64 {
                (0, kept(self.high), middle | u32::from(spill(self.low) != 0))
            } else {
                (0, 0, 1)
            }
        };
        Self { exponent: self.exponent + shift as i32, high, low, rest: rest | u32::from(self.rest != 0) }
    }

    /// The leading one adds to the exponent, and so does a carry out of rounding, up to infinity.
    #[inline(always)]
    pub fn rounded(mut self, sign: u32) -> Bits {
        if !(1..TOP_EXPONENT).contains(&self.exponent) {
            cold_path();
            if self.exponent > 0 {
                return Bits { high: sign | INFINITY, low: 0 };
            }
            self = self.shifted_right((1 - self.exponent) as u32);
        }
        let (low, carry) = self.low.overflowing_add(u32::from(self.rest | self.low & 1 > HALF));
        Bits { high: sign + (self.exponent - 1) as u32 * ONE + self.high + u32::from(carry), low }
    }
}
