//! Handlers, and the tables of them that the instruction table generates.
//!
//! Handlers end in calls that the optimiser turns into jumps. Were it to miss one, the stack would still
//! unwind whenever the fuel runs out.

mod steering;

pub use steering::run_to_access;

use super::cpu::{Cpu, FAR, FULL, Instruction, NEAR, SPREAD};
use crate::frames::{Cursor, Frame, Raise, Then};
use crate::tile::Tile;
use crate::worker::Worker;
use core::marker::PhantomData;
use rookery_abi::isa::{ENTRY, OPCODE_STRIDE, layout};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Stop {
    /// At an instruction that must run in full.
    Missed,
    /// At a safepoint.
    OutOfFuel,
    /// Where machine code can take over.
    AtEntry,
}

const OUT_OF_FUEL: u8 = Stop::OutOfFuel as u8;
const MISSED: u8 = Stop::Missed as u8;
const AT_ENTRY: u8 = Stop::AtEntry as u8;

/// Takes the code, frame, worker, [`Cpu::home`], fuel and table: as many as x86-64 passes in registers.
type Handler<B> = fn(Cursor, Frame, &mut Worker<B>, u32, i32, Table<Handlers<B>>) -> Stop;
type FullHandler<B> = fn(&mut Worker<B>, Cursor) -> Result<Then, Raise>;

#[repr(transparent)]
struct Handlers<B: 'static>(Handler<B>);

impl<B> Clone for Handlers<B> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<B> Copy for Handlers<B> {}

/// One `T` for each opcode.
struct Table<T>(*const T);

impl<T> Table<T> {
    #[inline(always)]
    fn entry(&self, pc: Cursor) -> &T {
        let scale = size_of::<T>() / usize::from(OPCODE_STRIDE);
        // SAFETY: the builder emits only opcodes of the table that this one is generated from.
        unsafe { &*self.0.byte_add(usize::from(*pc.read::<u16>()) * scale) }
    }
}

#[inline(always)]
fn next<B>(
    pc: Cursor,
    frame: Frame,
    worker: &mut Worker<B>,
    home: u32,
    fuel: i32,
    table: Table<Handlers<B>>,
) -> Stop {
    (table.entry(pc).0)(pc, frame, worker, home, fuel, table)
}

#[inline(never)]
fn handler<B: Board, I: Instruction, const TIER: u8>(
    pc: Cursor,
    frame: Frame,
    worker: &mut Worker<B>,
    home: u32,
    fuel: i32,
    table: Table<Handlers<B>>,
) -> Stop {
    let instruction = pc.read::<I>();
    let mut cpu = Cpu::<B, TIER> { pc, frame, worker, home };
    match instruction.execute(&mut cpu) {
        Ok(Then::Next) => {
            next(pc.past::<I>().offset(instruction.trailing_bytes()), frame, worker, home, fuel, table)
        }
        Ok(Then::Return) => next(cpu.pc, cpu.frame, worker, home, fuel, table),
        Ok(Then::Jump) => match fuel - 1 {
            fuel @ 0.. => next(cpu.pc, cpu.frame, worker, home, fuel, table),
            fuel => leave::<B, OUT_OF_FUEL>(cpu.pc, cpu.frame, worker, home, fuel, table),
        },
        Ok(Then::Retry) if const { TIER == SPREAD } => {
            handler::<B, I, FAR>(pc, frame, worker, home, fuel, table)
        }
        _ if const { TIER == NEAR && I::LAST_TIER >= FAR } => {
            handler::<B, I, FAR>(pc, frame, worker, home, fuel, table)
        }
        _ if const { TIER == FAR && I::LAST_TIER >= SPREAD } => {
            handler::<B, I, SPREAD>(pc, frame, worker, home, fuel, table)
        }
        _ => leave::<B, MISSED>(pc, frame, worker, home, fuel, table),
    }
}

#[inline(never)]
fn leave<B: Board, const STOP: u8>(
    pc: Cursor,
    frame: Frame,
    worker: &mut Worker<B>,
    _: u32,
    fuel: i32,
    _: Table<Handlers<B>>,
) -> Stop {
    save_position(worker.tile(), pc, frame);
    worker.tile().burn_down_to(fuel);
    // Seeing a constant here, the optimiser would have each caller return it, after a call and not a jump.
    core::hint::black_box(const { [Stop::Missed, Stop::OutOfFuel, Stop::AtEntry][STOP as usize] })
}

/// Ends a single instruction. Machine code knows where the thread then is.
fn end_step<B>(_: Cursor, _: Frame, _: &mut Worker<B>, _: u32, _: i32, _: Table<Handlers<B>>) -> Stop {
    Stop::AtEntry
}

