//! One thread's turn on the core.

use crate::collection::collect;
use crate::collector::Collection;
use crate::engine::run_thread;
use crate::frames::{Pause, Thread};
use crate::stress::{Disturbance, Disturbances};
use crate::threads::{lifecycle, migrate, resume};
use crate::worker::Worker;
use rookery_kernel::Board;

/// How many cycles the core waits for a reply that should come soon.
const LINGER_CYCLES: u64 = 600;

#[inline(always)]
pub fn take_turn(worker: &mut Worker<impl Board>, thread: &'static Thread) {
    let objects = &mut worker.objects;
    if objects.cache().holds_unfrozen() && !core::ptr::eq(thread, objects.tile.thread) {
        objects.acquire();
    }
    objects.tile.thread = thread;
    objects.tile.update_stack_limit();
    thread.has_run.set(true);
    objects.observer.note_waking(&mut objects.tile);
    resume(worker);
    worker.objects.observer.begin_turn(&mut worker.objects.tile);
    let pause = loop {
        let pause = run_thread(worker);
        if worker.objects.observer.ends_turn(&mut worker.objects.tile, pause) {
            break pause;
        }
    };
    match pause {
        Pause::Preempted => {
            worker.serve_messages();
            if let Some(end) = worker.objects.take_pause()
                && worker.scheduler.ready(&mut worker.objects.post) == 0
                && !worker.collector.tree().is_ordered()
            {
                worker.await_message(Some(end));
            }
            worker.scheduler.preempt(&mut worker.objects.tile, &mut worker.objects.post, thread);
            if thread.is_cramped.get() {
                migrate::seek_room(worker, thread);
            }
            if !worker.tile().config.stress.is_empty() {
                disturb(worker);
            }
        }
        Pause::Ended => lifecycle::end(worker),
        Pause::Blocked if worker.scheduler.ready(&mut worker.objects.post) == 0 => {}
        Pause::Blocked => {
            if thread.wakeup.get().is_soon && worker.objects.post.woken().len() == 0 {
                let deadline = worker.tile().board.cycles() + LINGER_CYCLES;
                worker.await_message(Some(deadline));
            }
            worker.serve_messages();
        }
    }
}

#[cold]
fn disturb(worker: &mut Worker<impl Board>) {
    let mut now = worker.tile().board.cycles();
    for kind in Disturbances::wanted(worker.tile().config.stress) {
        let due = worker.disturbances.due(kind);
        if now >= due {
            if due != 0 {
                apply(worker, kind);
            }
            now = worker.disturbances.put_off(&mut worker.objects.tile, kind, now);
        }
    }
}

fn apply(worker: &mut Worker<impl Board>, kind: Disturbance) {
    let tile = worker.tile();
    match kind {
        Disturbance::Evict => worker.objects.acquire(),
        Disturbance::Migrate => {
            let to = tile.random.below(tile.config.workers());
            if to != tile.core {
                migrate::give_thread(worker, to, true);
            }
        }
        Disturbance::CollectLocally => {
            let kind = if tile.random.below(4) == 0 { Collection::Full } else { Collection::Quick };
            collect(worker, kind);
        }
        Disturbance::CollectGlobally => collect(worker, Collection::Global),
    }
}
