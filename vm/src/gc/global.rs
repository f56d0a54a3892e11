//! Collecting the whole machine, with every worker stopped and working. Managers take no part.
//!
//! Each phase is an order down the tree and a report back up it:
//!
//! ```text
//!   Stop    write back, drop every copy, clear the marks      reports whether to clear soft references
//!   Mark    trace from the roots, mailing remote references   reports once its share has gone quiet
//!   Sweep   clear weak references, free what is unmarked      reports its free and freed bytes
//!   Resume
//! ```

use super::policy::Totals;
use crate::Worker;
use crate::stress::Disturbance;
use rookery_abi::counters::Counter;
use rookery_abi::message::{Phase, ToWorker};
use rookery_abi::object::Ref;
use rookery_kernel::{Board, log};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Running,
    /// It will stop at its next safepoint.
    Ordered,
    Stopped,
    Marking,
}

#[derive(Default)]
pub struct Progress {
    stage: Stage,
    /// How many collections this core has been ordered to.
    begun: u32,
    /// The value of an order that it has not yet acted on.
    order: Option<u64>,
}

impl super::Collector {
    pub fn is_ordered(&self) -> bool {
        self.progress.stage == Stage::Ordered
    }

    /// Its marks are incomplete, so nothing may be added to its heap.
    pub fn is_stopped(&self) -> bool {
        matches!(self.progress.stage, Stage::Stopped | Stage::Marking)
    }
}

impl<B: Board> Worker<B> {
    /// Every reference that the caller needs must be a root.
    pub(crate) fn collect_globally(&mut self, clear_soft: bool) {
        if !self.collector.is_ordered() {
            self.tell_worker(0, ToWorker::Collect { completed: self.collector.progress.begun });
            self.wait_until(|worker| worker.collector.is_ordered());
        }
        self.take_part(clear_soft);
    }

    #[inline]
    pub(crate) fn join_collection_if_ordered(&mut self) {
        if self.collector.is_ordered() {
            self.take_part(false);
        }
    }

    /// On worker 0. Requests that were made during the same lull share one collection.
    pub(crate) fn begin_collection(&mut self, completed: u32) {
        if self.collector.progress.begun == completed {
            self.take_order(Phase::Stop, 0);
        }
    }

    pub(crate) fn take_order(&mut self, phase: Phase, value: u64) {
        let progress = &mut self.collector.progress;
        if phase == Phase::Stop {
            (progress.stage, progress.begun) = (Stage::Ordered, progress.begun.wrapping_add(1));
            self.fuel = 0;
        } else {
            progress.order = Some(value);
        }
        self.order_children(phase, value);
    }

    #[inline(never)]
    fn take_part(&mut self, clear_soft: bool) {
        let start = self.board.cycles();
        self.stop();
        self.collector.clears_soft = self.finish_phase(clear_soft.into(), Phase::Mark) != 0;

        self.collector.progress.stage = Stage::Marking;
        self.mark_roots();
        self.wait_until(|worker| worker.collector.exchange.has_been_quiet());
        self.finish_phase(0, Phase::Sweep);
        self.collector.progress.stage = Stage::Stopped;

        self.clear_dead_referents::<true>();
        self.record_garbage();
        let freed = self.sweep();
        let own = Totals {
            free: self.heap.free().into(),
            freed: freed.into(),
            soft_keepers: self.collector.kept_soft.into(),
        };
        let machine = Totals::unpack(self.finish_phase(own.pack(), Phase::Resume));

        log!(self.board, Info, "global collection: {} bytes freed, {} free", freed, self.heap.free());
        self.collector.progress.stage = Stage::Running;
        self.collector.pressure.after_global(&self.heap, freed, machine, self.total_memory());
        self.count_pause(start, Counter::GlobalCollections, Counter::GlobalPauseCycles);
        if !self.config.stress.is_empty() {
            self.put_off(Disturbance::CollectGlobally, start);
        }
        self.deliver_cleared();
    }

    /// Leaves every reference at its home or in a thread, and nothing here that an address's reuse could spoil.
    fn stop(&mut self) {
        self.collector.progress.stage = Stage::Stopped;
        self.acquire();
        self.collector.kept_soft = false;
        self.shapes.clear();
        self.leases.abandon();
        self.trim_stacks();
        self.heap.unmark_all();
        for thread in self.scheduler.all.iter(self.memory) {
            self.blocks_of(thread)
                .into_iter()
                .filter(|block| block.bytes != 0)
                .for_each(|block| self.heap.keep(block));
        }
        self.collector.exchange.begin(self.config.workers());
    }

    fn mark_roots(&mut self) {
        self.mark::<true>(self.collector.held);
        self.mark_cleared::<true>();
        self.for_each_own_statics(|worker, class, block| {
            for field in worker.program.table::<u32>(worker.program.class(class).static_references) {
                worker.mark::<true>(Ref(worker.memory.word(block + field)));
            }
        });
        for thread in self.scheduler.all.iter(self.memory) {
            self.mark_thread::<true>(thread);
        }
    }

    /// Reports this core's part of a phase, and returns the machine's total, which comes with the next order.
    fn finish_phase(&mut self, own: u64, next: Phase) -> u64 {
        self.wait_until(Self::children_have_reported);
        if let Some(total) = self.report(own) {
            self.take_order(next, total);
        }
        self.wait_until(|worker| worker.collector.progress.order.is_some());
        self.collector.progress.order.take().unwrap_or_default()
    }

    fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        loop {
            if self.collector.progress.stage == Stage::Marking {
                self.mark_until_idle();
            }
            if is_done(self) {
                return;
            }
            self.await_message(None);
        }
    }
}
