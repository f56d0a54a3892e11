//! The software cache, through which a core reaches objects that live on others.
//!
//! Fetches are synchronous, so none is in flight across an invalidation; and a line is dropped only once
//! its puts have landed, so no fetch overtakes one.

mod ahead;
mod arrays;
mod bypass;
mod constants;
mod lines;
mod pointers;
mod relays;
mod shapes;
mod stale;
#[cfg(test)]
mod tests;
mod touches;
mod write_buffer;
mod writers;

use crate::base::header::{FENCED, Shape, UNFROZEN};
use crate::base::{FIRST_FETCH_BYTES, Memory};
use crate::observe::{Observer, Trace};
use crate::tile::Tile;
use ahead::Ahead;
use arrays::{Arrays, Chunk};
use bypass::Bypass;
use constants::Constants;
pub use constants::{is_constant, spoil_everywhere};
pub use lines::{CHUNK_BYTES, Entry, Line, LineHeader, SPOILED};
use lines::{LEAST_KEPT_BYTES, Lines};
use rookery_abi::config::Mechanisms;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::message::event::Activity;
use rookery_abi::object::{self, Ref};
use rookery_abi::program::ClassFlags;
use rookery_abi::trace::{Action, Manner};
use rookery_kernel::{Board, Transfer};
use shapes::Shapes;
use touches::Touches;
use write_buffer::WriteBuffer;
pub use writers::wipe_name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Reading,
    Writing,
}

pub struct Cache {
    lines: Lines,
    constants: Constants,
    shapes: Shapes,
    writes: WriteBuffer,
    /// It holds an object from before its freeze, which no other thread may be shown.
    holds_unfrozen: bool,
    /// Where the object last seen for the first time ends, and how much to fetch of one that begins there.
    run: (Ref, u32),
    touches: Touches,
    /// Arrays of which this core became the sole writer.
    written_alone: Touches,
    arrays: Arrays,
    ahead: Ahead,
    bypass: Bypass,
}

impl Cache {
    pub fn new(tile @ Tile { memory, plan, config, .. }: &Tile<impl Board>) -> Cache {
        Cache {
            lines: Lines::new(*memory, plan.line_table, plan.lines, plan.epoch).rehashing(!config.trace),
            constants: Constants::new(*memory, plan),
            shapes: Shapes::new(*memory, plan.shapes),
            writes: WriteBuffer::new(*memory, plan, config),
            holds_unfrozen: false,
            run: (Ref::NULL, FIRST_FETCH_BYTES),
            touches: Touches::new(tile),
            written_alone: Touches::new(tile),
            arrays: Arrays::new(tile),
            ahead: Ahead::default(),
            bypass: Bypass::default(),
        }
    }

    /// An engine's lookup: one probe, unless it `searches`.
    #[inline(always)]
    pub fn hit(&self, object: Ref, offset: u32, searches: bool) -> Option<Entry> {
        let first = self.lines.hit(object, offset);
        if searches { first.or_else(|| self.lines.search(object, offset)) } else { first }
    }

    /// Where an engine may read a final field, or the class, though the object has no line.
    #[inline(always)]
    pub fn constant(&self, object: Ref, offset: u32, searches: bool) -> Option<u32> {
        self.constants.hit(object, offset, searches).map(|entry| entry.place(offset))
    }

