//! What a worker does for each request from another core.

use super::dump::dump;
use crate::base::header::Shape;
use crate::collection;
use crate::leases::lend;
use crate::post::Drain;
use crate::threads::{lifecycle, migrate, traces};
use crate::worker::{Serve, Worker};
use rookery_abi::message::{Ticket, ToWorker, verdict};
use rookery_kernel::Board;

impl<B: Board> Serve for Worker<B> {
    #[inline(never)]
    fn handle_request(&mut self) {
        match self.objects.post.request() {
            ToWorker::Dump {} => dump(self),
            ToWorker::Signal { is_dumped } => self.signal = Some(is_dumped),
            ToWorker::Reply { .. } | ToWorker::Resume { .. } => unreachable!("the post passes these on"),
            ToWorker::Run { thread, daemon, eager, ticket } => {
                lifecycle::host(self, thread, daemon, eager, ticket)
            }
            ToWorker::RunInSpare { thread, daemon } => lifecycle::host_in_spare(self, thread, daemon),
            ToWorker::Recall { object } => self.objects.give_back_monitor(object),
            ToWorker::Donate { to } => self.scheduler.note_beneficiary(to),
            ToWorker::Offer { record, insist, ticket } => {
                unless_collecting(self, ticket, |worker| {
                    migrate::adopt(worker, ticket.core(), record, insist)
                });
            }
            ToWorker::Lease { class, length, spread, count, desperate, ticket } => {
                let shape = if spread { Shape::spine(class, length) } else { Shape::array(class, length) };
                unless_collecting(self, ticket, |Worker { objects, .. }| {
                    lend(&mut objects.tile, &mut objects.heap, shape, count, desperate)
                });
            }
            ToWorker::Trace { thread, codes, ticket } => traces::answer(self, thread, codes, ticket),
            ToWorker::Collect { completed } => collection::begin(self, completed),
            ToWorker::Order { phase, value } => collection::take_order(self, phase, value),
            message @ (ToWorker::Report { .. } | ToWorker::Mark { .. } | ToWorker::Marked { .. }) => {
                self.collector.absorb(&message);
            }
        }
    }
}

fn unless_collecting<B: Board>(
    worker: &mut Worker<B>,
    ticket: Ticket,
    serve: impl FnOnce(&mut Worker<B>) -> u64,
) {
    let outcome = if worker.collector.tree().is_stopped() { verdict::COLLECTING } else { serve(worker) };
    worker.reply(ticket, outcome);
}
