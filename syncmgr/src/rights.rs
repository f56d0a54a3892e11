//! The cores that use a volatile without asking: readers while nobody writes it, or the one core that does.
//!
//! ```text
//!           Share                                    a long streak of one core's accesses
//!   read <--------- nobody's (counting a streak) ------------------------------------------> owned
//!    |  ^ Share       ^      ^                                                                 |
//!    +--+             |      +-----------------------------------------------------------------+
//!    +----------------+         any request: zero the owner's token, and wait until it is not busy
//!      a write: zero each reader's token
//! ```
//!
//! A core takes no part in losing its right, so it may be asleep, computing or collecting. The table is small,
//! and a cell that cannot have a place is simply served here.

use crate::Manager;
use rookery_abi::config::{MAX_CORES, Mechanisms};
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, verdict};
use rookery_abi::object::Ref;
use rookery_abi::tokens;
use rookery_kernel::{Board, Transfer};

const PLACES: usize = 32;
/// The streak that first earns a cell. Each time that it must be taken back, the next is four times as long.
const FIRST_PATIENCE: u32 = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Holders {
    #[default]
    Nobody,
    Readers,
    Owner,
}

#[derive(Clone, Copy, Default)]
struct Place {
    cell: Ref,
    holders: Holders,
    /// The core of the latest accesses, how many they are, and how many make it the owner.
    core: u32,
    streak: u32,
    patience: u32,
    /// Each right given adds to it and each other cell turned away takes one, so a cell that nobody uses any
    /// more does not keep its place.
    credit: u32,
    readers: [u32; MAX_CORES as usize / 32],
}

/// It is boxed, so that the manager's other fields stay within reach of one load.
#[derive(Default)]
pub struct Rights(alloc::boxed::Box<[Place; PLACES]>);

impl Rights {
    pub const BYTES: u32 = size_of::<[Place; PLACES]>() as u32 + 256;

    #[inline(always)]
    fn place(&mut self, cell: Ref) -> &mut Place {
        &mut self.0[(cell.0.wrapping_mul(0xCC9E_2D51) >> (32 - PLACES.ilog2())) as usize]
    }
}

impl<B: Board> Manager<B> {
    pub(crate) fn share(&mut self, cell: Ref, ticket: Ticket) {
        if !self.claim_place(cell) {
            return self.reply(ticket, verdict::REFUSED);
        }
        self.before_access(cell, false);
        let (place, core) = (self.rights.place(cell), ticket.core());
        (place.holders, place.credit) = (Holders::Readers, (place.credit + FIRST_PATIENCE).min(MAX_CORES));
        place.readers[core as usize / 32] |= 1 << (core % 32);
        self.reply(ticket, verdict::ACCEPTED);
    }

    /// Takes back the rights that stand in the way of an access here, before anything is read.
    #[inline(always)]
    pub(crate) fn before_access(&mut self, cell: Ref, may_write: bool) {
        let place = self.rights.place(cell);
        if place.cell == cell
            && (place.holders == Holders::Owner || place.holders == Holders::Readers && may_write)
        {
            self.take_back(cell);
        }
    }

    /// Follows an access that was served alone, before its answer. Only one that `acquires` can make an owner.
    #[inline(always)]
    pub(crate) fn count_streak(&mut self, cell: Ref, core: u32, acquires: bool) {
        if !self.config.mechanisms.contains(Mechanisms::OWNERS) || !self.claim_place(cell) {
            return;
        }
        let place = self.rights.place(cell);
        place.streak = if core::mem::replace(&mut place.core, core) == core { place.streak + 1 } else { 0 };
        if place.streak >= place.patience && acquires && place.holders == Holders::Nobody {
            self.give(cell, core);
        }
    }

    /// Several cores are at the cell at once.
    #[inline(always)]
    pub(crate) fn break_streak(&mut self, cell: Ref) {
        let place = self.rights.place(cell);
        if place.cell == cell {
            place.streak = 0;
        }
    }

    #[cold]
    fn give(&mut self, cell: Ref, core: u32) {
        // An owner's writes would not wake them.
        if self.watched.find(&mut self.records, cell).is_none() {
            let place = self.rights.place(cell);
            (place.holders, place.credit) = (Holders::Owner, MAX_CORES);
            self.put_word(core, tokens::offset_of(cell), cell.0 | tokens::OWNED);
        }
    }

    #[inline(always)]
    fn claim_place(&mut self, cell: Ref) -> bool {
        let place = self.rights.place(cell);
        if place.cell == cell {
            return true;
        } else if place.credit > 0 {
            place.credit -= 1;
            return false;
        } else if place.holders != Holders::Nobody {
            self.take_back(cell);
        }
        let place = self.rights.place(cell);
        (place.cell, place.streak, place.patience) = (cell, 0, FIRST_PATIENCE);
        true
    }

    /// Ends the rights of whichever cell has this one's place.
    #[cold]
    fn take_back(&mut self, rival: Ref) {
        let place = self.rights.place(rival);
        let (Place { cell, core, .. }, readers) = (*place, core::mem::take(&mut place.readers));
        let (token, holders) = (tokens::offset_of(cell), core::mem::take(&mut place.holders));
        (place.streak, place.patience) = (0, place.patience.saturating_mul(4));
        if holders == Holders::Owner && !self.has_fault(Fault::AccessKeepsOwner) {
            // The owner sets its word before it looks at the token, so one of the two sees the other.
            self.put_word(core, token, 0);
            while self.get_word(core, tokens::BUSY) == cell.0 {}
        } else if !self.has_fault(Fault::WriteKeepsReaders) {
            for (first, bits) in (0..).step_by(32).zip(readers) {
                for bit in (0..32).take_while(|bit| bits >> bit != 0).filter(|bit| bits >> bit & 1 != 0) {
                    self.board.put(Transfer { core: first + bit, remote: token, local: self.zero, bytes: 4 });
                }
            }
            self.board.await_puts();
        }
    }
}