    /// Where a remote variable can be read, and what kind of copy that is. It may drop every line.
    #[inline(always)]
    pub fn locate(
        &mut self,
        tile: &mut Tile<impl Board>,
        observer: &mut Observer,
        object: Ref,
        offset: u32,
    ) -> (u32, Manner) {
        let known = self.shapes.find(object);
        if known.is_none_or(|shape| is_constant(tile.program.class(shape.class).constant_words, offset))
            && tile.config.mechanisms.contains(Mechanisms::CONSTANTS)
        {
            let is_new = known.is_none() && self.lines.find(object, offset).is_none();
            let mut found = self.constants.find(object, offset);
            if found.is_none() && is_new {
                self.first_sight(tile, observer, object);
                observer.note_early_miss();
                found = self.constants.find(object, offset);
            }
            if let Some(entry) = found {
                observer.count_lookup(true);
                return (entry.place(offset), Manner::CONSTANT);
            }
        }
        let place = self.entry(tile, observer, object, offset, Purpose::Reading).place(offset);
        (place, self.manner_at(place))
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

    #[inline(always)]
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
        purpose: Purpose,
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
        if !self.lines.has_room() {
            self.evict(tile, observer);
        }
        self.await_bypass(tile, object);
        let start = offset & !(CHUNK_BYTES - 1);
        let bytes = (remote_bytes(tile, object, shape) - start).min(CHUNK_BYTES);
        let span = observer.begin_span(tile);
        let entry = if bytes >= LEAST_KEPT_BYTES && shape.inline_length != 0 && self.arrays.has_slots() {
            self.fetch_elements(tile, Chunk { object, start, bytes }, shape.inline_length)
        } else {
            let entry = self.new_line(tile, object, start, bytes, shape.inline_length);
            tile.fetch(object.home(), object.offset() + start, entry.place(start), bytes);
            entry
        };
        let class = tile.program.class(shape.class);
        if known.is_some() && is_constant(class.constant_words, offset) && keeps_constants(tile, object) {
            self.constants.keep(tile.memory, object, class, entry.place(0));
        }
        if !class.flags.contains(ClassFlags::ARRAY) {
            self.note_miss(tile, object, bytes);
        } else if class.flags.contains(ClassFlags::REFERENCE_ARRAY)
            && purpose == Purpose::Reading
            && tile.config.mechanisms.contains(Mechanisms::FETCHING_AHEAD)
        {
            let end = (start + bytes).min(object::ARRAY_ELEMENTS + 4 * shape.inline_length).max(offset);
            self.ahead.watch(
                self.lines.generation(),
                entry.place(offset.max(object::ARRAY_ELEMENTS)),
                entry.place(end),
            );
        }
        observer.end_span(tile, span, Activity::Fetch, object, bytes);
        entry
    }

    #[inline(never)]
    fn fetch_elements(&mut self, tile: &mut Tile<impl Board>, chunk: Chunk, length: u32) -> Entry {
        let Chunk { object, start, bytes } = chunk;
        if let Some(line) = self.arrays.line_for(tile, &mut self.touches, chunk, self.lines.generation()) {
            return self.lines.enter(object, start, line, length);
        }
        let entry = self.new_line(tile, object, start, bytes, length);
        self.arrays.relays.fetch_from_home(tile, chunk, entry.place(start));
        entry
    }

    /// How a read at this place of an entry appears in a trace.
    #[inline(always)]
    pub fn manner_at(&self, place: u32) -> Manner {
        if self.arrays.holds(place) { Manner::KEPT } else { Manner::empty() }
    }

    /// Changes `bytes` of a chunk: `patch` stores them at the place that it is given, and they go home later.
    #[inline(always)]
    pub fn write<B: Board>(
        &mut self,
        tile: &mut Tile<B>,
        observer: &mut Observer,
        (object, offset): (Ref, u32),
        bytes: u32,
        patch: impl FnOnce(&mut Tile<B>, u32),
    ) {
        if let Some(place) = self.bypass_for(tile, object, offset, bytes) {
            patch(tile, place);
            self.writes.put(
                tile,
                Transfer { core: object.home(), remote: object.offset() + offset, local: place, bytes },
            );
            self.note_array_store(tile, object, object.0 + (offset & !(CHUNK_BYTES - 1)) / 8, Line(place));
        } else {
            let entry = self.entry(tile, observer, object, offset, Purpose::Writing);
            self.writes.write(tile, entry.line(offset), entry.place(offset), bytes, patch);
            self.note_store(tile, entry.line(offset));
        }
    }

    /// Goes with a store to a line.
    #[inline(always)]
    fn note_store(&mut self, tile: &mut Tile<impl Board>, line: Line) {
        let header: LineHeader = tile.memory.get(line.header());
        if let Some(array) = header.keepable_array() {
            self.note_array_store(tile, array, header.source, line);
        }
    }

    /// Outdates the copies of the chunk at `source` that lack the store.
    #[inline(always)]
    fn note_array_store(&mut self, tile: &mut Tile<impl Board>, array: Ref, source: u32, line: Line) {
        if !self.touches.has(array) && self.arrays.has_slots() && !tile.has_fault(Fault::WriteKeepsArray) {
            self.arrays.outdate_unless_at(source, line);
            if !self.written_alone.has(array) {
                self.join_writers(tile, array);
            }
        }
    }

    /// Where a line has one variable, if any does.
    #[inline(always)]
    pub fn copy_of(&self, object: Ref, offset: u32) -> Option<u32> {
        self.lines.find(object, offset).map(|entry| entry.place(offset))
    }

