//! Marking, for both kinds of collection. A local one ignores references to other cores.

use crate::header::{ESCAPED, Opened, REFERENCE_CLASSES, WATCHED};
use crate::memory::Block;
use crate::threads::Thread;
use crate::{WORK_BETWEEN_POLLS, Worker};
use rookery_abi::counters::Counter;
use rookery_abi::message::event::Activity;
use rookery_abi::object::{Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::Board;

/// Roughly the instructions that finding a frame's references takes.
const FRAME_WORK: u32 = 120;

impl<B: Board> Worker<B> {
    #[inline(always)]
    pub(super) fn mark<const GLOBAL: bool>(&mut self, object: Ref) {
        match self.local(object) {
            Some(offset) if offset >= self.heap.start() && self.heap.marked.insert(offset) => {
                self.collector.pending.push(self.memory, offset);
            }
            None if GLOBAL && object.is_heap() => self.mark_remote(object),
            _ => {}
        }
    }

    pub(super) fn mark_thread<const GLOBAL: bool>(&mut self, thread: &Thread) {
        // The running thread goes on without a turn beginning, which is when this is set.
        thread.has_run.set(core::ptr::eq(thread, self.thread));
        let frames = thread.for_each_root(self.memory, self.program, |root| self.mark::<GLOBAL>(root));
        self.spend(frames * FRAME_WORK);
    }

    pub(super) fn trim_stacks(&mut self) {
        self.scheduler.all.iter(self.memory).for_each(|thread| self.trim_stack(thread));
    }

    /// Traces up to `limit` pending objects.
    pub(super) fn trace<const GLOBAL: bool>(&mut self, limit: u32) {
        let (memory, program) = (self.memory, self.program);
        let mut work = 0;
        for _ in 0..limit {
            let Some(object) = self.collector.pending.pop(memory) else { break };
            let opened = Opened::new(memory, program, object);
            let block = Block { start: object, bytes: opened.bytes };
            self.heap.marked.fill(block);
            if GLOBAL && memory.word(object + STATE) & ESCAPED != 0 {
                self.heap.kept.fill(block);
            } else {
                memory.update(object + STATE, |state: u32| state | WATCHED);
            }
            opened.for_each_reference(
                memory,
                program,
                #[inline(always)]
                |target, _| self.mark::<GLOBAL>(target),
            );
            if opened.class.flags.intersects(REFERENCE_CLASSES) {
                if opened.class.flags.contains(ClassFlags::SOFT) && !(GLOBAL && self.collector.clears_soft) {
                    self.collector.kept_soft = true;
                    self.mark::<GLOBAL>(Ref(memory.word(object + program.header().reference_referent)));
                } else {
                    self.collector.discovered.push(memory, object);
                }
            }
            work += opened.work();
            if work > WORK_BETWEEN_POLLS {
                self.spend(core::mem::take(&mut work));
            }
        }
        self.spend(work);
    }

    /// Frees what is not marked, and returns how many bytes that was.
    pub(super) fn sweep(&mut self) -> u32 {
        let before = self.heap.free();
        self.collector.pressure.note_allocated(self.heap.allocated);
        let work = self.heap.sweep();
        self.spend(work);
        self.collector.remembered = 0;
        self.publish_free_bytes();
        self.scheduler.note_swept();
        let freed = self.heap.free().saturating_sub(before);
        self.count(Counter::BytesFreed, freed.into());
        freed
    }

    pub(super) fn count_pause(&mut self, since: u64, collections: Counter, cycles: Counter) {
        let pause = self.board.cycles() - since;
        self.count(collections, 1);
        self.count(cycles, pause);
        self.count_highest(Counter::LongestPause, pause);
        let is_local = collections == Counter::LocalCollections;
        let activity = if is_local { Activity::LocalCollection } else { Activity::GlobalCollection };
        self.end_span(since, activity, Ref::NULL, 0);
    }
}
