//! Running one instruction for machine code, which waits with its frame up to date.

use super::context::{context, follow_stack, lent_worker, starting_fuel};
use crate::frames::{Cursor, Frame, Ran, Then};
use crate::interpreter::{Stop, run_in_full, run_one};
use crate::worker::Worker;
use core::ptr::with_exposed_provenance_mut;
use rookery_kernel::Board;

/// Returns 0 if the fast tiers have missed. The fuel is in the interpreter's unit.
pub extern "C" fn step<B: Board>(pc: *const u8, frame: *mut u8, fuel: i32) -> Stop {
    run_one(lent_worker::<B>(), Cursor(pc), Frame(frame), fuel)
}

const _: () = assert!(Stop::Missed as u8 == 0);

/// Follows a miss. Returns whether machine code may go on, and above that its fuel.
pub extern "C" fn step_in_full<B: Board>() -> u64 {
    let worker: &mut Worker<B> = lent_worker();
    let ran = run_in_full(worker);
    let objects = &worker.objects;
    if matches!(ran, Ok(Then::Next)) && !objects.post.has_backlog() && !objects.observer.runs_in_full() {
        // A collection may have trimmed the stack.
        follow_stack(&objects.tile);
        return 1 | u64::from(starting_fuel(&objects.tile) as u32) << 32;
    }
    // SAFETY: `call_machine_code` has lent the place, and is waiting.
    unsafe { *with_exposed_provenance_mut::<Option<Ran>>(context().outcome as usize) = Some(ran) };
    0
}
