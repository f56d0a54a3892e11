//! The interpreter of register code.
//!
//! Each instruction is written once, against a [`Cpu`](cpu::Cpu) whose *tier* says how far it may reach. The
//! fast tiers become handlers that tail-call one another with the machine's state in registers; they change
//! nothing before they are sure to succeed. What they cannot finish runs in full.

mod cpu;
mod dispatch;
mod instructions;
mod reach;

use crate::frames::Ran;
use crate::worker::Worker;
use rookery_kernel::Board;

pub use dispatch::{Stop, is_at_entry, run_fast, run_in_full, run_one, run_to_access, run_to_entry};
pub use instructions::Computation;

/// What a full instruction costs, for a board that cannot count.
const INSTRUCTIONS_PER_STOP: u32 = 80;

/// Runs the tile's thread until an instruction has run in full, or else until its fuel is spent.
#[inline(always)]
pub fn run(worker: &mut Worker<impl Board>) -> Option<Ran> {
    let stop = run_fast(worker);
    finish(worker, stop)
}

#[inline(always)]
pub fn finish(worker: &mut Worker<impl Board>, stop: Stop) -> Option<Ran> {
    worker.tile().board.estimate(INSTRUCTIONS_PER_STOP);
    if stop == Stop::OutOfFuel { None } else { Some(run_in_full(worker)) }
}
