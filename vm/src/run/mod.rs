//! A worker's life: boot, then turns and messages for ever.

pub mod dump;
mod handlers;
mod turns;

use crate::coherence::Objects;
use crate::collection;
use crate::compiled;
use crate::frames::Role;
use crate::heap::Claim;
use crate::observe::Trace;
use crate::scheduler::{Rest, Start};
use crate::threads::migrate::give_thread;
use crate::worker::Worker;
use rookery_abi::message::ToManager;
use rookery_abi::message::event::Event;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::{Board, log};

/// Runs Java threads for ever. Worker 0 starts the main thread once all the others are ready.
pub fn run<B: Board>(board: B) -> ! {
    let worker = &mut Worker::new(board);
    boot(worker);
    loop {
        collection::join_if_ordered(worker);
        let Worker { objects: Objects { tile, post, .. }, scheduler, collector, signal, .. } = worker;
        if !post.alarms().is_empty() {
            post.ring_alarms(tile);
        }
        if let Some(to) = scheduler.take_beneficiary() {
            donate(worker, to);
        } else if let Some(is_dumped) = *signal {
            dump::heed_signal(worker, is_dumped);
        } else if let Some(thread) = scheduler.next(tile, post) {
            turns::take_turn(worker, thread);
        } else if !collector.tree().is_ordered()
            && let Rest::Until(mut deadline) = scheduler.rest(tile, post)
        {
            if !post.alarms().is_empty() {
                deadline = deadline.into_iter().chain(post.alarms().next_turn()).min();
            }
            worker.await_message(deadline);
        }
    }
}

pub fn boot(worker: &mut Worker<impl Board>) {
    Trace(worker.tile()).forget();
    worker.objects.prepare_statics();
    compiled::prepare(worker);
    let Objects { tile, heap, .. } = &mut worker.objects;
    // The placing manager counts on this, from every worker but the first.
    if tile.core != 0 {
        worker.scheduler.renew_spare(tile, heap);
    }
    let bytes = heap.capacity();
    tile.memory.set(tile.plan.free_bytes, bytes);
    collection::report_booted(worker);
    let tile = worker.tile();
    log!(tile.board, Debug, "worker ready, with {} bytes of heap", bytes);
    if tile.core == 0 {
        if bytes < tile.config.heap_bytes {
            tile.board.report(Event::SmallHeap { bytes });
        }
        let main = Start { hook: Hook::Main, id: Ref::NULL, role: Role::User, claim: Claim::Vital };
        assert!(worker.start_thread(main), "the scratchpad is too small: raise --memory");
    }
}

#[cold]
fn donate(worker: &mut Worker<impl Board>, to: u32) {
    if worker.scheduler.ready(&mut worker.objects.post) < 2 || !give_thread(worker, to, false) {
        worker.objects.post.tell_scheduler(&mut worker.objects.tile, ToManager::Idle { core: to });
    }
}
