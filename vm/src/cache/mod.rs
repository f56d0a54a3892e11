//! The software cache, through which a core reaches objects that live on others.
//!
//! Fetches are synchronous, so none is in flight across an invalidation; and a line is dropped only once
//! its puts have landed, so no fetch overtakes one.

mod constants;
mod lines;
mod pointers;
mod shapes;
mod stale;
#[cfg(test)]
mod tests;
mod write_buffer;

use crate::base::header::{FENCED, Shape, UNFROZEN};
use crate::base::{FIRST_FETCH_BYTES, Memory};
use crate::observe::{Observer, Trace};
use crate::tile::Tile;
use constants::Constants;
pub use constants::{is_constant, spoil_everywhere};
use lines::Lines;
pub use lines::{CHUNK_BYTES, Entry, Line, LineHeader, SPOILED};
use rookery_abi::config::Mechanisms;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::message::event::Activity;
use rookery_abi::object::{self, Ref};
use rookery_abi::trace::Action;
use rookery_kernel::Board;
use shapes::Shapes;
use write_buffer::WriteBuffer;

pub struct Cache {
    lines: Lines,
    constants: Constants,
    shapes: Shapes,
    writes: WriteBuffer,
    /// It holds an object from before its freeze, which no other thread may be shown.
    holds_unfrozen: bool,
}

impl Cache {
    pub fn new(Tile { memory, plan, config, .. }: &Tile<impl Board>) -> Cache {
        Cache {
            lines: Lines::new(*memory, plan.line_table, plan.lines, plan.epoch),
            constants: Constants::new(*memory, plan),
            shapes: Shapes::new(*memory, plan.shapes),
            writes: WriteBuffer::new(*memory, plan, config),
            holds_unfrozen: false,
        }
    }

    /// An engine's lookup, in the memory whose address it has at hand: one probe, unless it `searches`.
    #[inline(always)]
    pub fn hit(&self, memory: Memory, object: Ref, offset: u32, searches: bool) -> Option<Entry> {
        let first = self.lines.hit(memory, object, offset);
        if searches { first.or_else(|| self.lines.search(object, offset)) } else { first }
    }

    /// Where an engine may read a final field, or the class, though the object has no line.
    #[inline(always)]
    pub fn constant(&self, memory: Memory, object: Ref, offset: u32, searches: bool) -> Option<u32> {
        self.constants.hit(memory, object, offset, searches).map(|entry| entry.place(offset))
    }

    /// Where a remote variable can be read, and whether that is a constant's copy. It may drop every line.
    #[inline(always)]
    pub fn locate(
        &mut self,
        tile: &mut Tile<impl Board>,
        observer: &mut Observer,
        object: Ref,
        offset: u32,
    ) -> (u32, bool) {
        if tile.config.mechanisms.contains(Mechanisms::CONSTANTS) {
            let is_new = self.shapes.find(object).is_none() && self.lines.find(object, offset).is_none();
            let mut found = self.constants.find(object, offset);
            if found.is_none() && is_new {
                self.first_sight(tile, observer, object);
                observer.note_early_miss();
                found = self.constants.find(object, offset);
            }
            if let Some(entry) = found {
                observer.count_lookup(true);
                return (entry.place(offset), true);
            }
        }
        (self.entry(tile, observer, object, offset).place(offset), false)
    }

    /// An engine's store, which may go ahead only if this returns true: its line must already be open.
    #[inline(always)]
    pub fn admit_store(&self, memory: Memory, entry: Entry, offset: u32, bytes: u32) -> bool {
        let is_open = entry.line(offset).is_open(memory);
        if is_open {
            self.writes.soil(entry.place(offset), bytes);
        }
        is_open
    }

    /// `object` is not null.
    #[inline(always)]
    pub fn known_shape(&self, object: Ref) -> Option<Shape> {
        self.shapes.find(object)
    }

