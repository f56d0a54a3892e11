//! Starting threads. A worker keeps a *spare* stack, so a start that is given one cannot fail and need not wait.
//!
//! ```text
//!                       a core starts thread after thread
//!   none --> spare ---------------------------------------> promised
//!    ^  ^      | Spawn: answered here, not by the worker        | SpawnPromised: not answered at all
//!    |  +------+                                                |
//!    +----------------------------------------------------------+
//! ```
//!
//! A promise is for any spare, so it takes no worker away from other threads.

use crate::Manager;
use crate::records::Priority;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToWorker, verdict};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Manager<B> {
    /// Managers fill evenly, so this one's room stands for all. Refusing a thread here spares it a later
    /// refusal to let it block.
    pub(crate) fn spawn(&mut self, thread: Ref, daemon: bool, afresh: bool, ticket: Ticket) {
        if afresh {
            (0..self.config.workers()).for_each(|core| self.placement.roomy(core));
        }
        let has_room = self.records.has_room(0, Priority::NewThread);
        match has_room.then(|| self.placement.place(daemon)).flatten() {
            Some((worker, false))
                if self.config.mechanisms.contains(Mechanisms::EARLY_STARTS)
                    && self.placement.take_spare(worker) =>
            {
                let excess =
                    if self.has_fault(Fault::PromisesTooManyStarts) { self.config.workers() } else { 0 };
                let promises = self.placement.promise(ticket.core()) + excess;
                self.reply(ticket, u64::from(promises) << 32 | verdict::UNDER_WAY);
                self.send(worker, ToWorker::RunInSpare { thread, daemon });
            }
            Some((worker, eager)) => self.send(worker, ToWorker::Run { thread, daemon, eager, ticket }),
            None => self.reply(ticket, if has_room { verdict::WORKERS_FULL } else { verdict::MANAGERS_FULL }),
        }
    }

    pub(crate) fn spawn_promised(&mut self, thread: Ref, daemon: bool) {
        let worker = self.placement.keep_promise(daemon);
        self.send(worker, ToWorker::RunInSpare { thread, daemon });
    }
}
