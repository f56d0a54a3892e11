//! Copies of final fields, which outlive an acquire because nothing writes them.
//!
//! ```text
//!              fetched, if all its fields are final; else fetched again
//!   not kept -----------------------------------------------------------> kept
//!      ^--------------------------------------------------------------------+
//!        the table is full, a global collection, or reflection writes a final field on any core
//! ```
//!
//! Only frozen objects are kept. An entry holds, in place of a length, the class's mask of constant words.

use super::lines::{Entry, Lines, SPOILED};
use crate::base::{Memory, Plan};
use crate::tile::Tile;
use rookery_abi::object::Ref;
use rookery_abi::program::{CONSTANT_BYTES, Class};
use rookery_kernel::{Board, Transfer};

pub struct Constants(Lines);

impl Constants {
    pub fn new(memory: Memory, plan: &Plan) -> Constants {
        Constants(Lines::new(memory, plan.constant_table, plan.constants, plan.constants_epoch))
    }

    /// An engine's lookup. The class word is constant too.
    #[inline(always)]
    pub fn hit(&self, object: Ref, offset: u32, searches: bool) -> Option<Entry> {
        let entry = if searches { self.0.search(object, 0) } else { self.0.hit(object, 0) };
        entry.filter(|entry| is_constant(entry.inline_length, offset))
    }

    #[inline(always)]
    pub fn find(&mut self, object: Ref, offset: u32) -> Option<Entry> {
        if self.0.is_spoiled() {
            self.clear();
        }
        self.0.find(object, 0).filter(|entry| is_constant(entry.inline_length, offset))
    }

    /// Copies an object whose bytes have just been fetched to `place`.
    pub fn keep(&mut self, memory: Memory, object: Ref, class: &Class, place: u32) {
        // What was fetched may be older than the write that spoiled the table.
        if self.0.is_spoiled() {
            return self.clear();
        }
        if !self.0.has(object) {
            // Clearing would also wipe out a spoiling that has landed since the test above.
            if !self.0.has_room() {
                return self.clear();
            }
            let bytes = class.size.min(CONSTANT_BYTES);
            let copy = self.0.insert(object, 0, bytes, class.constant_words).place(0);
            memory.copy_pairs(place, copy, bytes);
        }
    }

    #[inline(always)]
    pub fn lines(&self) -> &Lines {
        &self.0
    }

    pub fn clear(&mut self) {
        self.0.invalidate();
    }
}

#[inline(always)]
pub fn is_constant(mask: u32, offset: u32) -> bool {
    offset < CONSTANT_BYTES && mask >> (offset / 4) & 1 != 0
}

/// Has every worker drop its constants, after a write to one of them has landed.
#[cold]
pub fn spoil_everywhere(tile: &mut Tile<impl Board>) {
    let Plan { staging, constants_epoch, .. } = tile.plan;
    tile.memory.set(staging, SPOILED);
    for core in 0..tile.config.workers() {
        tile.board.put(Transfer { core, remote: constants_epoch, local: staging, bytes: 4 });
    }
    tile.board.await_puts();
}
