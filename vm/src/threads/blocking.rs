//! Threads that wait for a manager's reply, and waking them.

use crate::coherence::Objects;
use crate::frames::{Raise, Then, Wakeup};
use crate::post::own_ticket;
use crate::tile::Tile;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{FOREVER, Ticket, ToManager, Variable, manager_of, scheduler, thread_state};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Gives the ticket for the request that the running thread is about to block on.
#[inline]
pub(super) fn prepare(tile: &mut Tile<impl Board>, activity: Activity, wakeup: Wakeup) -> Ticket {
    tile.charge_for_synchronizing();
    tile.thread.wakeup.set(Wakeup { activity, ..wakeup });
    Ticket::for_thread(tile.core, tile.memory.offset_of_record(tile.thread))
}

/// Sleeping orders nothing, so it does not acquire. It releases only so that stores do not linger.
pub fn sleep(objects: &mut Objects<impl Board>, timeout: u64, dst: u16) -> Then {
    objects.release();
    let (thread, ticket) = (
        objects.tile.thread.id.get(),
        prepare(&mut objects.tile, Activity::Sleep, Wakeup::value(dst, false)),
    );
    objects.tell(manager_of(thread, &objects.tile.config), ToManager::Sleep { thread, timeout, ticket });
    Then::Block
}

pub fn park(objects: &mut Objects<impl Board>, permit: u32, timeout: u64) -> Then {
    objects.release();
    let activity = if timeout == FOREVER { Activity::Park } else { Activity::TimedPark };
    let (thread, ticket) =
        (objects.tile.thread.id.get(), prepare(&mut objects.tile, activity, Wakeup::default().acquiring()));
    objects
        .tell(manager_of(thread, &objects.tile.config), ToManager::Park { thread, permit, timeout, ticket });
    Then::Block
}

/// Blocks as `park` does, while an int has the value expected.
pub fn await_word(
    objects: &mut Objects<impl Board>,
    variable: Variable,
    expected: u32,
    timeout: u64,
) -> Result<Then, Raise> {
    objects.escape(variable.object)?;
    objects.release();
    let activity = if timeout == FOREVER { Activity::Park } else { Activity::TimedPark };
    let (thread, ticket) =
        (objects.tile.thread.id.get(), prepare(&mut objects.tile, activity, Wakeup::default().acquiring()));
    objects.tell(
        manager_of(variable.cell(), &objects.tile.config),
        ToManager::AwaitWord { variable, expected, thread, timeout, ticket },
    );
    Ok(Then::Block)
}

pub fn wake_word(objects: &mut Objects<impl Board>, variable: Variable, count: u32) {
    if objects.is_shared(variable.object) {
        objects.tell(
            manager_of(variable.cell(), &objects.tile.config),
            ToManager::WakeWord { cell: variable.cell(), count },
        );
    }
}

/// A thread whose object is private has not started.
pub fn unpark(objects: &mut Objects<impl Board>, thread: Ref, permit: u32) {
    if objects.is_shared(thread) {
        objects.release();
        let ticket = own_ticket(&objects.tile);
        objects.ask(manager_of(thread, &objects.tile.config), ToManager::Unpark { thread, permit, ticket });
    }
}

pub fn expect_interrupts(objects: &mut Objects<impl Board>, thread: Ref) {
    let request = ToManager::ExpectInterrupts { thread, ticket: own_ticket(&objects.tile) };
    objects.tile.config.manager_cores().for_each(|manager| _ = objects.ask(manager, request));
}

/// A waiting thread is known only to its monitor's manager, which could be any.
pub fn interrupt(objects: &mut Objects<impl Board>, thread: Ref) {
    if objects.is_shared(thread) {
        objects
            .tile
            .config
            .manager_cores()
            .for_each(|manager| objects.tell(manager, ToManager::Interrupt { thread }));
    }
}

pub fn state_of(objects: &mut Objects<impl Board>, thread: Ref) -> u64 {
    let request = ToManager::State { thread, ticket: own_ticket(&objects.tile) };
    let mut states = objects.tile.config.manager_cores().map(|manager| objects.ask(manager, request));
    states.find(|&state| state != thread_state::RUNNABLE).unwrap_or(thread_state::RUNNABLE)
}

pub fn await_last_thread(objects: &mut Objects<impl Board>) -> Then {
    objects.release();
    let ticket = prepare(&mut objects.tile, Activity::AwaitLast, Wakeup::default().acquiring());
    objects.tell(scheduler(&objects.tile.config), ToManager::AwaitLast { ticket });
    Then::Block
}
