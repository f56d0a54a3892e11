//! Plain accesses for machine code, which is given a pointer and then makes the access by itself.

use super::Objects;
use crate::base::header::{CRUMB_BYTES, LEAF_BYTES};
use crate::cache::{CHUNK_BYTES, Line, LineHeader, Purpose};
use rookery_abi::access::Kind;
use rookery_abi::compiled::{Run, Window};
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_abi::trace::Manner;
use rookery_kernel::Board;

impl<B: Board> Objects<B> {
    /// The offset of a copy of a remote object's first chunk. If `words` is not 0, only those will be read.
    pub fn copy_of(&mut self, object: Ref, words: u32) -> u32 {
        let Objects { tile, cache, observer, .. } = self;
        let (mut offset, mut wanted) = (0, words);
        while wanted != 0 {
            if wanted & 1 != 0 {
                let (place, manner) = cache.locate(tile, observer, object, offset);
                if manner != Manner::CONSTANT || wanted == 1 {
                    return place - offset;
                }
            }
            (offset, wanted) = (offset + 4, wanted >> 1);
        }
        cache.entry(tile, observer, object, 0, Purpose::Reading).place(0)
    }

    /// The elements of `1 << shift` bytes that lie together with the one at `index`. None if there is no such
    /// element, or if it is in a crumb.
    pub fn run_around(&mut self, array: Ref, index: u32, shift: u32) -> Option<Run> {
        let shape = Some(array).filter(|array| !array.is_null()).map(|array| self.shape(array))?;
        let (mut holder, mut first, mut count) = (array, 0, shape.length);
        if index >= count {
            return None;
        }
        if shape.is_spread() {
            if shape.leaf_bytes(self.tile.program.class(shape.class)) == CRUMB_BYTES {
                return None;
            }
            let leaf = (index << shift) / LEAF_BYTES;
            holder =
                Ref(
                    self.read(Variable { object: array, offset: ARRAY_ELEMENTS + 4 * leaf, kind: Kind::Ref })
                        as u32,
                );
            first = (leaf * LEAF_BYTES) >> shift;
            count = self.shape(holder).inline_length.min(count - first);
        }
        if count == 0 {
            return None;
        }
        let Objects { tile, cache, observer, .. } = self;
        let (start, low, high) = if let Some(start) = tile.local(holder) {
            (tile.memory.address(start), 0, count)
        } else if holder.is_image() {
            (tile.program.memory().address(holder.address()), 0, count)
        } else {
            let offset = ARRAY_ELEMENTS + ((index - first) << shift);
            let entry = cache.entry(tile, observer, holder, offset, Purpose::Reading);
            let chunk = offset & !(CHUNK_BYTES - 1);
            let [low, high] =
                [chunk, chunk + CHUNK_BYTES].map(|at| at.saturating_sub(ARRAY_ELEMENTS) >> shift);
            (tile.memory.address(entry.place(0)), low, high.min(count))
        };
        Some(Run {
            window: Window { low: first + low, high: first + high },
            base: start.wrapping_sub(first << shift),
        })
    }

    /// False if the line cannot stay open.
    pub fn open(&mut self, line: u32) -> bool {
        self.cache.open(&mut self.tile, Line(line))
    }

    /// Runs the barrier for the object, or the copy of one, at this offset. False if the store must throw.
    pub fn admit_reference_at(&mut self, holder: u32, value: Ref) -> bool {
        let is_copy = holder < self.tile.plan.statics.start;
        let source = || Ref(self.tile.memory.get::<LineHeader>(Line(holder).header()).source);
        self.admit_reference(if is_copy { source() } else { Ref::heap(self.tile.core, holder) }, value)
    }

    /// The offset at which a reference may be stored as an element, with all done that the store needs.
    /// `generation` is the cache's when the caller took its other pointers.
    pub fn slot_for(&mut self, array: Ref, index: u32, value: Ref, generation: [u32; 2]) -> Option<u32> {
        let Variable { object, offset, kind } = self.element(array, index, Kind::Ref).ok()?;
        if object.is_image() || !self.may_hold(array, value) || !self.admit_reference(object, value) {
            return None;
        }
        let Objects { tile, cache, observer, .. } = self;
        if let Some(start) = tile.local(object) {
            return Some(start + offset);
        }
        let entry = cache.entry(tile, observer, object, offset, Purpose::Writing);
        let is_admitted = cache.generation() == generation
            && cache.open(tile, entry.line(offset))
            && cache.admit_store(tile.memory, entry, offset, kind.bytes());
        is_admitted.then(|| entry.place(offset))
    }

    fn may_hold(&mut self, array: Ref, value: Ref) -> bool {
        let program = self.tile.program;
        let selector = program.class(self.shape(array).class).component_selector;
        selector == 0 || value.is_null() || program.select(self.shape(value).class, selector).is_some()
    }

    /// A failure leaves no trace, so that the interpreter can meet it again and throw.
    fn admit_reference(&mut self, holder: Ref, value: Ref) -> bool {
        let exhaustion = self.tile.thread.exhaustion.get();
        let is_admitted = self.before_storing(holder, value).is_ok();
        self.tile.thread.exhaustion.set(exhaustion);
        is_admitted
    }
}
