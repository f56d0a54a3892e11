//! The image that all cores share, and its instructions, each decoded when it first runs.

use crate::instruction::{Instruction, Op};
use rookery_abi::board::map;

pub struct Image {
    /// A whole number of pages.
    bytes: Vec<u8>,
    /// One for each word.
    instructions: Box<[Instruction]>,
}

impl Image {
    pub fn new(mut bytes: Vec<u8>) -> Self {
        bytes.resize(bytes.len().next_multiple_of(map::PAGE_BYTES as usize), 0);
        // SAFETY: zeroes are a valid instruction, `Undecoded`.
        let instructions = unsafe { Box::new_zeroed_slice(bytes.len() / 4).assume_init() };
        Self { bytes, instructions }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[cfg(target_arch = "x86_64")]
    pub fn code_words(&self) -> usize {
        self.instructions.len()
    }

    /// The number of the word at `pc`. It is out of range for a misaligned address too.
    #[inline(always)]
    pub fn word_at(pc: u32) -> usize {
        pc.wrapping_sub(map::IMAGE).rotate_right(2) as usize
    }

    /// The instruction at `pc`, which is `Undecoded` until `decode` is called for it.
    #[inline(always)]
    pub fn fetch(&self, pc: u32) -> Option<Instruction> {
        self.instructions.get(Self::word_at(pc)).copied()
    }

    #[cold]
    pub fn decode(&mut self, pc: u32) {
        let word = Self::word_at(pc);
        self.instructions[word] = Instruction::decode(u32::from_le_bytes(self.bytes.as_chunks().0[word]), pc);
        debug_assert_ne!(self.instructions[word].op, Op::Undecoded);
    }
}
