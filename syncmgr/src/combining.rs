//! Serving the volatile and atomic accesses that are waiting together, with one round of transfers for all.
//!
//! ```text
//!   gather --> get each variable once --> apply all, in order --> put each once --> reply to all
//! ```
//!
//! Nobody in a batch has been answered, so its accesses are concurrent, and each takes effect when its
//! variable's put lands, or else at its get. For the same reason other messages may overtake them, and are
//! handled as they come while a batch is gathered.

use crate::Manager;
use rookery_abi::access::Operation;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::{Ticket, ToManager, Variable};
use rookery_abi::object::Ref;
use rookery_kernel::{Board, MESSAGE_WORDS};

/// The first requests of a batch wait for its last, so it is not much longer than a round trip takes to hide.
const MESSAGES: usize = 24;
/// As many as a core may have transfers in flight.
pub const VARIABLES: usize = 16;

pub type Message = [u32; MESSAGE_WORDS];

#[derive(Clone, Copy)]
enum Work {
    Access { operation: Operation, operands: [u64; 2] },
    Await { expected: u32, thread: Ref, timeout: u64 },
    Watch { seen: u64, patience: u32 },
}

#[derive(Clone, Copy)]
pub struct Request {
    variable: Variable,
    work: Work,
    ticket: Ticket,
}

#[derive(Clone, Copy)]
struct Slot {
    cell: Ref,
    variable: Variable,
    value: u64,
    is_read: bool,
    accesses: u8,
    may_write: bool,
    is_written: bool,
}

/// A request in a batch.
struct Member {
    work: Work,
    ticket: Ticket,
    place: usize,
    result: u64,
}

#[derive(Default)]
pub struct Batch {
    members: heapless::Vec<Member, MESSAGES>,
    slots: heapless::Vec<Slot, VARIABLES>,
    /// A bit for the low bits of each slot's cell, which spares most searches.
    cells: u32,
}

impl Batch {
    #[inline(always)]
    fn clear(&mut self) {
        self.members.clear();
        self.slots.clear();
        self.cells = 0;
    }

    /// There is room. False if the variable overlaps another without being the same.
    #[inline(always)]
    fn add(&mut self, Request { variable, work, ticket }: Request) -> bool {
        let (cell, slots) = (variable.cell(), &mut self.slots);
        let (is_access, reads, writes) = match work {
            Work::Access { operation, .. } => (true, operation.reads(), operation.writes()),
            Work::Watch { .. } => (true, true, false),
            Work::Await { .. } => (false, true, false),
        };
        let bit = 1 << (cell.0 % 32);
        let found =
            if self.cells & bit == 0 { None } else { slots.iter().position(|slot| slot.cell == cell) };
        let place = found.unwrap_or(slots.len());
        match slots.get_mut(place) {
            Some(slot) if slot.variable != variable => return false,
            Some(slot) => {
                (slot.accesses, slot.may_write) =
                    (slot.accesses + u8::from(is_access), slot.may_write | writes)
            }
            None => {
                let (accesses, is_read, may_write) = (is_access.into(), reads, writes);
                _ = slots.push(Slot {
                    cell,
                    variable,
                    value: 0,
                    is_read,
                    accesses,
                    may_write,
                    is_written: false,
                });
                self.cells |= bit;
            }
        }
        _ = self.members.push(Member { work, ticket, place, result: 0 });
        true
    }
}

impl<B: Board> Manager<B> {
    /// Serves a request, and any that follow it.
    #[inline(always)]
    pub(crate) fn combine(&mut self, batch: &mut Batch, request: Request) {
        let is_followed = self.config.mechanisms.contains(Mechanisms::COMBINING) && self.board.poll();
        let Some(Request { variable, work, ticket }) =
            (if is_followed { self.gather(batch, request) } else { Some(request) })
        else {
            return;
        };
        match work {
            Work::Access { operation, operands } => self.access(variable, operation, operands, ticket),
            Work::Watch { seen, patience } => self.watch(variable, seen, patience, ticket),
            Work::Await { expected, thread, timeout } => {
                let is_as_expected = self.read(variable) as u32 == expected;
                self.await_word(variable.cell(), is_as_expected, thread, timeout, ticket);
            }
        }
    }

