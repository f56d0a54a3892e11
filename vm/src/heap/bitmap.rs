//! One bit for every eight bytes of the heap.

use crate::base::{Block, Memory};

/// The heap bytes that one word of bits covers.
pub const WORD_SPAN: u32 = 256;

#[derive(Clone, Copy)]
pub struct Bitmap {
    memory: Memory,
    /// Where the word for scratchpad offset 0 would be.
    origin: u32,
}

impl Bitmap {
    /// Keeps the bits from offset `first`, a multiple of [`WORD_SPAN`], in `storage`.
    pub fn new(memory: Memory, storage: Block, first: u32) -> Bitmap {
        Bitmap { memory, origin: storage.start.wrapping_sub(first / WORD_SPAN * 4) }
    }

    /// The scratchpad offset of the word that holds the bit for `offset`, and that bit.
    #[inline(always)]
    pub fn locate(self, offset: u32) -> (u32, u32) {
        (self.origin.wrapping_add(offset / WORD_SPAN * 4), 1 << (offset / 8 % 32))
    }

    /// Sets a bit, and returns whether it was clear.
    #[inline(always)]
    pub fn insert(self, offset: u32) -> bool {
        let (at, bit) = self.locate(offset);
        let word = self.memory.word(at);
        if word & bit == 0 {
            self.memory.set(at, word | bit);
        }
        word & bit == 0
    }

    #[inline(always)]
    pub fn fill(self, block: Block) {
        self.change(block, |word, mask| word | mask);
    }

    /// Fills a block in this and another bitmap, and returns whether its first bit here was clear.
    #[inline(always)]
    pub fn fill_with(self, other: Bitmap, block: Block) -> bool {
        let ((at, first), end) = (self.locate(block.start), block.start / 8 % 32 + block.bytes / 8);
        let word = self.memory.word(at);
        if end <= 32 {
            let mask = first.wrapping_neg() & u32::MAX >> (32 - end);
            self.memory.set(at, word | mask);
            self.memory.update(other.locate(block.start).0, |word: u32| word | mask);
        } else {
            self.fill(block);
            other.fill(block);
        }
        word & first == 0
    }

    pub fn erase(self, block: Block) {
        self.change(block, |word, mask| word & !mask);
    }

    #[inline(always)]
    fn change(self, block: Block, apply: impl Fn(u32, u32) -> u32) {
        let (mut at, first) = self.locate(block.start);
        let mut mask = first.wrapping_neg();
        let mut end = block.start / 8 % 32 + block.bytes / 8;
        while end > 32 {
            self.memory.update(at, |word| apply(word, mask));
            (at, mask, end) = (at + 4, !0, end - 32);
        }
        self.memory.update(at, |word| apply(word, mask & u32::MAX >> (32 - end)));
    }

    /// `block` is aligned to [`WORD_SPAN`], here and in `copy_from`.
    pub fn clear(self, block: Block) {
        self.memory.clear(self.locate(block.start).0, block.bytes / WORD_SPAN * 4);
    }

    pub fn copy_from(self, other: Bitmap, block: Block) {
        self.memory.copy_within(
            other.locate(block.start).0,
            self.locate(block.start).0,
            block.bytes / WORD_SPAN * 4,
        );
    }

    /// The first offset from `from` whose bit is `wanted`, or `end`, a multiple of [`WORD_SPAN`].
    #[inline(always)]
    pub fn find(self, wanted: bool, from: u32, end: u32) -> u32 {
        if from >= end {
            return end;
        }
        let skip = if wanted { 0 } else { !0 };
        let ((mut at, first), (last, _)) = (self.locate(from), self.locate(end));
        let mut word = (self.memory.word(at) ^ skip) & first.wrapping_neg();
        while word == 0 {
            at += 4;
            // Long runs, such as old objects or a dead nursery, go by eight words at a time.
            while last - at > 32 && self.memory.get::<[u32; 8]>(at).into_iter().all(|word| word == skip) {
                at += 32;
            }
            if at == last {
                return end;
            }
            word = self.memory.word(at) ^ skip;
        }
        at.wrapping_sub(self.origin) / 4 * WORD_SPAN + 8 * word.trailing_zeros()
    }
}
