//! The words by which a manager gives a worker a right to a variable's cell, and takes it back, by DMA.

use crate::counters::{COUNTER_BYTES, Counter};
use crate::object::Ref;

pub const COUNT: u32 = 32;
/// Tokens lie after the counters, and so start as zeros.
pub const START: u32 = COUNTER_BYTES - 4 * COUNT;
/// The word that holds a cell while its owner is changing it, or an object while its home is; else zero.
pub const BUSY: u32 = START - 4;
/// How often the worker has used a loan.
pub const LOAN_USES: u32 = BUSY - 4;
const _: () = assert!(Counter::ALL.len() * 8 <= LOAN_USES as usize && LOAN_USES.is_multiple_of(8));
/// A token holds the cell's bits, which give the right to read. With this bit too, it is the only core's with any.
pub const OWNED: u32 = 1 << 31;
/// Every cell has this bit. An owner's token that lacks it is a loan to the cell's home, which must acquire at each use.
pub const OUTRIGHT: u32 = Ref::heap(0, 0).0;

#[inline(always)]
pub const fn index_of(cell: Ref) -> u32 {
    cell.0.wrapping_mul(0x9E37_79B1) >> (32 - COUNT.ilog2())
}

#[inline(always)]
pub const fn offset_of(cell: Ref) -> u32 {
    START + 4 * index_of(cell)
}
