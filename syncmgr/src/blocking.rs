//! Blocked threads: sleeping, parking, timeouts and interrupts.
//!
//! An interrupter sets the thread's flag and then tells every manager. A manager reads the flag both when a
//! thread asks to block and when it is told, so no interrupt is missed and a stale one wakes nobody.

use crate::records::{Id, Priority};
use crate::waiting::{Blocked, Reason};
use crate::{Alarm, Manager};
use rookery_abi::access::Kind;
use rookery_abi::message::{FOREVER, Ticket, Variable, thread_state, waking};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Manager<B> {
    pub(crate) fn sleep(&mut self, thread: Ref, timeout: u64, ticket: Ticket) {
        self.block(thread, Reason::Sleeping, timeout, ticket);
    }

    /// The permit lives in the thread's object, so that one never taken leaves no record here.
    pub(crate) fn park(&mut self, thread: Ref, permit: u32, timeout: u64, ticket: Ticket) {
        let permit = Variable { object: thread, offset: permit, kind: Kind::I32 };
        if self.read(permit) != 0 {
            self.write(permit, 0, None);
        } else if !self.is_interrupted(thread) && self.records.has_room(2, Priority::Ordinary) {
            self.add_blocked(thread, Reason::Parked, timeout, ticket);
            return;
        }
        self.reply(ticket, waking::PLAIN);
    }

    pub(crate) fn unpark(&mut self, thread: Ref, permit: u32, ticket: Ticket) {
        match self.blocked.find(&mut self.records, thread) {
            Some(parked) if self.records[parked].reason() == Reason::Parked => {
                self.end_blocking(parked, false)
            }
            _ => self.write(Variable { object: thread, offset: permit, kind: Kind::I32 }, 1, None),
        }
        self.reply(ticket, 0);
    }

    pub(crate) fn interrupt(&mut self, thread: Ref) {
        if let Some(blocked) = self.blocked.find(&mut self.records, thread)
            && !matches!(self.records[blocked].reason(), Reason::Entering { .. })
            && self.is_interrupted(thread)
        {
            self.end_blocking(blocked, true);
        }
    }

    pub(crate) fn state_of(&mut self, thread: Ref) -> u64 {
        match self.blocked.find(&mut self.records, thread).map(|blocked| self.records[blocked]) {
            None => thread_state::RUNNABLE,
            Some(blocked) if matches!(blocked.reason(), Reason::Entering { .. }) => thread_state::BLOCKED,
            Some(Blocked { timer: None, .. }) => thread_state::WAITING,
            Some(Blocked { timer: Some(_), .. }) => thread_state::TIMED_WAITING,
        }
    }

    /// Records that the thread is blocked, or answers it if it has been interrupted or there is no room.
    pub(crate) fn block(
        &mut self,
        thread: Ref,
        reason: Reason,
        timeout: u64,
        ticket: Ticket,
    ) -> Option<Id<Blocked>> {
        let is_interrupted = self.is_interrupted(thread);
        if is_interrupted || !self.records.has_room(1 + u32::from(timeout != FOREVER), Priority::Ordinary) {
            self.reply(ticket, if is_interrupted { waking::INTERRUPTED } else { waking::NO_ROOM });
            return None;
        }
        Some(self.add_blocked(thread, reason, timeout, ticket))
    }

    /// The caller has seen that there is room.
    #[inline(always)]
    pub(crate) fn add_blocked(
        &mut self,
        thread: Ref,
        reason: Reason,
        timeout: u64,
        ticket: Ticket,
    ) -> Id<Blocked> {
        let blocked = self.blocked.add(&mut self.records, Blocked::new(thread, reason, ticket));
        if timeout != FOREVER {
            self.records[blocked].timer = Some(self.set_alarm(timeout, Alarm::Thread(blocked)));
        }
        blocked
    }

    #[inline(always)]
    pub(crate) fn cancel_timeout(&mut self, blocked: Id<Blocked>) {
        if let Some(timer) = self.records[blocked].timer.take() {
            self.timers.cancel(&mut self.records, timer);
        }
    }

    /// Ends a wait, sleep or park by other means than `notify`.
    pub(crate) fn end_blocking(&mut self, blocked: Id<Blocked>, interrupted: bool) {
        match self.records[blocked].reason() {
            Reason::Waiting(monitor) => return self.abandon_wait(monitor, blocked, interrupted),
            Reason::Awaiting(word) => _ = self.leave_word(word, blocked),
            _ => {}
        }
        self.dismiss(blocked, if interrupted { waking::INTERRUPTED } else { waking::PLAIN });
    }

    /// Answers a thread that is in no queue.
    #[inline(always)]
    pub(crate) fn dismiss(&mut self, blocked: Id<Blocked>, answer: u64) {
        self.reply(self.records[blocked].ticket, answer);
        self.cancel_timeout(blocked);
        self.blocked.remove(&mut self.records, blocked);
    }
}
