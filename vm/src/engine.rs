//! Runs a thread in the chosen engine, and acts on how its instructions end.

use crate::compiled;
use crate::frames::{Pause, Then};
use crate::interpreter;
use crate::stacks::{raise, return_to_spilled};
use crate::worker::Worker;
use rookery_kernel::Board;

/// Runs the tile's thread until its fuel is spent, or it blocks or ends.
pub fn run_thread(worker: &mut Worker<impl Board>) -> Pause {
    loop {
        let ran = if compiled::may_run(worker) { compiled::run(worker) } else { interpreter::run(worker) };
        let Some(ran) = ran else { return Pause::Preempted };
        match ran {
            Ok(Then::Yield) => {
                worker.tile().fuel = 0;
                return Pause::Preempted;
            }
            Ok(Then::Block) => return Pause::Blocked,
            Ok(Then::End) if return_to_spilled(worker.tile()) => {}
            Ok(Then::End) => return Pause::Ended,
            // A loop may have no branch but one that keeps missing.
            Ok(Then::Jump) if worker.tile().fuel <= 0 => return Pause::Preempted,
            Ok(Then::Jump) => worker.tile().fuel -= 1,
            // What came while the instruction waited for a manager.
            Ok(_) if worker.objects.post.has_backlog() => worker.serve_messages(),
            Ok(_) => {}
            Err(cause) => raise(worker, cause),
        }
    }
}
