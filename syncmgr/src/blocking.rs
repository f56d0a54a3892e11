//! Blocked threads: sleeping, parking, timeouts and interrupts.
//!
//! An interrupter sets the thread's flag and then tells every manager. A manager reads the flag both when a
//! thread asks to block and when it is told, so no interrupt is missed and a stale one wakes nobody.

use crate::Manager;
use crate::timers::{Alarm, Timer};
use rookery_abi::access::Kind;
use rookery_abi::message::{FOREVER, Ticket, Variable, thread_state};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Entering { interrupted: bool },
    Waiting { object: Ref },
    Sleeping,
    Parked,
}

#[derive(Clone, Copy)]
pub struct Blocked {
    pub reason: Reason,
    pub ticket: Ticket,
    pub timer: Option<Timer>,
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
            self.reply(ticket, 0);
        }
    }

    pub(crate) fn unpark(&mut self, thread: Ref, permit: u32, ticket: Ticket) {
        if self.blocked.get(&thread).is_some_and(|blocked| blocked.reason == Reason::Parked) {
            self.end_blocking(thread, false);
        } else {
            self.write(Variable { object: thread, offset: permit, kind: Kind::I32 }, 1, None);
        }
        self.reply(ticket, 0);
    }

    pub(crate) fn interrupt(&mut self, thread: Ref) {
        let interruptible = |blocked: &Blocked| !matches!(blocked.reason, Reason::Entering { .. });
        if self.blocked.get(&thread).is_some_and(interruptible) && self.is_interrupted(thread) {
            self.end_blocking(thread, true);
        }
    }

    pub(crate) fn state_of(&self, thread: Ref) -> u64 {
        match self.blocked.get(&thread) {
            None => thread_state::RUNNABLE,
            Some(Blocked { reason: Reason::Entering { .. }, .. }) => thread_state::BLOCKED,
            Some(Blocked { timer: None, .. }) => thread_state::WAITING,
            Some(Blocked { timer: Some(_), .. }) => thread_state::TIMED_WAITING,
        }
    }

    /// Records that the thread is blocked or, if it has been interrupted, answers it and returns false.
    pub(crate) fn block(&mut self, thread: Ref, reason: Reason, timeout: u64, ticket: Ticket) -> bool {
        if self.is_interrupted(thread) {
            self.reply(ticket, 1);
            return false;
        }
        let timer = (timeout != FOREVER)
            .then(|| self.timers.set(self.board.cycles().saturating_add(timeout), Alarm::Thread(thread)));
        self.blocked.insert(thread, Blocked { reason, ticket, timer });
        true
    }

    pub(crate) fn unblock(&mut self, thread: Ref) -> Blocked {
        let blocked = self.blocked.remove(&thread).expect("the thread is blocked");
        if let Some(timer) = blocked.timer {
            self.timers.cancel(timer);
        }
        blocked
    }

    /// Ends a wait, sleep or park by other means than `notify`.
    pub(crate) fn end_blocking(&mut self, thread: Ref, interrupted: bool) {
        let Blocked { reason, ticket, .. } = self.unblock(thread);
        match reason {
            Reason::Waiting { object } => self.stop_waiting(object, thread, ticket, interrupted),
            _ => self.reply(ticket, interrupted.into()),
        }
    }

    fn is_interrupted(&mut self, thread: Ref) -> bool {
        self.read(Variable { object: thread, offset: self.interrupt_flag, kind: Kind::I8 }) != 0
    }
}
