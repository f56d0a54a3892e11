//! When to collect, and how much. Each kind is paid for by allocation since the last of its kind.

use crate::Worker;
use crate::heap::Heap;
use rookery_kernel::Board;

/// The least allocation between two local collections while the heap has room.
const NURSERY_BYTES: u32 = 2 << 20;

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
}

impl Pressure {
    pub(super) fn note_allocated(&mut self, bytes: u32) {
        self.since_full += u64::from(bytes);
    }

    pub(super) fn after_full(&mut self, heap: &Heap, freed: u32) {
        let is_barren = heap.free() < heap.capacity() / 4 && freed < heap.capacity() / 8;
        self.barren = if is_barren { (self.barren + 1).min(8) } else { 0 };
        (self.live, self.since_full) = (heap.in_use(), 0);
    }

    pub(super) fn after_global(&mut self, heap: &Heap, freed: u32, free_everywhere: u64) {
        self.after_full(heap, freed);
        (self.escaped, self.placed) = (0, 0);
        (self.live_after_global, self.free_after_global) = (self.live, Some(free_everywhere));
    }
}

impl super::Collector {
    #[inline(always)]
    pub fn escaped(&mut self, bytes: u32) {
        self.pressure.escaped += bytes;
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
        if pressure.escaped > ((capacity - pressure.live_after_global) / 2).max(capacity / 16)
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
            pressure.escaped >= capacity / 16,
        ];
        let Some(kind) = (*tried..3).find(|&kind| is_worthwhile[kind as usize]) else { return false };
        match kind {
            2 => self.collect_globally(false),
            _ => self.collect_locally(kind == 1),
        }
        *tried = kind + 1;
        true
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
