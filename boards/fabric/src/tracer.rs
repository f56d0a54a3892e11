//! Reports transfers to the memory-model checker, at the moment when their bytes move.

use crate::transfer::{Direction, Transfer};
use crate::{Host, Settings};
use alloc::vec::Vec;
use rookery_abi::board::console::{Channel, MORE};
use rookery_abi::board::registers::BUFFER_BYTES;
use rookery_abi::object::Ref;
use rookery_abi::trace::{Action, Head, VERSION};

pub struct Tracer {
    pub is_on: bool,
    /// The number under which it writes: one past the cores', since theirs may be in the middle of a write.
    writer: u32,
    /// Records that the host has yet to get, back to back, and where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Tracer {
    pub fn new(settings: &Settings) -> Self {
        let mut tracer =
            Self { is_on: settings.trace, writer: settings.cores, bytes: Vec::new(), ends: Vec::new() };
        if tracer.is_on {
            Head::new(Action::Begin, 0).with(VERSION).emit(|record| tracer.keep(record));
        }
        tracer
    }

    fn keep(&mut self, record: &[u8]) {
        self.bytes.extend_from_slice(record);
        self.ends.push(self.bytes.len());
    }

    #[inline(never)]
    pub fn landed(&mut self, transfer: &Transfer, data: &[u8]) {
        let scratchpad = Ref::heap(transfer.peer, 0);
        let head =
            |action| Head::new(action, transfer.core).on(scratchpad, transfer.remote, data.len() as u32);
        match transfer.direction {
            Direction::Get => head(Action::Fetch).emit(|record| self.keep(record)),
            Direction::Put => head(Action::WriteBack).emit_data(data, |record| self.keep(record)),
        }
    }

    /// Must come before any core runs again, so that the trace keeps the order of events.
    #[inline]
    pub fn flush(&mut self, host: &mut impl Host) {
        let mut start = 0;
        for end in self.ends.drain(..) {
            while start < end {
                let stop = end.min(start + BUFFER_BYTES);
                let channel = Channel::Records as u32 | if stop < end { MORE } else { 0 };
                host.write(self.writer, channel, &self.bytes[start..stop]);
                start = stop;
            }
        }
        self.bytes.clear();
    }
}
