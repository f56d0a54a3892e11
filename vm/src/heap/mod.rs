//! A core's heap. Objects never move; allocation bumps through the holes that marking leaves.
//!
//! Marks are sticky: what survived one collection stays marked, so the next need trace only what is new.

mod bins;
mod bitmap;
mod marks;
mod space;

use crate::base::header::WATCHED;
use crate::base::{Block, Memory, assert_layout};
use bitmap::{Bitmap, WORD_SPAN};
pub use marks::Marks;
use rookery_abi::object::STATE;
use space::Space;

/// Smaller holes are used only when no other is left, since each costs a refill.
const USEFUL_HOLE_BYTES: u32 = 256;

/// How deep into the reserve a request may go, in quarters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// A new thread that could go elsewhere, or a stack that could spill.
    Modest = 1,
    /// A new thread that nobody else would take.
    Eager,
    /// A thread that has been told of the shortage, or whose stack is still small.
    Recovering,
    /// The error itself, and what a thread cannot go on without.
    Vital,
}

#[repr(C)]
pub struct Heap {
    /// The zeroed bytes that small objects are cut from.
    cursor: u32,
    limit: u32,
    main: Space,
    /// Kept from objects, so that stacks and an `OutOfMemoryError` have room when the rest is full.
    reserve: Space,
    marks: Marks,
    /// Bytes handed out since the last sweep.
    allocated: u32,
    /// Roughly how much has escaped since the last global collection, and may be garbage at the next.
    escaped: u32,
    /// A table of the survivors that have been written to, and how many there are. It may overflow.
    written: Block,
    written_count: u32,
    memory: Memory,
}

assert_layout!(Heap { cursor: HEAP_CURSOR, limit: HEAP_LIMIT });

impl Heap {
    /// Objects get at most `limit` bytes of the block, unless that is 0.
    pub fn new(memory: Memory, mut block: Block, written: Block, limit: u32) -> Heap {
        let bitmap_bytes = (block.bytes / 66 + 8).next_multiple_of(8);
        let storage = [block.take(bitmap_bytes), block.take(bitmap_bytes)];
        let bins = [block.take(bins::BYTES), block.take(bins::BYTES)];
        block.take(block.start.next_multiple_of(WORD_SPAN) - block.start);
        block.bytes -= block.bytes % WORD_SPAN;
        let [marked, kept] = storage.map(|storage| Bitmap::new(memory, storage, block.start));
        let reserve = block.take((block.bytes / 24).max(32 << 10).next_multiple_of(WORD_SPAN));
        if limit != 0 {
            block.bytes = block.bytes.min(limit - limit % WORD_SPAN);
        }
        let (main, reserve) = (Space::new(memory, block, bins[0]), Space::new(memory, reserve, bins[1]));
        let marks = Marks { marked, kept, start: reserve.region().start };
        Heap {
            cursor: 0,
            limit: 0,
            main,
            reserve,
            marks,
            allocated: 0,
            escaped: 0,
            written,
            written_count: 0,
            memory,
        }
    }

    #[inline(always)]
    pub fn marks(&self) -> Marks {
        self.marks
    }

    /// What is left of the window.
    pub fn window(&self) -> Block {
        Block { start: self.cursor, bytes: self.limit - self.cursor }
    }

    /// Each region, and the part of it that has been used since the last sweep.
    pub fn regions(&self) -> [(Block, Block); 2] {
        [&self.reserve, &self.main].map(|space| (space.region(), space.used()))
    }

    /// The parts of the scratchpad beside those that hold its state.
    pub fn tables(&self) -> impl Iterator<Item = Block> + use<> {
        let Marks { marked, kept, start } = self.marks;
        let bits = self.regions().into_iter().flat_map(move |(_, used)| {
            [marked, kept]
                .map(|bitmap| Block { start: bitmap.locate(used.start).0, bytes: used.bytes / WORD_SPAN * 4 })
        });
        let bins = Block { start: start - 2 * bins::BYTES - WORD_SPAN, bytes: 2 * bins::BYTES + WORD_SPAN };
        bits.chain([bins, Block { bytes: self.written.bytes.min(4 * self.written_count), ..self.written }])
    }

