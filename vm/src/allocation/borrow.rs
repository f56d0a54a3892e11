//! Asking other workers for room.

use crate::base::header::Shape;
use crate::collection::{collect_globally, join_if_ordered};
use crate::post::own_ticket;
use crate::worker::Worker;
use rookery_abi::message::{ToWorker, verdict};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

pub fn leased_object(worker: &mut Worker<impl Board>, shape: Shape, bytes: u32) -> Option<Ref> {
    let object = loop {
        match worker.leases.take(shape, bytes) {
            Ok(object) => break object,
            Err(count) => {
                let run = lease(worker, shape, count)?;
                worker.leases.renew(shape, run);
            }
        }
    };
    worker.collector.pressure().note_placed(bytes);
    let tile = &mut worker.objects.tile;
    if worker.leases.is_cramping(|| tile.board.cycles()) {
        tile.thread.is_cramped.set(true);
    }
    Some(object)
}

/// Up to `count` objects, as the first and how many. Workers give up their own shares only when no other room
/// is left.
pub fn lease(worker: &mut Worker<impl Board>, shape: Shape, count: u32) -> Option<(Ref, u32)> {
    let bytes = worker.tile().bytes_of(shape);
    for desperate in [false, true] {
        while !worker.leases.is_hopeless(bytes, desperate) {
            if let Some(granted) = ask_lenders(worker, shape, count, desperate) {
                return Some(granted);
            } else if !desperate && worker.collector.pressure().is_due_before_crowding() {
                collect_globally(worker, false);
            } else {
                worker.leases.note_refused_by_all(bytes, desperate);
            }
        }
    }
    None
}

/// Asks each worker in turn, this one included.
fn ask_lenders(
    worker: &mut Worker<impl Board>,
    shape: Shape,
    count: u32,
    desperate: bool,
) -> Option<(Ref, u32)> {
    let Shape { class, length, .. } = shape;
    let (spread, ticket) = (shape.is_spread(), own_ticket(worker.tile()));
    let mut refusals = 0;
    while refusals < worker.tile().config.workers() {
        worker.tell(
            worker.leases.lender(),
            ToWorker::Lease { class, length, spread, count, desperate, ticket },
        );
        match worker.await_answer() {
            verdict::COLLECTING => join_if_ordered(worker),
            verdict::REFUSED => {
                refusals += 1;
                worker.leases.pass_to_next_lender();
            }
            granted => return Some((Ref(granted as u32), (granted >> 32) as u32)),
        }
    }
    None
}
