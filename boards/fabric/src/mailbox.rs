//! A core's messages, both those that have arrived and those still on their way.

use crate::agenda::NEVER;
use alloc::collections::{BinaryHeap, VecDeque};
use alloc::vec::Vec;
use core::cmp::Reverse;
use rookery_abi::board::{MAILBOX_WORDS, MESSAGE_WORDS};

/// The most messages that fit, and the host's three notices, which are never refused.
const CAPACITY: usize = MAILBOX_WORDS / 2 + 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Envelope {
    arrival: u64,
    /// Keeps messages that arrive together in the order of sending.
    serial: u64,
    sender: u16,
    slot: u16,
    length: u16,
}

pub struct Mailbox {
    envelopes: BinaryHeap<Reverse<Envelope>>,
    slots: Vec<[u32; MESSAGE_WORDS]>,
    free_slots: Vec<u16>,
    used_words: usize,
    serial: u64,
    /// Cores whose sends wait for room here, longest first.
    pub stalled_senders: VecDeque<u16>,
}

impl Mailbox {
    pub fn new(cores: u32) -> Self {
        Self {
            envelopes: BinaryHeap::with_capacity(CAPACITY),
            slots: Vec::with_capacity(CAPACITY),
            free_slots: Vec::with_capacity(CAPACITY),
            used_words: 0,
            serial: 0,
            stalled_senders: VecDeque::with_capacity(cores as usize),
        }
    }

    pub fn has_room_for(&self, words: usize) -> bool {
        self.used_words + words < MAILBOX_WORDS
    }

    pub fn next_arrival(&self) -> u64 {
        self.envelopes.peek().map_or(NEVER, |first| first.0.arrival)
    }

    /// When the last of one sender's messages here arrives, or 0.
    pub fn last_arrival_from(&self, sender: u32) -> u64 {
        let theirs = self.envelopes.iter().filter(|envelope| u32::from(envelope.0.sender) == sender);
        theirs.map(|envelope| envelope.0.arrival).max().unwrap_or(0)
    }

    /// Adds a message, and returns its words for the caller to fill.
    pub fn push(&mut self, sender: u32, arrival: u64, length: usize) -> &mut [u32] {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push([0; MESSAGE_WORDS]);
            self.slots.len() as u16 - 1
        });
        self.used_words += length + 1;
        self.serial += 1;
        let envelope =
            Envelope { arrival, serial: self.serial, sender: sender as u16, slot, length: length as u16 };
        self.envelopes.push(Reverse(envelope));
        &mut self.slots[usize::from(slot)][..length]
    }

    /// Takes the oldest message that has arrived by `now`.
    pub fn pop(&mut self, now: u64) -> Option<&[u32]> {
        if self.next_arrival() > now {
            return None;
        }
        let Reverse(Envelope { slot, length, .. }) = self.envelopes.pop()?;
        self.used_words -= usize::from(length) + 1;
        self.free_slots.push(slot);
        Some(&self.slots[usize::from(slot)][..length.into()])
    }
}
