//! The worker's side of machine code: entering it, taking frames back from it, and serving it.
//!
//! ```text
//!                      at an instruction that is an entry
//!   interpreter -------------------------------------------> machine code ---+ a service, or a step
//!        ^                                                     |      ^------+
//!        +-- an exit, a call of a method that has no machine code, or a step that throws or blocks
//! ```
//!
//! Outside this module a thread is always at an instruction of register code, with its frames up to date.

mod context;
mod exits;
mod services;
mod steps;

use crate::frames::Ran;
use crate::interpreter::{Stop, finish, is_at_entry, run_fast, run_to_entry};
use crate::stacks::{make_room, raise};
use crate::tile::Tile;
use crate::worker::Worker;
use context::{IS_RV32, Left, call_machine_code};
use core::ops::ControlFlow::{self, Break, Continue};
use rookery_abi::compiled::{BUCKET_BYTES, Entry, Exit, FUEL_SHIFT, Leaving, RED_ZONE_BYTES};
use rookery_abi::config::Engine;
use rookery_kernel::Board;

pub use context::prepare;

/// Traces and counts need to see each access, which only the interpreter shows them.
#[inline(always)]
pub fn may_run(worker: &Worker<impl Board>) -> bool {
    IS_RV32 && worker.objects.tile.config.engine == Engine::Native && !worker.objects.observer.runs_in_full()
}

/// As [`crate::interpreter::run`], but in machine code where there is some.
#[inline(always)]
pub fn run(worker: &mut Worker<impl Board>) -> Option<Ran> {
    let mut is_entry = is_at_entry(worker.tile());
    let stop = loop {
        if is_entry {
            if worker.tile().fuel < 0 {
                return None;
            } else if !has_room(worker, RED_ZONE_BYTES) && !widen_stack(worker) {
                break run_fast(worker);
            } else if let Break(ran) = enter(worker) {
                return ran;
            }
        }
        match run_to_entry(worker) {
            Stop::AtEntry => is_entry = true,
            stop => break stop,
        }
    };
    finish(worker, stop)
}

/// Runs machine code until it leaves, and says whether the interpreter is to go on.
#[inline(always)]
fn enter<B: Board>(worker: &mut Worker<B>) -> ControlFlow<Option<Ran>> {
    let (entry, mut ran) = (find_entry(worker.tile()), None);
    let Left { word, leaving, frame, fuel } = call_machine_code(worker, entry, &mut ran);
    if leaving == Leaving::Step as u32 {
        return Break(ran);
    }
    let tile = worker.tile();
    tile.burn_down_to(fuel >> FUEL_SHIFT);
    if leaving == Leaving::Exit as u32 {
        let exit = exits::write_back(tile, word, frame);
        return if exit.has(Exit::SAFEPOINT) && fuel < 0 { Break(None) } else { Continue(()) };
    }
    tile.move_to(word, frame);
    let bytes = tile.program.frame_bytes(word);
    if !has_room(worker, bytes) {
        make_room_for_call(worker, bytes);
    }
    Continue(())
}

#[inline(always)]
fn find_entry<B>(&Tile { program, thread, .. }: &Tile<B>) -> Entry {
    let code = thread.code.get();
    let mut at = program.word(program.header().machine_code.buckets + code / BUCKET_BYTES * 4);
    while program.at::<Entry>(at).code != code as u16 {
        at += size_of::<Entry>() as u32;
    }
    *program.at(at)
}

#[inline(always)]
fn has_room(worker: &mut Worker<impl Board>, bytes: u32) -> bool {
    worker.tile().frame().above(bytes).0 <= worker.tile().stack_limit
}

/// Machine code checks a small frame as if it had the size of the red zone. If the stack cannot give it that, the
/// interpreter goes on, and reports the overflow if the thread goes deeper.
#[cold]
fn widen_stack(worker: &mut Worker<impl Board>) -> bool {
    let exhaustion = worker.tile().thread.exhaustion.get();
    let is_widened = make_room(worker, RED_ZONE_BYTES).is_ok();
    worker.tile().thread.exhaustion.set(exhaustion);
    is_widened
}

/// Machine code starts a callee's frame before it knows whether all of that fits. If it cannot, the call overflows.
#[cold]
fn make_room_for_call(worker: &mut Worker<impl Board>, bytes: u32) {
    if let Err(overflow) = make_room(worker, bytes) {
        let (thread, link) = (worker.tile().thread, worker.tile().frame().link());
        thread.frame.update(|frame| frame - u32::from(link.frame));
        thread.code.set(link.site());
        raise(worker, overflow);
    }
}
