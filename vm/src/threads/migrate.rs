//! Moving a ready thread to another core, between turns.

use crate::coherence::{Escaped, Objects};
use crate::frames::Thread;
use crate::post::own_ticket;
use crate::stress::Disturbance;
use crate::worker::Worker;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::{ToManager, ToWorker, verdict};
use rookery_kernel::{Board, log};

/// How many workers a cramped thread looks at.
const NEIGHBOURS: usize = 16;

/// Offers a waiting thread to a worker, which takes it if it is still idle or if this one insists.
pub fn give_thread(worker: &mut Worker<impl Board>, to: u32, insist: bool) -> bool {
    worker
        .scheduler
        .most_movable(&worker.objects.tile)
        .is_some_and(|thread| offer(worker, thread, to, insist))
}

/// Moves a waiting thread to an idle worker with most of its heap free, where its new objects are private
/// again and can die young.
#[cold]
pub fn seek_room(worker: &mut Worker<impl Board>, thread: &Thread) {
    thread.is_cramped.set(false);
    let (core, workers) = (worker.tile().core, worker.tile().config.workers());
    for to in (1..workers).take(NEIGHBOURS).map(|step| (core + step) % workers) {
        let Objects { tile, heap, .. } = &mut worker.objects;
        let is_roomy = tile.peek(to, tile.plan.free_bytes) > heap.capacity() / 2;
        if !thread.may_move() || is_roomy && offer(worker, thread, to, false) {
            return;
        }
    }
}

fn offer(worker: &mut Worker<impl Board>, thread: &Thread, to: u32, insist: bool) -> bool {
    let tile = &worker.objects.tile;
    worker.scheduler.dequeue(tile, thread);
    let request =
        ToWorker::Offer { record: tile.memory.offset_of_record(thread), insist, ticket: own_ticket(tile) };
    let is_taken = prepare_to_leave(&mut worker.objects, thread) && {
        worker.tell(to, request);
        worker.await_answer() == verdict::ACCEPTED
    };
    let Objects { tile, heap, post, .. } = &mut worker.objects;
    if is_taken {
        log!(tile.board, Info, "thread {:#x} moves to core {}", thread.id.get().0, to);
        worker.scheduler.discard(tile, heap, thread);
        tile.count(Counter::Migrations, 1);
        post.tell_scheduler(tile, ToManager::Moved { from: tile.core, to });
    } else {
        worker.scheduler.requeue(tile, thread);
    }
    is_taken
}

fn prepare_to_leave(objects: &mut Objects<impl Board>, thread: &Thread) -> bool {
    objects.give_back_monitors(Some(thread));
    let mut escaped = Escaped::default();
    thread.for_each_root(objects.tile.memory, objects.tile.program, |root| {
        objects.mark_escaped(root, &mut escaped)
    });
    if !objects.complete_escape(escaped, core::iter::once(thread)) {
        return false;
    }
    if !objects.tile.has_fault(Fault::MigrationWithoutWriteBack) {
        objects.release();
    }
    // What it says from its new core must not overtake what it said from here.
    for manager in objects.tile.config.manager_cores() {
        objects.ask(manager, ToManager::Ping { ticket: own_ticket(&objects.tile) });
    }
    true
}

/// The receiving side, while the giver waits.
pub fn adopt(worker: &mut Worker<impl Board>, from: u32, record: u32, insist: bool) -> u64 {
    let Worker { objects: Objects { tile, heap, post, .. }, scheduler, disturbances, .. } = worker;
    let was_empty = scheduler.is_empty();
    if !((insist || scheduler.is_idle(post)) && scheduler.adopt(tile, heap, post, from, record)) {
        return verdict::REFUSED;
    }
    if insist && was_empty {
        // On an idle core the next forced move is long overdue, so the thread would only pass through.
        let now = tile.board.cycles();
        disturbances.put_off(tile, Disturbance::Migrate, now);
    }
    verdict::ACCEPTED
}
