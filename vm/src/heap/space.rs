//! The free memory of one region: holes sorted by size, and a frontier beyond which all is free.

use super::bins::Bins;
use super::bitmap::{Bitmap, WORD_SPAN};
use crate::base::{Block, Memory};

/// Roughly the instructions that a request takes, apart from any search.
const TAKE_WORK: u32 = 80;

pub struct Space {
    /// Aligned to [`WORD_SPAN`].
    region: Block,
    bins: Bins,
    frontier: u32,
    free: u32,
    /// The instructions spent on requests, for a board that cannot count.
    pub work: u32,
}

impl Space {
    pub fn new(memory: Memory, region: Block, bins: Block) -> Space {
        Space { region, bins: Bins::new(memory, bins), frontier: region.start, free: region.bytes, work: 0 }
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
        self.work = self.work.wrapping_add(TAKE_WORK);
        let mut hole = if let Some(hole) = self.bins.take_certain(least) {
            hole
        } else if self.region.end() - self.frontier >= least {
            self.advance(most.min(self.region.end() - self.frontier), bitmaps)
        } else {
            self.bins.take_doubtful(least, &mut self.work)?
        };
        self.free -= hole.bytes;
        let taken = hole.take(most.min(hole.bytes));
        self.give(hole);
        Some(taken)
    }

    pub fn give(&mut self, hole: Block) {
        if hole.bytes != 0 {
            self.bins.insert(hole);
            self.free += hole.bytes;
        }
    }

    /// Makes every unmarked run a hole, and returns how many there are. It reads no object.
    pub fn sweep(&mut self, marked: Bitmap) -> u32 {
        let end = self.used().end();
        let (mut at, mut holes) = (self.region.start, 0);
        self.bins.clear();
        self.free = 0;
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
}
