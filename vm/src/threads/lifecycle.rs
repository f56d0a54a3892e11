//! Starting and ending threads.

use super::monitors;
use crate::coherence::Objects;
use crate::collection::{collect_globally, join_if_ordered};
use crate::frames::Role;
use crate::heap::Claim;
use crate::observe::Trace;
use crate::post::own_ticket;
use crate::scheduler::Start;
use crate::worker::Worker;
use rookery_abi::message::{Ticket, ToManager, scheduler, verdict};
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::{Board, log};

/// Has some worker start a thread, unless none has room even after a global collection.
///
/// The thread's object is a root at every collection: either that worker has answered, or marking waits
/// until the placing manager has had the request, and all that it has sent has arrived.
pub fn spawn(worker: &mut Worker<impl Board>, thread: Ref, daemon: bool) -> Result<(), Shortage> {
    worker.objects.try_escape(thread)?;
    worker.objects.release();
    Trace(worker.tile()).action(Action::Spawn, thread);
    // Until the manager has counted the new thread, this one must keep the program alive in its place.
    if (daemon || worker.tile().thread.role.get() == Role::User) && worker.scheduler.use_promise() {
        let Objects { tile, post, .. } = &mut worker.objects;
        post.tell_scheduler(tile, ToManager::SpawnPromised { thread, daemon });
        return Ok(());
    }
    let (ticket, mut has_collected, mut afresh) = (own_ticket(worker.tile()), false, false);
    loop {
        let request = ToManager::Spawn { thread, daemon, afresh: core::mem::take(&mut afresh), ticket };
        worker.objects.tell(scheduler(&worker.objects.tile.config), request);
        match worker.await_answer() {
            verdict::ACCEPTED => return Ok(()),
            answer if answer as u32 == verdict::UNDER_WAY as u32 => {
                worker.scheduler.note_early_start((answer >> 32) as u32);
                return Ok(());
            }
            verdict::COLLECTING => join_if_ordered(worker),
            verdict::MANAGERS_FULL => return Err(Shortage::Records),
            verdict::WORKERS_FULL if has_collected => return Err(Shortage::Heap),
            verdict::WORKERS_FULL => {
                collect_globally(worker, true);
                (has_collected, afresh) = (true, true);
            }
            // The manager hears of a refusal too, and picks another worker.
            _ => {}
        }
    }
}

/// The other side of [`spawn`].
pub fn host(worker: &mut Worker<impl Board>, id: Ref, daemon: bool, eager: bool, ticket: Ticket) {
    let (core, placer) = (worker.tile().core, scheduler(&worker.tile().config));
    let role = if daemon { Role::Daemon } else { Role::User };
    let claim = if eager { Claim::Eager } else { Claim::Modest };
    let outcome = if worker.collector.tree().is_stopped() {
        worker.send(placer, ToManager::Ended { core, daemon, has_spare: false }.encode().as_slice());
        verdict::COLLECTING
    } else if worker.start_thread(Start { hook: Hook::Run, id, role, claim }) {
        verdict::ACCEPTED
    } else {
        worker.scheduler.note_refusal();
        worker.objects.tell(placer, ToManager::Refused { core, daemon, eager });
        verdict::REFUSED
    };
    worker.reply(ticket, outcome);
}

/// Even a worker that has stopped for a collection may do this, since it has yet to mark its roots.
pub fn host_in_spare(worker: &mut Worker<impl Board>, id: Ref, daemon: bool) {
    let role = if daemon { Role::Daemon } else { Role::User };
    let start = Start { hook: Hook::Run, id, role, claim: Claim::Modest };
    worker.scheduler.start_in_spare(&mut worker.objects.tile, &mut worker.objects.post, start);
}

/// Ends the running thread.
pub fn end(Worker { objects, scheduler, .. }: &mut Worker<impl Board>) {
    let thread = objects.tile.thread;
    // Only bytecode that javac did not write can end with monitors held.
    while let Some((_, held)) = thread.locks.iter(objects.tile.memory).next_back() {
        monitors::exit(objects, held.object()).ok();
    }
    objects.give_back_monitors(Some(thread));
    objects.release();
    let Objects { tile, heap, post, .. } = objects;
    log!(tile.board, Debug, "thread {:#x} ends", thread.id.get().0);
    Trace(tile).finish();
    let role = thread.role.get();
    scheduler.discard(tile, heap, thread);
    if role != Role::Internal {
        let has_spare = scheduler.renew_spare(tile, heap);
        post.tell_scheduler(
            tile,
            ToManager::Ended { core: tile.core, daemon: role == Role::Daemon, has_spare },
        );
    }
}
