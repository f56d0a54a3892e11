//! Reading a volatile that nobody writes from the cache, with no acquire: there is nothing new to learn.
//!
//! ```text
//!               the same value, again and again        its manager agrees; acquire
//!   counting ---------------------------------> asking ---------------------------> shared
//!      ^  ^--------------------------------------/ it refuses                          |
//!      +-------------------------------------------------------------------------------+
//!              the manager zeroes the token before it writes; the next count is longer
//! ```
//!
//! A token is a word of this scratchpad that holds the variable's cell. It is tested after the read, so a
//! value that a write has changed is never taken without an acquire.

use super::Objects;
use crate::base::SHARING_TOKENS;
use crate::observe::Trace;
use crate::post::own_ticket;
use rookery_abi::message::{ToManager, Variable, manager_of, verdict};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// How many equal reads in a row come before the first request, and at most before a later one.
const PATIENCE: core::ops::RangeInclusive<u32> = 4..=1024;

#[derive(Clone, Copy, Default)]
struct Count {
    cell: Ref,
    value: u32,
    /// Equal reads so far, and how many it takes.
    repeats: u32,
    patience: u32,
}

#[derive(Default)]
pub struct Sharing([Count; SHARING_TOKENS as usize]);

/// The same on every core, which lets a manager keep one offset for all of a cell's readers.
#[inline(always)]
fn slot_of(cell: Ref) -> u32 {
    cell.0.wrapping_mul(0x9E37_79B1) >> (32 - SHARING_TOKENS.ilog2())
}

impl<B: Board> Objects<B> {
    #[inline(always)]
    pub(super) fn read_shared(&mut self, variable: Variable) -> Option<u64> {
        let (cell, memory) = (variable.cell(), self.tile.memory);
        let token = self.tile.plan.tokens + 4 * slot_of(cell);
        if memory.word(token) != cell.0 {
            return None;
        }
        let Objects { tile, cache, observer, .. } = self;
        let Variable { object, offset, kind } = variable;
        let place = match (tile.local(object), cache.hit(memory, object, offset, false)) {
            (Some(start), _) => start + offset,
            (None, hit) => hit.unwrap_or_else(|| cache.entry(tile, observer, object, offset)).place(offset),
        };
        let value = memory.load(place, kind);
        // Volatile, since DMA may have changed the token since the load above.
        (memory.latest_word(token) == cell.0).then(|| {
            Trace(tile).own_read(variable, value);
            value
        })
    }

    /// Follows a read that acquired.
    #[inline(always)]
    pub(super) fn count_read(&mut self, variable: Variable, value: u64) {
        let cell = variable.cell();
        let count = &mut self.sharing.0[slot_of(cell) as usize];
        if count.cell != cell {
            *count = Count { cell, value: value as u32, repeats: 0, patience: *PATIENCE.start() };
        } else if core::mem::replace(&mut count.value, value as u32) != value as u32 {
            count.repeats = 0;
        } else if count.repeats < count.patience {
            count.repeats += 1;
        } else {
            (count.repeats, count.patience) = (0, (4 * count.patience).min(*PATIENCE.end()));
            self.ask_to_share(cell);
        }
    }

    #[cold]
    fn ask_to_share(&mut self, cell: Ref) {
        let (token, ticket) = (self.tile.plan.tokens + 4 * slot_of(cell), own_ticket(&self.tile));
        // It is set first, since the manager may take it back as soon as it has agreed.
        self.tile.memory.set(token, cell.0);
        if self.ask(manager_of(cell, &self.tile.config), ToManager::Share { cell, token, ticket })
            == verdict::ACCEPTED
        {
            self.acquire();
        } else {
            self.tile.memory.set(token, 0u32);
        }
    }

    pub(super) fn forget_sharing(&mut self) {
        self.tile.memory.clear(self.tile.plan.tokens, 4 * SHARING_TOKENS);
    }
}
