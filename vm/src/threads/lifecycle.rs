//! Starting and ending threads.

use super::stack::{BOTTOM, FIRST_STACK_BYTES};
use super::{RECORD_BYTES, Role, Thread, Wakeup};
use crate::Worker;
use crate::heap::Claim;
use crate::interpreter::Link;
use crate::memory::Block;
use crate::objects::Escaped;
use rookery_abi::counters::Counter;
use rookery_abi::message::{Ticket, ToManager, scheduler, verdict};
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::{Board, log};

impl<B: Board> Worker<B> {
    /// Has some worker start a thread, unless none has room even after a global collection.
    ///
    /// It waits for that worker's answer, so the thread's object is a root somewhere at every moment.
    pub(crate) fn spawn(&mut self, thread: Ref, daemon: bool) -> Result<(), Shortage> {
        let mut escaped = Escaped::default();
        self.mark_escaped(thread, &mut escaped);
        if !self.complete_escape(escaped, core::iter::once(self.thread)) {
            return Err(Shortage::Records);
        }
        self.release();
        self.record_action(Action::Spawn, thread);
        let (mut has_collected, mut afresh) = (false, false);
        loop {
            let request = ToManager::Spawn { thread, daemon, afresh, ticket: self.own_ticket() };
            afresh = false;
            match self.ask(scheduler(&self.config), request) {
                verdict::ACCEPTED => return Ok(()),
                verdict::COLLECTING => self.join_collection_if_ordered(),
                verdict::MANAGERS_FULL => return Err(Shortage::Records),
                verdict::WORKERS_FULL if has_collected => return Err(Shortage::Heap),
                verdict::WORKERS_FULL => {
                    self.collect_globally(true);
                    (has_collected, afresh) = (true, true);
                }
                // The manager hears of a refusal too, and picks another worker.
                _ => {}
            }
        }
    }

    pub(crate) fn host_new_thread(&mut self, thread: Ref, daemon: bool, eager: bool, ticket: Ticket) {
        let role = if daemon { Role::Daemon } else { Role::User };
        let claim = if eager { Claim::Eager } else { Claim::Modest };
        let outcome = if self.collector.is_stopped() {
            self.tell_scheduler(ToManager::Ended { core: self.core, daemon });
            verdict::COLLECTING
        } else if self.start_thread(Hook::Run, thread, role, claim) {
            verdict::ACCEPTED
        } else {
            self.scheduler.has_refused = true;
            self.tell_scheduler(ToManager::Refused { core: self.core, daemon, eager });
            verdict::REFUSED
        };
        self.reply(ticket, outcome);
    }

    /// Makes a thread whose first frame is the hook's, with `id` as its argument. False if there is no room.
    pub(crate) fn start_thread(&mut self, hook: Hook, id: Ref, role: Role, claim: Claim) -> bool {
        let header = self.program.header();
        let code = header.hooks[hook as usize];
        let sizes = FIRST_STACK_BYTES.map(|bytes| bytes + self.program.frame_bytes(code).next_multiple_of(8));
        let Some([record, stack]) = self.take_blocks([[RECORD_BYTES; 2], sizes], claim) else { return false };
        let thread = self.memory.place(record.start, Thread::default());
        thread.id.set(id);
        thread.role.set(role);
        thread.code.set(code);
        thread.frame.set(BOTTOM);
        thread.allowance.set(self.usual_allowance());
        thread.stack.set(stack);
        let frame = thread.top_frame(self.memory);
        frame.set_link(Link { code: header.end_thread, frame: 0, dst: 0 });
        frame.set(0, id.0);
        log!(self.board, Debug, "thread {:#x} starts", id.0);
        self.record_start(id, hook == Hook::Run);
        self.enrol(thread);
        true
    }

    /// Pinned blocks, each between two sizes: all of them or none. It never collects.
    pub(super) fn take_blocks<const N: usize>(
        &mut self,
        sizes: [[u32; 2]; N],
        claim: Claim,
    ) -> Option<[Block; N]> {
        let taken = sizes.map(|[least, most]| {
            if least == 0 { Some(Block::default()) } else { self.heap.take_pinned(least, most, claim) }
        });
        let blocks = taken.map(Option::unwrap_or_default);
        if taken.contains(&None) {
            blocks.into_iter().for_each(|block| self.heap.release(block));
            return None;
        }
        Some(blocks)
    }

    /// Makes a thread that is new to this core ready. Its first action here is an acquire.
    pub(super) fn enrol(&mut self, thread: &Thread) {
        thread.wakeup.update(Wakeup::acquiring);
        self.scheduler.all.insert(self.memory, thread);
        if thread.role.get() == Role::Internal {
            self.scheduler.woken.push(self.memory, thread);
        } else {
            self.scheduler.waiting.push(self.memory, thread);
            self.count(Counter::ThreadsRun, 1);
        }
    }

    pub(super) fn end_thread(&mut self) {
        let thread = self.thread;
        // Only bytecode that javac did not write can end with monitors held.
        while let Some((_, held)) = thread.locks.iter(self.memory).next_back() {
            self.exit_monitor(held.object()).ok();
        }
        self.release();
        log!(self.board, Debug, "thread {:#x} ends", thread.id.get().0);
        self.record_finish();
        if thread.role.get() != Role::Internal {
            self.tell_scheduler(ToManager::Ended {
                core: self.core,
                daemon: thread.role.get() == Role::Daemon,
            });
        }
        self.discard(thread);
    }

    /// Frees a thread that is in no queue.
    pub(super) fn discard(&mut self, thread: &Thread) {
        if core::ptr::eq(thread, self.thread) {
            self.thread = self.memory.record(self.plan.blank_thread);
        }
        self.scheduler.all.remove(self.memory, thread);
        self.blocks_of(thread).into_iter().for_each(|block| self.heap.release(block));
    }

    pub(crate) fn blocks_of(&self, thread: &Thread) -> [Block; 3] {
        let record = Block { start: self.memory.offset_of_record(thread), bytes: RECORD_BYTES };
        [record, thread.stack.get(), thread.locks.block()]
    }
}
