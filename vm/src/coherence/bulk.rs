//! Ranges of bytes in objects, for copying, cloning, the console and unaligned accesses.

use super::Objects;
use super::access::writable;
use crate::base::header::Shape;
use crate::cache::{CHUNK_BYTES, Purpose};
use crate::frames::Raise;
use crate::observe::Trace;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, FIELDS, Ref};
use rookery_abi::program::{ClassFlags, Table};
use rookery_abi::trace::Action;
use rookery_kernel::Board;

impl<B: Board> Objects<B> {
    /// The longest piece from `offset` that lies in one place, as its object, offset and length.
    fn piece(&mut self, object: Ref, shape: Shape, offset: u32, wanted: usize) -> (Ref, u32, u32) {
        let (holder, at) = self.resolve(object, shape, offset);
        let mut bytes = wanted as u32;
        if shape.is_spread() {
            let leaf = self.shape(holder);
            bytes = bytes.min(self.tile.bytes_of(leaf) - at);
        }
        if holder.is_heap() && self.tile.local(holder).is_none() {
            bytes = bytes.min(CHUNK_BYTES - at % CHUNK_BYTES);
        }
        (holder, at, bytes)
    }

    /// Bytes that stay valid until the cache is next used.
    fn view(&mut self, object: Ref, offset: u32, bytes: u32) -> &'static [u8] {
        let place = match self.tile.local(object) {
            Some(start) => start + offset,
            None if object.is_image() => {
                return self.tile.program.table(Table { start: object.address() + offset, count: bytes });
            }
            None => self
                .cache
                .entry(&mut self.tile, &mut self.observer, object, offset, Purpose::Reading)
                .place(offset),
        };
        Trace(&mut self.tile).plain(
            (Action::Read, self.cache.manner_at(place)),
            object,
            offset,
            place,
            bytes,
        );
        self.tile.memory.bytes(place, bytes)
    }

    pub fn read_bytes(&mut self, object: Ref, mut offset: u32, mut into: &mut [u8]) {
        let shape = self.shape(object);
        while !into.is_empty() {
            let (holder, at, bytes) = self.piece(object, shape, offset, into.len());
            let (front, rest) = into.split_at_mut(bytes as usize);
            front.copy_from_slice(self.view(holder, at, bytes));
            (into, offset) = (rest, offset + bytes);
        }
    }

    /// Applies no barrier.
    pub fn write_bytes(&mut self, object: Ref, mut offset: u32, mut from: &[u8]) -> Result<(), Raise> {
        writable(object)?;
        let shape = self.shape(object);
        while !from.is_empty() {
            let (holder, at, bytes) = self.piece(object, shape, offset, from.len());
            let (front, rest) = from.split_at(bytes as usize);
            self.change(holder, at, bytes, |memory, place| memory.copy_in(place, front));
            (from, offset) = (rest, offset + bytes);
        }
        Ok(())
    }

    /// Copies between arrays as `memmove` would. Offsets count from the first element.
    pub fn copy_elements(&mut self, from: (Ref, u32), to: (Ref, u32), bytes: u32) -> Result<(), Raise> {
        let (source, target) = (self.shape(from.0), self.shape(to.0));
        let (from_offset, to_offset) = (ARRAY_ELEMENTS + from.1, ARRAY_ELEMENTS + to.1);
        let references = self.tile.program.class(target.class).flags.contains(ClassFlags::REFERENCE_ARRAY);
        self.tile.spend(bytes);

        let at_hand = from.0.is_image() || self.tile.local(from.0).is_some() && !source.is_spread();
        let is_direct = at_hand && self.tile.local(to.0).is_some() && !target.is_spread();
        if is_direct && (!references || self.before_storing_any(to.0)) {
            let view = self.view(from.0, from_offset, bytes);
            if from.0 == to.0 {
                // Nothing may change a slice that is in use, so overlapping ranges go by their offsets.
                let source = |place: u32| place - to_offset + from_offset;
                self.change(to.0, to_offset, bytes, |memory, place| {
                    memory.copy_within(source(place), place, bytes)
                });
            } else {
                self.change(to.0, to_offset, bytes, |memory, place| memory.copy_in(place, view));
            }
            return Ok(());
        }

        // Reaching the target may drop the source's line, so each piece goes through a buffer.
        let mut buffer = [0u32; CHUNK_BYTES as usize / 4];
        let backwards = from.0 == to.0 && from.1 < to.1;
        for done in (0..bytes).step_by(CHUNK_BYTES as usize) {
            let step = CHUNK_BYTES.min(bytes - done);
            let at = if backwards { bytes - done - step } else { done };
            self.read_bytes(
                from.0,
                from_offset + at,
                &mut bytemuck::bytes_of_mut(&mut buffer)[..step as usize],
            );
            if references {
                buffer[..step as usize / 4]
                    .iter()
                    .try_for_each(|&value| self.before_storing(to.0, Ref(value)))?;
            }
            self.write_bytes(to.0, to_offset + at, &bytemuck::bytes_of(&buffer)[..step as usize])?;
        }
        Ok(())
    }

    /// Fills a new instance from another of its class.
    pub fn copy_fields(&mut self, original: Ref, copy: Ref) -> Result<(), Raise> {
        let shape = self.shape(original);
        let class = self.tile.program.class(shape.class);
        let references = self.tile.program.table::<u32>(class.references);
        for offset in (FIELDS..class.size).step_by(4) {
            let value = self.read(Variable { object: original, offset, kind: Kind::I32 });
            let kind = if references.contains(&offset) { Kind::Ref } else { Kind::I32 };
            self.write(Variable { object: copy, offset, kind }, value)?;
        }
        self.freeze(copy, class.last_freezer);
        Ok(())
    }
}
