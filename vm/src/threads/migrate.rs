//! Moving a ready thread to another core, which copies its record, stack and monitors.

use super::{RECORD_BYTES, Role, Thread};
use crate::Worker;
use crate::heap::Claim;
use crate::objects::Escaped;
use crate::stress::Disturbance;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::{ToManager, ToWorker, verdict};
use rookery_kernel::{Board, log};

/// How far down the queue to look for the thread that would leave least behind.
const CANDIDATES: usize = 16;

impl<B: Board> Worker<B> {
    /// Offers a waiting thread to a worker, which takes it if it is still idle or if this one insists.
    /// Called between threads.
    pub(crate) fn give_thread(&mut self, to: u32, insist: bool) -> bool {
        let candidates = self.scheduler.waiting.iter(self.memory).take(CANDIDATES);
        let movable = candidates.filter(|thread| thread.role.get() != Role::Internal);
        let Some(thread) = movable.min_by_key(|thread| thread.allocated.get()) else { return false };
        self.move_thread(thread, to, insist)
    }

    /// Moves a waiting thread to an idle worker with most of its heap free, where its new objects are private
    /// again and can die young.
    #[cold]
    pub(super) fn seek_room(&mut self, thread: &Thread) {
        thread.is_cramped.set(false);
        let workers = self.config.workers();
        for step in (1..workers).take(CANDIDATES) {
            let to = (self.core + step) % workers;
            let is_roomy = self.peek(to, self.plan.free_bytes) > self.heap.capacity() / 2;
            if thread.role.get() == Role::Internal || is_roomy && self.move_thread(thread, to, false) {
                return;
            }
        }
    }

    fn move_thread(&mut self, thread: &Thread, to: u32, insist: bool) -> bool {
        self.scheduler.waiting.remove(self.memory, thread);
        let record = self.memory.offset_of_record(thread);
        let offer = ToWorker::Offer { record, insist, ticket: self.own_ticket() };
        if !self.prepare_to_leave(thread) || self.ask_worker(to, offer) != verdict::ACCEPTED {
            self.scheduler.waiting.push(self.memory, thread);
            return false;
        }
        log!(self.board, Info, "thread {:#x} moves to core {}", thread.id.get().0, to);
        self.discard(thread);
        self.count(Counter::Migrations, 1);
        self.tell_scheduler(ToManager::Moved { from: self.core, to });
        true
    }

    fn prepare_to_leave(&mut self, thread: &Thread) -> bool {
        let mut escaped = Escaped::default();
        thread.for_each_root(self.memory, self.program, |root| self.mark_escaped(root, &mut escaped));
        if !self.complete_escape(escaped, core::iter::once(thread)) {
            return false;
        }
        if !self.has_fault(Fault::MigrationWithoutWriteBack) {
            self.release();
        }
        // What it says from its new core must not overtake what it said from here.
        for manager in self.config.manager_cores() {
            self.ask(manager, ToManager::Ping { ticket: self.own_ticket() });
        }
        true
    }

    /// The receiving side, while the giver waits.
    pub(crate) fn adopt(&mut self, from: u32, remote_record: u32, insist: bool) -> u64 {
        if !insist && !self.scheduler.is_idle() {
            return verdict::REFUSED;
        }
        let Some(record) = self.heap.take_pinned(RECORD_BYTES, RECORD_BYTES, Claim::Modest) else {
            return verdict::REFUSED;
        };
        self.fetch(from, remote_record, record.start, RECORD_BYTES);
        let thread: &Thread = self.memory.record(record.start);
        let (remote_stack, remote_locks) = (thread.stack.get(), thread.locks.used());
        let sizes = [[remote_stack.bytes; 2], [thread.locks.block().bytes; 2]];
        let Some([stack, locks]) = self.take_blocks(sizes, Claim::Modest) else {
            self.heap.release(record);
            return verdict::REFUSED;
        };
        self.fetch(from, remote_stack.start, stack.start, thread.stack_used(self.program));
        self.fetch(from, remote_locks.start, locks.start, remote_locks.bytes);
        thread.stack.set(stack);
        thread.locks.move_to(locks);
        thread.allocated.set(0);
        self.record_arrival(thread.id.get(), from);
        if insist && self.scheduler.all.is_empty() {
            // On an idle core the next forced move is long overdue, so the thread would only pass through.
            let now = self.board.cycles();
            self.put_off(Disturbance::Migrate, now);
        }
        let wakeup = thread.wakeup.get();
        self.enrol(thread);
        if self.has_fault(Fault::ArrivalWithoutInvalidation) {
            thread.wakeup.set(wakeup);
        }
        verdict::ACCEPTED
    }
}
