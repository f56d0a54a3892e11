//! Plain loads and stores in full generality. The interpreter has shortcuts for the common cases.

use crate::Worker;
use crate::header::{ESCAPED, Shape};
use crate::interpreter::Raise;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Hook;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref, STATE};
use rookery_abi::trace::Action;
use rookery_kernel::Board;

impl<B: Board> Worker<B> {
    /// The offset of an object that lives here.
    #[inline(always)]
    pub(crate) fn local(&self, object: Ref) -> Option<u32> {
        let units = object.0.wrapping_sub(Ref::heap(self.core, 0).0);
        (units >> Ref::OFFSET_BITS == 0).then_some(units << 3)
    }

    /// The offset of an object that lives here and has not escaped. Only one thread can reach it.
    #[inline(always)]
    pub(crate) fn private(&self, object: Ref) -> Option<u32> {
        self.local(object).filter(|offset| self.memory.word(offset + STATE) & ESCAPED == 0)
    }

    /// `object` is not null.
    pub(crate) fn shape(&mut self, object: Ref) -> Shape {
        if let Some(offset) = self.local(object) {
            Shape::read(self.program, |at| self.memory.word(offset + at))
        } else if object.is_image() {
            Shape::read(self.program, |at| self.program.word(object.address() + at))
        } else {
            self.remote_shape(object)
        }
    }

    pub(crate) fn checked_shape(&mut self, object: Ref) -> Result<Shape, Raise> {
        Ok(self.shape(non_null(object)?))
    }

    /// An array's element, after the checks for null and bounds.
    pub(crate) fn element(&mut self, array: Ref, index: u32, kind: Kind) -> Result<Variable, Raise> {
        let shape = self.checked_shape(array)?;
        if index >= shape.length {
            return Err(Raise::Call(Hook::IndexOutOfBounds, [index, shape.length]));
        }
        let (object, offset) = self.resolve(array, shape, ARRAY_ELEMENTS + index * kind.bytes());
        Ok(Variable { object, offset, kind })
    }

    /// Where a byte offset really lies: in a leaf, if the object is a spread array.
    pub(crate) fn resolve(&mut self, object: Ref, shape: Shape, offset: u32) -> (Ref, u32) {
        if !shape.is_spread() {
            return (object, offset);
        }
        let (inside, leaf_bytes) =
            (offset - ARRAY_ELEMENTS, shape.leaf_bytes(self.program.class(shape.class)));
        let slot = Variable { object, offset: ARRAY_ELEMENTS + inside / leaf_bytes * 4, kind: Kind::Ref };
        let leaf = Ref(self.load(slot) as u32);
        let shape = self.shape(leaf);
        self.resolve(leaf, shape, ARRAY_ELEMENTS + inside % leaf_bytes)
    }

    /// The variable's object is not null, here and in `store`.
    pub(crate) fn load(&mut self, Variable { object, offset, kind }: Variable) -> u64 {
        let (memory, place) = if let Some(start) = self.local(object) {
            (self.memory, start + offset)
        } else if object.is_image() {
            (self.program.memory(), object.address() + offset)
        } else {
            (self.memory, self.cached(object, offset).place(offset))
        };
        self.record_plain(Action::Read, object, offset, place, kind.bytes());
        memory.load(place, kind)
    }

    pub(crate) fn store(
        &mut self,
        Variable { object, offset, kind }: Variable,
        value: u64,
    ) -> Result<(), Raise> {
        writable(object)?;
        if kind == Kind::Ref {
            self.before_storing(object, Ref(value as u32))?;
        }
        if let Some(start) = self.local(object) {
            self.memory.store(start + offset, kind, value);
            self.record_plain(Action::Write, object, offset, start + offset, kind.bytes());
        } else {
            let entry = self.cached(object, offset);
            self.open_line(entry.line(offset));
            self.memory.store(entry.place(offset), kind, value);
            self.writes.soil(entry.place(offset), kind.bytes());
            self.record_plain(Action::Write, object, offset, entry.place(offset), kind.bytes());
            self.after_remote_store();
        }
        Ok(())
    }

    /// The barrier: every store of a reference into the heap is preceded by this, or by a check that it
    /// would do nothing.
    pub(crate) fn before_storing(&mut self, holder: Ref, value: Ref) -> Result<(), Raise> {
        if self.private(value).is_some() {
            match self.private(holder) {
                Some(offset) => self.remember(offset),
                None => self.escape(value)?,
            }
        }
        Ok(())
    }
}

#[inline(always)]
pub fn non_null(object: Ref) -> Result<Ref, Raise> {
    if object.is_null() { Err(Hook::NullPointer.into()) } else { Ok(object) }
}

pub fn writable(object: Ref) -> Result<(), Raise> {
    if object.is_image() { Err(Hook::ReadOnly.into()) } else { Ok(()) }
}
