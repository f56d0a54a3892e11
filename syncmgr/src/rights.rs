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
use crate::loans::Loan;
use rookery_abi::access::Kind;
use rookery_abi::config::{MAX_CORES, Mechanisms};
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, Variable, verdict};
use rookery_abi::object::Ref;
use rookery_abi::tokens;
use rookery_kernel::{Board, Transfer};

const FEWEST_PLACES: u32 = 32;
/// The streak that first earns a cell. Each time that it must be taken back, the next is four times as long.
const FIRST_PATIENCE: u32 = 8;
const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Holders {
    #[default]
    Nobody,
    Readers,
    Owner,
    /// See [`Loan`].
    Home,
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
    loan: Loan,
    readers: [u32; MAX_CORES as usize / 32],
}

impl Place {
    /// Returns whether it is long enough.
    #[inline(always)]
    fn lengthen_streak(&mut self, core: u32) -> bool {
        self.streak = if core::mem::replace(&mut self.core, core) == core { self.streak + 1 } else { 0 };
        self.streak >= self.patience
    }
}

pub struct Rights {
    places: alloc::boxed::Box<[Place]>,
    /// Turns a hash into a place's number.
    shift: u32,
}

impl Rights {
    /// Enough that each worker can hold a right at some manager.
    fn count(workers: u32) -> u32 {
        (workers / 2).next_power_of_two().max(FEWEST_PLACES)
    }

    pub fn bytes(workers: u32) -> u32 {
        Rights::count(workers) * size_of::<Place>() as u32 + 256
    }

    pub fn new(workers: u32) -> Rights {
        let count = Rights::count(workers);
        Rights { places: alloc::vec![Place::default(); count as usize].into(), shift: 32 - count.ilog2() }
    }

    #[inline(always)]
    fn place(&mut self, cell: Ref) -> &mut Place {
        &mut self.places[(cell.0.wrapping_mul(0xCC9E_2D51) >> self.shift) as usize]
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
            && place.holders != Holders::Nobody
            && (may_write || place.holders != Holders::Readers)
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
        if core == cell.home() && place.core != core && place.core != NOBODY {
            place.loan.note_request();
        }
        if place.lengthen_streak(core) && acquires && place.holders == Holders::Nobody {
            self.give(cell, core, Holders::Owner);
        }
    }

    /// Follows the answer to such an access.
    #[inline(always)]
    pub(crate) fn renew_loan(&mut self, cell: Ref) {
        let place = self.rights.place(cell);
        if place.cell == cell
            && place.holders == Holders::Nobody
            && place.loan.renew()
            && self.config.mechanisms.contains(Mechanisms::LOANS)
        {
            self.give(cell, cell.home(), Holders::Home);
        }
    }

    /// Whether one core has asked for a monitor so often in a row that it may keep it. No variable has that cell.
    pub(crate) fn has_earned_monitor(&mut self, object: Ref, core: u32) -> bool {
        self.claim_place(object) && self.rights.place(object).lengthen_streak(core)
    }

    pub(crate) fn note_recall(&mut self, object: Ref) {
        let place = self.rights.place(object);
        if place.cell == object {
            (place.streak, place.patience) = (0, place.patience.saturating_mul(4));
        }
    }

    /// Several cores are at the cell at once.
    #[inline(always)]
    pub(crate) fn break_streak(&mut self, cell: Ref) {
        let place = self.rights.place(cell);
        if place.cell == cell {
            place.streak = 0;
            place.loan.end();
        }
    }

    #[cold]
    fn give(&mut self, cell: Ref, core: u32, holder: Holders) {
        // An owner's writes would not wake them.
        if self.watched.find(&mut self.records, cell).is_none() {
            let place = self.rights.place(cell);
            (place.holders, place.credit) = (holder, MAX_CORES);
            let loan = if holder == Holders::Home { tokens::OUTRIGHT } else { 0 };
            self.put_word(core, tokens::offset_of(cell), cell.0 & !loan | tokens::OWNED);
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
        (place.cell, place.core, place.streak, place.patience) = (cell, NOBODY, 0, FIRST_PATIENCE);
        place.loan = Loan::default();
        true
    }

    /// The owner sets its word before it looks at the token, so one of the two sees the other. Returns its count
    /// of the uses of loans.
    fn stop_owner(&mut self, cell: Ref, core: u32) -> u32 {
        if self.has_fault(Fault::AccessKeepsOwner) {
            return 0;
        }
        self.put_word(core, tokens::offset_of(cell), 0);
        loop {
            let words = self.read(Variable {
                object: Ref::heap(core, 0),
                offset: tokens::LOAN_USES,
                kind: Kind::I64,
            });
            if (words >> 32) as u32 != cell.0 {
                return words as u32;
            }
        }
    }

    /// Ends the rights of whichever cell has this one's place.
    #[cold]
    fn take_back(&mut self, rival: Ref) {
        let place = self.rights.place(rival);
        let (cell, core) = (place.cell, place.core);
        let (token, holders) = (tokens::offset_of(cell), core::mem::take(&mut place.holders));
        (place.streak, place.patience) = (0, place.patience.saturating_mul(4));
        if holders == Holders::Home {
            let uses = self.stop_owner(cell, cell.home());
            self.rights.place(cell).loan.note_uses(uses);
        } else if holders == Holders::Owner {
            self.stop_owner(cell, core);
        } else if let readers = core::mem::take(&mut place.readers)
            && !self.has_fault(Fault::WriteKeepsReaders)
        {
            for (first, bits) in (0..).step_by(32).zip(readers) {
                for bit in (0..32).take_while(|bit| bits >> bit != 0).filter(|bit| bits >> bit & 1 != 0) {
                    self.board.put(Transfer { core: first + bit, remote: token, local: self.zero, bytes: 4 });
                }
            }
            self.board.await_puts();
        }
    }
}
