//! When to collect, and how much. Each kind is paid for by allocation since the last of its kind.

use crate::heap::Heap;
use rookery_abi::config::Config;

/// The least allocation between two local collections while the heap has room.
const NURSERY_BYTES: u32 = 2 << 20;
/// This many global collections in a row that free next to nothing mean that the heap is full.
const FUTILE_COLLECTIONS: u32 = 3;
/// How much may always escape on a traced core between two global collections.
const LEAST_TRACED_BYTES: u64 = 128 << 10;

/// A futile collection is repeated only once this much has escaped for each thread, beyond a few on each core.
const BYTES_PER_THREAD: u32 = 128;
const FEW_THREADS: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Collection {
    Quick,
    Full,
    Global,
}

/// What a global collection did, in bytes, summed up the tree of workers in one word.
#[derive(Clone, Copy)]
pub struct Totals {
    pub free: u64,
    pub freed: u64,
    /// How many workers kept a soft reference's referent.
    pub soft_keepers: u64,
}

impl Totals {
    pub fn pack(self) -> u64 {
        (self.soft_keepers << 54) | (self.freed >> 10 << 31) | (self.free / 8)
    }

    pub fn unpack(word: u64) -> Totals {
        Totals {
            free: 8 * (word % (1 << 31)),
            freed: (word % (1 << 54)) >> 31 << 10,
            soft_keepers: word >> 54,
        }
    }
}

#[derive(Default)]
pub struct Pressure {
    /// The size of this heap, and of all together.
    capacity: u32,
    total: u64,
    is_traced: bool,
    /// The bytes in use after the last full collection of either kind.
    live: u32,
    /// Bytes that this core's threads have allocated since then, anywhere, as of the last sweep.
    since_full: u64,
    /// How many of those in a row freed little. Each makes the next wait four times as long.
    barren: u32,
    /// Bytes that went to other cores since the last global collection.
    placed: u64,
    /// This core's bytes in use, and the machine's free bytes, after it.
    live_after_global: u32,
    free_after_global: u64,
    /// Whether it freed next to nothing, and how many such this core has caused in a row.
    was_futile: bool,
    futile: u32,
    /// What must escape to pay for marking the stacks that it found.
    crowd_bytes: u32,
    keeps_soft: bool,
    /// Allocations that have failed here since the machine last had room.
    failures: u32,
}

impl Pressure {
    pub(super) fn new(heap: &Heap, config: &Config) -> Pressure {
        let total = u64::from(heap.capacity()) * u64::from(config.workers());
        Pressure {
            capacity: heap.capacity(),
            total,
            free_after_global: total,
            is_traced: config.trace,
            ..Pressure::default()
        }
    }

    /// Asked when the allocation window is used up.
    #[inline]
    pub fn due(&self, heap: &Heap) -> Option<Collection> {
        let older = heap.in_use().saturating_sub(heap.allocated());
        let quarters = if self.is_tight() { 2 } else { 3 };
        let is_much_escaped = heap.escaped()
            > ((self.capacity - self.live_after_global) / 4 * quarters).max(self.least_escaped());
        if is_much_escaped || self.burdens_checker(heap) {
            return Some(Collection::Global);
        }
        // While most of the heap is free, old garbage does no harm.
        let is_full_due = older > (2 * self.live + NURSERY_BYTES).max(self.capacity / 2);
        (heap.allocated() > NURSERY_BYTES.max(2 * older)).then_some(if is_full_due {
            Collection::Full
        } else {
            Collection::Quick
        })
    }

    /// Asked when the heap has no room: the cheapest collection that may help, of those past the one `tried`.
    pub fn for_room(&self, heap: &Heap, tried: Option<Collection>) -> Option<Collection> {
        let since_full = self.since_full + u64::from(heap.allocated());
        let choices = [
            (Collection::Quick, heap.allocated() >= self.capacity / 8),
            (Collection::Full, since_full >= u64::from(self.capacity / 16) << (2 * self.barren)),
            (Collection::Global, heap.escaped() >= self.least_escaped()),
        ];
        choices
            .into_iter()
            .find(|&(kind, is_worthwhile)| is_worthwhile && Some(kind) > tried)
            .map(|(kind, _)| kind)
    }

    /// Objects on other cores can be freed only globally, so they must pay for that too.
    pub fn is_due_before_placing(&self) -> bool {
        self.placed > (self.free_after_global / 2).max((self.capacity / 4).into())
    }

    /// Asked before taking other workers' own shares: whether much of what fills them may be garbage.
    pub fn is_due_before_crowding(&self) -> bool {
        !self.is_tight() && self.placed > (self.capacity / 16).into()
    }

    /// Straight after a global collection, another can find only what soft references kept, or what a failed
    /// attempt has made.
    pub fn may_gain_by_another(&self) -> bool {
        self.keeps_soft || self.placed != 0
    }

    /// After a collection for an object that fitted nowhere. False if it should not be placed even if it now
    /// could be, since the program would do little but collect.
    pub fn is_still_worthwhile(&mut self) -> bool {
        self.futile += u32::from(self.was_futile);
        self.futile < FUTILE_COLLECTIONS
    }

    pub fn note_failure(&mut self) {
        (self.futile, self.failures) = (0, self.failures.saturating_add(1));
    }

    /// The first failure only throws. The code that catches the error, or reports it, may use the reserve.
    pub fn is_exhausted(&self) -> bool {
        self.failures > 1
    }

    /// This core's threads at a global collection. Others have about as many, and each has a stack to mark.
    pub fn note_threads(&mut self, threads: usize, workers: u32) {
        self.crowd_bytes =
            (threads as u32).saturating_sub(FEW_THREADS).saturating_mul(workers * BYTES_PER_THREAD);
    }

    pub fn note_placed(&mut self, bytes: u32) {
        self.placed += u64::from(bytes);
        self.note_allocated(bytes);
    }

    pub(super) fn note_allocated(&mut self, bytes: u32) {
        self.since_full += u64::from(bytes);
    }

    pub(super) fn after_full(&mut self, heap: &Heap, freed: u32) {
        let is_barren = heap.free() < self.capacity / 4 && freed < self.capacity / 8;
        self.barren = if is_barren { (self.barren + 1).min(8) } else { 0 };
        (self.live, self.since_full) = (heap.in_use(), 0);
    }

    pub fn after_global(&mut self, heap: &Heap, freed: u32, machine: Totals) {
        self.after_full(heap, freed);
        (self.was_futile, self.keeps_soft) = (machine.freed < self.total / 128, machine.soft_keepers != 0);
        if !self.was_futile {
            self.futile = 0;
            if machine.free > self.total / 16 {
                self.failures = 0;
            }
        }
        (self.placed, self.live_after_global, self.free_after_global) = (0, self.live, machine.free);
    }

    fn is_tight(&self) -> bool {
        self.free_after_global < self.total / 2
    }

    /// How much must escape here to pay for a global collection: more while other cores have room, and a
    /// heapful while the program only grows.
    fn least_escaped(&self) -> u32 {
        match (self.was_futile, self.is_tight()) {
            (true, _) => (self.capacity / 8 * 7).max(self.crowd_bytes),
            (false, false) => self.capacity / 4,
            (false, true) => self.capacity / 16,
        }
    }

    /// The checker keeps some twenty bytes for each escaped one, until it hears that they are garbage.
    fn burdens_checker(&self, heap: &Heap) -> bool {
        let live = self.total.saturating_sub(self.free_after_global);
        self.is_traced && u64::from(heap.escaped()) > LEAST_TRACED_BYTES.max(live / 4)
    }
}
