//! Holes, sorted by size so that finding one that fits takes constant time.
//!
//! Each size up to 128 bytes has a bin of its own; above that, each doubling has eight.

use crate::base::{Block, Memory};

/// A hole starts with the next hole of its bin, then its size.
const NEXT: u32 = 0;
const SIZE: u32 = 4;
const BINS: u32 = 160;
/// Roughly the instructions that looking at one hole takes.
const STEP_WORK: u32 = 8;

/// The storage that the bins' heads take.
pub const BYTES: u32 = 4 * BINS;

pub struct Bins {
    memory: Memory,
    /// Where the heads lie. Only those of occupied bins are valid.
    heads: u32,
    occupied: [u32; BINS as usize / 32],
}

#[inline(always)]
fn bin_of(bytes: u32) -> u32 {
    let units = bytes / 8;
    if units < 16 {
        return units;
    }
    let shift = units.ilog2() - 3;
    8 * shift + (units >> shift)
}

impl Bins {
    pub fn new(memory: Memory, storage: Block) -> Bins {
        Bins { memory, heads: storage.start, occupied: Default::default() }
    }

    pub fn clear(&mut self) {
        self.occupied = Default::default();
    }

    #[inline]
    pub fn insert(&mut self, hole: Block) {
        let bin = bin_of(hole.bytes);
        self.memory.set(hole.start, [self.head(bin), hole.bytes]);
        self.memory.set(self.heads + 4 * bin, hole.start);
        self.occupied[bin as usize / 32] |= 1 << (bin % 32);
    }

    /// Takes a hole from the smallest bin in which all have `least` bytes.
    pub fn take_certain(&mut self, least: u32) -> Option<Block> {
        let first = bin_of(least - 8) + 1;
        let (mut index, mut mask) = (first / 32, !0 << (first % 32));
        while self.occupied.get(index as usize)? & mask == 0 {
            (index, mask) = (index + 1, !0);
        }
        let bin = 32 * index + (self.occupied[index as usize] & mask).trailing_zeros();
        Some(self.unlink(bin, self.heads + 4 * bin))
    }

    /// Searches the one bin whose holes may or may not fit. It gives up before that costs more than zeroing
    /// the object would, and adds what it cost to `work`.
    pub fn take_doubtful(&mut self, least: u32, work: &mut u32) -> Option<Block> {
        let bin = bin_of(least);
        let (mut link, mut hole) = (self.heads + 4 * bin, self.head(bin));
        for _ in 0..least / (4 * STEP_WORK) {
            if hole == 0 {
                break;
            }
            *work += STEP_WORK;
            if self.memory.word(hole + SIZE) >= least {
                return Some(self.unlink(bin, link));
            }
            (link, hole) = (hole + NEXT, self.memory.word(hole + NEXT));
        }
        None
    }

    #[inline(always)]
    fn head(&self, bin: u32) -> u32 {
        let is_occupied = self.occupied[bin as usize / 32] & 1 << (bin % 32) != 0;
        if is_occupied { self.memory.word(self.heads + 4 * bin) } else { 0 }
    }

    /// Takes out the hole that the word at `link` names.
    fn unlink(&mut self, bin: u32, link: u32) -> Block {
        let start = self.memory.word(link);
        self.memory.set(link, self.memory.word(start + NEXT));
        if self.memory.word(self.heads + 4 * bin) == 0 {
            self.occupied[bin as usize / 32] &= !(1 << (bin % 32));
        }
        Block { start, bytes: self.memory.word(start + SIZE) }
    }
}

#[test]
fn a_search_among_holes_that_are_just_too_small_is_short() {
    for least in [24, 136 + 8, 1000 + 16, 1 << 14 | 16] {
        let mut bins = Bins::new(Memory::for_test(1 << 20), Block { start: 8, bytes: BYTES });
        (1024..1 << 20).step_by(8).for_each(|start| bins.insert(Block { start, bytes: least - 8 }));
        let mut work = 0;
        assert_eq!((bins.take_certain(least), bins.take_doubtful(least, &mut work)), (None, None));
        assert!(work <= least / 4);
        let fitting = Block { start: 1016, bytes: least };
        bins.insert(fitting);
        assert_eq!(bins.take_certain(least).or_else(|| bins.take_doubtful(least, &mut work)), Some(fitting));
    }
    assert!(bin_of(16 << 20) < BINS);
}
