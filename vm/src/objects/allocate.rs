//! Where a new object goes: here if there is room, else on another core, else nowhere.

use super::spread::is_spreadable;
use crate::Worker;
use crate::header::{LEAF_BYTES, Shape};
use crate::heap::Claim;
use crate::interpreter::Raise;
use crate::memory::Block;
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Small objects are cut from zeroed windows of this size.
const WINDOW_BYTES: u32 = 8 << 10;
const SMALL_OBJECT_BYTES: u32 = 1 << 10;
/// As on HotSpot.
const MAX_ARRAY_LENGTH: u32 = i32::MAX as u32 - 2;
/// Byte offsets within an array must fit in a word.
const MAX_ARRAY_BYTES: u64 = (u32::MAX - 2 * LEAF_BYTES) as u64;

impl<B: Board> Worker<B> {
    pub(crate) fn new_array(&mut self, class: u32, length: u32) -> Result<Ref, Raise> {
        if length > MAX_ARRAY_LENGTH {
            let hook = if (length as i32) < 0 { Hook::NegativeArraySize } else { Hook::ArrayTooLong };
            return Err(Raise::Call(hook, [length, 0]));
        }
        let bytes = u64::from(length) << self.program.class(class).size;
        if bytes > MAX_ARRAY_BYTES.min(self.total_memory()) {
            self.collect_globally(true);
            return Err(self.out_of_memory(Shortage::Heap));
        }
        let fits_a_heap = bytes < self.heap.capacity().into();
        self.new_object(if fits_a_heap { Shape::array(class, length) } else { Shape::spine(class, length) })
    }

    /// May collect, so every reference that the caller needs must be in the thread's frames.
    pub(crate) fn new_object(&mut self, shape: Shape) -> Result<Ref, Raise> {
        self.try_new_object(shape).ok_or_else(|| {
            let wanted = u64::from(shape.length) << self.program.class(shape.class).size.min(3);
            let is_fragmented = self.free_memory() > wanted + wanted / 8 + self.total_memory() / 8;
            self.out_of_memory(if is_fragmented { Shortage::Holes } else { Shortage::Heap })
        })
    }

    pub(crate) fn try_new_object(&mut self, shape: Shape) -> Option<Ref> {
        let bytes = shape.bytes(self.program.class(shape.class));
        if !self.thread.exhaustion.get().is_null() {
            let start = self.take_zeroed(bytes).filter(|_| !shape.is_spread());
            return start
                .map(|start| self.born(shape, start))
                .or_else(|| self.in_reserve(shape, Claim::Vital));
        }
        self.place(shape, bytes, false).or_else(|| self.place_by_collecting(shape, bytes))
    }

    #[cold]
    fn place_by_collecting(&mut self, shape: Shape, bytes: u32) -> Option<Ref> {
        if self.collector.is_exhausted()
            && let Some(object) = self.in_reserve(shape, Claim::Recovering)
        {
            return Some(object);
        }
        for clear_soft in [false, true] {
            if self.collect_for_object(clear_soft)
                && let Some(object) = self.place(shape, bytes, true)
            {
                return Some(object);
            }
        }
        // The first failure throws. The code that catches the error, or reports it, may then use the reserve.
        self.collector.note_exhaustion().then(|| self.in_reserve(shape, Claim::Recovering)).flatten()
    }

    /// It is `desperate` straight after a collection that it caused.
    fn place(&mut self, shape: Shape, bytes: u32, desperate: bool) -> Option<Ref> {
        if !shape.is_spread()
            && let Some(start) = self.allocate_here(bytes, desperate)
        {
            return Some(self.born(shape, start));
        }
        self.before_placing_elsewhere();
        let is_large = shape.is_spread() || shape.length != 0 && bytes > 2 * LEAF_BYTES;
        if !is_large && let Some(object) = self.leased_object(shape) {
            return Some(object);
        }
        (is_large || is_spreadable(shape, bytes)).then(|| self.spread(shape, desperate)).flatten()
    }

    fn born(&mut self, shape: Shape, start: u32) -> Ref {
        shape.format(self.memory, self.program.class(shape.class), start, 0);
        Ref::heap(self.core, start)
    }

    /// Finds zeroed room in this heap, collecting if that is due or likely to help.
    fn allocate_here(&mut self, bytes: u32, desperate: bool) -> Option<u32> {
        if let Some(start) = self.heap.bump(bytes) {
            return Some(start);
        }
        self.collect_if_due();
        // Small objects suffer most from living elsewhere, so large arrays leave them some room.
        let spare = if bytes > LEAF_BYTES && !desperate && self.config.workers() > 1 {
            self.heap.capacity() / 8
        } else {
            0
        };
        let mut collections = 0;
        loop {
            if self.heap.free() >= bytes + spare
                && let Some(start) = self.take_zeroed(bytes)
            {
                self.thread.allocated.update(|total| total.saturating_add(bytes.max(WINDOW_BYTES)));
                return Some(start);
            }
            if !self.collect_for_room(&mut collections) {
                return None;
            }
        }
    }

    pub(super) fn take_zeroed(&mut self, bytes: u32) -> Option<u32> {
        let is_small = bytes <= SMALL_OBJECT_BYTES;
        let taken = self.heap.take(bytes, if is_small { WINDOW_BYTES } else { bytes });
        self.board.estimate(self.heap.take_work());
        let mut block = taken?;
        self.zero(block);
        let start = block.take(bytes).start;
        if is_small {
            self.heap.open_window(block);
        }
        Some(start)
    }

    pub(super) fn take_reserved_zeroed(&mut self, bytes: u32, claim: Claim) -> Option<u32> {
        let block = self.heap.take_reserved(bytes, bytes, claim)?;
        self.zero(block);
        Some(block.start)
    }

    fn in_reserve(&mut self, shape: Shape, claim: Claim) -> Option<Ref> {
        let bytes = shape.bytes(self.program.class(shape.class));
        let start = (!shape.is_spread()).then(|| self.take_reserved_zeroed(bytes, claim))??;
        Some(self.born(shape, start))
    }

    pub(crate) fn zero(&mut self, mut block: Block) {
        while block.bytes != 0 {
            let part = block.take(block.bytes.min(32 << 10));
            self.memory.clear(part.start, part.bytes);
            self.spend(part.bytes / 4);
        }
    }

    pub(crate) fn out_of_memory(&mut self, shortage: Shortage) -> Raise {
        self.exhausted(
            Raise::Call(Hook::OutOfMemory, [shortage as u32, 0]),
            self.program.header().out_of_memory,
        )
    }

    /// A block for a stack or another of the VM's own needs, collecting if there is no room.
    pub(crate) fn pinned_block(&mut self, bytes: u32) -> Option<Block> {
        let take = |worker: &mut Self| worker.heap.take_pinned(bytes, bytes, Claim::Vital);
        take(self)
            .or_else(|| {
                self.collect_locally(true);
                take(self)
            })
            .or_else(|| {
                self.collect_globally(true);
                take(self)
            })
    }

    pub(crate) fn total_memory(&self) -> u64 {
        u64::from(self.heap.capacity()) * u64::from(self.config.workers())
    }

    /// The sum of what each worker last published.
    pub(crate) fn free_memory(&mut self) -> u64 {
        self.publish_free_bytes();
        (0..self.config.workers()).map(|core| u64::from(self.peek(core, self.plan.free_bytes))).sum()
    }

    pub(crate) fn publish_free_bytes(&self) {
        self.memory.set(self.plan.free_bytes, self.heap.free());
    }
}
