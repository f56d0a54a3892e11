//! The worker's side of machine code: entering it, taking frames back from it, and serving it.
//!
//! ```text
//!                      at an instruction that is an entry
//!   interpreter -------------------------------------------> machine code ---+ a service
//!        ^                                                     |      ^------+
//!        +-- an exit, a step, or a call of a method that has no machine code
//! ```
//!
//! Outside this module a thread is always at an instruction of register code, with its frames up to date.

mod context;
mod services;

use crate::frames::Frame;
use crate::interpreter::{Stop, is_at_entry, run_to_entry};
use crate::stacks::{make_room, raise};
use crate::tile::Tile;
use crate::worker::Worker;
use context::{IS_RV32, Left, call_machine_code, context};
use rookery_abi::compiled::{BUCKET_BYTES, Entry, Exit, FUEL_SHIFT, Leaving, RED_ZONE_BYTES, Spill};
use rookery_abi::config::Engine;
use rookery_abi::program::{FRAME_LINK_BYTES, Table};
use rookery_kernel::Board;

pub use context::prepare;

/// The number of the machine register that holds a return address.
const RETURN_ADDRESS: usize = 1;

/// Traces and counts need to see each access, which only the interpreter shows them.
#[inline(always)]
pub fn may_run(worker: &Worker<impl Board>) -> bool {
    IS_RV32 && worker.objects.tile.config.engine == Engine::Native && !worker.objects.observer.runs_in_full()
}

/// Runs the tile's thread in machine code where there is some, and in the interpreter's fast tiers elsewhere.
#[inline(always)]
pub fn run(worker: &mut Worker<impl Board>) -> Stop {
    let mut is_entry = is_at_entry(worker.tile());
    loop {
        if is_entry && (worker.tile().fuel < 0 || !enter(worker)) {
            return Stop::OutOfFuel;
        }
        match run_to_entry(worker) {
            Stop::AtEntry => is_entry = true,
            stop => return stop,
        }
    }
}

/// Runs machine code until it leaves. False if that was for want of fuel.
#[inline(always)]
fn enter<B: Board>(worker: &mut Worker<B>) -> bool {
    let tile = worker.tile();
    let (thread, frame, entry) = (tile.thread, tile.frame(), find_entry(tile));
    context::follow_thread(tile);
    // One less, so that every run burns some.
    let fuel = (tile.fuel << FUEL_SHIFT) - 1;
    let Left { word, leaving, frame, fuel } = call_machine_code(worker, entry, frame, fuel);

    let tile = worker.tile();
    tile.burn_down_to((fuel >> FUEL_SHIFT).max(-1));
    let (mut code, mut bytes, mut is_safepoint) = (word, RED_ZONE_BYTES, false);
    if leaving == Leaving::Exit as u32 {
        let exit = write_back(tile, word, frame);
        (code, is_safepoint) = (exit.code(), exit.has(Exit::SAFEPOINT));
    } else if leaving == Leaving::Call as u32 {
        bytes = tile.program.frame_bytes(code).max(bytes);
    }
    thread.code.set(code);
    thread.frame.set(tile.memory.offset_of(frame.0) - thread.stack.get().start);
    if frame.above(bytes).0 > tile.stack_limit {
        find_room(worker);
    }
    !(is_safepoint && fuel < 0)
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

/// Brings the frame up to date from the registers that an exit has left in the context.
#[inline(always)]
fn write_back<B>(tile: &Tile<B>, pointer: u32, frame: Frame) -> Exit {
    let (exit, spills) = read_exit(tile, pointer, frame);
    for &Spill { machine_register, frame_register } in spills {
        frame.set(4 * u16::from(frame_register), context().registers[usize::from(machine_register) % 32]);
    }
    exit
}

/// Also completes the frame's link, so that the stack can be walked.
#[inline(always)]
fn read_exit<B>(&Tile { program, .. }: &Tile<B>, pointer: u32, frame: Frame) -> (Exit, &'static [Spill]) {
    let address = pointer - program.memory().address(0);
    let exit: Exit = *program.at(address);
    if exit.has(Exit::UNLINKED) {
        frame.below(FRAME_LINK_BYTES).set(0, context().registers[RETURN_ADDRESS]);
    }
    (exit, program.table(Table { start: address + size_of::<Exit>() as u32, count: exit.spills() }))
}

/// Machine code starts a frame before it knows whether all of that fits. If it cannot, the call overflows.
#[cold]
fn find_room(worker: &mut Worker<impl Board>) {
    let Tile { thread, program, .. } = *worker.tile();
    let (bytes, exhaustion) = (program.method_at(thread.code.get()).frame_bytes, thread.exhaustion.get());
    let Err(overflow) = make_room(worker, bytes.max(RED_ZONE_BYTES)) else { return };
    if thread.frame.get() + bytes <= thread.stack.get().bytes.saturating_sub(RED_ZONE_BYTES) {
        // It is safe where it is. The interpreter reports the overflow, if the thread goes deeper.
        return thread.exhaustion.set(exhaustion);
    }
    let link = worker.tile().frame().link();
    thread.frame.update(|frame| frame - u32::from(link.frame));
    thread.code.set(link.site());
    raise(worker, overflow);
}
