//! The interpreter of register code.
//!
//! Each instruction is written once, against a [`Cpu`](cpu::Cpu) whose *tier* says how far it may reach. The
//! fast tiers become handlers that tail-call one another with the machine's state in registers; they change
//! nothing before they are sure to succeed. What they cannot finish comes back here and runs in full.

mod cpu;
mod dispatch;
mod instructions;
mod reach;

use crate::frames::{Pause, Then};
use crate::stacks::{raise, return_to_spilled};
use crate::worker::Worker;
use dispatch::{Stop, run_fast, run_in_full};
use rookery_kernel::Board;

/// What a unit of fuel and a full instruction cost, for a board that cannot count.
const INSTRUCTIONS_PER_FUEL: u32 = 60;
const INSTRUCTIONS_PER_STOP: u32 = 80;

/// Runs the tile's thread until its fuel is spent, or it blocks or ends.
pub fn interpret(worker: &mut Worker<impl Board>) -> Pause {
    loop {
        let fuel = worker.tile().fuel;
        let stop = run_fast(worker);
        let tile = worker.tile();
        let burnt = (fuel - tile.fuel) as u32;
        tile.thread.branches.update(|branches| branches.wrapping_add(burnt));
        tile.board.estimate(burnt * INSTRUCTIONS_PER_FUEL + INSTRUCTIONS_PER_STOP);
        if stop == Stop::OutOfFuel {
            return Pause::Preempted;
        }
        match run_in_full(worker) {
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