    /// Whether a release would have nothing to do.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.writes.is_settled()
    }

    pub fn holds_unfrozen(&self) -> bool {
        self.holds_unfrozen
    }

    pub fn shape(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer, object: Ref) -> Shape {
        let kept = |cache: &mut Cache| {
            Some(Shape::instance(tile.memory.word(cache.constants.find(object, object::CLASS)?.place(0))))
        };
        self.shapes
            .find(object)
            .or_else(|| kept(self))
            .unwrap_or_else(|| self.first_sight(tile, observer, object))
    }

    /// The cached chunk that holds `offset` of a remote object. It may drop every other line.
    pub fn entry(
        &mut self,
        tile: &mut Tile<impl Board>,
        observer: &mut Observer,
        object: Ref,
        offset: u32,
    ) -> Entry {
        if self.lines.is_spoiled() {
            self.invalidate(tile, observer);
        }
        let found = self.lines.find(object, offset);
        observer.count_lookup(found.is_some());
        if let Some(entry) = found {
            return entry;
        }
        let known = self.shapes.find(object);
        let shape = known.unwrap_or_else(|| self.first_sight(tile, observer, object));
        if known.is_none()
            && let Some(entry) = self.lines.find(object, offset)
        {
            return entry;
        }
        let start = offset & !(CHUNK_BYTES - 1);
        let bytes = (remote_bytes(tile, object, shape) - start).min(CHUNK_BYTES);
        let entry = self.new_line(tile, observer, object, start, bytes, shape);
        let span = observer.begin_span(tile);
        tile.fetch(object.home(), object.offset() + start, entry.place(start), bytes);
        let class = tile.program.class(shape.class);
        if known.is_some() && is_constant(class.constant_words, offset) && keeps_constants(tile, object) {
            self.constants.keep(tile.memory, object, class, entry.place(0));
        }
        observer.end_span(tile, span, Activity::Fetch, object, bytes);
        entry
    }

    /// Changes `bytes` of a chunk: `patch` stores them at the place that it is given, and they go home later.
    #[inline(always)]
    pub fn write<B: Board>(
        &mut self,
        tile: &mut Tile<B>,
        entry: Entry,
        offset: u32,
        bytes: u32,
        patch: impl FnOnce(&mut Tile<B>, u32),
    ) {
        self.writes.open_line(tile, entry.line(offset));
        self.writes.soil_range(entry.place(offset), bytes);
        patch(tile, entry.place(offset));
        self.writes.after_remote_store(tile);
    }

    /// Replaces the clean copy of one variable, if there is one. Its neighbours keep their old values.
    pub fn refresh(&mut self, tile: &mut Tile<impl Board>, Variable { object, offset, kind }: Variable) {
        if let Some(entry) = self.lines.find(object, offset) {
            tile.fetch(object.home(), object.offset() + offset, entry.place(offset), kind.bytes());
        }
    }

    /// Writes back, and waits until every store has landed.
    #[inline]
    pub fn settle(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        if tile.has_fault(Fault::ReleaseWithoutWaiting) {
            self.writes.write_back(tile);
        } else if !self.writes.is_settled() {
            self.settle_writes(tile, observer);
        }
    }

    /// Settles, then drops every copy.
    #[inline]
    pub fn invalidate(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        if tile.has_fault(Fault::FetchOvertakesPut) {
            self.writes.write_back(tile);
        } else if !self.writes.is_settled() {
            self.settle_writes(tile, observer);
        }
        self.lines.invalidate();
        Trace(tile).cache(Action::InvalidateAll);
        self.holds_unfrozen = false;
    }

    /// Drops shapes too, for a global collection, after which addresses are reused.
    pub fn clear(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        self.invalidate(tile, observer);
        self.shapes.clear();
        self.constants.clear();
    }

    fn settle_writes(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        let start = tile.board.cycles();
        self.writes.write_back(tile);
        self.writes.await_puts(tile);
        let blocked = tile.board.cycles() - start;
        tile.count(Counter::ReleaseCycles, blocked);
        observer.end_span(tile, start, Activity::WriteBack, Ref::NULL, 0);
    }

    /// Fetches an object's header, and caches the whole object if it came too.
    fn first_sight(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer, object: Ref) -> Shape {
        let (memory, staging) = (tile.memory, tile.plan.staging);
        let is_cached = self.lines.find(object, 0).is_some();
        if is_cached {
            Trace(tile).cache(Action::Peek);
        }
        let span = observer.begin_span(tile);
        tile.fetch(object.home(), object.offset(), staging, FIRST_FETCH_BYTES);
        let shape = Shape::read(tile.program, |at| memory.word(staging + at));
        let state = memory.word(staging + object::STATE);
        let (bytes, class) = (remote_bytes(tile, object, shape), tile.program.class(shape.class));
        let is_frozen = state & UNFROZEN == 0 || tile.has_fault(Fault::KeepsUnfrozen);
        // What its final fields lead to must be no older than the freeze, even if it was published by a race.
        // Bytes fetched before an acquire are not kept, since they lack the writes that it completes.
        if state & FENCED != 0 && !tile.has_fault(Fault::StaleBehindFinal) {
            self.invalidate(tile, observer);
        } else if bytes <= FIRST_FETCH_BYTES
            && class.constant_words == !0
            && is_frozen
            && keeps_constants(tile, object)
        {
            tile.count(Counter::CacheMisses, 1);
            self.constants.keep(memory, object, class, staging);
        } else if bytes <= FIRST_FETCH_BYTES && !is_cached && self.lines.has_room() {
            let place = self.new_line(tile, observer, object, 0, bytes, shape).place(0);
            memory.copy_pairs(staging, place, bytes);
        }
        if state & UNFROZEN == 0 {
            self.shapes.insert(object, shape);
        } else {
            self.holds_unfrozen = true;
        }
        observer.end_span(tile, span, Activity::Fetch, object, FIRST_FETCH_BYTES);
        shape
    }

    fn new_line(
        &mut self,
        tile: &mut Tile<impl Board>,
        observer: &mut Observer,
        object: Ref,
        start: u32,
        bytes: u32,
        shape: Shape,
    ) -> Entry {
        if !self.lines.has_room() {
            let holds_unfrozen = self.holds_unfrozen;
            self.invalidate(tile, observer);
            self.holds_unfrozen = holds_unfrozen;
        }
        tile.count(Counter::CacheMisses, 1);
        self.lines.insert(object, start, bytes, shape.inline_length)
    }
}

/// A block of statics has its class's shape, but not its fields.
#[inline(always)]
fn keeps_constants(tile: &Tile<impl Board>, object: Ref) -> bool {
    tile.config.mechanisms.contains(Mechanisms::CONSTANTS) && !tile.is_statics(object)
}

#[inline(always)]
fn remote_bytes(tile: &Tile<impl Board>, object: Ref, shape: Shape) -> u32 {
    let class = tile.program.class(shape.class);
    if object.offset() < tile.plan.heap.start { class.statics_bytes } else { shape.bytes(class) }
}
