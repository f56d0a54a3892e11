//! Double precision, which a core must do in software.
//!
//! The compiler's own routines are exact too, but take half as many instructions again, and a call to one
//! makes an interpreter's handler save all its registers. These are inlined and call nothing.

mod soft;
mod unpacked;

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul, Sub};
use unpacked::Bits;

/// An `f64` with the same results to the bit, but for which NaN it gives.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Double(pub f64);

const IN_SOFTWARE: bool = cfg!(target_arch = "riscv32");

macro_rules! operators {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Double {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                if IN_SOFTWARE {
                    Self::from_bits(soft::$method(self.bits(), other.bits()))
                } else {
                    Self(self.0.$method(other.0))
                }
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl PartialEq for Double {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

macro_rules! comparisons {
    ($($method:ident -> $result:ty),*) => {$(
        #[inline(always)]
        fn $method(&self, other: &Self) -> $result {
            if IN_SOFTWARE {
                soft::ranks(self.bits(), other.bits()).map_or_else(Default::default, |(a, b)| a.$method(&b))
            } else {
                self.0.$method(&other.0)
            }
        }
    )*};
}

impl PartialOrd for Double {
    comparisons!(partial_cmp -> Option<Ordering>, lt -> bool, le -> bool, gt -> bool, ge -> bool);
}

impl Double {
    #[inline(always)]
    fn from_bits(bits: Bits) -> Self {
        Self(f64::from_bits(bits.join()))
    }

    #[inline(always)]
    fn bits(self) -> Bits {
        Bits::split(self.0.to_bits())
    }

    #[inline(always)]
    pub fn from_integer(integer: i64) -> Self {
        if IN_SOFTWARE { Self::from_bits(soft::from_integer(integer)) } else { Self(integer as f64) }
    }

    /// As a cast: it rounds towards zero, saturates, and takes NaN to 0.
    #[inline(always)]
    pub fn to_i32(self) -> i32 {
        if IN_SOFTWARE { soft::to_integer::<32>(self.bits()) as i32 } else { self.0 as i32 }
    }

    #[inline(always)]
    pub fn to_i64(self) -> i64 {
        if IN_SOFTWARE { soft::to_integer::<64>(self.bits()) } else { self.0 as i64 }
    }
}
