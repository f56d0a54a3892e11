//! Carrying out a collection, which needs every part of a worker.

mod global;

pub use global::{begin, collect_globally, join_if_ordered, report_booted, take_order};

use crate::coherence::{Escaped, Objects};
use crate::collector::Collection;
use crate::scheduler::{Start, trim_stack};
use crate::worker::Worker;
use rookery_abi::counters::Counter;
use rookery_abi::message::event::Activity;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::{Board, log};

/// Every reference that the caller needs must be a root.
#[inline(never)]
pub fn collect(worker: &mut Worker<impl Board>, kind: Collection) {
    if kind == Collection::Global {
        return collect_globally(worker, false);
    }
    let start = worker.tile().board.cycles();
    if kind == Collection::Full {
        trim_stacks(worker);
    }
    let Objects { tile, heap, post, .. } = &mut worker.objects;
    let threads = worker.scheduler.threads(tile);
    let freed = worker.collector.collect_locally(tile, heap, post, threads, kind == Collection::Full);
    log!(tile.board, Debug, "local collection: {} bytes freed, {} free", freed, heap.free());
    finish(worker, start, Activity::LocalCollection, [Counter::LocalCollections, Counter::LocalPauseCycles]);
}

fn trim_stacks(Worker { objects: Objects { tile, heap, .. }, scheduler, .. }: &mut Worker<impl Board>) {
    scheduler.threads(tile).for_each(|thread| trim_stack(tile, heap, thread));
}

fn finish(worker: &mut Worker<impl Board>, start: u64, activity: Activity, [count, cycles]: [Counter; 2]) {
    let Objects { tile, heap, post, observer, .. } = &mut worker.objects;
    let pause = tile.board.cycles() - start;
    tile.count(count, 1);
    tile.count(cycles, pause);
    tile.count_highest(Counter::LongestPause, pause);
    observer.end_span(tile, start, activity, Ref::NULL, 0);
    worker.scheduler.offer_room(tile, post, heap);
    deliver_cleared(worker);
}

/// Starts a thread that enqueues what was cleared. If there is no room, the next collection tries again.
fn deliver_cleared(worker: &mut Worker<impl Board>) {
    let Some(first) = worker.collector.cleared().next() else { return };
    // That thread shares them, and their queues, with whichever threads had them to themselves.
    let mut escaped = Escaped::default();
    worker.collector.cleared().for_each(|reference| worker.objects.mark_escaped(reference, &mut escaped));
    let owners = worker.scheduler.threads(&worker.objects.tile);
    if worker.objects.complete_escape(escaped, owners)
        && worker.start_thread(Start::internal(Hook::Cleared, first))
    {
        worker.collector.note_delivered();
    }
}
