//! Volatile and atomic accesses, which the manager makes itself, one at a time, at the variable's home.

use crate::Manager;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, Variable};
use rookery_abi::object::Ref;
use rookery_kernel::{Board, Transfer};

/// The staging cell for all but a batch's transfers, which may be in flight meanwhile.
pub const OWN_PLACE: usize = crate::combining::VARIABLES;

impl<B: Board> Manager<B> {
    #[inline]
    pub(crate) fn access(
        &mut self,
        variable: Variable,
        operation: Operation,
        [value, expected]: [u64; 2],
        ticket: Ticket,
    ) {
        self.before_access(variable.cell(), operation.writes());
        let old = if operation.reads() { self.read(variable) } else { 0 };
        let (new, result) = operation.apply(old, value, expected);
        if operation.reads() {
            self.record_read(variable, old, ticket, new.is_some());
        }
        if let Some(new) = new {
            self.write(variable, new, Some(ticket));
        }
        if operation.writes() {
            self.count_streak(variable.cell(), ticket.core(), operation.reads());
        }
        self.reply(ticket, result);
        if new.is_some() {
            self.wake_watchers(variable);
        }
        self.renew_loan(variable.cell());
    }

    #[inline]
    pub(crate) fn read(&mut self, variable: Variable) -> u64 {
        self.start_get(variable, OWN_PLACE);
        self.board.await_gets();
        self.staged_value(variable, OWN_PLACE)
    }

    /// `place` is one of the staging cells, here and below.
    #[inline(always)]
    pub(crate) fn start_get(&mut self, variable: Variable, place: usize) {
        self.board.get(self.transfer(variable, place));
    }

    #[inline(always)]
    pub(crate) fn staged_value(&self, variable: Variable, place: usize) -> u64 {
        // SAFETY: the staging bytes are this core's and 8-aligned, and no transfer is using them.
        let raw = unsafe { self.staged(place).read_volatile() };
        match variable.kind {
            Kind::I64 => raw,
            kind => kind.extend((raw as u32 >> (variable.offset % 4 * 8)).into()),
        }
    }

    /// Writes the variable's own bytes and no others.
    #[inline]
    pub(crate) fn write(&mut self, mut variable: Variable, mut value: u64, ticket: Option<Ticket>) {
        self.record_write(variable, value, ticket);
        if self.has_fault(Fault::WholeWordAtomic) && variable.kind.bytes() < 4 {
            (variable, value) = self.widen_to_word(variable, value);
        }
        self.start_put(variable, value, OWN_PLACE);
        if !self.has_fault(Fault::VolatileWriteWithoutWaiting) {
            self.board.await_puts();
        }
    }

    #[inline(always)]
    pub(crate) fn start_put(&mut self, variable: Variable, value: u64, place: usize) {
        let placed = value & !u64::from(u32::MAX) | u64::from((value as u32) << (variable.offset % 4 * 8));
        // SAFETY: as in `staged_value`.
        unsafe { self.staged(place).write_volatile(placed) };
        self.board.put(self.transfer(variable, place));
    }

    /// Writes a word that is no variable, and waits for it.
    pub(crate) fn put_word(&mut self, core: u32, offset: u32, value: u32) {
        self.start_put(
            Variable { object: Ref::heap(core, 0), offset, kind: Kind::I32 },
            value.into(),
            OWN_PLACE,
        );
        self.board.await_puts();
    }

    fn staged(&self, place: usize) -> *mut u64 {
        self.board.scratchpad().wrapping_add(self.staging as usize + 8 * place).cast()
    }

    /// Both ends get the same alignment, so that the engine moves whole words.
    fn transfer(&self, Variable { object, offset, kind }: Variable, place: usize) -> Transfer {
        let local = self.staging + 8 * place as u32 + offset % 4;
        Transfer { core: object.home(), remote: object.offset() + offset, local, bytes: kind.bytes() }
    }

    /// The word around a narrow variable, and what it holds once that is `value`.
    fn widen_to_word(&mut self, narrow: Variable, value: u64) -> (Variable, u64) {
        let word = Variable { offset: narrow.offset & !3, kind: Kind::I32, ..narrow };
        let shift = narrow.offset % 4 * 8;
        let mask = ((1 << (narrow.kind.bytes() * 8)) - 1) << shift;
        (word, self.read(word) & !mask | value << shift & mask)
    }
}