    /// Returns a request that ended the batch because it could not join.
    #[inline(never)]
    fn gather(&mut self, batch: &mut Batch, first: Request) -> Option<Request> {
        let mut misfit = None;
        batch.clear();
        batch.add(first);
        for _ in 1..MESSAGES {
            // Words past a message's end mean nothing, and passing them spares the decoder its tests for the end.
            let mut message = Message::default();
            if batch.slots.is_full() || self.board.receive(&mut message).is_none() {
                break;
            }
            self.board.estimate(crate::REQUEST_INSTRUCTIONS / 2);
            match sort(
                &message,
                #[inline(always)]
                |request| batch.add(request),
            ) {
                Some(true) => {}
                Some(false) => {
                    misfit = sort(&message, |request| request);
                    break;
                }
                None => self.handle(&message),
            }
        }
        self.apply(&mut batch.members, &mut batch.slots);
        self.answer(&batch.members, &batch.slots);
        misfit
    }

    #[inline(never)]
    fn apply(&mut self, members: &mut [Member], slots: &mut [Slot]) {
        for (place, slot) in slots.iter().enumerate() {
            if slot.accesses > 0 {
                self.before_access(slot.cell, slot.may_write);
            }
            if slot.accesses > 1 {
                self.break_streak(slot.cell);
            }
            if slot.is_read {
                self.start_get(slot.variable, place);
            }
        }
        self.board.await_gets();
        for (place, slot) in slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_read) {
            slot.value = self.staged_value(slot.variable, place);
        }
        for Member { work, ticket, place, result } in members {
            let slot = &mut slots[*place];
            if self.has_fault(Fault::CombiningForgetsWrite) && slot.is_read && slot.may_write {
                slot.value = self.staged_value(slot.variable, *place);
            }
            *result = match *work {
                Work::Access { operation, operands } => self.apply_to(slot, operation, operands, *ticket),
                Work::Watch { seen, .. } if slot.value != seen => {
                    self.apply_to(slot, Operation::Load, [0; 2], *ticket)
                }
                _ => slot.value,
            };
        }
        for (place, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.is_written) {
            self.start_put(slot.variable, slot.value, place);
        }
        self.board.await_puts();
    }

    #[inline(always)]
    fn apply_to(
        &mut self,
        slot: &mut Slot,
        operation: Operation,
        [value, expected]: [u64; 2],
        ticket: Ticket,
    ) -> u64 {
        let (new, result) = operation.apply(slot.value, value, expected);
        if operation.reads() {
            self.record_read(slot.variable, slot.value, ticket, new.is_some());
        }
        if let Some(new) = new {
            slot.is_written = true;
            self.record_write(slot.variable, new, Some(ticket));
            slot.value = slot.variable.kind.extend(new);
        }
        result
    }

    #[inline(never)]
    fn answer(&mut self, members: &[Member], slots: &[Slot]) {
        for &Member { work, ticket, place, result } in members {
            let slot = &slots[place];
            match work {
                Work::Access { operation, .. } => {
                    if slot.accesses == 1 && slot.may_write {
                        self.count_streak(slot.cell, ticket.core(), operation.reads());
                    }
                    self.reply(ticket, result)
                }
                Work::Watch { seen, .. } if result != seen => self.reply(ticket, result),
                Work::Watch { seen, patience } => {
                    if !self.try_hold_back(slot.variable, patience, ticket) {
                        self.watch(slot.variable, seen, patience, ticket)
                    }
                }
                Work::Await { expected, thread, timeout } => {
                    self.await_word(slot.cell, result as u32 == expected, thread, timeout, ticket)
                }
            }
        }
        for slot in slots {
            if slot.is_written {
                self.wake_watchers(slot.variable);
            }
            if slot.accesses == 1 {
                self.renew_loan(slot.cell);
            }
        }
    }
}

/// Passes a message that needs its variable to `take`. Each kind gets its own copy of that.
#[inline(always)]
pub fn sort<R>(message: &Message, take: impl FnOnce(Request) -> R) -> Option<R> {
    match ToManager::decode(message)? {
        ToManager::Access { variable, operation, value, expected, ticket } => Some(take(Request {
            variable,
            work: Work::Access { operation, operands: [value, expected] },
            ticket,
        })),
        ToManager::AwaitWord { variable, expected, thread, timeout, ticket } => {
            Some(take(Request { variable, work: Work::Await { expected, thread, timeout }, ticket }))
        }
        ToManager::Watch { variable, seen, patience, ticket } => {
            Some(take(Request { variable, work: Work::Watch { seen, patience }, ticket }))
        }
        _ => None,
    }
}
