//! The cores that read a volatile from their own caches, because nobody has written it for a while.
//!
//! ```text
//!              Share                 Share
//!   unshared --------> one reader ----------> more readers
//!      ^                    |                      |
//!      +--------------------+----------------------+  a write, or a busier variable wants the place:
//!                                                     zero each reader's token by DMA, and wait for that
//! ```
//!
//! A reader takes no part in losing its right, so it may be asleep, busy or collecting.

use crate::Manager;
use rookery_abi::config::MAX_CORES;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, Variable, verdict};
use rookery_abi::object::Ref;
use rookery_kernel::{Board, Transfer};

const PLACES: usize = 32;

#[derive(Clone, Copy, Default)]
struct Shared {
    /// Null for none.
    cell: Ref,
    /// Where every reader keeps its token for this cell.
    token: u32,
    /// Each reader adds one and each refusal of another cell takes one, so a cell that nobody reads any more
    /// does not keep its place.
    credit: u32,
    readers: [u32; MAX_CORES as usize / 32],
}

/// It is boxed, so that the manager's other fields stay within reach of one load.
#[derive(Default)]
pub struct Readers(alloc::boxed::Box<[Shared; PLACES]>);

impl Readers {
    pub const BYTES: u32 = size_of::<[Shared; PLACES]>() as u32 + 256;

    #[inline(always)]
    fn place(&mut self, cell: Ref) -> &mut Shared {
        &mut self.0[(cell.0.wrapping_mul(0xCC9E_2D51) >> (32 - PLACES.ilog2())) as usize]
    }
}

impl<B: Board> Manager<B> {
    pub(crate) fn share(&mut self, cell: Ref, token: u32, ticket: Ticket) {
        let shared = self.readers.place(cell);
        if shared.cell != cell {
            if shared.credit > 0 {
                shared.credit -= 1;
                return self.reply(ticket, verdict::REFUSED);
            }
            self.revoke(cell);
        }
        let (shared, core) = (self.readers.place(cell), ticket.core());
        (shared.cell, shared.token, shared.credit) = (cell, token, (shared.credit + 1).min(MAX_CORES));
        shared.readers[core as usize / 32] |= 1 << (core % 32);
        self.reply(ticket, verdict::ACCEPTED);
    }

    /// Comes before every write.
    #[inline(always)]
    pub(crate) fn revoke_readers(&mut self, written: Variable) {
        let cell = written.cell();
        if self.readers.place(cell).cell == cell && !self.has_fault(Fault::WriteKeepsReaders) {
            self.revoke(cell);
        }
    }

    /// Empties the cell's place.
    #[cold]
    fn revoke(&mut self, cell: Ref) {
        let Shared { token, readers, .. } = core::mem::take(self.readers.place(cell));
        for (first, mut bits) in (0..).step_by(32).zip(readers) {
            let mut core = first;
            while bits != 0 {
                if bits & 1 != 0 {
                    self.board.put(Transfer { core, remote: token, local: self.zero, bytes: 4 });
                }
                (core, bits) = (core + 1, bits >> 1);
            }
        }
        self.board.await_puts();
    }
}
