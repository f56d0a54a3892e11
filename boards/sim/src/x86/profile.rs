//! What the interpreter has seen each instruction do. It guides translation, and never decides a result.

use crate::image::Image;

/// How often the interpreter starts at an address before a trace does.
const HOT: u8 = 12;

#[derive(Clone, Copy, Default)]
pub struct Seen {
    pub runs: u8,
    /// How many of those runs jumped.
    pub jumps: u8,
    /// The top byte of the address last accessed.
    region: u8,
    starts: u8,
}

impl Seen {
    /// An address in the same part of the memory map as the last access.
    pub fn address(self) -> u32 {
        u32::from(self.region) << 24
    }
}

pub struct Profile(Box<[Seen]>);

impl Profile {
    pub fn new(code_words: usize) -> Self {
        // SAFETY: the fields are plain bytes. Pages that are never touched cost nothing.
        Self(unsafe { Box::new_zeroed_slice(code_words).assume_init() })
    }

    pub fn at(&self, pc: u32) -> Seen {
        self.0.get(Image::word_at(pc)).copied().unwrap_or_default()
    }

    /// Counts a start at `pc`, and says once that it is time to translate.
    pub fn becomes_hot(&mut self, pc: u32) -> bool {
        self.0.get_mut(Image::word_at(pc)).is_some_and(|seen| {
            seen.starts = seen.starts.saturating_add(1);
            seen.starts == HOT
        })
    }

    pub fn note_run(&mut self, pc: u32) {
        let seen = &mut self.0[Image::word_at(pc)];
        if seen.runs == u8::MAX {
            (seen.runs, seen.jumps) = (seen.runs / 2, seen.jumps / 2);
        }
        seen.runs += 1;
    }

    pub fn note_access(&mut self, pc: u32, address: u32) {
        self.0[Image::word_at(pc)].region = (address >> 24) as u8;
    }

    pub fn note_jump(&mut self, pc: u32) {
        self.0[Image::word_at(pc)].jumps += 1;
    }
}
