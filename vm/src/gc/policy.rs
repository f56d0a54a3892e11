//! When to collect, and how much. Each kind is paid for by allocation since the last of its kind.

use crate::Worker;
use crate::heap::Heap;
use rookery_kernel::Board;

/// The least allocation between two local collections while the heap has room.
const NURSERY_BYTES: u32 = 2 << 20;
/// This many global collections in a row that free next to nothing mean that the heap is full.
const FUTILE_COLLECTIONS: u32 = 3;

#[derive(Default)]
pub struct Pressure {
    /// The bytes in use after the last full collection of either kind.
    live: u32,
    /// Bytes that this core's threads have allocated since then, anywhere, as of the last sweep.
    since_full: u64,
    /// How many of those in a row freed little. Each makes the next wait four times as long.
    barren: u32,
    /// Since the last global collection: bytes that escaped here, and that went to other cores.
    escaped: u32,
    placed: u64,
    /// This core's bytes in use, and the machine's free bytes, after it.
    live_after_global: u32,
    free_after_global: Option<u64>,
    /// Whether it freed next to nothing, and how many such this core has caused in a row.
    was_futile: bool,
    futile: u32,
    keeps_soft: bool,
    /// Whether it left under half of the machine free.
    is_tight: bool,
    /// Allocations that have failed here since the machine last had room.
    failures: u32,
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

impl Pressure {
    pub(super) fn note_allocated(&mut self, bytes: u32) {
        self.since_full += u64::from(bytes);
    }

    /// How much must escape here to pay for a global collection: more while other cores have room, and a
    /// heapful while the program only grows.
    fn least_escaped(&self, capacity: u32) -> u32 {
        match (self.was_futile, self.is_tight) {
            (true, _) => capacity / 8 * 7,
            (false, false) => capacity / 4,
            (false, true) => capacity / 16,
        }
    }

    pub(super) fn after_full(&mut self, heap: &Heap, freed: u32) {
        let is_barren = heap.free() < heap.capacity() / 4 && freed < heap.capacity() / 8;
        self.barren = if is_barren { (self.barren + 1).min(8) } else { 0 };
        (self.live, self.since_full) = (heap.in_use(), 0);
    }

    pub(super) fn after_global(&mut self, heap: &Heap, freed: u32, machine: Totals, capacity: u64) {
        self.after_full(heap, freed);
        self.was_futile = machine.freed < capacity / 128;
        self.is_tight = machine.free < capacity / 2;
        self.keeps_soft = machine.soft_keepers != 0;
        if !self.was_futile {
            self.futile = 0;
        }
        if machine.free > capacity / 16 && !self.was_futile {
            self.failures = 0;
        }
        (self.escaped, self.placed) = (0, 0);
        (self.live_after_global, self.free_after_global) = (self.live, Some(machine.free));
    }
}

impl super::Collector {
    #[inline(always)]
    pub fn escaped(&mut self, bytes: u32) {
        self.pressure.escaped += bytes;
    }

    /// Notes that an allocation has failed, and returns whether an earlier one had.
    pub fn note_exhaustion(&mut self) -> bool {
        self.pressure.futile = 0;
        self.pressure.failures = self.pressure.failures.saturating_add(1);
        self.is_exhausted()
    }

    pub fn is_exhausted(&self) -> bool {
        self.pressure.failures > 1
    }

    pub fn placed_elsewhere(&mut self, bytes: u32) {
        self.pressure.placed += u64::from(bytes);
        self.pressure.note_allocated(bytes);
    }
}

impl<B: Board> Worker<B> {
    /// Called when the allocation window is used up.
    pub(crate) fn collect_if_due(&mut self) {
        let (pressure, capacity) = (&self.collector.pressure, self.heap.capacity());
        let older = self.heap.in_use().saturating_sub(self.heap.allocated);
        if pressure.escaped
            > ((capacity - pressure.live_after_global) / 2).max(pressure.least_escaped(capacity))
            || self.burdens_checker(pressure.escaped, pressure.free_after_global)
        {
            self.collect_globally(false);
        } else if self.heap.allocated > NURSERY_BYTES.max(2 * older) {
            // While most of the heap is free, old garbage does no harm.
            self.collect_locally(older > (2 * pressure.live + NURSERY_BYTES).max(capacity / 2));
        }
    }

    /// Called when the heap has no room: makes the cheapest collection that may help and has not been `tried`.
    pub(crate) fn collect_for_room(&mut self, tried: &mut u32) -> bool {
        let (pressure, capacity, young) =
            (&self.collector.pressure, self.heap.capacity(), self.heap.allocated);
        let is_worthwhile = [
            young >= capacity / 8,
            pressure.since_full + u64::from(young) >= u64::from(capacity / 16) << (2 * pressure.barren),
            pressure.escaped >= pressure.least_escaped(capacity),
        ];
        let Some(kind) = (*tried..3).find(|&kind| is_worthwhile[kind as usize]) else { return false };
        match kind {
            2 => self.collect_globally(false),
            _ => self.collect_locally(kind == 1),
        }
        *tried = kind + 1;
        true
    }

    /// Called when an object fits nowhere. False if it should not be placed even if it now could be, since the
    /// program would do little but collect.
    pub(crate) fn collect_for_object(&mut self, clear_soft: bool) -> bool {
        // A second collection can find only what soft references kept, or what a failed attempt made.
        if clear_soft && !self.collector.pressure.keeps_soft && self.collector.pressure.placed == 0 {
            return false;
        }
        self.collect_globally(clear_soft);
        let pressure = &mut self.collector.pressure;
        pressure.futile += u32::from(pressure.was_futile);
        pressure.futile < FUTILE_COLLECTIONS
    }

    /// Called before taking other workers' own shares. It collects if much of what fills them may be garbage.
    pub(crate) fn collect_before_crowding(&mut self) -> bool {
        let pressure = &self.collector.pressure;
        let is_worthwhile = !pressure.is_tight && pressure.placed > (self.heap.capacity() / 16).into();
        if is_worthwhile {
            self.collect_globally(false);
        }
        is_worthwhile
    }

    /// Objects on other cores can be freed only globally, so they must pay for that too.
    pub(crate) fn before_placing_elsewhere(&mut self) {
        let pressure = &self.collector.pressure;
        let room = pressure.free_after_global.unwrap_or_else(|| self.total_memory());
        if pressure.placed > (room / 2).max((self.heap.capacity() / 4).into()) {
            self.collect_globally(false);
        }
    }
}
