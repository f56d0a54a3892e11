//! The records of blocked threads, and of what they wait for.

use crate::queue::{Linked, Links, Queue};
use crate::records::Id;
use crate::table::{Key, Keyed};
use crate::timers::Timer;
use rookery_abi::message::Ticket;
use rookery_abi::object::Ref;

/// Exists while a thread owns it or waits on it.
#[derive(Clone, Copy)]
pub struct Monitor {
    pub key: Key<Monitor>,
    pub owner: Option<Ref>,
    /// The core on which the owner may keep it, until that has been told to give it back.
    pub keeper: Option<u16>,
    pub entrants: Queue<Blocked>,
    pub waiters: Queue<Blocked>,
}

impl Keyed for Monitor {
    fn key(&mut self) -> &mut Key<Monitor> {
        &mut self.key
    }
}

/// A variable's cell, while threads wait on it.
#[derive(Clone, Copy)]
pub struct Word {
    pub key: Key<Word>,
    pub waiters: Queue<Blocked>,
}

impl Keyed for Word {
    fn key(&mut self) -> &mut Key<Word> {
        &mut self.key
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    Entering { interrupted: bool },
    Waiting(Id<Monitor>),
    Awaiting(Id<Word>),
    Sleeping,
    Parked,
}

#[derive(Clone, Copy)]
pub struct Blocked {
    pub key: Key<Blocked>,
    links: Links<Blocked>,
    pub ticket: Ticket,
    /// A [`Reason`] in one word, which keeps every record small. An [`Id`] is a nonzero multiple of four.
    reason: u32,
    pub timer: Option<Id<Timer>>,
}

impl Blocked {
    #[inline(always)]
    pub fn new(thread: Ref, reason: Reason, ticket: Ticket) -> Blocked {
        let mut blocked =
            Blocked { key: Key::new(thread), links: Links::NONE, ticket, reason: 0, timer: None };
        blocked.set_reason(reason);
        blocked
    }

    pub fn thread(&self) -> Ref {
        self.key.reference
    }

    #[inline(always)]
    pub fn reason(&self) -> Reason {
        match (Id::from_bits(self.reason & !3), Id::from_bits(self.reason & !3), self.reason & 3) {
            (Some(monitor), _, 0) => Reason::Waiting(monitor),
            (_, Some(word), _) => Reason::Awaiting(word),
            (.., 3) => Reason::Parked,
            (.., 2) => Reason::Sleeping,
            (.., tag) => Reason::Entering { interrupted: tag == 1 },
        }
    }

    #[inline(always)]
    pub fn set_reason(&mut self, reason: Reason) {
        self.reason = match reason {
            Reason::Waiting(monitor) => monitor.bits(),
            Reason::Awaiting(word) => word.bits() | 1,
            Reason::Parked => 3,
            Reason::Sleeping => 2,
            Reason::Entering { interrupted } => interrupted.into(),
        };
    }
}

impl Keyed for Blocked {
    fn key(&mut self) -> &mut Key<Blocked> {
        &mut self.key
    }
}

impl Linked for Blocked {
    fn links(&mut self) -> &mut Links<Blocked> {
        &mut self.links
    }
}
