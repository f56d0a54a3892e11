//! Finding, with no atomics, whether one core alone has written to another's array. Its copies then have every write
//! but the home's, so it keeps them across an acquire, and readers may fetch them in place of the home's.
//!
//! ```text
//!            put one's name; see no mark; put the mark; see one's name
//!   nobody -------------------------------------------------------------> one core
//!     |                                                                      | another core writes,
//!     +---------------------------------------------> several <--------------+ or a manager does
//!        any other way: once the mark is there, put no name
//! ```
//!
//! That is Lamport's splitter, which at most one core passes. Any other writer wipes the name before its release
//! ends, and after the winner has put it. A loser's name may show for a moment, so a reader takes
//! only those copies whose core has seen its own name there.

use super::Cache;
use super::touches::Touches;
use crate::base::header::{TOUCHED, WRITER_HALF};
use crate::tile::Tile;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::{Board, Transfer};

/// Which cores but its home have written to an array.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Writers {
    #[default]
    Nobody,
    One(u32),
    Several,
}

impl Writers {
    /// A global collection leaves any bits in place of the name. They do no harm: it drops every copy, and each
    /// writer then looks again.
    #[inline(always)]
    pub fn in_state<B>(tile: &Tile<B>, state: u32) -> Writers {
        match (state >> 16).wrapping_sub(1) {
            _ if state & TOUCHED == 0 => Writers::Nobody,
            core if core < tile.config.workers() && has_sole_writers(tile) => Writers::One(core),
            _ => Writers::Several,
        }
    }
}

#[inline(always)]
fn has_sole_writers<B>(tile: &Tile<B>) -> bool {
    tile.config.mechanisms.contains(Mechanisms::SOLE_WRITERS)
}

/// Says that several have written, and waits for that to land. The mark must be there already.
pub fn wipe_name(tile: &mut Tile<impl Board>, array: Ref) {
    if has_sole_writers(tile) && !tile.has_fault(Fault::SecondWriterKeepsFirst) {
        put_name(tile, array, 0);
    }
}

fn put_name(tile: &mut Tile<impl Board>, array: Ref, name: u32) {
    let local = tile.plan.staging + WRITER_HALF % 4;
    tile.memory.set(local, name as u16);
    tile.board.put(Transfer { core: array.home(), remote: array.offset() + WRITER_HALF, local, bytes: 2 });
    tile.board.await_puts();
}

fn state_of(tile: &mut Tile<impl Board>, array: Ref) -> u32 {
    tile.peek(array.home(), array.offset() + STATE)
}

impl Cache {
    /// Goes with this core's first store to an array.
    #[inline(never)]
    pub(super) fn join_writers(&mut self, tile: &mut Tile<impl Board>, array: Ref) {
        if !has_sole_writers(tile) {
            return self.touches.add(tile, array);
        }
        let (mut state, alone) = (state_of(tile, array), Writers::One(tile.core));
        if state & TOUCHED == 0 {
            put_name(tile, array, tile.core + 1);
            let is_first = state_of(tile, array) & TOUCHED == 0;
            Touches::put_mark(tile, array);
            tile.board.await_puts();
            state = if is_first { state_of(tile, array) } else { !0 };
        }
        if Writers::in_state(tile, state) == alone {
            return self.written_alone.note(array);
        } else if state >> 16 != 0 {
            wipe_name(tile, array);
        }
        self.touches.note(array);
    }
}
