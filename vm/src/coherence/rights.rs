//! Using a volatile with no manager and no acquire, while a token says that there is nothing new to learn.
//! `syncmgr/src/rights.rs` is the other side.
//!
//! ```text
//!              the same value again and again: ask, acquire
//!   no token ------------------------------------------------> reader: reads its copy
//!    ^  ^  \---------------------------------------------------> owner: also changes it, and writes through
//!    |  |      its manager sees a long streak of accesses          |        |
//!    +--+----------------------------------------------------------+--------+
//!              the manager zeroes the token before another core's write, or the owner's rival's read
//! ```
//!
//! A reader tests its token after the read, so it never takes a changed value without an acquire. An owner
//! marks itself busy before the test, and the manager waits for that to end.

use super::Objects;
use crate::cache::Purpose;
use crate::observe::Trace;
use crate::post::own_ticket;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::faults::Fault;
use rookery_abi::message::{ToManager, Variable, manager_of, verdict};
use rookery_abi::object::Ref;
use rookery_abi::tokens;
use rookery_kernel::{Board, Transfer};

impl<B: Board> Objects<B> {
    /// Whether [`Objects::by_right`] is worth preparing for.
    #[inline(always)]
    pub fn has_right(&self, cell: Ref, operation: Operation) -> bool {
        let token = self.tile.memory.latest_word(tokens::offset_of(cell));
        token | if operation.writes() { tokens::OUTRIGHT } else { tokens::OWNED } == cell.0 | tokens::OWNED
    }

    /// Makes the access, unless the right has gone. The variable's bytes, or their copy, lie at `place`. For a
    /// write, the caller has settled the cache and run the barrier.
    #[inline(always)]
    pub fn by_right<const TRACED: bool>(
        &mut self,
        variable: Variable,
        place: u32,
        operation: Operation,
        [value, expected]: [u64; 2],
    ) -> Option<u64> {
        let (Variable { object, offset, kind }, memory) = (variable, self.tile.memory);
        if !operation.writes() {
            let value = memory.load(place, kind);
            self.has_right(variable.cell(), operation).then_some(())?;
            if TRACED {
                Trace(&mut self.tile).own_read(variable, value);
            }
            return Some(value);
        }
        self.tile.begin_era();
        memory.announce(tokens::BUSY, variable.cell().0);
        let mut outcome = None;
        let token = memory.latest_word(tokens::offset_of(variable.cell()));
        let is_owner = token == variable.cell().0 | tokens::OWNED;
        if is_owner
            || token == variable.cell().0 & !tokens::OUTRIGHT | tokens::OWNED && self.use_loan::<TRACED>()
        {
            let (tile, old) = (&mut self.tile, memory.load(place, kind));
            let (new, result) = operation.apply(old, value, expected);
            if TRACED && operation.reads() {
                Trace(tile).own_read(variable, old);
            }
            if let Some(new) = new {
                memory.store(place, kind, new);
                if TRACED {
                    Trace(tile).own_write(variable, new);
                }
                // Other cores read it at its home.
                if object.home() != tile.core {
                    let remote = object.offset() + offset;
                    tile.board.put(Transfer {
                        core: object.home(),
                        remote,
                        local: place,
                        bytes: kind.bytes(),
                    });
                    tile.board.await_puts();
                }
            }
            outcome = Some(result);
        }
        memory.announce(tokens::BUSY, 0);
        outcome
    }

    /// Nothing is fetched between this acquire and the access, so it may as well come first.
    #[inline(always)]
    fn use_loan<const TRACED: bool>(&mut self) -> bool {
        self.tile.memory.update(tokens::LOAN_USES, |uses: u32| uses.wrapping_add(1));
        if self.tile.has_fault(Fault::LoanSkipsAcquire) {
            return true;
        } else if TRACED {
            self.acquire();
        }
        TRACED || self.cache.try_invalidate()
    }

    /// The same, with all that it needs.
    #[inline(never)]
    pub(super) fn prepare_and_use_right(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
    ) -> Option<u64> {
        if operation.writes() {
            self.settle();
        }
        let (Objects { tile, cache, observer, .. }, Variable { object, offset, .. }) = (&mut *self, variable);
        let place = match tile.local(object) {
            Some(start) => start + offset,
            None => cache.entry(tile, observer, object, offset, Purpose::Writing).place(offset),
        };
        self.by_right::<true>(variable, place, operation, operands)
    }

    #[cold]
    pub(super) fn ask_to_share(&mut self, variable: Variable) {
        if variable.kind == Kind::Ref {
            self.shape(variable.object);
        }
        if self.is_unmanaged(variable) {
            return;
        }
        self.touch(variable.object);
        let cell = variable.cell();
        let (token, ticket) = (tokens::offset_of(cell), own_ticket(&self.tile));
        // It is set first, since the manager may take it back as soon as it has agreed.
        self.tile.memory.announce(token, cell.0);
        if self.ask(manager_of(cell, &self.tile.config), ToManager::Share { cell, ticket })
            == verdict::ACCEPTED
        {
            self.acquire();
        } else {
            self.tile.memory.announce(token, 0);
        }
    }

    pub(super) fn give_up_rights(&mut self) {
        self.tile.memory.clear(tokens::START, 4 * tokens::COUNT);
    }
}
