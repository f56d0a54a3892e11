//! Threads that wait for an int to change, on which the library builds barriers, queues and pools. One request
//! wakes any number of them, where `unpark` would take a round trip for each.

use crate::Manager;
use crate::queue::Queue;
use crate::records::{Id, Priority};
use crate::table::Key;
use crate::waiting::{Blocked, Reason, Word};
use rookery_abi::message::{Ticket, waking};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Manager<B> {
    /// No message has been handled since the word was read. A write that the read missed comes before its
    /// `WakeWord`, which this manager so has yet to handle.
    #[inline(always)]
    pub(crate) fn await_word(
        &mut self,
        cell: Ref,
        is_as_expected: bool,
        thread: Ref,
        timeout: u64,
        ticket: Ticket,
    ) {
        if !is_as_expected || self.is_interrupted(thread) || !self.records.has_room(3, Priority::Ordinary) {
            return self.reply(ticket, waking::PLAIN);
        }
        let records = &mut self.records;
        let word = self
            .words
            .find(records, cell)
            .unwrap_or_else(|| self.words.add(records, Word { key: Key::new(cell), waiters: Queue::EMPTY }));
        let waiter = self.add_blocked(thread, Reason::Awaiting(word), timeout, ticket);
        self.records[word].waiters = self.records[word].waiters.with(&mut self.records, waiter);
    }

    pub(crate) fn wake_word(&mut self, cell: Ref, count: u32) {
        let Some(word) = self.words.find(&mut self.records, cell) else { return };
        for _ in 0..count {
            let Some(waiter) = self.records[word].waiters.first else { return };
            let is_last = !self.leave_word(word, waiter);
            self.dismiss(waiter, waking::PLAIN);
            if is_last {
                return;
            }
        }
    }

    /// Returns whether others still wait.
    #[inline(always)]
    pub(crate) fn leave_word(&mut self, word: Id<Word>, waiter: Id<Blocked>) -> bool {
        let waiters = self.records[word].waiters.without(&mut self.records, waiter);
        self.records[word].waiters = waiters;
        if waiters.first.is_none() {
            self.words.remove(&mut self.records, word);
        }
        waiters.first.is_some()
    }
}
