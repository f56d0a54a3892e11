//! Volatile, atomic and `Unsafe` accesses: their widths and what each operation does.

use strum::FromRepr;

/// The type of a variable. Booleans are `I8`; floats and doubles are their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr)]
#[repr(u8)]
pub enum Kind {
    I8,
    I16,
    U16,
    I32,
    I64,
    Ref,
}

impl Kind {
    pub const fn bytes(self) -> u32 {
        match self {
            Kind::I8 => 1,
            Kind::I16 | Kind::U16 => 2,
            Kind::I32 | Kind::Ref => 4,
            Kind::I64 => 8,
        }
    }

    /// Keeps the variable's own bits of `raw`, extended as a register holds them.
    pub const fn extend(self, raw: u64) -> u64 {
        match self {
            Kind::I8 => raw as i8 as u32 as u64,
            Kind::I16 => raw as i16 as u32 as u64,
            Kind::U16 => raw as u16 as u64,
            Kind::I32 | Kind::Ref => raw as u32 as u64,
            Kind::I64 => raw,
        }
    }
}

/// Every operation but the plain ones is sequentially consistent and needs an aligned offset.
/// The stores yield nothing, `CompareAndSet` yields 0 or 1, and the others yield the old value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, FromRepr)]
#[repr(u8)]
pub enum Operation {
    PlainLoad,
    PlainStore,
    Load,
    Store,
    Swap,
    Add,
    And,
    Or,
    Xor,
    CompareAndExchange,
    CompareAndSet,
}

impl Operation {
    /// The value to write, if any, and the result. `old` and `expected` are extended alike.
    #[inline(always)]
    pub const fn apply(self, old: u64, value: u64, expected: u64) -> (Option<u64>, u64) {
        let if_expected = if old == expected { Some(value) } else { None };
        match self {
            Operation::PlainLoad | Operation::Load => (None, old),
            Operation::PlainStore | Operation::Store | Operation::Swap => (Some(value), old),
            Operation::Add => (Some(old.wrapping_add(value)), old),
            Operation::And => (Some(old & value), old),
            Operation::Or => (Some(old | value), old),
            Operation::Xor => (Some(old ^ value), old),
            Operation::CompareAndExchange => (if_expected, old),
            Operation::CompareAndSet => (if_expected, (old == expected) as u64),
        }
    }

    pub const fn reads(self) -> bool {
        !matches!(self, Operation::PlainStore | Operation::Store)
    }

    pub const fn writes(self) -> bool {
        !matches!(self, Operation::PlainLoad | Operation::Load)
    }

    pub const fn yields_long(self, kind: Kind) -> bool {
        matches!(kind, Kind::I64) && !matches!(self, Operation::CompareAndSet)
    }

    pub const fn compares(self) -> bool {
        matches!(self, Operation::CompareAndExchange | Operation::CompareAndSet)
    }
}
