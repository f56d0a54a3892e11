//! The stack of a thread on any core. Nobody records where a thread is, so each worker is asked in turn.

use crate::post::own_ticket;
use crate::worker::Worker;
use rookery_abi::message::{Ticket, ToWorker};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, Ref};
use rookery_kernel::{Board, Transfer};

/// Fills a new int array with a thread's code addresses, as far as they fit. False if no worker has the thread.
#[cold]
pub fn backtrace_of(worker: &mut Worker<impl Board>, thread: Ref, codes: Ref) -> bool {
    worker.objects.release();
    let (core, workers) = (worker.tile().core, worker.tile().config.workers());
    let is_found = write_trace(worker, thread, codes)
        || (1..workers).any(|step| {
            let ticket = own_ticket(worker.tile());
            worker.tell((core + step) % workers, ToWorker::Trace { thread, codes, ticket });
            worker.await_answer() != 0
        });
    worker.objects.acquire();
    is_found
}

#[cold]
pub fn answer(worker: &mut Worker<impl Board>, thread: Ref, codes: Ref, ticket: Ticket) {
    let is_here = write_trace(worker, thread, codes);
    worker.reply(ticket, is_here.into());
}

fn write_trace(worker: &mut Worker<impl Board>, thread: Ref, codes: Ref) -> bool {
    let tile = &mut worker.objects.tile;
    let Some(record) = worker.scheduler.threads(tile).find(|record| record.id.get() == thread) else {
        return false;
    };
    let mut sites = tile.sites(record);
    for index in 0..tile.word_of(codes, ARRAY_INLINE_LENGTH) {
        let Some(site) = sites.next(tile) else { break };
        let place = codes.offset() + ARRAY_ELEMENTS + 4 * index;
        if codes.home() == tile.core {
            tile.memory.set(place, site);
        } else {
            tile.memory.set(tile.plan.staging, site);
            tile.board.put(Transfer {
                core: codes.home(),
                remote: place,
                local: tile.plan.staging,
                bytes: 4,
            });
            tile.board.await_puts();
        }
    }
    true
}