    pub fn allocated(&self) -> u32 {
        self.allocated
    }

    pub fn escaped(&self) -> u32 {
        self.escaped
    }

    pub fn capacity(&self) -> u32 {
        self.main.region().bytes
    }

    pub fn free(&self) -> u32 {
        self.main.free() + (self.limit - self.cursor)
    }

    pub fn in_use(&self) -> u32 {
        self.capacity() - self.free()
    }

    /// Takes zeroed bytes from the window.
    #[inline(always)]
    pub fn bump(&mut self, bytes: u32) -> Option<u32> {
        let start = self.cursor;
        (start + bytes <= self.limit).then(|| {
            self.cursor = start + bytes;
            start
        })
    }

    /// Replaces the window with a zeroed block.
    pub fn open_window(&mut self, block: Block) {
        self.main.give(Block { start: self.cursor, bytes: self.limit - self.cursor });
        (self.cursor, self.limit) = (block.start, block.end());
    }

    /// Takes between `least` and `most` bytes, which are not zeroed.
    pub fn take(&mut self, least: u32, most: u32) -> Option<Block> {
        let bitmaps = [self.marks.marked, self.marks.kept];
        let useful = USEFUL_HOLE_BYTES.clamp(least, most);
        let roomy = (useful > least).then(|| self.main.take(useful, most, bitmaps)).flatten();
        let block = roomy.or_else(|| self.main.take(least, most, bitmaps))?;
        self.allocated = self.allocated.saturating_add(block.bytes);
        Some(block)
    }

    /// The instructions that requests have taken since this was last called.
    pub fn take_work(&mut self) -> u32 {
        core::mem::take(&mut self.main.work)
    }

    pub fn take_reserved(&mut self, least: u32, most: u32, claim: Claim) -> Option<Block> {
        let kept = self.reserve.region().bytes / 4 * (Claim::Vital as u32 - claim as u32);
        (self.reserve.free() >= kept + most)
            .then(|| self.reserve.take(least, most, [self.marks.marked, self.marks.kept]))?
    }

    /// Whether it could take more threads and still leave room for their objects.
    pub fn is_roomy(&self) -> bool {
        self.free() > self.capacity() / 16
    }

    /// Takes a block for the VM's own use, which stays until it is released.
    pub fn take_pinned(&mut self, least: u32, most: u32, claim: Claim) -> Option<Block> {
        let ordinary = (claim != Claim::Modest || self.is_roomy()).then(|| self.take(least, most)).flatten();
        let block = ordinary.or_else(|| self.take_reserved(least, most, claim))?;
        self.marks.keep(block);
        Some(block)
    }

    /// Keeps objects that have escaped, and counts `weight` bytes towards a global collection.
    #[inline(always)]
    pub fn share(&mut self, block: Block, weight: u32) {
        self.marks.keep(block);
        self.escaped += weight;
    }

    /// The same for one that was private. What has survived a collection is less likely to be garbage at the next.
    #[inline(always)]
    pub fn share_private(&mut self, block: Block, counts_fully: bool) {
        self.escaped += if self.marks.keep(block) || counts_fully { block.bytes } else { block.bytes / 4 };
    }

    /// Takes back [`Heap::share`]. The objects are no longer watched, so the next collection must be a full one.
    pub fn unshare(&mut self, block: Block) {
        self.marks.kept.erase(block);
        self.written_count = u32::MAX / 2;
    }

    /// Notes that a watched object may come to hold a newer one.
    #[inline]
    pub fn remember(&mut self, object: u32) {
        self.memory.update(object + STATE, |state: u32| state & !WATCHED);
        if self.written_count < self.written.bytes / 4 {
            self.memory.set(self.written.start + 4 * self.written_count, object);
        }
        self.written_count += 1;
    }

