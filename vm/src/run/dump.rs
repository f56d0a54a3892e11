//! What a core says when a run is stopped or interrupted: every thread, where it is, and its monitors.

use crate::coherence::Objects;
use crate::frames::{Role, Tenure, Thread};
use crate::observe::report_with_stack;
use crate::scheduler::Start;
use crate::worker::Worker;
use rookery_abi::message::event::{Activity, Event, MAX_ENTRIES};
use rookery_abi::natives::Hook;
use rookery_abi::object::{Ref, statics};
use rookery_kernel::{Board, MESSAGE_WORDS, log};

/// Long enough for the other cores, which stop at the same time, to write back.
const SETTLING_CYCLES: u64 = 200_000;

/// It may interrupt an instruction, so no Java code runs afterwards.
#[cold]
pub fn dump(worker: &mut Worker<impl Board>) -> ! {
    dump_then_settle(worker, |worker, settled| {
        worker.tile().board.wait(Some(settled));
        worker.tile().board.receive(&mut [0; MESSAGE_WORDS]);
    });
    worker.tile().board.retire()
}

/// Between turns, where a dump disturbs nothing.
#[cold]
pub fn heed_signal(worker: &mut Worker<impl Board>, is_dumped: bool) {
    worker.signal = None;
    if !is_dumped {
        dump_then_settle(worker, |worker, settled| worker.await_message(Some(settled)));
        worker.tile().board.report(Event::Resumed {});
    } else if worker.tile().core == 0 && !worker.start_thread(Start::internal(Hook::Signal, Ref::NULL)) {
        log!(worker.tile().board, Warn, "no room to start the shutdown hooks");
    }
}

/// `wait` lets some time pass, up to a deadline.
fn dump_then_settle<B: Board>(worker: &mut Worker<B>, wait: fn(&mut Worker<B>, u64)) {
    let objects = &mut worker.objects;
    objects.tile.board.report(Event::Stopping {});
    objects.observer.forget_objects();
    objects.observer.end_last_turn(&mut objects.tile);
    objects.release();
    let is_javas = |thread: &&Thread| thread.role.get() != Role::Internal;
    for thread in worker.scheduler.threads(&objects.tile).filter(is_javas) {
        if thread.wakeup.get().activity != Activity::Running && objects.tile.config.spans {
            objects.observer.report_blocked(&mut objects.tile, thread);
        }
        dump_thread(objects, thread, false);
    }
    // These have their replies, and the later word on a thread counts.
    for thread in objects.post.woken().iter(objects.tile.memory).filter(is_javas) {
        dump_thread(objects, thread, true);
    }
    objects.tile.board.report(Event::Dumped {});
    if !worker.scheduler.is_empty() {
        let settled = worker.tile().board.cycles() + SETTLING_CYCLES;
        while worker.tile().board.cycles() < settled {
            wait(worker, settled);
        }
        worker.objects.report_stale_copies();
    }
}

pub fn dump_thread(
    Objects { tile, observer, .. }: &mut Objects<impl Board>,
    record: &Thread,
    is_woken: bool,
) {
    let (thread, awaited) = (observer.name(tile, record), record.wakeup.get().activity);
    let (activity, subject) =
        if is_woken { Default::default() } else { (awaited, observer.awaited_by(tile, record)) };
    // The thread that initialises a class, or owns a lock of `java.util.concurrent`.
    let owner = Ref(match activity {
        _ if subject.is_statics => tile.word_of(subject.object, statics::STATUS) & !statics::AWAITED,
        Activity::Park | Activity::TimedPark => observer.field(tile, subject.object, "exclusiveOwnerThread"),
        _ => 0,
    });
    let daemon = record.role.get() == Role::Daemon;
    report_with_stack(tile, Event::Thread { thread, daemon, activity, subject, owner }, record);
    let mut last = Ref::NULL;
    for (index, (_, held)) in record.locks.iter(tile.memory).rev().enumerate() {
        // Deep recursion enters a monitor over and over.
        if index < MAX_ENTRIES || !held.is(Tenure::Reentered) && held.object() != last {
            last = held.object();
            let (monitor, is_entering) =
                (observer.subject(tile, last), index == 0 && awaited == Activity::Lock);
            tile.board.report(Event::Holds { thread, monitor, is_entering });
        }
    }
}
