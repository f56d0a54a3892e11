//! Noticing a thread that reads the same values again with nothing else changed. It is only a hint: holding
//! a read back is always allowed.

use core::cell::Cell;
use rookery_abi::object::Ref;

/// The bounds, in cycles, on how long a manager may hold back a spinning thread's read.
const PATIENCE: core::ops::RangeInclusive<u32> = 500..=40_000;
/// A loop that takes more branches than this between reads is working, not spinning.
const SPIN_BRANCHES: u32 = 12;

/// A volatile read, as far as its thread can tell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Sighting {
    code: u32,
    cell: Ref,
    value: u64,
    /// A hash of the top of the stack; 0 until the rest has repeated.
    stack: u32,
}

#[derive(Default)]
pub struct Spin {
    recent: [Cell<Sighting>; 4],
    next: Cell<usize>,
    /// How many reads in a row have been repeats.
    repeats: Cell<u32>,
    /// The thread's count of branches at the last read.
    branches: Cell<u32>,
}

impl Spin {
    #[inline]
    pub fn note_write(&self) {
        self.repeats.set(0);
        self.branches.update(|branches| branches.wrapping_sub(SPIN_BRANCHES + 1));
    }

    #[inline]
    pub fn note_read(&self, code: u32, cell: Ref, value: u64) {
        let slot = match self.find(code, cell) {
            Some(seen) if seen.get().value == value => return,
            Some(seen) => seen,
            None => &self.recent[self.next.replace(self.next.get().wrapping_add(1)) % self.recent.len()],
        };
        slot.set(Sighting { code, cell, value, stack: 0 });
        self.repeats.set(0);
    }

    /// The value last read and how long to wait for another, if this read repeats one in a loop that does
    /// nothing else.
    #[inline]
    pub fn repetition(
        &self,
        code: u32,
        cell: Ref,
        branches: u32,
        hash_stack: impl FnOnce() -> u32,
    ) -> Option<(u64, u32)> {
        let is_tight = branches.wrapping_sub(self.branches.replace(branches)) <= SPIN_BRANCHES;
        let repeated = is_tight.then(|| self.find(code, cell)).flatten().and_then(|seen| {
            let now = Sighting { stack: hash_stack(), ..seen.get() };
            (seen.replace(now).stack == now.stack).then_some(now.value)
        });
        let repeats = if repeated.is_some() { self.repeats.get() + 1 } else { 0 };
        self.repeats.set(repeats);
        // It grows quickly, since hundreds of threads that keep asking again hold up the writer that they wait for.
        let patience = (PATIENCE.start() << (2 * repeats.min(8)).saturating_sub(5)).min(*PATIENCE.end());
        repeated.filter(|_| repeats > 2).map(|value| (value, patience))
    }

    #[inline]
    fn find(&self, code: u32, cell: Ref) -> Option<&Cell<Sighting>> {
        self.recent.iter().find(|seen| seen.get().code == code && seen.get().cell == cell)
    }
}
