//! Marking, for both kinds of collection. A local one ignores references to other cores.
//!
//! Escaped objects are always marked and never lead to private ones, so for a local one they are neither
//! roots nor traced.

use super::Collector;
use crate::base::Block;
use crate::base::header::{ESCAPED, Opened, REFERENCE_CLASSES, WATCHED};
use crate::frames::Thread;
use crate::heap::Heap;
use crate::post::Post;
use crate::tile::{Tile, WORK_BETWEEN_POLLS};
use rookery_abi::counters::Counter;
use rookery_abi::object::{Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::Board;

/// Roughly the instructions that finding a frame's references takes.
const FRAME_WORK: u32 = 120;

impl Collector {
    /// Frees dead private objects: all of them if `full`, else those made since the last collection. Returns
    /// how many bytes that was.
    pub fn collect_locally(
        &mut self,
        tile: &mut Tile<impl Board>,
        heap: &mut Heap,
        post: &mut Post,
        threads: impl Iterator<Item = &'static Thread>,
        full: bool,
    ) -> u32 {
        let remembered = heap.remembered().filter(|_| !full);
        let full = remembered.is_none();
        if full {
            heap.unmark_private();
        }
        for object in
            remembered.into_iter().flatten().filter(|object| tile.memory.word(object + STATE) & ESCAPED == 0)
        {
            self.pending.push(self.memory, object);
        }
        self.mark_threads::<false>(tile, post, threads.filter(|thread| full || thread.has_run.get()));
        self.trace::<false>(tile, post, u32::MAX);
        self.clear_dead_referents::<false>(tile);
        let freed = self.sweep(tile, heap);
        if full {
            self.pressure.after_full(heap, freed);
        }
        freed
    }

    /// Forgets every mark but those of the threads' own blocks, for a global collection.
    pub fn unmark_all(&mut self, heap: &mut Heap, blocks: impl Iterator<Item = Block>) {
        heap.unmark_all();
        blocks.filter(|block| block.bytes != 0).for_each(|block| _ = self.marks.keep(block));
        self.kept_soft = false;
        self.exchange.begin();
    }

    /// Marks all the roots of a global collection but the statics.
    pub fn mark_roots(
        &mut self,
        tile: &mut Tile<impl Board>,
        post: &mut Post,
        threads: impl Iterator<Item = &'static Thread>,
        clear_soft: bool,
    ) {
        self.clears_soft = clear_soft;
        self.mark::<true>(tile, post, self.held);
        self.mark_threads::<true>(tile, post, threads);
    }

    #[inline(always)]
    pub fn mark<const GLOBAL: bool>(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, object: Ref) {
        match tile.local(object) {
            Some(offset) => self.mark_local(offset),
            None if GLOBAL && object.is_heap() => self.mark_remote(tile, post, object),
            None => {}
        }
    }

    #[inline(always)]
    pub(super) fn mark_local(&mut self, offset: u32) {
        if self.marks.reach(offset) {
            self.pending.push(self.memory, offset);
        }
    }

    fn mark_threads<const GLOBAL: bool>(
        &mut self,
        tile: &mut Tile<impl Board>,
        post: &mut Post,
        threads: impl Iterator<Item = &'static Thread>,
    ) {
        self.cleared().for_each(|reference| self.mark_local(reference.offset()));
        for thread in threads {
            // The running thread goes on without a turn beginning, which is when this is set.
            thread.has_run.set(core::ptr::eq(thread, tile.thread));
            let frames =
                thread.for_each_root(self.memory, self.program, |root| self.mark::<GLOBAL>(tile, post, root));
            tile.spend(frames * FRAME_WORK);
        }
    }

    /// Traces up to `limit` pending objects.
    pub(super) fn trace<const GLOBAL: bool>(
        &mut self,
        tile: &mut Tile<impl Board>,
        post: &mut Post,
        limit: u32,
    ) {
        let (memory, program) = (self.memory, self.program);
        let mut work = 0;
        for _ in 0..limit {
            let Some(object) = self.pending.pop(memory) else { break };
            let opened = Opened::new(memory, program, object);
            let block = Block { start: object, bytes: opened.bytes };
            if GLOBAL && memory.word(object + STATE) & ESCAPED != 0 {
                self.marks.keep(block);
            } else {
                self.marks.cover(block);
                memory.update(object + STATE, |state: u32| state | WATCHED);
            }
            opened.for_each_reference(
                memory,
                program,
                #[inline(always)]
                |target, _| self.mark::<GLOBAL>(tile, post, target),
            );
            if opened.class.flags.intersects(REFERENCE_CLASSES) {
                if opened.class.flags.contains(ClassFlags::SOFT) && !(GLOBAL && self.clears_soft) {
                    self.kept_soft = true;
                    self.mark::<GLOBAL>(
                        tile,
                        post,
                        Ref(memory.word(object + program.header().reference_referent)),
                    );
                } else {
                    self.discovered.push(memory, object);
                }
            }
            work += opened.work();
            if work > WORK_BETWEEN_POLLS {
                tile.spend(core::mem::take(&mut work));
            }
        }
        tile.spend(work);
    }

    /// Frees what is not marked, and returns how many bytes that was.
    pub fn sweep(&mut self, tile: &mut Tile<impl Board>, heap: &mut Heap) -> u32 {
        let before = heap.free();
        self.pressure.note_allocated(heap.allocated());
        tile.spend(heap.sweep());
        tile.memory.set(tile.plan.free_bytes, heap.free());
        let freed = heap.free().saturating_sub(before);
        tile.count(Counter::BytesFreed, freed.into());
        freed
    }
}
