//! The free memory of one region: holes sorted by size, and a frontier beyond which all is free.

use super::bitmap::{Bitmap, WORD_SPAN};
use crate::memory::{Block, Memory};

/// A hole starts with the next hole of its bin, then its size.
const NEXT: u32 = 0;
const SIZE: u32 = 4;
/// Bin `n` holds holes of `2^n` bytes or more, and under twice that.
const BINS: usize = 25;

pub struct Space {
    memory: Memory,
    /// Aligned to [`WORD_SPAN`].
    region: Block,
    bins: [u32; BINS],
    frontier: u32,
    free: u32,
}

impl Space {
    pub fn new(memory: Memory, region: Block) -> Space {
        Space { memory, region, bins: [0; BINS], frontier: region.start, free: region.bytes }
    }

    pub fn region(&self) -> Block {
        self.region
    }

    pub fn free(&self) -> u32 {
        self.free
    }

    /// The part in which bitmaps are valid. They are cleared as it grows, so that boot touches none of them.
    pub fn used(&self) -> Block {
        Block {
            start: self.region.start,
            bytes: self.frontier.next_multiple_of(WORD_SPAN) - self.region.start,
        }
    }

    /// Takes between `least` and `most` bytes, from a hole if one is sure to fit.
    pub fn take(&mut self, least: u32, most: u32, bitmaps: [Bitmap; 2]) -> Option<Block> {
        let floor = least.ilog2() as usize;
        let head_fits =
            |&bin: &usize| self.bins[bin] != 0 && self.memory.word(self.bins[bin] + SIZE) >= least;
        let mut hole = if let Some(bin) = (floor..BINS).find(head_fits) {
            let start = self.bins[bin];
            self.bins[bin] = self.memory.word(start + NEXT);
            Block { start, bytes: self.memory.word(start + SIZE) }
        } else if self.region.end() - self.frontier >= least {
            self.advance(most.min(self.region.end() - self.frontier), bitmaps)
        } else {
            self.first_fit(floor, least)?
        };
        self.free -= hole.bytes;
        let taken = hole.take(most.min(hole.bytes));
        self.give(hole);
        Some(taken)
    }

    pub fn give(&mut self, hole: Block) {
        if hole.bytes != 0 {
            let bin = &mut self.bins[hole.bytes.ilog2() as usize];
            self.memory.set(hole.start + NEXT, *bin);
            self.memory.set(hole.start + SIZE, hole.bytes);
            *bin = hole.start;
            self.free += hole.bytes;
        }
    }

    /// Makes every unmarked run a hole, and returns how many there are. It reads no object.
    pub fn sweep(&mut self, marked: Bitmap) -> u32 {
        let end = self.used().end();
        let (mut at, mut holes) = (self.region.start, 0);
        (self.bins, self.free) = ([0; BINS], 0);
        self.frontier = loop {
            let start = marked.find(false, at, end);
            at = marked.find(true, start, end);
            if at == end {
                break start;
            }
            self.give(Block { start, bytes: at - start });
            holes += 1;
        };
        self.free += self.region.end() - self.frontier;
        holes
    }

    fn advance(&mut self, bytes: u32, bitmaps: [Bitmap; 2]) -> Block {
        let (start, valid) = (self.frontier, self.used().end());
        self.frontier += bytes;
        bitmaps
            .iter()
            .for_each(|bitmap| bitmap.clear(Block { start: valid, bytes: self.used().end() - valid }));
        Block { start, bytes }
    }

    /// Looks past the head of the one bin whose holes may or may not fit.
    fn first_fit(&mut self, bin: usize, least: u32) -> Option<Block> {
        let mut previous = *self.bins.get(bin)?;
        while previous != 0 {
            let start = self.memory.word(previous + NEXT);
            if start != 0 && self.memory.word(start + SIZE) >= least {
                self.memory.set(previous + NEXT, self.memory.word(start + NEXT));
                return Some(Block { start, bytes: self.memory.word(start + SIZE) });
            }
            previous = start;
        }
        None
    }
}
