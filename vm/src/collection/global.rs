//! Collecting the whole machine, with every worker stopped and working. Managers take no part.
//!
//! Each phase is an order down the tree and a report back up it:
//!
//! ```text
//!   Stop    write back, drop every copy, clear the marks      reports whether to clear soft references,
//!                                                             and whether threads may be on their way
//!   Mark    trace from the roots, mailing remote references   reports once its share has gone quiet
//!   Sweep   clear weak references, free what is unmarked      reports its free and freed bytes
//!   Resume
//! ```

use crate::coherence::{Objects, own_statics};
use crate::collector::{Collector, Totals};
use crate::observe::Trace;
use crate::post::own_ticket;
use crate::stress::Disturbance;
use crate::worker::Worker;
use rookery_abi::counters::Counter;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{Phase, ToManager, ToWorker, scheduler};
use rookery_abi::object::Ref;
use rookery_kernel::{Board, log};

/// Every reference that the caller needs must be a root.
pub fn collect_globally(worker: &mut Worker<impl Board>, clear_soft: bool) {
    if !worker.collector.tree().is_ordered() {
        let completed = worker.collector.tree().begun();
        worker.tell(0, ToWorker::Collect { completed });
        wait_for(worker, |collector| collector.tree().is_ordered().then_some(()));
    }
    take_part(worker, clear_soft);
}

#[inline]
pub fn join_if_ordered(worker: &mut Worker<impl Board>) {
    if worker.collector.tree().is_ordered() {
        take_part(worker, false);
    }
}

/// On worker 0. Requests that were made during the same lull share one collection.
pub fn begin(worker: &mut Worker<impl Board>, completed: u32) {
    if worker.collector.tree().begun() == completed {
        take_order(worker, Phase::Stop, 0);
    }
}

pub fn take_order(worker: &mut Worker<impl Board>, phase: Phase, value: u64) {
    worker.collector.tree().note_order(phase, value);
    if phase == Phase::Stop {
        worker.tile().fuel = 0;
    }
    worker.collector.tree().children().for_each(|child| worker.tell(child, ToWorker::Order { phase, value }));
}

/// No Java code may run until every core has prepared the statics that live on it.
pub fn report_booted(worker: &mut Worker<impl Board>) {
    report(worker, 0);
}

#[inline(never)]
fn take_part(worker: &mut Worker<impl Board>, clear_soft: bool) {
    let start = worker.tile().board.cycles();
    stop(worker);
    let has_started_early = worker.scheduler.take_early_starts();
    if has_started_early {
        ping_placer(worker);
    }
    let wishes =
        finish_phase(worker, u64::from(has_started_early) << 32 | u64::from(clear_soft), Phase::Mark);
    if wishes >> 32 != 0 {
        // The answer follows any thread that is still on its way here.
        ping_placer(worker);
    }
    mark_roots(worker, wishes as u32 != 0);
    wait_for(worker, |collector| collector.has_been_quiet().then_some(()));
    finish_phase(worker, 0, Phase::Sweep);
    let own = sweep(worker);
    let machine = Totals::unpack(finish_phase(worker, own.pack(), Phase::Resume));

    let Objects { tile, heap, .. } = &mut worker.objects;
    log!(tile.board, Info, "global collection: {} bytes freed, {} free", own.freed, own.free);
    worker.collector.pressure().after_global(heap, own.freed as u32, machine);
    if !tile.config.stress.is_empty() {
        worker.disturbances.put_off(tile, Disturbance::CollectGlobally, start);
    }
    super::finish(
        worker,
        start,
        Activity::GlobalCollection,
        [Counter::GlobalCollections, Counter::GlobalPauseCycles],
    );
}

fn ping_placer(worker: &mut Worker<impl Board>) {
    let (placer, ticket) = (scheduler(&worker.tile().config), own_ticket(worker.tile()));
    worker.send(placer, ToManager::Ping { ticket }.encode().as_slice());
    worker.await_answer();
}

fn stop(worker: &mut Worker<impl Board>) {
    worker.collector.tree().enter(Phase::Stop);
    worker.objects.forget_all();
    worker.leases.abandon();
    super::trim_stacks(worker);
    worker.collector.unmark_all(&mut worker.objects.heap, worker.scheduler.blocks(&worker.objects.tile));
}

fn mark_roots(
    Worker { objects: Objects { tile, post, .. }, collector, scheduler, .. }: &mut Worker<impl Board>,
    clear_soft: bool,
) {
    for (class, block) in own_statics(tile) {
        for field in tile.program.table::<u32>(tile.program.class(class).static_references) {
            collector.mark::<true>(tile, post, Ref(tile.memory.word(block + field)));
        }
    }
    collector.pressure().note_threads(scheduler.threads(tile).count(), tile.config.workers());
    collector.mark_roots(tile, post, scheduler.threads(tile), clear_soft);
}

fn sweep(Worker { objects: Objects { tile, heap, .. }, collector, .. }: &mut Worker<impl Board>) -> Totals {
    collector.clear_dead_referents::<true>(tile);
    if tile.config.trace {
        Trace(tile).forget();
        heap.for_each_unmarked(|block| Trace(tile).free(block));
    }
    let freed = collector.sweep(tile, heap).into();
    Totals { free: heap.free().into(), freed, soft_keepers: collector.kept_soft().into() }
}

/// Reports this core's part of a phase, and starts on the next. Returns the machine's total, which comes
/// with that order.
fn finish_phase(worker: &mut Worker<impl Board>, own: u64, next: Phase) -> u64 {
    if let Some(total) = report(worker, own) {
        take_order(worker, next, total);
    }
    let total = wait_for(worker, |collector| collector.tree().take_order());
    worker.collector.tree().enter(next);
    total
}

/// Passes up the sum of `own` and the children's reports. The root gets the total.
fn report(worker: &mut Worker<impl Board>, own: u64) -> Option<u64> {
    let value = own + wait_for(worker, |collector| collector.tree().take_reports());
    let Some(parent) = worker.collector.tree().parent() else { return Some(value) };
    worker.tell(parent, ToWorker::Report { value });
    None
}

fn wait_for<T>(worker: &mut Worker<impl Board>, outcome: impl Fn(&mut Collector) -> Option<T>) -> T {
    loop {
        while worker.collector.tree().is_marking()
            && worker.collector.mark_some(&mut worker.objects.tile, &mut worker.objects.post)
        {
            worker.serve_messages();
        }
        if let Some(outcome) = outcome(&mut worker.collector) {
            return outcome;
        }
        worker.await_message(None);
    }
}
