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
use crate::blocking::{Blocked, Reason};
use alloc::collections::VecDeque;
use rookery_abi::faults::Fault;
use rookery_abi::message::Ticket;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Exists while a thread owns it or waits on it. The queues hold threads, whose tickets are in `blocked`.
#[derive(Default)]
pub struct Monitor {
    owned: bool,
    entrants: VecDeque<Ref>,
    waiters: VecDeque<Ref>,
}

impl Monitor {
    pub fn entrants(&self) -> impl Iterator<Item = Ref> {
        self.entrants.iter().copied()
    }
}

impl<B: Board> Manager<B> {
    /// Grants the monitor now or in turn. `interrupted` is the value of the reply.
    pub(crate) fn enter(&mut self, object: Ref, thread: Ref, ticket: Ticket, interrupted: bool) {
        let is_careless = self.has_fault(Fault::DoubleGrant);
        let monitor = self.monitors.entry(object).or_default();
        if monitor.owned && !is_careless {
            monitor.entrants.push_back(thread);
            self.blocked
                .insert(thread, Blocked { reason: Reason::Entering { interrupted }, ticket, timer: None });
        } else {
            monitor.owned = true;
            self.reply(ticket, interrupted.into());
        }
    }

    pub(crate) fn exit(&mut self, object: Ref) {
        let hashbrown::hash_map::Entry::Occupied(mut record) = self.monitors.entry(object) else {
            let is_injected = self.has_fault(Fault::EscapeForgetsLock) || self.has_fault(Fault::DoubleGrant);
            return assert!(is_injected, "exit from a monitor that nobody owns");
        };
        let monitor = record.get_mut();
        if let Some(next) = monitor.entrants.pop_front() {
            let Blocked { reason, ticket, .. } = self.blocked.remove(&next).expect("an entrant is blocked");
            self.reply(ticket, (reason == Reason::Entering { interrupted: true }).into());
        } else if monitor.waiters.is_empty() {
            record.remove();
        } else {
            monitor.owned = false;
        }
    }

    pub(crate) fn wait(&mut self, object: Ref, thread: Ref, timeout: u64, ticket: Ticket) {
        if self.block(thread, Reason::Waiting { object }, timeout, ticket) {
            self.monitors.entry(object).or_default().waiters.push_back(thread);
            self.exit(object);
        }
    }

    pub(crate) fn notify(&mut self, object: Ref, all: bool) {
        while let Some(thread) =
            self.monitors.get_mut(&object).and_then(|monitor| monitor.waiters.pop_front())
        {
            if self.blocked.get(&thread).is_some_and(|blocked| blocked.reason == Reason::Waiting { object }) {
                let ticket = self.unblock(thread).ticket;
                self.enter(object, thread, ticket, false);
            }
            if !all {
                break;
            }
        }
    }

    /// Takes a thread out of the wait set before any `notify` can pick it, and queues it for the monitor.
    pub(crate) fn stop_waiting(&mut self, object: Ref, thread: Ref, ticket: Ticket, interrupted: bool) {
        if !self.has_fault(Fault::SwallowedNotify)
            && let Some(monitor) = self.monitors.get_mut(&object)
            && let Some(place) = monitor.waiters.iter().position(|&waiter| waiter == thread)
        {
            monitor.waiters.remove(place);
        }
        self.enter(object, thread, ticket, interrupted);
    }
}
