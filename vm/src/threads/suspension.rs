//! Blocking a thread on its own core. No manager keeps a record of it, so a million virtual threads can wait at once.
//!
//! Java anchors a thread, publishes its ticket and suspends it. Whoever takes the ticket away resumes it, once.
//!
//! ```text
//!   Free <--anchor--> Anchored --suspend--> Suspended, Alarmed
//!                      |  ^  ^------resume, timeout-----+
//!               resume v  | suspend, which returns at once
//!                     Resumed
//! ```

use crate::coherence::Objects;
use crate::frames::{Suspension, Then, Wakeup};
use crate::scheduler::trim_suspended;
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{FOREVER, ToWorker};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Keeps the running thread on this core, or lets it go. Returns its ticket.
pub fn anchor<B>(tile: &Tile<B>, is_anchored: bool) -> u32 {
    tile.thread.suspension.set(if is_anchored { Suspension::Anchored } else { Suspension::Free });
    Ref::heap(tile.core, tile.memory.offset_of_record(tile.thread)).0
}

/// It orders nothing: the ticket changes hands by atomics.
pub fn suspend(objects: &mut Objects<impl Board>, timeout: u64, is_sleep: bool, dst: u16) -> Then {
    let Objects { tile, heap, post, .. } = objects;
    let thread = tile.thread;
    if thread.suspension.replace(Suspension::Suspended) == Suspension::Resumed {
        thread.suspension.set(Suspension::Anchored);
        tile.frame().set(dst, 1u32);
        return Then::Next;
    }
    let activity = match timeout {
        _ if is_sleep => Activity::Sleep,
        FOREVER => Activity::Park,
        _ => Activity::TimedPark,
    };
    if timeout != FOREVER {
        let now = tile.board.cycles();
        post.alarms().set(tile.memory, thread, now, now.saturating_add(timeout));
        thread.suspension.set(Suspension::Alarmed);
    }
    tile.charge_for_synchronizing();
    thread.wakeup.set(Wakeup { activity, ..Wakeup::value(dst, false) });
    trim_suspended(tile, heap);
    Then::Block
}

pub fn resume_at(worker: &mut Worker<impl Board>, ticket: u32) {
    let (core, record) = (Ref(ticket).home(), Ref(ticket).offset());
    let Objects { tile, post, .. } = &mut worker.objects;
    if core == tile.core {
        post.resume(tile.memory, record);
    } else {
        worker.tell(core, ToWorker::Resume { record });
    }
}
