//! Collecting private objects, with no word to any other core.
//!
//! Escaped objects are always marked and never lead to private ones, so they are neither roots nor traced.

use crate::Worker;
use crate::header::{ESCAPED, WATCHED};
use rookery_abi::counters::Counter;
use rookery_abi::object::STATE;
use rookery_kernel::{Board, log};

impl<B: Board> Worker<B> {
    /// Notes that a private object may come to hold a newer one.
    #[inline]
    pub(crate) fn remember(&mut self, object: u32) {
        let state = self.memory.word(object + STATE);
        if state & WATCHED != 0 {
            self.memory.set(object + STATE, state & !WATCHED);
            if self.collector.remembered < self.remembered_capacity() {
                self.memory.set(self.plan.remembered.start + 4 * self.collector.remembered, object);
            }
            self.collector.remembered += 1;
        }
    }

    fn remembered_capacity(&self) -> u32 {
        self.plan.remembered.bytes / 4
    }

    /// Frees dead private objects: all of them if `full`, else those made since the last collection.
    pub(crate) fn collect_locally(&mut self, full: bool) {
        let start = self.board.cycles();
        let full = full || self.collector.remembered > self.remembered_capacity();
        if full {
            self.trim_stacks();
            self.heap.unmark_private();
        } else {
            for index in 0..self.collector.remembered {
                let object = self.memory.word(self.plan.remembered.start + 4 * index);
                if self.memory.word(object + STATE) & ESCAPED == 0 {
                    self.collector.pending.push(self.memory, object);
                }
            }
        }
        for thread in self.scheduler.all.iter(self.memory).filter(|thread| full || thread.has_run.get()) {
            self.mark_thread::<false>(thread);
        }
        self.mark_cleared::<false>();
        self.trace::<false>(u32::MAX);
        self.clear_dead_referents::<false>();
        let freed = self.sweep();
        log!(self.board, Debug, "local collection: {} bytes freed, {} free", freed, self.heap.free());
        if full {
            self.collector.pressure.after_full(&self.heap, freed);
        }
        self.count_pause(start, Counter::LocalCollections, Counter::LocalPauseCycles);
        self.deliver_cleared();
    }
}
