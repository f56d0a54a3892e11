//! Reading the frames that a deep stack has spilled into ordinary arrays.
//!
//! ```text
//!   Thread::spilled --> Object[] { older segment, words, the frames' references ... }
//!                                                   \--> int[] { the stack's bytes, up to and with a link }
//! ```
//!
//! Objects never move, so the references are there only to keep their objects alive. Both arrays are written
//! once and released, and so can be read past the cache.

use super::Tile;
use crate::base::header::{LEAF_BYTES, Shape};
use crate::frames::{BOTTOM, Link, Thread};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, Ref};
use rookery_abi::program::FRAME_LINK_BYTES;
use rookery_kernel::Board;

/// Indices in a segment.
pub const OLDER: u32 = 0;
pub const WORDS: u32 = 1;
pub const REFERENCES: u32 = 2;

impl<B: Board> Tile<B> {
    /// Copies a segment's frames to `start`. Returns their bytes, and the older segment.
    pub fn read_segment(&mut self, segment: Ref, start: u32) -> (u32, Ref) {
        let words = Ref(self.element_word(segment, 4 * WORDS));
        let (total, mut done) = (4 * self.word_of(words, ARRAY_LENGTH), 0);
        while done < total {
            let (holder, inside, left) = self.piece(words, done);
            let (from, bytes) = (holder.offset() + ARRAY_ELEMENTS + inside, left.min(total - done));
            match self.local(holder) {
                Some(_) => self.memory.copy_within(from, start + done, bytes),
                None => self.fetch(holder.home(), from, start + done, bytes),
            }
            done += bytes;
            self.spend(bytes);
        }
        (total, Ref(self.element_word(segment, 4 * OLDER)))
    }

    /// The code address of each frame, spilled or not, innermost first.
    pub fn sites(&self, thread: &Thread) -> Sites<impl Iterator<Item = (u32, u32)> + use<B>> {
        Sites {
            resident: thread.frames(self.memory),
            segment: thread.spilled.get(),
            words: Ref::NULL,
            frame: 0,
        }
    }

    fn element_word(&mut self, array: Ref, inside: u32) -> u32 {
        let (holder, inside, _) = self.piece(array, inside);
        self.word_of(holder, ARRAY_ELEMENTS + inside)
    }

    /// The array or leaf that holds a byte of an array of words, its place there, and the bytes from it on.
    fn piece(&mut self, mut array: Ref, mut inside: u32) -> (Ref, u32, u32) {
        loop {
            let inline_bytes = 4 * self.word_of(array, ARRAY_INLINE_LENGTH);
            if inline_bytes != 0 {
                return (array, inside, (inline_bytes - inside).min(LEAF_BYTES));
            }
            let shape = Shape::spine(self.program.header().int_array, self.word_of(array, ARRAY_LENGTH));
            let leaf_bytes = shape.leaf_bytes(self.program.class(shape.class));
            (array, inside) =
                (Ref(self.word_of(array, ARRAY_ELEMENTS + inside / leaf_bytes * 4)), inside % leaf_bytes);
        }
    }
}

/// An iterator but for the tile, which its user needs between steps too.
pub struct Sites<I> {
    resident: I,
    /// The next segment, and the words and the frame reached in this one.
    segment: Ref,
    words: Ref,
    frame: u32,
}

impl<I: Iterator<Item = (u32, u32)>> Sites<I> {
    pub fn next(&mut self, tile: &mut Tile<impl Board>) -> Option<u32> {
        if let Some((_, site)) = self.resident.next() {
            return Some(site);
        }
        if self.frame <= BOTTOM {
            let segment = Some(self.segment).filter(|segment| !segment.is_null())?;
            self.words = Ref(tile.element_word(segment, 4 * WORDS));
            self.frame = 4 * tile.word_of(self.words, ARRAY_LENGTH);
            self.segment = Ref(tile.element_word(segment, 4 * OLDER));
        }
        let link = Link::from_stored(
            [0, 4].map(|at| tile.element_word(self.words, self.frame - FRAME_LINK_BYTES + at)),
        );
        self.frame -= u32::from(link.frame);
        Some(link.site())
    }
}