fn full_handler<B: Board, I: Instruction>(worker: &mut Worker<B>, pc: Cursor) -> Result<Then, Raise> {
    let (instruction, thread) = (pc.read::<I>(), worker.tile().thread);
    let mut cpu = Cpu::<B, FULL> { pc, frame: worker.tile().frame(), home: home(worker.tile()), worker };
    let then = instruction.execute(&mut cpu)?;
    let following = thread.code.get() + size_of::<I>() as u32 + instruction.trailing_bytes() as u32;
    match then {
        Then::Next | Then::Yield => thread.code.set(following),
        Then::Block => thread.wakeup.update(|wakeup| wakeup.going_on_at(following)),
        Then::Jump | Then::Return => save_position(cpu.tile(), cpu.pc, cpu.frame),
        Then::Retry | Then::End => {}
    }
    Ok(then)
}

struct Tables<B>(PhantomData<B>);

const ENTRIES: usize = (ENTRY / OPCODE_STRIDE) as usize;

/// The rows, and again for instructions that are entries, unless those all go to `at_entry`.
const fn table<T: Copy>(rows: &[T], at_entry: Option<T>) -> [T; 2 * ENTRIES] {
    let (mut table, mut row) = ([rows[0]; 2 * ENTRIES], 0);
    while row < rows.len() {
        table[row] = rows[row];
        table[ENTRIES + row] = if let Some(handler) = at_entry { handler } else { rows[row] };
        row += 1;
    }
    table
}

macro_rules! define_tables {
    ($($(#[$doc:meta])* $name:ident { $($operand:ident: $kind:ident),* })*) => {
        impl<B: Board> Tables<B> {
            const ROWS: &[Handlers<B>] = &[$(Handlers(handler::<B, layout::$name, NEAR>)),*];
            const FAST: &[Handlers<B>] = &table(Self::ROWS, None);
            const TO_ENTRY: &[Handlers<B>] = &table(Self::ROWS, Some(Handlers(leave::<B, AT_ENTRY>)));
            const ONE: &[Handlers<B>] = &[Handlers(end_step); 2 * ENTRIES];
            const TRACING: &[Handlers<B>] = &table(&[$(
                Handlers(if layout::$name::TRACED { leave::<B, MISSED> } else { handler::<B, layout::$name, NEAR> })
            ),*], None);
            const IN_FULL: &[FullHandler<B>] = &table::<FullHandler<B>>(&[$(full_handler::<B, layout::$name>),*], None);
        }
    };
}
rookery_abi::instruction_table!(define_tables);

#[inline(always)]
pub fn run_fast<B: Board>(worker: &mut Worker<B>) -> Stop {
    let table = if worker.objects.observer.runs_in_full() { Tables::TRACING } else { Tables::FAST };
    start(worker, table, table)
}

/// Runs at least one instruction, and no further than the next entry.
#[inline(always)]
pub fn run_to_entry<B: Board>(worker: &mut Worker<B>) -> Stop {
    start(worker, Tables::FAST, Tables::TO_ENTRY)
}

/// Runs an instruction that does not jump. The thread's record is brought up to date only if that misses.
#[inline(always)]
pub fn run_one<B: Board>(worker: &mut Worker<B>, pc: Cursor, frame: Frame, fuel: i32) -> Stop {
    let home = home(worker.tile());
    (Table(Tables::FAST.as_ptr()).entry(pc).0)(pc, frame, worker, home, fuel, Table(Tables::ONE.as_ptr()))
}

#[inline(always)]
fn start<B: Board>(worker: &mut Worker<B>, first: &[Handlers<B>], rest: &[Handlers<B>]) -> Stop {
    let tile = worker.tile();
    let (pc, frame, home, fuel) = (pc(tile), tile.frame(), home(tile), tile.fuel);
    (Table(first.as_ptr()).entry(pc).0)(pc, frame, worker, home, fuel, Table(rest.as_ptr()))
}

#[inline(always)]
pub fn is_at_entry<B>(tile: &Tile<B>) -> bool {
    pc(tile).read::<u16>() & ENTRY != 0
}

#[inline(always)]
pub fn run_in_full<B: Board>(worker: &mut Worker<B>) -> Result<Then, Raise> {
    let pc = pc(worker.tile());
    Table(Tables::IN_FULL.as_ptr()).entry(pc)(worker, pc)
}

#[inline(always)]
fn home<B>(tile: &Tile<B>) -> u32 {
    Ref::heap(tile.core, 0).0
}

#[inline(always)]
fn pc<B>(tile: &Tile<B>) -> Cursor {
    Cursor(tile.program.pointer(tile.thread.code.get()))
}

#[inline(always)]
fn save_position<B>(tile: &Tile<B>, pc: Cursor, frame: Frame) {
    tile.move_to(tile.program.address_of(pc.0), frame);
}
