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
use crate::base::{Memory, Plan};
use crate::tile::Tile;
use rookery_abi::config::{Config, WritePolicy};
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::object::Ref;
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
    /// For [`Fault::OverlappingPuts`].
    copies: u32,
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
            copies: 0,
        }
    }

    #[inline(always)]
    fn bits_of(&self, place: u32) -> u32 {
        self.bits.wrapping_add(place / 8)
    }

    /// The offset of the dirty bits for offset 0.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// Whether lines never stay open.
    pub fn writes_through(&self) -> bool {
        self.threshold == 0
    }

    /// Records a store, within eight aligned bytes, to an open line.
    #[inline(always)]
    pub fn soil(&self, place: u32, bytes: u32) {
        self.memory
            .update(self.bits_of(place), |bits: u8| bits | (((1u32 << bytes) - 1) << (place % 8)) as u8);
    }

    fn soil_range(&self, mut place: u32, bytes: u32) {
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
    pub fn is_settled(&self) -> bool {
        self.first_open == END_OF_LIST && !self.in_flight
    }

    /// Lets a line take stores, first starting a write-back if the buffer is at its threshold.
    pub fn open_line(&mut self, tile: &mut Tile<impl Board>, line: Line) {
        if line.is_open(self.memory) {
            return;
        }
        if self.open_bytes >= self.threshold {
            self.write_back(tile);
        }
        let header: LineHeader = self.memory.get(line.header());
        self.memory.set(line.header(), header.with(self.first_open, header.batch));
        let (mut at, end) = (self.bits_of(line.0), self.bits_of(line.0 + header.bytes()));
        while at != end {
            let step = if at % 4 == 0 && end - at >= 4 { 4 } else { 1 };
            if step == 4 {
                self.memory.set(at, 0u32)
            } else {
                self.memory.set(at, 0u8)
            }
            at += step;
        }
        self.first_open = line.0;
        self.open_bytes += header.bytes();
    }

    /// A store outside an engine's fast paths. Writing through, every store is one of those, since no line opens.
    #[inline(always)]
    pub fn write<B: Board>(
        &mut self,
        tile: &mut Tile<B>,
        line: Line,
        place: u32,
        bytes: u32,
        patch: impl FnOnce(&mut Tile<B>, u32),
    ) {
        if !self.writes_through() {
            self.open_line(tile, line);
            self.soil_range(place, bytes);
        }
        patch(tile, place);
        if self.writes_through() {
            let header = self.close(tile, line);
            self.put_run(tile, line, Ref(header.source), place, place + bytes);
        }
    }

    /// Readies a line for this batch's puts, and returns its header as it was.
    #[inline(always)]
    fn close(&mut self, tile: &mut Tile<impl Board>, line: Line) -> LineHeader {
        let header: LineHeader = self.memory.get(line.header());
        // Two puts to one variable could land in either order.
        if header.batch == self.batch && !tile.has_fault(Fault::OverlappingPuts) {
            self.await_puts(tile);
        }
        self.memory.set(line.header(), header.with(0, self.batch));
        header
    }

    /// Starts a put for each run of dirty bytes.
    pub fn write_back(&mut self, tile: &mut Tile<impl Board>) {
        while self.first_open != END_OF_LIST {
            let line = Line(self.first_open);
            let header = self.close(tile, line);
            let end = line.0 + header.bytes();
            let mut start = self.find(true, line.0, end);
            while start < end {
                let stop = self.put_run(tile, line, Ref(header.source), start, self.find(false, start, end));
                start = self.find(true, stop, end);
            }
            self.first_open = header.next_open;
        }
        self.open_bytes = 0;
    }

    /// Returns where it stopped.
    #[inline(always)]
    fn put_run(
        &mut self,
        tile: &mut Tile<impl Board>,
        line: Line,
        source: Ref,
        mut start: u32,
        mut stop: u32,
    ) -> u32 {
        if tile.has_fault(Fault::WholeWordWriteBack) {
            (start, stop) = (start & !3, stop.next_multiple_of(4));
        }
        let remote = source.offset() + (start - line.0);
        let mut local = start;
        if tile.has_fault(Fault::OverlappingPuts) {
            // Room that is free in a test's heap, and that a later put does not soon reuse.
            self.copies = self.copies % (64 << 10) + (stop - start).next_multiple_of(8);
            local = tile.plan.heap.end() - self.copies;
            self.memory.copy_within(start, local, stop - start);
        }
        self.put(tile, Transfer { core: source.home(), remote, local, bytes: stop - start });
        stop
    }

    #[inline(always)]
    pub fn put(&mut self, tile: &mut Tile<impl Board>, transfer: Transfer) {
        tile.board.put(transfer);
        self.in_flight = true;
        tile.count(Counter::BytesWrittenBack, transfer.bytes.into());
    }

    /// Never 0. It changes once every put has landed.
    #[inline(always)]
    pub fn batch(&self) -> u32 {
        self.batch
    }

    pub fn await_puts(&mut self, tile: &mut Tile<impl Board>) {
        tile.board.await_puts();
        self.batch = self.batch.wrapping_add(1).max(1);
        self.in_flight = false;
    }
}
