//! A compiled method. Offsets count from its first instruction.

use crate::{MethodId, Word};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Compiled {
    pub code: Vec<u8>,
    /// Includes the frame link.
    pub frame_bytes: u32,
    pub relocations: Vec<Relocation>,
    /// In the order to try them.
    pub handlers: Vec<Handler>,
    /// In ascending order, from offset 0.
    pub maps: Vec<ReferenceMap>,
    /// Offsets in ascending order, from 0, each with an index into `positions`.
    pub lines: Vec<(u32, u32)>,
    /// A caller comes before the positions inlined into it.
    pub positions: Vec<Position>,
}

/// The four bytes at `offset` must be set to `word`, which is never [`Word::Known`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    pub offset: u32,
    pub word: Word,
}

/// See [`rookery_abi::program::Handler`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Handler {
    pub start: u32,
    pub end: u32,
    pub selector: Word,
    pub code: u32,
    pub register: u32,
}

/// See [`rookery_abi::program::MapEntry`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReferenceMap {
    pub offset: u32,
    /// Bit `n % 32` of word `n / 32` stands for register `4 * n`. The last word is not zero.
    pub bits: Vec<u32>,
}

/// See [`rookery_abi::program::Position`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub method: MethodId,
    pub line: i32,
    /// An index into [`Compiled::positions`].
    pub caller: Option<u32>,
}
