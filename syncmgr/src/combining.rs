//! Serving the volatile and atomic accesses that are waiting together, with one round of transfers for all.
//!
//! ```text
//!   gather --> get each variable once --> apply all, in order --> put each once --> reply to all
//! ```
//!
//! Nobody in a batch has been answered, so its accesses are concurrent, and each takes effect when its
//! variable's put lands, or else at its get.

use crate::Manager;
use rookery_abi::access::Operation;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, Variable};
use rookery_kernel::{Board, MESSAGE_WORDS};

/// The first requests of a batch wait for its last, so it is not much longer than a round trip takes to hide.
const REQUESTS: usize = 24;
pub const VARIABLES: usize = 8;

#[derive(Clone, Copy)]
pub struct Access {
    pub variable: Variable,
    pub operation: Operation,
    pub value: u64,
    pub expected: u64,
    pub ticket: Ticket,
}

#[derive(Clone, Copy)]
struct Request {
    /// The place of its variable in the batch.
    slot: usize,
    operation: Operation,
    /// The operand, and then the result.
    value: u64,
    expected: u64,
    ticket: Ticket,
}

#[derive(Clone, Copy)]
struct Slot {
    variable: Variable,
    value: u64,
    is_read: bool,
    may_write: bool,
    is_written: bool,
}

#[derive(Default)]
pub struct Batch {
    requests: heapless::Vec<Request, REQUESTS>,
    slots: heapless::Vec<Slot, VARIABLES>,
}

impl Batch {
    /// False if it is full, or the variable overlaps another without being the same.
    #[inline(always)]
    fn add(&mut self, Access { variable, operation, value, expected, ticket }: Access) -> bool {
        let slot = self
            .slots
            .iter()
            .position(|slot| slot.variable.cell() == variable.cell())
            .unwrap_or(self.slots.len());
        let has_slot = match self.slots.get(slot) {
            Some(known) => known.variable == variable,
            None => self
                .slots
                .push(Slot {
                    variable,
                    value: 0,
                    is_read: operation.reads(),
                    may_write: false,
                    is_written: false,
                })
                .is_ok(),
        };
        if has_slot {
            self.slots[slot].may_write |= operation.writes();
        }
        has_slot && self.requests.push(Request { slot, operation, value, expected, ticket }).is_ok()
    }
}

impl<B: Board> Manager<B> {
    /// Serves the access and any that follow it. Returns whether `words` holds a message that ended the batch.
    #[inline(always)]
    pub(crate) fn combine(&mut self, first: Access, words: &mut [u32; MESSAGE_WORDS]) -> bool {
        let is_taken =
            self.config.mechanisms.contains(Mechanisms::COMBINING) && self.board.receive(words).is_some();
        if !is_taken || access_in(words).is_none() {
            self.access(first);
            return is_taken;
        }
        self.gather(first, words)
    }

    #[inline(never)]
    fn gather(&mut self, first: Access, words: &mut [u32; MESSAGE_WORDS]) -> bool {
        let (mut batch, mut is_taken) = (Batch::default(), true);
        batch.add(first);
        while is_taken && access_in(words).is_some_and(|access| batch.add(access)) {
            self.board.estimate(crate::REQUEST_INSTRUCTIONS / 2);
            is_taken = !batch.requests.is_full() && self.board.receive(words).is_some();
        }
        self.serve(&mut batch);
        is_taken
    }

    #[inline(always)]
    fn serve(&mut self, Batch { requests, slots }: &mut Batch) {
        for slot in slots.iter() {
            self.before_access(slot.variable.cell(), slot.may_write);
            self.break_streak(slot.variable.cell());
        }
        for (place, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.is_read) {
            self.start_get(slot.variable, place);
        }
        self.board.await_gets();
        for (place, slot) in slots.iter_mut().enumerate() {
            slot.value = self.staged_value(slot.variable, place);
        }
        for request in requests.iter_mut() {
            let (slot, Request { operation, ticket, .. }) = (&mut slots[request.slot], *request);
            let (new, result) = operation.apply(slot.value, request.value, request.expected);
            slot.is_written |= new.is_some();
            if operation.reads() {
                self.record_read(slot.variable, slot.value, ticket, new.is_some());
            }
            if let Some(new) = new {
                self.record_write(slot.variable, new, Some(ticket));
                if !self.has_fault(Fault::CombiningForgetsWrite) {
                    slot.value = slot.variable.kind.extend(new);
                }
            }
            request.value = result;
        }
        for (place, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.is_written) {
            self.start_put(slot.variable, slot.value, place);
        }
        self.board.await_puts();
        requests.iter().for_each(|request| self.reply(request.ticket, request.value));
        slots.iter().filter(|slot| slot.is_written).for_each(|slot| self.wake_watchers(slot.variable));
    }
}

#[inline(always)]
pub fn access_in(message: &[u32; MESSAGE_WORDS]) -> Option<Access> {
    let Some(ToManager::Access { variable, operation, value, expected, ticket }) = ToManager::decode(message)
    else {
        return None;
    };
    Some(Access { variable, operation, value, expected, ticket })
}
