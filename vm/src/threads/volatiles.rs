//! A thread's volatile, atomic and `Unsafe` accesses. One that only spins is put to sleep.

use super::blocking::prepare;
use crate::coherence::Objects;
use crate::frames::{Raise, Then, Wakeup};
use crate::observe::Trace;
use crate::tile::Tile;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::config::Engine;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{ToManager, Variable, manager_of};
use rookery_kernel::Board;

/// How much of the top of a spinning thread's stack must be unchanged.
const SPIN_STACK_BYTES: u32 = 192;
/// Machine code does this much more for its fuel, so a loop that burns little may still be working.
const NATIVE_BRANCHES_PER_FUEL: u32 = 3;

/// Any [`Operation`] at a byte offset. The result goes to register `dst`.
#[inline(always)]
pub fn access(
    objects: &mut Objects<impl Board>,
    at: Variable,
    operation: Operation,
    operands: [u64; 2],
    dst: u16,
) -> Result<Then, Raise> {
    if operation == Operation::Load
        && let Some(value) = objects.try_first_read(at)
    {
        objects.tile.frame().set(dst, value as u32);
        return Ok(Then::Next);
    }
    access_in_general(objects, at, operation, operands, dst)
}

#[inline(always)]
fn access_in_general(
    objects: &mut Objects<impl Board>,
    at: Variable,
    operation: Operation,
    operands: [u64; 2],
    dst: u16,
) -> Result<Then, Raise> {
    let (operands, thread) = (operands.map(|operand| at.kind.extend(operand)), objects.tile.thread);
    let result = if matches!(operation, Operation::PlainLoad | Operation::PlainStore)
        || !objects.is_shared(at.object)
    {
        objects.apply_plainly(at, operation, operands)?
    } else if operation == Operation::Load
        && let Some((seen, patience)) = spinning_on(&objects.tile, at)
    {
        objects.touch(at.object);
        objects.release();
        let ticket =
            prepare(&mut objects.tile, Activity::Watch, Wakeup::value(dst, at.kind == Kind::I64).acquiring());
        Trace(&mut objects.tile).request(at, ticket);
        objects.tell(
            manager_of(at.cell(), &objects.tile.config),
            ToManager::Watch { variable: at, seen, patience, ticket },
        );
        return Ok(Then::Block);
    } else {
        let result = objects.synchronize(at, operation, operands)?;
        if operation.writes() {
            thread.spin.note_write()
        } else {
            thread.spin.note_read(thread.code.get(), at.cell(), result)
        }
        result
    };
    if operation.reads() {
        objects.tile.frame().set_value(dst, operation.yields_long(at.kind), result);
    }
    Ok(if objects.must_pause() { Then::Yield } else { Then::Next })
}

/// References are not held back: a collection would not know of one in a late reply.
#[inline(always)]
fn spinning_on<B>(
    &Tile { thread, memory, program, config, .. }: &Tile<B>,
    at: Variable,
) -> Option<(u64, u32)> {
    let branches_per_fuel = if config.engine == Engine::Native { NATIVE_BRANCHES_PER_FUEL } else { 1 };
    let hash = || thread.hash_top_of_stack(memory, program, SPIN_STACK_BYTES);
    thread
        .spin
        .repetition(thread.code.get(), at.cell(), thread.branches.get().wrapping_mul(branches_per_fuel), hash)
        .filter(|_| at.kind != Kind::Ref)
}
