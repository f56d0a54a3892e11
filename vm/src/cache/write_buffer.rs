//! The write buffer. A store patches its cached line and sets a bit for each byte, so reads see it at once,
//! neighbouring stores merge into one put, and no clean byte is ever written back.
//!
//! ```text
//!           first store          write-back            await
//!   clean ---------------> open ------------> in flight -----> clean
//!                           ^                     |
//!                           +---------------------+  a store; its next write-back waits first
//! ```

use super::lines::{Line, LineHeader};
use crate::Worker;
use crate::memory::Memory;
use crate::plan::Plan;
use rookery_abi::config::{Config, WritePolicy};
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::event::Activity;
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::{Board, Transfer};

const DEFAULT_THRESHOLD: u32 = 8 << 10;
const END_OF_LIST: u32 = 1;

pub struct WriteBuffer {
    memory: Memory,
    /// Where the dirty bits for scratchpad offset 0 would be. Only those of open lines are valid.
    bits: u32,
    first_open: u32,
    open_bytes: u32,
    threshold: u32,
    /// Numbers the puts issued since they were last awaited.
    batch: u32,
    in_flight: bool,
}

impl WriteBuffer {
    pub fn new(memory: Memory, plan: &Plan, config: &Config) -> WriteBuffer {
        let threshold = match (config.write_policy, config.write_threshold) {
            (WritePolicy::Buffer, 0) => DEFAULT_THRESHOLD,
            (WritePolicy::Buffer, bytes) => bytes,
            (WritePolicy::Through, _) => 0,
            (WritePolicy::Release, _) => u32::MAX,
        };
        let bits = plan.dirty_bits.start.wrapping_sub(plan.lines.start / 8);
        WriteBuffer {
            memory,
            bits,
            first_open: END_OF_LIST,
            open_bytes: 0,
            threshold,
            batch: 1,
            in_flight: false,
        }
    }

    #[inline(always)]
    fn bits_of(&self, place: u32) -> u32 {
        self.bits.wrapping_add(place / 8)
    }

    /// Records a store, within eight aligned bytes, to an open line.
    #[inline(always)]
    pub fn soil(&self, place: u32, bytes: u32) {
        self.memory
            .update(self.bits_of(place), |bits: u8| bits | (((1u32 << bytes) - 1) << (place % 8)) as u8);
    }

    pub fn soil_range(&self, mut place: u32, bytes: u32) {
        let end = place + bytes;
        while place < end {
            let step = (8 - place % 8).min(end - place);
            self.soil(place, step);
            place += step;
        }
    }

    /// The first place from `from` whose dirtiness is `dirty`, or `end`, a multiple of eight.
    #[inline(always)]
    fn find(&self, dirty: bool, from: u32, end: u32) -> u32 {
        let skip = if dirty { 0 } else { 0xFF };
        let (mut group, mut mask) = (from & !7, 0xFF << (from % 8));
        while group < end {
            let bits = (self.memory.get::<u8>(self.bits_of(group)) ^ skip) & mask;
            if bits != 0 {
                return group + bits.trailing_zeros();
            }
            (group, mask) = (group + 8, 0xFF);
        }
        end
    }

    #[inline(always)]
    fn is_settled(&self) -> bool {
        self.first_open == END_OF_LIST && !self.in_flight
    }
}

impl<B: Board> Worker<B> {
    /// Lets a line take stores, first starting a write-back if the buffer is at its threshold.
    pub(crate) fn open_line(&mut self, line: Line) {
        if line.is_open(self.memory) {
            return;
        }
        if self.writes.open_bytes >= self.writes.threshold {
            self.write_back();
        }
        let header: LineHeader = self.memory.get(line.header());
        self.memory.set(line.header(), LineHeader { next_open: self.writes.first_open, ..header });
        let (mut at, end) = (self.writes.bits_of(line.0), self.writes.bits_of(line.0 + header.bytes));
        while at != end {
            let step = if at % 4 == 0 && end - at >= 4 { 4 } else { 1 };
            if step == 4 {
                self.memory.set(at, 0u32)
            } else {
                self.memory.set(at, 0u8)
            }
            at += step;
        }
        self.writes.first_open = line.0;
        self.writes.open_bytes += header.bytes;
    }

    /// Follows a store outside the interpreter's fast paths. Writing through, every store is one of those,
    /// since no line stays open.
    pub(crate) fn after_remote_store(&mut self) {
        if self.writes.threshold == 0 {
            self.write_back();
        }
    }

    /// Starts a put for each run of dirty bytes.
    fn write_back(&mut self) {
        while self.writes.first_open != END_OF_LIST {
            let line = Line(self.writes.first_open);
            let header: LineHeader = self.memory.get(line.header());
            // Two puts to one variable could land in either order.
            if header.batch == self.writes.batch && !self.has_fault(Fault::OverlappingPuts) {
                self.await_puts();
            }
            self.put_dirty_runs(line, Ref(header.source), line.0 + header.bytes);
            self.memory.set(line.header(), LineHeader { next_open: 0, batch: self.writes.batch, ..header });
            self.writes.first_open = header.next_open;
        }
        self.writes.open_bytes = 0;
    }

    fn put_dirty_runs(&mut self, line: Line, source: Ref, end: u32) {
        let mut start = self.writes.find(true, line.0, end);
        while start < end {
            let mut stop = self.writes.find(false, start, end);
            if self.has_fault(Fault::WholeWordWriteBack) {
                (start, stop) = (start & !3, stop.next_multiple_of(4));
            }
            let remote = source.offset() + (start - line.0);
            let mut local = start;
            if self.has_fault(Fault::OverlappingPuts) {
                let bytes = (stop - start).next_multiple_of(8);
                local = self
                    .heap
                    .take_pinned(bytes, bytes, crate::heap::Claim::Vital)
                    .expect("room to leak")
                    .start;
                self.memory.copy_within(start, local, stop - start);
            }
            self.board.put(Transfer { core: source.home(), remote, local, bytes: stop - start });
            self.writes.in_flight = true;
            self.count(Counter::BytesWrittenBack, (stop - start).into());
            start = self.writes.find(true, stop, end);
        }
    }

    fn await_puts(&mut self) {
        self.board.await_puts();
        self.writes.batch = self.writes.batch.wrapping_add(1).max(1);
        self.writes.in_flight = false;
    }

    /// Completes this core's remote stores. Every synchronizes-with edge starts with this.
    #[inline]
    pub(crate) fn release(&mut self) {
        if self.has_fault(Fault::ReleaseWithoutWaiting) {
            self.write_back();
        } else if !self.writes.is_settled() {
            self.settle_writes();
        }
    }

    fn settle_writes(&mut self) {
        let start = self.board.cycles();
        self.write_back();
        self.await_puts();
        let blocked = self.board.cycles() - start;
        self.count(Counter::ReleaseCycles, blocked);
        self.end_span(start, Activity::WriteBack, Ref::NULL, 0);
    }

    /// Releases, then drops every cached copy. Every synchronizes-with edge ends with this.
    #[inline]
    pub(crate) fn acquire(&mut self) {
        if self.has_fault(Fault::FetchOvertakesPut) {
            self.write_back();
        } else if !self.writes.is_settled() {
            self.settle_writes();
        }
        self.lines.invalidate();
        self.record_cache(Action::InvalidateAll);
        self.caches_unfrozen = false;
    }
}
