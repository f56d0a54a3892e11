//! Reading the description of a place in machine code.

use super::context::context;
use crate::frames::Frame;
use crate::tile::Tile;
use rookery_abi::compiled::{Exit, Spill};
use rookery_abi::program::{FRAME_LINK_BYTES, Table};

/// The number of the machine register that holds a return address.
const RETURN_ADDRESS: usize = 1;

/// Moves the thread to the exit's instruction and completes its frame's link, so that its stack can be walked.
#[inline(always)]
pub fn stand_at<B>(tile: &Tile<B>, pointer: u32, frame: Frame) -> (Exit, &'static [Spill]) {
    let address = pointer - tile.program.memory().address(0);
    let exit: Exit = *tile.program.at(address);
    if exit.has(Exit::UNLINKED) {
        frame.below(FRAME_LINK_BYTES).set(0, context().registers[RETURN_ADDRESS]);
    }
    tile.move_to(exit.code(), frame);
    (exit, tile.program.table(Table { start: address + size_of::<Exit>() as u32, count: exit.spills() }))
}

/// The same, and brings the frame up to date from the registers in the context.
#[inline(always)]
pub fn write_back<B>(tile: &Tile<B>, pointer: u32, frame: Frame) -> Exit {
    let (exit, spills) = stand_at(tile, pointer, frame);
    for &Spill { machine_register, frame_register } in spills {
        frame.set(4 * u16::from(frame_register), context().registers[usize::from(machine_register) % 32]);
    }
    exit
}
