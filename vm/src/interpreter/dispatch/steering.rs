//! Tables for a steered worker. They are those of a trace, but go on past accesses that no other thread can notice.

use super::{Handler, Handlers, MISSED, Stop, Table, Tables, handler, leave, start, table};
use crate::frames::{Cursor, Frame};
use crate::interpreter::cpu::{Instruction, NEAR};
use crate::worker::Worker;
use core::marker::PhantomData;
use rookery_abi::isa::{Opcode, layout};
use rookery_kernel::Board;

/// Where an instruction has the operand of this name; 0 if nowhere.
const fn offset_of(opcode: Opcode, name: &str) -> usize {
    let (operands, mut index) = (opcode.operands(), 0);
    while index < operands.len() {
        if operands[index].name.eq_ignore_ascii_case(name) {
            return operands[index].offset;
        }
        index += 1;
    }
    0
}

fn unless_shared<B: Board, I: Instruction, const HOLDER: usize>(
    pc: Cursor,
    frame: Frame,
    worker: &mut Worker<B>,
    home: u32,
    fuel: i32,
    table: Table<Handlers<B>>,
) -> Stop {
    if worker.objects.is_shared(frame.reference(*pc.offset(HOLDER as i32).read())) {
        return leave::<B, MISSED>(pc, frame, worker, home, fuel, table);
    }
    handler::<B, I, NEAR>(pc, frame, worker, home, fuel, table)
}

const fn row<B: Board, I: Instruction, const HOLDER: usize>(
    opcode: Opcode,
    passes_writes: bool,
) -> Handler<B> {
    if !I::TRACED {
        handler::<B, I, NEAR>
    } else if HOLDER != 0 && (passes_writes || offset_of(opcode, "value") == 0) {
        unless_shared::<B, I, HOLDER>
    } else {
        leave::<B, MISSED>
    }
}

struct Steering<B, const PASSES_WRITES: bool>(PhantomData<B>);

macro_rules! define_table {
    ($($(#[$doc:meta])* $name:ident { $($operand:ident: $kind:ident),* })*) => {
        impl<B: Board, const PASSES_WRITES: bool> Steering<B, PASSES_WRITES> {
            const TABLE: &[Handlers<B>] = &table(&[$(Handlers(
                row::<B, layout::$name, { offset_of(Opcode::$name, "object") + offset_of(Opcode::$name, "array") }>(
                    Opcode::$name,
                    PASSES_WRITES,
                )
            )),*], None);
        }
    };
}
rookery_abi::instruction_table!(define_table);

/// Runs no further than an access to a shared object or a class, unless that is the first instruction and
/// `passes_first`. A write to a private object stops it too, unless it `passes_writes`.
#[inline(always)]
pub fn run_to_access<B: Board>(worker: &mut Worker<B>, passes_first: bool, passes_writes: bool) -> Stop {
    let rest = if passes_writes { Steering::<B, true>::TABLE } else { Steering::<B, false>::TABLE };
    start(worker, if passes_first { Tables::FAST } else { rest }, rest)
}