    /// Replaces the clean copy of one variable, if there is one. Its neighbours keep their old values.
    pub fn refresh(&mut self, tile: &mut Tile<impl Board>, Variable { object, offset, kind }: Variable) {
        if let Some(place) = self.copy_of(object, offset) {
            tile.fetch(object.home(), object.offset() + offset, place, kind.bytes());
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

    /// An engine's way to the same, which fails if there is more to do than to start an epoch.
    #[inline(always)]
    pub fn try_invalidate(&mut self) -> bool {
        self.writes.is_settled() && !self.holds_unfrozen && self.lines.try_invalidate()
    }

    #[inline(always)]
    pub fn has_touched(&self, object: Ref) -> bool {
        self.touches.has(object)
    }

    /// Starts the put that marks a remote object as touched.
    #[inline(always)]
    pub fn touch(&mut self, tile: &mut Tile<impl Board>, object: Ref) {
        self.touches.add(tile, object);
    }

    /// Drops shapes too, for a global collection, after which addresses are reused.
    pub fn clear(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        self.invalidate(tile, observer);
        self.shapes.clear();
        self.touches.clear();
        self.written_alone.clear();
        self.arrays.clear();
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
        let is_cached = self.lines.has(object);
        if is_cached {
            Trace(tile).cache(Action::Peek);
        }
        let span = observer.begin_span(tile);
        // Objects that lie side by side are mostly of one size, so the port need carry only that, or the header.
        let is_next = object == self.run.0;
        let fetched = if is_next { self.run.1 } else { FIRST_FETCH_BYTES };
        tile.fetch(object.home(), object.offset(), staging, fetched);
        let shape = Shape::read(tile.program, |at| memory.word(staging + at));
        let state = memory.word(staging + object::STATE);
        let bytes = remote_bytes(tile, object, shape);
        let guess = match bytes {
            _ if !is_next => FIRST_FETCH_BYTES,
            object::ARRAY_ELEMENTS..=FIRST_FETCH_BYTES => bytes,
            _ => object::ARRAY_ELEMENTS,
        };
        self.run = (Ref(object.0 + bytes / 8), guess);
        let is_frozen = state & UNFROZEN == 0 || tile.has_fault(Fault::KeepsUnfrozen);
        // What its final fields lead to must be no older than the freeze, even if it was published by a race.
        // Bytes fetched before an acquire are not kept, since they lack the writes that it completes.
        if state & FENCED != 0 && !tile.has_fault(Fault::StaleBehindFinal) {
            self.invalidate(tile, observer);
        } else if bytes <= fetched && !is_cached {
            self.adopt(tile, object, shape, staging, bytes, is_frozen);
        }
        if state & UNFROZEN == 0 {
            self.shapes.insert(object, shape);
        } else {
            self.holds_unfrozen = true;
        }
        observer.end_span(tile, span, Activity::Fetch, object, fetched);
        self.note_miss(tile, object, bytes);
        shape
    }

    /// Keeps a whole object that has no line and has been fetched to `place`, if there is room.
    #[inline(always)]
    fn adopt(
        &mut self,
        tile: &Tile<impl Board>,
        object: Ref,
        shape: Shape,
        place: u32,
        bytes: u32,
        is_frozen: bool,
    ) {
        let class = tile.program.class(shape.class);
        if class.constant_words == !0 && is_frozen && keeps_constants(tile, object) {
            tile.count(Counter::CacheMisses, 1);
            self.constants.keep(tile.memory, object, class, place);
        } else if self.lines.has_room() {
            let line = self.new_line(tile, object, 0, bytes, shape.inline_length).place(0);
            tile.memory.copy_pairs(place, line, bytes);
        }
    }

    /// The caller has seen that there is room.
    #[inline(always)]
    fn new_line(
        &mut self,
        tile: &Tile<impl Board>,
        object: Ref,
        start: u32,
        bytes: u32,
        inline_length: u32,
    ) -> Entry {
        tile.count(Counter::CacheMisses, 1);
        self.lines.insert(object, start, bytes, inline_length)
    }

    #[cold]
    fn evict(&mut self, tile: &mut Tile<impl Board>, observer: &mut Observer) {
        let holds_unfrozen = self.holds_unfrozen;
        self.invalidate(tile, observer);
        self.holds_unfrozen = holds_unfrozen;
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
