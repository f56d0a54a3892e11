//! Plain reads and writes in full generality.

use super::Objects;
use crate::base::Memory;
use crate::base::header::Shape;
use crate::cache::{is_constant, spoil_everywhere};
use crate::frames::{Raise, non_null};
use crate::observe::Trace;
use crate::tile::Tile;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Hook;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_abi::trace::{Action, Manner};
use rookery_kernel::Board;

impl<B: Board> Objects<B> {
    /// The variable's object is not null, here and in `write`.
    pub fn read(&mut self, Variable { object, offset, kind }: Variable) -> u64 {
        let Objects { tile, cache, observer, .. } = self;
        let mut action = (Action::Read, Manner::empty());
        let (memory, place) = if let Some(start) = tile.local(object) {
            (tile.memory, start + offset)
        } else if object.is_image() {
            (tile.program.memory(), object.address() + offset)
        } else {
            let (place, manner) = cache.locate(tile, observer, object, offset);
            action.1 = manner;
            (tile.memory, place)
        };
        Trace(tile).plain(action, object, offset, place, kind.bytes());
        memory.load(place, kind)
    }

    pub fn write(&mut self, Variable { object, offset, kind }: Variable, value: u64) -> Result<(), Raise> {
        writable(object)?;
        if kind == Kind::Ref {
            self.before_storing(object, Ref(value as u32))?;
        }
        self.change(object, offset, kind.bytes(), |memory, place| memory.store(place, kind, value));
        Ok(())
    }

    /// Has `store` write bytes that lie in one place, at their home or in the cache.
    #[inline(always)]
    pub(super) fn change(&mut self, object: Ref, offset: u32, bytes: u32, store: impl FnOnce(Memory, u32)) {
        let Objects { tile, cache, observer, .. } = self;
        let patch = |tile: &mut Tile<B>, place| {
            store(tile.memory, place);
            Trace(tile).plain((Action::Write, Manner::empty()), object, offset, place, bytes);
        };
        match tile.local(object) {
            Some(start) => patch(tile, start + offset),
            None => cache.write(tile, observer, (object, offset), bytes, patch),
        }
    }

    /// `object` is not null.
    pub fn shape(&mut self, object: Ref) -> Shape {
        let Objects { tile, cache, observer, .. } = self;
        if let Some(offset) = tile.local(object) {
            Shape::read(tile.program, |at| tile.memory.word(offset + at))
        } else if object.is_image() {
            Shape::read(tile.program, |at| tile.program.word(object.address() + at))
        } else {
            cache.shape(tile, observer, object)
        }
    }

    /// An array's element, after the checks for null and bounds.
    pub fn element(&mut self, array: Ref, index: u32, kind: Kind) -> Result<Variable, Raise> {
        let shape = self.shape(non_null(array)?);
        if index >= shape.length {
            return Err(Raise::Call(Hook::IndexOutOfBounds, [index, shape.length]));
        }
        let (object, offset) = self.resolve(array, shape, ARRAY_ELEMENTS + index * kind.bytes());
        Ok(Variable { object, offset, kind })
    }

    /// The variable at an offset that `Unsafe` or a `VarHandle` supplied, which may be in a spread array.
    pub fn variable_at(
        &mut self,
        at @ Variable { object, offset, kind }: Variable,
        shape: Shape,
    ) -> Variable {
        if !offset.is_multiple_of(kind.bytes()) {
            return at;
        }
        let (object, offset) = self.resolve(object, shape, offset);
        Variable { object, offset, kind }
    }

    /// Follows a write by `Unsafe` or reflection, which alone can change a final field.
    #[inline(always)]
    pub fn after_raw_write(&mut self, Variable { object, offset, .. }: Variable, class: u32) {
        if is_constant(self.tile.program.class(class).constant_words, offset)
            && self.is_shared(object)
            && !self.tile.is_statics(object)
        {
            self.release();
            spoil_everywhere(&mut self.tile);
        }
    }

    /// Where a byte offset really lies: in a leaf, if the object is a spread array.
    #[inline(always)]
    pub(super) fn resolve(&mut self, object: Ref, shape: Shape, offset: u32) -> (Ref, u32) {
        if shape.is_spread() { self.resolve_in_leaves(object, shape, offset) } else { (object, offset) }
    }

    fn resolve_in_leaves(&mut self, object: Ref, shape: Shape, offset: u32) -> (Ref, u32) {
        let (inside, leaf_bytes) =
            (offset - ARRAY_ELEMENTS, shape.leaf_bytes(self.tile.program.class(shape.class)));
        let slot = Variable { object, offset: ARRAY_ELEMENTS + inside / leaf_bytes * 4, kind: Kind::Ref };
        let leaf = Ref(self.read(slot) as u32);
        let shape = self.shape(leaf);
        self.resolve(leaf, shape, ARRAY_ELEMENTS + inside % leaf_bytes)
    }
}

pub(super) fn writable(object: Ref) -> Result<(), Raise> {
    if object.is_image() { Err(Hook::ReadOnly.into()) } else { Ok(()) }
}
