//! The context that machine code finds in the scratchpad, and the call into it.

use super::{services, steps};
use crate::frames::{Frame, Ran};
use crate::tile::Tile;
use crate::worker::Worker;
use core::ptr::{from_mut, from_ref, with_exposed_provenance_mut};
use rookery_abi::board::map;
use rookery_abi::compiled::{CONTEXT, Context, Entry, FUEL_SHIFT, RED_ZONE_BYTES};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Nothing in this module may run elsewhere.
pub const IS_RV32: bool = cfg!(target_arch = "riscv32");

/// Each use is brief, and none spans a call of machine code.
#[inline(always)]
pub fn context() -> &'static mut Context {
    if !IS_RV32 {
        unreachable!("only RV32 runs machine code");
    }
    // SAFETY: the linker script keeps these bytes for it, and any bytes are valid.
    unsafe { &mut *with_exposed_provenance_mut((map::SCRATCHPAD + CONTEXT) as usize) }
}

/// Fills in what never changes.
pub fn prepare<B: Board>(worker: &mut Worker<B>) {
    if !IS_RV32 {
        return;
    }
    let (objects, context) = (&worker.objects, context());
    let Tile { memory, plan, core, .. } = objects.tile;
    context.header = [0; 4];
    context.own = memory.address(plan.statics.start);
    context.home = Ref::heap(core, plan.statics.start).0;
    context.span = (1 << Ref::OFFSET_BITS) - plan.statics.start / 8;
    context.heap = from_ref(&objects.heap).expose_provenance() as u32;
    objects.cache().describe(memory, context);
    context.step = steps::step::<B> as *const () as u32;
    context.step_in_full = steps::step_in_full::<B> as *const () as u32;
    services::register::<B>(context);
}

#[inline(always)]
pub fn follow_stack<B>(tile: &Tile<B>) {
    let context = context();
    context.stack_limit = tile.stack_limit.expose_provenance() as u32;
    context.small_frame_limit = context.stack_limit - RED_ZONE_BYTES;
}

/// One less than the tile has, so that every run burns some.
#[inline(always)]
pub fn starting_fuel<B>(tile: &Tile<B>) -> i32 {
    (tile.fuel << FUEL_SHIFT) - 1
}

/// For the functions that machine code calls, each of which asks once.
#[inline(always)]
pub fn lent_worker<B>() -> &'static mut Worker<B> {
    // SAFETY: `call_machine_code` has lent the worker, and is waiting.
    unsafe { &mut *with_exposed_provenance_mut(context().worker as usize) }
}

/// What machine code returns.
pub struct Left {
    pub word: u32,
    pub leaving: u32,
    pub frame: Frame,
    pub fuel: i32,
}

/// Lends the worker to machine code, and a place for the end of a step after which that cannot go on.
#[inline(always)]
pub fn call_machine_code<B: Board>(worker: &mut Worker<B>, entry: Entry, outcome: &mut Option<Ran>) -> Left {
    let tile = &worker.objects.tile;
    let (routine, frame, fuel) =
        (tile.program.pointer(tile.program.header().machine_code.enter), tile.frame(), starting_fuel(tile));
    follow_stack(tile);
    let context = context();
    context.locks = from_ref(&tile.thread.locks).expose_provenance() as u32;
    context.thread = from_ref(&tile.thread.id).expose_provenance() as u32;
    context.worker = from_mut(worker).expose_provenance() as u32;
    context.outcome = from_mut(outcome).expose_provenance() as u32;
    call(routine, entry.pointer, frame, frame.above(entry.register.into()), fuel)
}

#[cfg(target_arch = "riscv32")]
#[inline(always)]
fn call(routine: *const u8, mut word: u32, frame: Frame, arguments: Frame, mut fuel: i32) -> Left {
    let (leaving, top);
    // SAFETY: the builder has made the routine and all that it leads to for this context and these frames. It
    // restores `sp`, `s0` and `s1`, and Rust uses neither `gp` nor `tp`.
    unsafe {
        core::arch::asm!(
            "jalr a4",
            in("a4") routine,
            inlateout("a0") word, inlateout("a1") frame.0 => leaving,
            inlateout("a2") arguments.0 => top, inlateout("a3") fuel,
            lateout("s2") _, lateout("s3") _, lateout("s4") _, lateout("s5") _, lateout("s6") _,
            lateout("s7") _, lateout("s8") _, lateout("s9") _, lateout("s10") _, lateout("s11") _,
            clobber_abi("C"),
        );
    }
    let leaving: *mut u8 = leaving;
    Left { word, leaving: leaving.addr() as u32, frame: Frame(top), fuel }
}

#[cfg(not(target_arch = "riscv32"))]
fn call(_: *const u8, _: u32, _: Frame, _: Frame, _: i32) -> Left {
    unreachable!("only RV32 runs machine code")
}
