//! Starting and ending threads.

use super::stack::FIRST_STACK_BYTES;
use super::{RECORD_BYTES, Role, Thread, Wakeup};
use crate::Worker;
use crate::interpreter::Link;
use crate::memory::Block;
use rookery_abi::counters::Counter;
use rookery_abi::message::{ToManager, scheduler, verdict};
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::FRAME_LINK_BYTES;
use rookery_abi::trace::Action;
use rookery_kernel::{Board, log};

impl<B: Board> Worker<B> {
    /// Has some worker start a thread. False if none has room, even after a global collection.
    ///
    /// It waits for that worker's answer, so the thread's object is a root somewhere at every moment.
    pub(crate) fn spawn(&mut self, thread: Ref, daemon: bool) -> bool {
        self.escape(thread);
        self.release();
        self.record_action(Action::Spawn, thread);
        let request = ToManager::Spawn { thread, daemon, ticket: self.own_ticket() };
        let (mut refusals, workers) = (0, self.config.workers());
        while refusals < 2 * workers {
            match self.ask(scheduler(&self.config), request) {
                verdict::ACCEPTED => return true,
                verdict::COLLECTING => self.join_collection_if_ordered(),
                _ => {
                    refusals += 1;
                    if refusals == workers {
                        self.collect_globally(true);
                    }
                }
            }
        }
        false
    }

    pub(crate) fn host_new_thread(&mut self, thread: Ref, daemon: bool) -> u64 {
        let role = if daemon { Role::Daemon } else { Role::User };
        if self.start_thread(Hook::Run, thread, role) { verdict::ACCEPTED } else { verdict::REFUSED }
    }

    /// Makes a thread whose first frame is the hook's, with `id` as its argument. False if there is no room.
    pub(crate) fn start_thread(&mut self, hook: Hook, id: Ref, role: Role) -> bool {
        let header = self.program.header();
        let code = header.hooks[hook as usize];
        let stack_bytes = FIRST_STACK_BYTES + self.program.frame_bytes(code).next_multiple_of(8);
        let Some([record, stack]) = self.take_blocks([RECORD_BYTES, stack_bytes]) else { return false };
        let thread = self.memory.place(record.start, Thread::default());
        thread.id.set(id);
        thread.role.set(role);
        thread.code.set(code);
        thread.frame.set(FRAME_LINK_BYTES);
        thread.stack.set(stack);
        let frame = thread.top_frame(self.memory);
        frame.set_link(Link { code: header.end_thread, frame: 0, dst: 0 });
        frame.set(0, id.0);
        log!(self.board, Debug, "thread {:#x} starts", id.0);
        self.record_start(id, hook == Hook::Run);
        self.enrol(thread);
        true
    }

    /// Pinned blocks of these sizes: all of them or none. It never collects.
    pub(super) fn take_blocks<const N: usize>(&mut self, sizes: [u32; N]) -> Option<[Block; N]> {
        let taken =
            sizes.map(|bytes| if bytes == 0 { Some(Block::default()) } else { self.heap.take_pinned(bytes) });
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
