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
pub const VARIABLES: usize = 8;

/// A batch's requests stay in the words that they came in, since decoding again is cheaper than copying.
pub type Inbox = [Message; MESSAGES];
type Message = [u32; MESSAGE_WORDS];
/// Words past the end of every request: the place of its variable, and the two halves of its result.
const PLACE: usize = MESSAGE_WORDS - 3;
const RESULT: [usize; 2] = [MESSAGE_WORDS - 2, MESSAGE_WORDS - 1];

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

type Slots = heapless::Vec<Slot, VARIABLES>;

/// The place of the request's variable; none if all are taken, or it overlaps another without being the same.
#[inline(always)]
fn add(slots: &mut Slots, Request { variable, work, .. }: Request) -> Option<u32> {
    let cell = variable.cell();
    let operation = match work {
        Work::Access { operation, .. } => Some(operation),
        Work::Watch { .. } => Some(Operation::Load),
        Work::Await { .. } => None,
    };
    let mut place = 0;
    while place < slots.len() && slots[place].cell != cell {
        place += 1;
    }
    if place == slots.len() {
        let is_read = operation.is_none_or(Operation::reads);
        slots
            .push(Slot {
                cell,
                variable,
                value: 0,
                is_read,
                accesses: 0,
                may_write: false,
                is_written: false,
            })
            .ok()?;
    } else if slots[place].variable != variable {
        return None;
    }
    if let Some(operation) = operation {
        slots[place].accesses += 1;
        slots[place].may_write |= operation.writes();
    }
    Some(place as u32)
}

impl<B: Board> Manager<B> {
    /// Serves the first request and any that follow it. Returns whether a message that ended the batch has taken its place.
    #[inline(always)]
    pub(crate) fn combine(&mut self, inbox: &mut Inbox) -> bool {
        if self.config.mechanisms.contains(Mechanisms::COMBINING)
            && self.board.receive(&mut inbox[1]).is_some()
        {
            return self.gather(inbox);
        }
        let Request { variable, work, ticket } = request_in(&inbox[0]).expect("a request");
        match work {
            Work::Access { operation, operands } => self.access(variable, operation, operands, ticket),
            Work::Watch { seen, patience } => self.watch(variable, seen, patience, ticket),
            Work::Await { expected, thread, timeout } => {
                let is_as_expected = self.read(variable) as u32 == expected;
                self.await_word(variable.cell(), is_as_expected, thread, timeout, ticket);
            }
        }
        false
    }

    /// Starts with two messages.
    #[inline(never)]
    fn gather(&mut self, inbox: &mut Inbox) -> bool {
        let (mut slots, mut count, mut left) = (Slots::new(), 0, MESSAGES);
        let is_ended = loop {
            self.board.estimate(crate::REQUEST_INSTRUCTIONS / 2);
            let message = &mut inbox[count];
            if let Some(request) = request_in(message) {
                let Some(place) = add(&mut slots, request) else { break true };
                (message[PLACE], count) = (place, count + 1);
            } else {
                self.handle(message);
            }
            left -= 1;
            if left < MESSAGES - 1 && (left == 0 || self.board.receive(&mut inbox[count]).is_none()) {
                break false;
            }
        };
        self.apply(&mut inbox[..count], &mut slots);
        self.answer(&inbox[..count], &slots);
        if is_ended {
            inbox[0] = inbox[count];
        }
        is_ended
    }

    #[inline(never)]
    fn apply(&mut self, requests: &mut [Message], slots: &mut [Slot]) {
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
        for (place, slot) in slots.iter_mut().enumerate() {
            slot.value = self.staged_value(slot.variable, place);
        }
        for message in requests {
            let slot = &mut slots[message[PLACE] as usize];
            let result = match request_in(message) {
                Some(Request { work: Work::Access { operation, operands }, ticket, .. }) => {
                    self.apply_to(slot, operation, operands, ticket)
                }
                Some(Request { work: Work::Watch { seen, .. }, ticket, .. }) if slot.value != seen => {
                    self.apply_to(slot, Operation::Load, [0; 2], ticket)
                }
                _ => slot.value,
            };
            (message[RESULT[0]], message[RESULT[1]]) = (result as u32, (result >> 32) as u32);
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
            if !self.has_fault(Fault::CombiningForgetsWrite) {
                slot.value = slot.variable.kind.extend(new);
            }
        }
        result
    }

    #[inline(never)]
    fn answer(&mut self, requests: &[Message], slots: &[Slot]) {
        for message in requests {
            let (slot, result) = (
                &slots[message[PLACE] as usize],
                u64::from(message[RESULT[1]]) << 32 | u64::from(message[RESULT[0]]),
            );
            let Some(Request { work, ticket, .. }) = request_in(message) else { continue };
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

/// The message, if it is one that needs its variable.
#[inline(always)]
pub fn request_in(message: &Message) -> Option<Request> {
    match ToManager::decode(message)? {
        ToManager::Access { variable, operation, value, expected, ticket } => {
            Some(Request { variable, work: Work::Access { operation, operands: [value, expected] }, ticket })
        }
        ToManager::AwaitWord { variable, expected, thread, timeout, ticket } => {
            let work = Work::Await { expected, thread, timeout };
            Some(Request { variable, work, ticket })
        }
        ToManager::Watch { variable, seen, patience, ticket } => {
            Some(Request { variable, work: Work::Watch { seen, patience }, ticket })
        }
        _ => None,
    }
}