    /// The objects remembered since the last sweep, unless there were too many.
    pub fn remembered(&self) -> Option<impl Iterator<Item = u32> + use<>> {
        let Heap { memory, written, written_count, .. } = *self;
        let objects = (0..written_count).map(move |index| memory.word(written.start + 4 * index));
        (written_count <= written.bytes / 4).then_some(objects)
    }

    /// Gives back a pinned block, or an empty one.
    pub fn release(&mut self, block: Block) {
        if block.bytes != 0 {
            self.marks.marked.erase(block);
            self.marks.kept.erase(block);
            let space =
                if block.start < self.main.region().start { &mut self.reserve } else { &mut self.main };
            space.give(block);
        }
    }

    /// Forgets the marks of private objects, for a full local collection.
    pub fn unmark_private(&self) {
        self.used().into_iter().for_each(|used| self.marks.marked.copy_from(self.marks.kept, used));
    }

    /// Forgets every mark, for a global collection.
    pub fn unmark_all(&mut self) {
        self.escaped = 0;
        for used in self.used() {
            self.marks.marked.clear(used);
            self.marks.kept.clear(used);
        }
    }

    /// Frees all that is not marked, and returns roughly how many instructions that took.
    pub fn sweep(&mut self) -> u32 {
        let words: u32 = self.used().iter().map(|used| used.bytes / WORD_SPAN).sum();
        (self.cursor, self.limit, self.allocated, self.written_count) = (0, 0, 0, 0);
        4 * words + 80 * (self.main.sweep(self.marks.marked) + self.reserve.sweep(self.marks.marked))
    }

    /// Visits each run of bytes that is not marked.
    pub fn for_each_unmarked(&self, mut visit: impl FnMut(Block)) {
        for used in self.used() {
            let mut start = self.marks.marked.find(false, used.start, used.end());
            while start < used.end() {
                let end = self.marks.marked.find(true, start, used.end());
                visit(Block { start, bytes: end - start });
                start = self.marks.marked.find(false, end, used.end());
            }
        }
    }

    fn used(&self) -> [Block; 2] {
        [self.reserve.used(), self.main.used()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use alloc::vec::Vec;

    #[test]
    fn blocks_never_overlap_and_every_dropped_byte_comes_back() {
        for seed in 1..20 {
            let mut random = Random::new(seed, 0);
            let mut heap = Heap::new(
                Memory::for_test(1 << 20),
                Block { start: 1000, bytes: (1 << 20) - 1000 },
                Block::default(),
                0,
            );
            let mut live: Vec<Block> = Vec::new();
            for _ in 0..8 {
                let size = |random: &mut Random| 8 + 8 * random.below(2 << (seed % 10));
                while let (least, extra) = (size(&mut random), size(&mut random))
                    && let Some(block) = heap.take(least, least + extra)
                {
                    assert!((least..=least + extra).contains(&block.bytes));
                    live.push(block);
                }
                live.sort_by_key(|block| block.start);
                assert!(live.windows(2).all(|pair| pair[0].end() <= pair[1].start));
                assert!(live[0].start >= heap.marks.start && live[live.len() - 1].end() <= 1 << 20);

                live.retain(|_| random.below(3) == 0);
                heap.unmark_all();
                live.iter().for_each(|&block| heap.marks.marked.fill(block));
                heap.sweep();
                assert_eq!(heap.in_use(), live.iter().map(|block| block.bytes).sum());
            }
        }
    }

    #[test]
    fn pinned_blocks_outlive_local_collections_until_released() {
        let mut heap = Heap::new(
            Memory::for_test(1 << 19),
            Block { start: 64, bytes: (1 << 19) - 64 },
            Block::default(),
            0,
        );
        let pinned = heap.take_pinned(4000, 4000, Claim::Vital).unwrap();
        let private = heap.take(96, 96).unwrap();
        heap.marks.marked.fill(private);
        heap.unmark_private();
        heap.sweep();
        assert_eq!(heap.in_use(), 4000);
        heap.release(pinned);
        heap.sweep();
        assert_eq!(heap.free(), heap.capacity());
    }
}
