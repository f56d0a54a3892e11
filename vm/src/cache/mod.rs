//! The software cache, through which a core reaches objects that live on others.
//!
//! Fetches are synchronous, so none is in flight across an invalidation; and a line is dropped only once
//! its puts have landed, so no fetch overtakes one.

mod lines;
mod shapes;
mod write_buffer;

use crate::Worker;
use crate::header::{FENCED, Shape, UNFROZEN};
use crate::plan::FIRST_FETCH_BYTES;
pub use lines::{CHUNK_BYTES, Entry, LineHeader, Lines, SPOILED};
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::message::event::Activity;
use rookery_abi::object::{self, Ref};
use rookery_abi::trace::Action;
use rookery_kernel::{Board, Transfer};
pub use shapes::Shapes;
pub use write_buffer::WriteBuffer;

impl<B: Board> Worker<B> {
    /// The cached chunk that holds `offset` of a remote object. It may drop every other line.
    pub(crate) fn cached(&mut self, object: Ref, offset: u32) -> Entry {
        if self.lines.is_spoiled() {
            self.acquire();
        }
        let found = self.lines.find(object, offset);
        self.observer.count_lookup(found.is_some());
        if let Some(entry) = found {
            return entry;
        }
        let known = self.shapes.find(object);
        let shape = known.unwrap_or_else(|| self.first_sight(object));
        if known.is_none()
            && let Some(entry) = self.lines.find(object, offset)
        {
            return entry;
        }
        let start = offset & !(CHUNK_BYTES - 1);
        let bytes = (self.remote_bytes(object, shape) - start).min(CHUNK_BYTES);
        let entry = self.new_line(object, start, bytes, shape);
        let span = self.begin_span();
        self.fetch(object.home(), object.offset() + start, entry.place(start), bytes);
        self.end_span(span, Activity::Fetch, object, bytes);
        entry
    }

    /// Replaces the clean copy of one variable, if there is one. Its neighbours keep their old values.
    pub(crate) fn refresh(&mut self, Variable { object, offset, kind }: Variable) {
        if let Some(entry) = self.lines.find(object, offset) {
            self.fetch(object.home(), object.offset() + offset, entry.place(offset), kind.bytes());
        }
    }

    pub(crate) fn remote_shape(&mut self, object: Ref) -> Shape {
        self.shapes.find(object).unwrap_or_else(|| self.first_sight(object))
    }

    /// Fetches an object's header, and caches the whole object if it came too.
    fn first_sight(&mut self, object: Ref) -> Shape {
        let (memory, staging) = (self.memory, self.plan.staging);
        let is_cached = self.lines.find(object, 0).is_some();
        if is_cached {
            self.record_cache(Action::Peek);
        }
        let span = self.begin_span();
        self.fetch(object.home(), object.offset(), staging, FIRST_FETCH_BYTES);
        let shape = Shape::read(self.program, |at| memory.word(staging + at));
        let state = memory.word(staging + object::STATE);
        let bytes = self.remote_bytes(object, shape);
        // What its final fields lead to must be no older than the freeze, even if it was published by a race.
        // Bytes fetched before an acquire are not kept, since they lack the writes that it completes.
        if state & FENCED != 0 && !self.has_fault(Fault::StaleBehindFinal) {
            self.acquire();
        } else if bytes <= FIRST_FETCH_BYTES && !is_cached && self.lines.has_room() {
            let place = self.new_line(object, 0, bytes, shape).place(0);
            (0..bytes).step_by(8).for_each(|at| memory.set(place + at, memory.get::<u64>(staging + at)));
        }
        if state & UNFROZEN == 0 {
            self.shapes.insert(object, shape);
        } else {
            self.caches_unfrozen = true;
        }
        self.end_span(span, Activity::Fetch, object, FIRST_FETCH_BYTES);
        shape
    }

    fn remote_bytes(&self, object: Ref, shape: Shape) -> u32 {
        let class = self.program.class(shape.class);
        if object.offset() < self.heap.start() { class.statics_bytes } else { shape.bytes(class) }
    }

    fn new_line(&mut self, object: Ref, start: u32, bytes: u32, shape: Shape) -> Entry {
        if !self.lines.has_room() {
            let caches_unfrozen = self.caches_unfrozen;
            self.acquire();
            self.caches_unfrozen = caches_unfrozen;
        }
        self.count(Counter::CacheMisses, 1);
        self.lines.insert(object, start, bytes, shape.inline_length)
    }

    /// Copies remote bytes here and waits for them.
    #[inline]
    pub(crate) fn fetch(&mut self, core: u32, remote: u32, local: u32, bytes: u32) {
        self.board.get(Transfer { core, remote, local, bytes });
        self.board.await_gets();
    }

    /// The current value of an aligned word on any worker, past the cache.
    pub(crate) fn peek(&mut self, core: u32, offset: u32) -> u32 {
        if core == self.core {
            return self.memory.word(offset);
        }
        self.fetch(core, offset, self.plan.staging, 4);
        self.memory.word(self.plan.staging)
    }
}
