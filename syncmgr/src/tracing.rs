//! Reports the volatile accesses that this manager makes, for `rookery check`.

use crate::Manager;
use rookery_abi::message::{Ticket, Variable};
use rookery_abi::trace::{Action, Head, Manner};
use rookery_kernel::{Board, Stream};

impl<B: Board> Manager<B> {
    /// Comes after the get. `updates` says that a write for the same request comes next.
    #[inline(always)]
    pub(crate) fn record_read(&mut self, variable: Variable, value: u64, ticket: Ticket, updates: bool) {
        if self.config.trace {
            let manner = if updates { Manner::UPDATING } else { Manner::empty() };
            self.emit(Action::VolatileRead, variable, value, ticket.bits(), manner);
        }
    }

    /// Comes before the put. Without a ticket, the manager writes for itself.
    #[inline(always)]
    pub(crate) fn record_write(&mut self, variable: Variable, value: u64, ticket: Option<Ticket>) {
        if self.config.trace {
            self.emit(
                Action::VolatileWrite,
                variable,
                value,
                ticket.map_or(0, Ticket::bits),
                Manner::empty(),
            );
        }
    }

    #[inline(never)]
    fn emit(&mut self, action: Action, variable: Variable, value: u64, ticket: u32, manner: Manner) {
        let head =
            Head::new(action, self.board.core()).on(variable.object, variable.offset, 0).with(manner.bits());
        let data = &value.to_le_bytes()[..variable.kind.bytes() as usize];
        Head { thread: ticket, ..head }.emit_data(data, |record| self.board.write(Stream::Records, record));
    }
}
