//! One thread's turn on the core.

use crate::coherence::Objects;
use crate::collection::collect;
use crate::collector::Collection;
use crate::frames::{Pause, Thread};
use crate::interpreter::interpret;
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
    let pause = if objects.observer.is_on() {
        run_observed(worker)
    } else {
        resume(worker);
        interpret(worker)
    };
    match pause {
        Pause::Preempted => {
            worker.serve_messages();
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

/// Hands the engine its fuel in the portions that the observer asks for.
#[cold]
fn run_observed(worker: &mut Worker<impl Board>) -> Pause {
    worker.objects.observer.report_waking(&mut worker.objects.tile);
    resume(worker);
    worker.objects.observer.begin_turn(&mut worker.objects.tile);
    loop {
        let Objects { tile, observer, .. } = &mut worker.objects;
        let reserve = (tile.fuel.max(0) as u32).saturating_sub(observer.portion(tile)) as i32;
        let branches = tile.thread.branches.get();
        tile.fuel -= reserve;
        let pause = interpret(worker);
        let Objects { tile, observer, .. } = &mut worker.objects;
        let has_yielded = pause == Pause::Preempted && tile.fuel >= 0;
        tile.fuel += if has_yielded { 0 } else { reserve };
        observer.end_portion(tile, tile.thread.branches.get().wrapping_sub(branches));
        if pause != Pause::Preempted || has_yielded || tile.fuel < 0 {
            observer.end_turn(tile, pause != Pause::Preempted);
            return pause;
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
