//! The worker's side of monitors: it counts re-entries, and goes to a manager only for escaped objects.

use super::blocking::prepare;
use crate::allocation::pinned_block;
use crate::coherence::Objects;
use crate::frames::{FEW_LOCKS, Held, Raise, Tenure, Then, Wakeup};
use crate::observe::Trace;
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_abi::faults::Fault;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{FOREVER, ToManager, manager_of, waking};
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::Board;

const FIRST_LOCKS_BYTES: u32 = 64;
/// What `Native::Wait` returns without the monitor.
const NOT_OWNER: u32 = 2;

pub fn enter(worker: &mut Worker<impl Board>, object: Ref) -> Result<Then, Raise> {
    let Tile { thread, memory, .. } = *worker.tile();
    if thread.locks.is_full() {
        grow_locks(worker)?;
    }
    let objects = &mut worker.objects;
    let tenure = match objects.tile.private(object) {
        Some(_) => Tenure::Private,
        None if objects.keeps_monitor(object) => {
            enter_kept(&mut objects.tile, object);
            return Ok(Then::Next);
        }
        None if thread.locks.iter(memory).rev().take(FEW_LOCKS).any(|(_, held)| held.object() == object) => {
            Tenure::Reentered
        }
        None => Tenure::Managed,
    };
    thread.locks.push(memory, Held::new(object, tenure));
    if tenure != Tenure::Managed {
        return Ok(Then::Next);
    }
    // The cache is dropped at the grant: until then, other threads of this core may refill it.
    let mut wakeup = Wakeup::default().soon().owning(object);
    if objects.tile.has_fault(Fault::InvalidateAtRequest) {
        objects.acquire();
    } else {
        wakeup = wakeup.acquiring();
    }
    let ticket = prepare(&mut objects.tile, Activity::Lock, wakeup);
    let (holds_many, thread, manager) =
        (thread.locks.are_many(), thread.id.get(), manager_of(object, &objects.tile.config));
    if !holds_many && objects.count_entry(object) {
        objects.tell(manager, ToManager::EnterAgain { object, thread, ticket });
    } else {
        objects.tell(manager, ToManager::Enter { object, thread, holds_many, ticket });
    }
    objects.await_grant();
    Ok(Then::Block)
}

/// An engine may push any entry to a kept monitor as a re-entry. This way lets a trace have its lock and unlock.
fn enter_kept(tile: &mut Tile<impl Board>, object: Ref) {
    let is_inside = holds(tile, object);
    let tenure = if is_inside || !tile.config.trace { Tenure::Reentered } else { Tenure::Managed };
    tile.thread.locks.push(tile.memory, Held::new(object, tenure));
    if !is_inside {
        Trace(tile).action(Action::Lock, object);
    }
}

/// Corrects the running thread's last entry, for a request that was not granted.
#[cold]
pub(super) fn revise_entry<B>(&Tile { thread, memory, .. }: &Tile<B>, object: Ref, reply: u64) {
    thread.locks.remove(memory, thread.locks.iter(memory).next_back().expect("the entry was made").0);
    if reply == waking::REENTERED {
        thread.locks.push(memory, Held::new(object, Tenure::Reentered));
    }
}

pub fn exit(objects: &mut Objects<impl Board>, object: Ref) -> Result<(), Raise> {
    let Tile { thread, memory, .. } = objects.tile;
    let (at, held) = thread.locks.find(memory, object).ok_or(Hook::IllegalMonitorState)?;
    thread.locks.remove(memory, at);
    if held.is(Tenure::Managed) && objects.keeps_monitor(object) {
        Trace(&mut objects.tile).action(Action::Unlock, object);
    } else if held.is(Tenure::Managed) {
        objects.release();
        Trace(&mut objects.tile).action(Action::Unlock, object);
        objects.tell(manager_of(object, &objects.tile.config), ToManager::Exit { object });
    }
    Ok(())
}

pub fn holds<B>(tile: &Tile<B>, object: Ref) -> bool {
    tile.thread.locks.find(tile.memory, object).is_some()
}

/// The thread's entries for the monitor stay as they are, since it comes back as the owner.
pub fn wait(objects: &mut Objects<impl Board>, object: Ref, timeout: u64, dst: u16) -> Result<Then, Raise> {
    if !holds(&objects.tile, object) {
        objects.tile.frame().set(dst, NOT_OWNER);
        return Ok(Then::Next);
    }
    // Managers keep the time and hear of interrupts, so even a private object needs one now.
    objects.escape(object)?;
    objects.give_back_monitor(object);
    objects.release();
    let tile = &mut objects.tile;
    Trace(tile).action(Action::Unlock, object);
    let activity = if timeout == FOREVER { Activity::Wait } else { Activity::TimedWait };
    let ticket = prepare(tile, activity, Wakeup::value(dst, false).acquiring().owning(object));
    let request = ToManager::Wait { object, thread: tile.thread.id.get(), timeout, ticket };
    objects.tell(manager_of(object, &objects.tile.config), request);
    Ok(Then::Block)
}

/// False without the monitor.
pub fn notify(objects: &mut Objects<impl Board>, object: Ref, all: bool) -> bool {
    let is_owner = holds(&objects.tile, object);
    if is_owner && objects.tile.private(object).is_none() {
        objects.tell(manager_of(object, &objects.tile.config), ToManager::Notify { object, all });
    }
    is_owner
}

#[cold]
pub fn grow_locks(worker: &mut Worker<impl Board>) -> Result<(), Raise> {
    let Tile { thread, memory, .. } = *worker.tile();
    let old = thread.locks.block();
    let block = pinned_block(worker, (2 * old.bytes).max(FIRST_LOCKS_BYTES))
        .ok_or_else(|| worker.tile().out_of_memory(Shortage::Heap))?;
    memory.copy_within(old.start, block.start, old.bytes);
    thread.locks.move_to(block);
    worker.objects.heap.release(old);
    Ok(())
}
