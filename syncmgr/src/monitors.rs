//! Monitors and their wait sets.
//!
//! ```text
//!            Enter               granted in order
//!   outside -------> entrants ---------------------> owner ---> outside
//!                       ^                              |  Exit
//!     notify, timeout   |                              | Wait
//!     or interrupt      +--------- waiters <-----------+
//! ```

use crate::Manager;
use crate::queue::Queue;
use crate::records::{Id, Priority};
use crate::table::Key;
use crate::waiting::{Blocked, Monitor, Reason};
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToWorker, waking};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Manager<B> {
    /// Grants the monitor now or in turn.
    #[inline(always)]
    pub(crate) fn enter(&mut self, object: Ref, thread: Ref, holds_many: bool, ticket: Ticket) {
        let found = self.monitors.find(&mut self.records, object);
        let has_room =
            self.records.has_room(1, if holds_many { Priority::Ordinary } else { Priority::Vital });
        let answer = match found.map(|monitor| (monitor, self.records[monitor].owner)) {
            Some((_, Some(owner))) if owner == thread => waking::REENTERED,
            Some((monitor, owner)) if owner.is_none() || self.has_fault(Fault::DoubleGrant) => {
                self.records[monitor].owner = Some(thread);
                waking::PLAIN
            }
            _ if !has_room => waking::NO_ROOM,
            Some((monitor, _)) => {
                let entrant = Blocked::new(thread, Reason::Entering { interrupted: false }, ticket);
                let entrant = self.blocked.add(&mut self.records, entrant);
                return self.queue_entrant(monitor, entrant);
            }
            None => {
                self.add_monitor(object, thread, None);
                waking::PLAIN
            }
        };
        self.reply(ticket, answer);
    }

    pub(crate) fn enter_again(&mut self, object: Ref, thread: Ref, ticket: Ticket) {
        if self.has_earned_monitor(object, ticket.core())
            && self.monitors.find(&mut self.records, object).is_none()
            && self.records.has_room(1, Priority::NewThread)
        {
            self.add_monitor(object, thread, Some(ticket.core() as u16));
            return self.reply(ticket, waking::KEPT);
        }
        self.enter(object, thread, false, ticket);
    }

    #[inline(always)]
    fn add_monitor(&mut self, object: Ref, owner: Ref, keeper: Option<u16>) {
        let (key, empty) = (Key::new(object), Queue::EMPTY);
        let monitor = Monitor { key, owner: Some(owner), keeper, entrants: empty, waiters: empty };
        self.monitors.add(&mut self.records, monitor);
    }

    #[inline(always)]
    pub(crate) fn exit(&mut self, object: Ref) {
        if let Some(monitor) = self.owned_monitor(object) {
            self.pass_on(monitor);
        }
    }

    pub(crate) fn wait(&mut self, object: Ref, thread: Ref, timeout: u64, ticket: Ticket) {
        let Some(monitor) = self.owned_monitor(object) else { return self.reply(ticket, waking::PLAIN) };
        if let Some(waiter) = self.block(thread, Reason::Waiting(monitor), timeout, ticket) {
            self.records[monitor].waiters = self.records[monitor].waiters.with(&mut self.records, waiter);
            self.pass_on(monitor);
        }
    }

    pub(crate) fn notify(&mut self, object: Ref, all: bool) {
        let Some(monitor) = self.owned_monitor(object) else { return };
        if self.swallows_notify.take_if(|&mut marked| marked == object).is_some() && !all {
            return;
        }
        while let Some(waiter) = self.records[monitor].waiters.first {
            self.stop_waiting(monitor, waiter, false);
            if !all {
                break;
            }
        }
    }

    /// Takes a thread out of the wait set before any `notify` can pick it, and queues it for the monitor.
    pub(crate) fn abandon_wait(&mut self, monitor: Id<Monitor>, waiter: Id<Blocked>, interrupted: bool) {
        if self.has_fault(Fault::SwallowedNotify) {
            self.swallows_notify = Some(self.records[monitor].key.reference);
        }
        self.stop_waiting(monitor, waiter, interrupted);
    }

    fn stop_waiting(&mut self, monitor: Id<Monitor>, waiter: Id<Blocked>, interrupted: bool) {
        self.records[monitor].waiters = self.records[monitor].waiters.without(&mut self.records, waiter);
        self.cancel_timeout(waiter);
        self.records[waiter].set_reason(Reason::Entering { interrupted });
        self.queue_entrant(monitor, waiter);
        if self.records[monitor].owner.is_none() {
            self.pass_on(monitor);
        }
    }

    #[inline(always)]
    fn queue_entrant(&mut self, monitor: Id<Monitor>, entrant: Id<Blocked>) {
        self.records[monitor].entrants = self.records[monitor].entrants.with(&mut self.records, entrant);
        if let Some(core) = self.records[monitor].keeper.take() {
            let object = self.records[monitor].key.reference;
            self.note_recall(object);
            self.send(core.into(), ToWorker::Recall { object });
        }
    }

    /// Gives the monitor to the first entrant, if there is one.
    #[inline(always)]
    fn pass_on(&mut self, monitor: Id<Monitor>) {
        let Monitor { entrants, waiters, .. } = self.records[monitor];
        if let Some(next) = entrants.first {
            let entrant = self.records[next];
            let interrupted = entrant.reason() == Reason::Entering { interrupted: true };
            self.reply(entrant.ticket, if interrupted { waking::INTERRUPTED } else { waking::PLAIN });
            self.records[monitor].entrants = entrants.without(&mut self.records, next);
            self.records[monitor].owner = Some(entrant.thread());
            self.blocked.remove(&mut self.records, next);
        } else if waiters.first.is_none() {
            self.monitors.remove(&mut self.records, monitor);
        } else {
            (self.records[monitor].owner, self.records[monitor].keeper) = (None, None);
        }
    }

    /// The monitor that the sender holds, which only an injected fault can have lost.
    #[inline(always)]
    fn owned_monitor(&mut self, object: Ref) -> Option<Id<Monitor>> {
        let monitor = self.monitors.find(&mut self.records, object);
        let is_injected = self.has_fault(Fault::EscapeForgetsLock) || self.has_fault(Fault::DoubleGrant);
        assert!(monitor.is_some() || is_injected, "a monitor that nobody owns was used");
        monitor
    }
}
