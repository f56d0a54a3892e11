//! Sending, asking and answering.
//!
//! A core that waits for an answer goes on serving the others, so two may ask each other at once. It may be in
//! the middle of an instruction then, so no handler here collects, switches threads or asks anything itself.

use crate::Worker;
use crate::header::Shape;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, ToWorker, verdict};
use rookery_kernel::Board;

/// What handling a message costs, for a board that cannot count.
const MESSAGE_INSTRUCTIONS: u32 = 60;

impl<B: Board> Worker<B> {
    #[inline(always)]
    pub(crate) fn tell(&mut self, manager: u32, message: ToManager) {
        self.send(manager, message.encode().as_slice());
    }

    #[inline(always)]
    pub(crate) fn tell_worker(&mut self, worker: u32, message: ToWorker) {
        self.send(worker, message.encode().as_slice());
    }

    /// The ticket for [`Worker::ask`] and [`Worker::ask_worker`].
    pub(crate) fn own_ticket(&self) -> Ticket {
        Ticket::for_core(self.core)
    }

    #[inline(always)]
    pub(crate) fn ask(&mut self, manager: u32, request: ToManager) -> u64 {
        self.tell(manager, request);
        self.await_answer()
    }

    pub(crate) fn ask_worker(&mut self, worker: u32, request: ToWorker) -> u64 {
        self.tell_worker(worker, request);
        self.await_answer()
    }

    fn await_answer(&mut self) -> u64 {
        self.charge_for_synchronizing();
        loop {
            if let Some(value) = self.answer.take() {
                return value;
            }
            self.await_message(None);
        }
    }

    fn send(&mut self, to: u32, words: &[u32]) {
        self.board.estimate(MESSAGE_INSTRUCTIONS);
        while !self.board.try_send(to, words) {
            if !self.has_fault(Fault::SendWithoutDraining) {
                self.empty_mailbox();
            }
        }
    }

    /// Makes room for a core that may be trying to send here. What would need an answer is set aside.
    #[cold]
    fn empty_mailbox(&mut self) {
        while self.post.take_from_mailbox(&mut self.board) {
            match self.message() {
                ToWorker::Reply { .. }
                | ToWorker::Report { .. }
                | ToWorker::Mark { .. }
                | ToWorker::Marked { .. } => self.handle_message(),
                _ => self.post.set_aside(),
            }
        }
    }

    /// Handles every message that has arrived.
    pub(crate) fn serve_messages(&mut self) {
        while self.serve_message() {}
    }

    /// Handles one message, unless the deadline comes first.
    pub(crate) fn await_message(&mut self, deadline: Option<u64>) {
        if !self.post.has_backlog() {
            self.board.wait(deadline);
        }
        self.serve_message();
    }

    fn serve_message(&mut self) -> bool {
        if !self.post.take(&mut self.board) {
            return false;
        }
        self.board.estimate(MESSAGE_INSTRUCTIONS);
        // Nearly all are replies, which need not pay for the other handlers' registers.
        match ToWorker::decode(self.post.message()) {
            Some(ToWorker::Reply { ticket, value }) => self.take_reply(ticket, value),
            _ => self.handle_message(),
        }
        true
    }

    #[inline(always)]
    fn message(&self) -> ToWorker {
        ToWorker::decode(self.post.message()).expect("a well-formed message")
    }

    fn take_reply(&mut self, ticket: Ticket, value: u64) {
        match ticket.thread_record() {
            Some(record) => self.wake(self.memory.record(record), value),
            None => self.answer = Some(value),
        }
    }

    #[inline(never)]
    fn handle_message(&mut self) {
        match self.message() {
            ToWorker::Dump {} => self.dump(),
            ToWorker::Signal { is_dumped } => self.observer.signal = Some(is_dumped),
            ToWorker::Reply { ticket, value } => self.take_reply(ticket, value),
            ToWorker::Run { thread, daemon, eager, ticket } => {
                self.host_new_thread(thread, daemon, eager, ticket)
            }
            ToWorker::Donate { to } => self.scheduler.note_beneficiary(to),
            ToWorker::Offer { record, insist, ticket } => {
                let outcome = self.unless_collecting(|worker| worker.adopt(ticket.core(), record, insist));
                self.reply(ticket, outcome);
            }
            ToWorker::Lease { class, length, spread, count, desperate, ticket } => {
                let shape = if spread { Shape::spine(class, length) } else { Shape::array(class, length) };
                let outcome = self.unless_collecting(|worker| worker.lend(shape, count, desperate));
                self.reply(ticket, outcome);
            }
            ToWorker::Collect { completed } => self.begin_collection(completed),
            ToWorker::Order { phase, value } => self.take_order(phase, value),
            ToWorker::Report { value } => self.reports.add(value),
            ToWorker::Mark { from, batch } => self.take_marks(from, batch.as_slice()),
            ToWorker::Marked { count } => self.collector.exchange.acknowledged(count),
        }
    }

    fn unless_collecting(&mut self, serve: impl FnOnce(&mut Self) -> u64) -> u64 {
        if self.collector.is_stopped() { verdict::COLLECTING } else { serve(self) }
    }

    pub(crate) fn reply(&mut self, ticket: Ticket, value: u64) {
        self.tell_worker(ticket.core(), ToWorker::Reply { ticket, value });
    }

    pub(crate) fn tell_scheduler(&mut self, message: ToManager) {
        self.tell(rookery_abi::message::scheduler(&self.config), message);
    }
}
