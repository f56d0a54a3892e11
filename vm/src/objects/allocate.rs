//! Where a new object goes: here if there is room, else on another core, else nowhere.

use crate::Worker;
use crate::header::{ESCAPED, LEAF_BYTES, Shape};
use crate::interpreter::Raise;
use crate::memory::Block;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Hook;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::Board;

/// Small objects are cut from zeroed windows of this size.
const WINDOW_BYTES: u32 = 8 << 10;
const SMALL_OBJECT_BYTES: u32 = 1 << 10;
/// As on HotSpot.
const MAX_ARRAY_LENGTH: u32 = i32::MAX as u32 - 2;
/// Byte offsets within an array must fit in a word.
const MAX_ARRAY_BYTES: u64 = (u32::MAX - 2 * LEAF_BYTES) as u64;

/// How hard an allocation tries. A global collection comes before each step up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    Usual,
    /// Other cores give up the room that they keep for themselves.
    Desperate,
    /// Soft references have been cleared as well.
    Last,
}

impl<B: Board> Worker<B> {
    pub(crate) fn new_array(&mut self, class: u32, length: u32) -> Result<Ref, Raise> {
        if length > MAX_ARRAY_LENGTH {
            let hook = if (length as i32) < 0 { Hook::NegativeArraySize } else { Hook::ArrayTooLong };
            return Err(Raise::Call(hook, [length, 0]));
        }
        let bytes = u64::from(length) << self.program.class(class).size;
        if bytes > MAX_ARRAY_BYTES.min(self.total_memory()) {
            self.collect_globally(true);
            return Err(self.out_of_memory());
        }
        let fits_a_heap = bytes < self.heap.capacity().into();
        self.new_object(if fits_a_heap { Shape::array(class, length) } else { Shape::spine(class, length) })
    }

    /// May collect, so every reference that the caller needs must be in the thread's frames.
    pub(crate) fn new_object(&mut self, shape: Shape) -> Result<Ref, Raise> {
        let class = self.program.class(shape.class);
        let bytes = shape.bytes(class);
        if !self.thread.exhaustion.get().is_null() {
            let start = self.take_zeroed(bytes).or_else(|| self.take_reserved_zeroed(bytes));
            return start
                .filter(|_| !shape.is_spread())
                .map(|start| self.born(shape, start))
                .ok_or_else(|| self.out_of_memory());
        }
        for effort in [Effort::Usual, Effort::Desperate, Effort::Last] {
            if effort > Effort::Usual {
                self.collect_globally(effort == Effort::Last);
            }
            if let Some(object) = self.place(shape, bytes, effort > Effort::Usual) {
                return Ok(object);
            }
        }
        Err(self.out_of_memory())
    }

    fn place(&mut self, shape: Shape, bytes: u32, desperate: bool) -> Option<Ref> {
        if !shape.is_spread()
            && let Some(start) = self.allocate_here(bytes, desperate)
        {
            return Some(self.born(shape, start));
        }
        self.before_placing_elsewhere();
        if shape.is_spread() || shape.length != 0 && bytes > 2 * LEAF_BYTES {
            self.spread(Shape::spine(shape.class, shape.length), desperate)
        } else {
            self.leased_object(shape, desperate)
        }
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

    fn take_zeroed(&mut self, bytes: u32) -> Option<u32> {
        let is_small = bytes <= SMALL_OBJECT_BYTES;
        let mut block = self.heap.take(bytes, if is_small { WINDOW_BYTES } else { bytes })?;
        self.zero(block);
        let start = block.take(bytes).start;
        if is_small {
            self.heap.open_window(block);
        }
        Some(start)
    }

    fn take_reserved_zeroed(&mut self, bytes: u32) -> Option<u32> {
        let block = self.heap.take_reserved(bytes)?;
        self.zero(block);
        Some(block.start)
    }

    pub(crate) fn zero(&mut self, mut block: Block) {
        while block.bytes != 0 {
            let part = block.take(block.bytes.min(32 << 10));
            self.memory.clear(part.start, part.bytes);
            self.spend(part.bytes / 4);
        }
    }

    /// Makes an array out of leaves on all the workers in turn, so that no one port serves it all.
    fn spread(&mut self, shape: Shape, desperate: bool) -> Option<Ref> {
        let class = self.program.class(shape.class);
        if desperate && u64::from(shape.length) << class.size > self.free_memory() {
            return None;
        }
        let spine = match self.take_zeroed(shape.bytes(class)) {
            Some(start) => {
                shape.format(self.memory, class, start, ESCAPED);
                self.record_share(start);
                self.heap.keep(Block { start, bytes: shape.bytes(class) });
                Ref::heap(self.core, start)
            }
            None => self.lease(shape, 1, desperate)?.0,
        };
        self.collector.hold(spine);
        let complete = self.attach_leaves(spine, shape, desperate);
        self.collector.hold(Ref::NULL);
        // Its reference may be published by a race, and whoever sees it must find the leaves.
        self.release();
        complete.map(|()| spine)
    }

    fn attach_leaves(&mut self, spine: Ref, shape: Shape, desperate: bool) -> Option<()> {
        let class = self.program.class(shape.class);
        let (leaf, leaves) = (Shape::array(shape.class, LEAF_BYTES >> class.size), shape.leaves(class));
        let share = leaves.div_ceil(self.config.workers()).clamp(4, 64);
        let mut attached = 0;
        while attached < leaves {
            self.leases.pass_to_next_lender(self.config.workers());
            let (first, count) = self.lease(leaf, share.min(leaves - attached), desperate)?;
            self.collector.placed_elsewhere(count * LEAF_BYTES);
            for index in 0..count {
                let slot = Variable {
                    object: spine,
                    offset: ARRAY_ELEMENTS + 4 * (attached + index),
                    kind: Kind::Ref,
                };
                let made = Ref(first.0 + index * leaf.bytes(class) / 8);
                self.record_leaf(made, spine, (attached + index) * leaf.length);
                self.store(slot, made.0.into()).ok()?;
            }
            attached += count;
        }
        Some(())
    }

    pub(crate) fn out_of_memory(&mut self) -> Raise {
        self.exhausted(Hook::OutOfMemory, self.program.header().out_of_memory)
    }

    /// A block for a stack or another of the VM's own needs, collecting if there is no room.
    pub(crate) fn pinned_block(&mut self, bytes: u32) -> Option<Block> {
        self.heap
            .take_pinned(bytes)
            .or_else(|| {
                self.collect_locally(true);
                self.heap.take_pinned(bytes)
            })
            .or_else(|| {
                self.collect_globally(true);
                self.heap.take_pinned(bytes)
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
