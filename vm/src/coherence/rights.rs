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
use crate::observe::Trace;
use crate::post::own_ticket;
use rookery_abi::access::Operation;
use rookery_abi::message::{ToManager, Variable, manager_of, verdict};
use rookery_abi::object::Ref;
use rookery_abi::tokens;
use rookery_kernel::{Board, Transfer};

/// How many equal reads in a row come before the first request, and at most before a later one.
const PATIENCE: core::ops::RangeInclusive<u32> = 4..=1024;

#[derive(Clone, Copy, Default)]
struct Count {
    cell: Ref,
    value: u32,
    /// Equal reads so far, and how many it takes.
    repeats: u32,
    patience: u32,
}

#[derive(Default)]
pub struct Readings([Count; tokens::COUNT as usize]);

impl<B: Board> Objects<B> {
    /// Whether [`Objects::by_right`] is worth preparing for.
    #[inline(always)]
    pub fn has_right(&self, cell: Ref, operation: Operation) -> bool {
        let token = self.tile.memory.latest_word(tokens::offset_of(cell));
        token | if operation.writes() { 0 } else { tokens::OWNED } == cell.0 | tokens::OWNED
    }

    /// Makes the access, unless the right has gone. The variable's bytes, or their copy, lie at `place`. For a
    /// write, the caller has released and run the barrier.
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
        memory.announce(tokens::BUSY, variable.cell().0);
        let mut outcome = None;
        if self.has_right(variable.cell(), operation) {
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

    /// The same, with all that it needs.
    #[inline(never)]
    pub(super) fn prepare_and_use_right(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
    ) -> Option<u64> {
        if operation.writes() {
            self.release();
        }
        let (Objects { tile, cache, observer, .. }, Variable { object, offset, .. }) = (&mut *self, variable);
        let place = match tile.local(object) {
            Some(start) => start + offset,
            None => cache.entry(tile, observer, object, offset).place(offset),
        };
        self.by_right::<true>(variable, place, operation, operands)
    }

    /// Follows a read that acquired.
    #[inline(always)]
    pub(super) fn count_read(&mut self, variable: Variable, value: u64) {
        let cell = variable.cell();
        let count = &mut self.readings.0[tokens::index_of(cell) as usize];
        if count.cell != cell {
            *count = Count { cell, value: value as u32, repeats: 0, patience: *PATIENCE.start() };
        } else if core::mem::replace(&mut count.value, value as u32) != value as u32 {
            count.repeats = 0;
        } else if count.repeats < count.patience {
            count.repeats += 1;
        } else {
            (count.repeats, count.patience) = (0, (4 * count.patience).min(*PATIENCE.end()));
            self.ask_to_share(cell);
        }
    }

    #[cold]
    fn ask_to_share(&mut self, cell: Ref) {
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
