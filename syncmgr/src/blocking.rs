//! Blocked threads: sleeping, parking, timeouts and interrupts.
//!
//! An interrupter sets the thread's flag and then tells every manager. A manager reads the flag both when a
//! thread asks to block and when it is told, so no interrupt is missed and a stale one wakes nobody.

use crate::monitors::Monitor;
use crate::queue::{Linked, Links};
use crate::records::{Id, Priority};
use crate::table::{Key, Keyed};
use crate::timers::Timer;
use crate::{Alarm, Manager};
use rookery_abi::access::Kind;
use rookery_abi::message::{FOREVER, Ticket, Variable, thread_state, waking};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Entering { interrupted: bool },
    Waiting(Id<Monitor>),
    Sleeping,
    Parked,
}

#[derive(Clone, Copy)]
pub struct Blocked {
    key: Key<Blocked>,
    links: Links<Blocked>,
    pub ticket: Ticket,
    /// A [`Reason`] in one word, which keeps every record small. No [`Id`] is under four.
    reason: u32,
    timer: Option<Id<Timer>>,
}

impl Blocked {
    #[inline(always)]
    pub fn new(thread: Ref, reason: Reason, ticket: Ticket) -> Blocked {
        let mut blocked =
            Blocked { key: Key::new(thread), links: Links::NONE, ticket, reason: 0, timer: None };
        blocked.set_reason(reason);
        blocked
    }

    pub fn thread(&self) -> Ref {
        self.key.reference
    }

    #[inline(always)]
    pub fn reason(&self) -> Reason {
        match (self.reason, Id::from_bits(self.reason)) {
            (4.., Some(monitor)) => Reason::Waiting(monitor),
            (3, _) => Reason::Parked,
            (2, _) => Reason::Sleeping,
            (word, _) => Reason::Entering { interrupted: word == 1 },
        }
    }

    #[inline(always)]
    pub fn set_reason(&mut self, reason: Reason) {
        self.reason = match reason {
            Reason::Waiting(monitor) => monitor.bits(),
            Reason::Parked => 3,
            Reason::Sleeping => 2,
            Reason::Entering { interrupted } => interrupted.into(),
        };
    }
}

impl Keyed for Blocked {
    fn key(&mut self) -> &mut Key<Blocked> {
        &mut self.key
    }
}

impl Linked for Blocked {
    fn links(&mut self) -> &mut Links<Blocked> {
        &mut self.links
    }
}

impl<B: Board> Manager<B> {
    pub(crate) fn sleep(&mut self, thread: Ref, timeout: u64, ticket: Ticket) {
        self.block(thread, Reason::Sleeping, timeout, ticket);
    }

    /// The permit lives in the thread's object, so that one never taken leaves no record here.
    pub(crate) fn park(&mut self, thread: Ref, permit: u32, timeout: u64, ticket: Ticket) {
        let permit = Variable { object: thread, offset: permit, kind: Kind::I32 };
        if self.read(permit) == 0 {
            self.block(thread, Reason::Parked, timeout, ticket);
        } else {
            self.write(permit, 0, None);
            self.reply(ticket, waking::PLAIN);
        }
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
        let blocked = self.blocked.add(&mut self.records, Blocked::new(thread, reason, ticket));
        if timeout != FOREVER {
            self.records[blocked].timer = Some(self.set_alarm(timeout, Alarm::Thread(blocked)));
        }
        Some(blocked)
    }

    pub(crate) fn cancel_timeout(&mut self, blocked: Id<Blocked>) {
        if let Some(timer) = self.records[blocked].timer.take() {
            self.timers.cancel(&mut self.records, timer);
        }
    }

    /// Ends a wait, sleep or park by other means than `notify`.
    pub(crate) fn end_blocking(&mut self, blocked: Id<Blocked>, interrupted: bool) {
        if let Reason::Waiting(monitor) = self.records[blocked].reason() {
            return self.abandon_wait(monitor, blocked, interrupted);
        }
        self.reply(
            self.records[blocked].ticket,
            if interrupted { waking::INTERRUPTED } else { waking::PLAIN },
        );
        self.cancel_timeout(blocked);
        self.blocked.remove(&mut self.records, blocked);
    }

    fn is_interrupted(&mut self, thread: Ref) -> bool {
        self.read(Variable { object: thread, offset: self.interrupt_flag, kind: Kind::I8 }) != 0
    }
}
