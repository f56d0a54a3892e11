//! Which slot of the clocks a thread has. Slots are reused, so clocks do not grow with the threads that have ended.

use crate::clock::{Clock, Edges};
use std::rc::Rc;

/// How many of the threads that ended last are tried as a new one's predecessor.
const TRIED: usize = 64;

#[derive(Clone)]
pub struct Slot {
    pub index: usize,
    /// Counts the threads that have had the slot and that some stamp still names.
    holders: Rc<()>,
}

struct Free {
    slot: Slot,
    last_access: u32,
    last_epoch: u32,
}

#[derive(Default)]
pub struct Slots {
    count: usize,
    /// Those that only a thread that knows of their last access may have.
    remembered: Vec<Free>,
    /// Those that any thread may have.
    forgotten: Vec<Free>,
    /// The length of `remembered` at which to look for forgotten ones.
    sort_at: usize,
}

impl Slots {
    /// A slot for a new thread that knows what `clock` knows, the epoch of the last access made in it, and the
    /// thread's first epoch.
    pub fn take(&mut self, clock: &Clock) -> (Slot, u32, u32) {
        let is_over = |free: &Free| clock.epoch(free.slot.index, Edges::Defined) >= free.last_access;
        let free = match self.remembered.iter().rev().take(TRIED).position(is_over) {
            Some(from_end) => self.remembered.remove(self.remembered.len() - 1 - from_end),
            None => self.forgotten.pop().unwrap_or_else(|| {
                self.count += 1;
                Free {
                    slot: Slot { index: self.count - 1, holders: Rc::new(()) },
                    last_access: 0,
                    last_epoch: 0,
                }
            }),
        };
        (free.slot, free.last_access, free.last_epoch.saturating_add(1))
    }

    pub fn give_back(&mut self, slot: Slot, last_access: u32, last_epoch: u32) {
        self.remembered.push(Free { slot, last_access, last_epoch });
        if self.remembered.len() > self.sort_at {
            let is_forgotten = |free: &mut Free| Rc::strong_count(&free.slot.holders) == 1;
            self.forgotten.extend(self.remembered.extract_if(.., is_forgotten));
            self.sort_at = self.remembered.len() + self.remembered.len() / 8;
        }
    }
}
