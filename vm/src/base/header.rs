//! The VM's word in an object's header, and what an object's size and references are.

use super::memory::Memory;
use super::program::Program;
use rookery_abi::object::{self, Ref};
use rookery_abi::program::{Class, ClassFlags};

pub use object::LEAF_BYTES;
pub use object::state::{ESCAPED, UNFROZEN, WATCHED};

/// Only while an escape is traced: it was reached through a final field.
pub const BEHIND_FINAL: u32 = 1 << 2;
/// Escaped, and another core has had a manager change it or, if it is an array, has written to it at all. That core
/// puts the state's whole first byte, in which nothing else changes once an object has escaped.
pub const TOUCHED: u32 = 1 << 3;
/// Through a final field it leads to an object that another core may have cached earlier.
pub const FENCED: u32 = 1 << 9;
/// `UNFROZEN` and `FENCED` have this byte to themselves, for a remote freeze to put.
pub const FREEZE_BYTE: u32 = object::STATE + 1;

/// These two bytes of a touched array name its sole writer. They are otherwise part of a [`Worklist`]'s link.
pub const WRITER_HALF: u32 = object::STATE + 2;

const LINK_SHIFT: u32 = 32 - Ref::OFFSET_BITS;

/// The bytes of elements in each leaf of a spread array of at most two leaves' size, which only a fragmented heap has.
pub const CRUMB_BYTES: u32 = 256;

/// A stack of local objects linked through their headers, so it never overflows. An object is on one at most.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Worklist(u32);

impl Worklist {
    #[inline(always)]
    pub fn push(&mut self, memory: Memory, object: u32) {
        memory.update(object + object::STATE, |state: u32| {
            state & ((1 << LINK_SHIFT) - 1) | self.0 << (LINK_SHIFT - 3)
        });
        self.0 = object;
    }

    #[inline(always)]
    pub fn pop(&mut self, memory: Memory) -> Option<u32> {
        let object = Some(self.0).filter(|&object| object != 0)?;
        self.0 = memory.word(object + object::STATE) >> LINK_SHIFT << 3;
        Some(object)
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }
}

/// What never changes about an object. The lengths mean nothing unless it is an array.
#[derive(Clone, Copy, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Shape {
    pub class: u32,
    pub length: u32,
    pub inline_length: u32,
}

impl Shape {
    pub fn instance(class: u32) -> Shape {
        Shape { class, length: 0, inline_length: 0 }
    }

    pub fn array(class: u32, length: u32) -> Shape {
        Shape { class, length, inline_length: length }
    }

    /// An array whose header is followed by references to leaves, which are arrays of the same class.
    pub fn spine(class: u32, length: u32) -> Shape {
        Shape { class, length, inline_length: 0 }
    }

    /// Reads a header through `word`.
    #[inline(always)]
    pub fn read(program: Program, word: impl Fn(u32) -> u32) -> Shape {
        let class = word(object::CLASS);
        if program.class(class).flags.contains(ClassFlags::ARRAY) {
            Shape {
                class,
                length: word(object::ARRAY_LENGTH),
                inline_length: word(object::ARRAY_INLINE_LENGTH),
            }
        } else {
            Shape::instance(class)
        }
    }

    #[inline(always)]
    pub fn is_spread(self) -> bool {
        self.length != self.inline_length
    }

    #[inline(always)]
    pub fn leaf_bytes(self, class: &Class) -> u32 {
        if self.length << class.size <= 2 * LEAF_BYTES - object::ARRAY_ELEMENTS {
            CRUMB_BYTES
        } else {
            LEAF_BYTES
        }
    }

    #[inline(always)]
    pub fn leaves(self, class: &Class) -> u32 {
        self.length.div_ceil(self.leaf_bytes(class) >> class.size)
    }

    /// The size of an object that exists, and so fits in a scratchpad.
    #[inline(always)]
    pub fn bytes(self, class: &Class) -> u32 {
        if !class.flags.contains(ClassFlags::ARRAY) {
            return class.size;
        }
        let elements = if self.is_spread() { 4 * self.leaves(class) } else { self.length << class.size };
        (object::ARRAY_ELEMENTS + elements + object::ALIGN - 1) & !(object::ALIGN - 1)
    }

    /// Writes the header of a new object into zeroed memory.
    #[inline(always)]
    pub fn format(self, memory: Memory, class: &Class, object: u32, state: u32) {
        memory.set(object + object::CLASS, self.class);
        memory.set(object + object::STATE, state | initial_state(class));
        if self.length != 0 {
            memory.set(object + object::ARRAY_LENGTH, self.length);
            memory.set(object + object::ARRAY_INLINE_LENGTH, self.inline_length);
        }
    }
}

#[inline(always)]
pub fn initial_state(class: &Class) -> u32 {
    if class.last_freezer == 0 { 0 } else { UNFROZEN }
}

pub const REFERENCE_CLASSES: ClassFlags = ClassFlags::SOFT.union(ClassFlags::WEAK).union(ClassFlags::PHANTOM);

/// An object in this core's heap, opened for tracing.
#[derive(Clone, Copy)]
pub struct Opened {
    pub class: &'static Class,
    pub bytes: u32,
    offset: u32,
    /// How many references follow an array's header.
    elements: u32,
}

impl Opened {
    #[inline(always)]
    pub fn new(memory: Memory, program: Program, offset: u32) -> Opened {
        let class = program.class(memory.word(offset + object::CLASS));
        if !class.flags.contains(ClassFlags::ARRAY) {
            return Opened { class, bytes: class.size, offset, elements: 0 };
        }
        let shape = Shape::read(program, |at| memory.word(offset + at));
        let elements = match class.flags.contains(ClassFlags::REFERENCE_ARRAY) {
            _ if shape.is_spread() => shape.leaves(class),
            true => shape.length,
            false => 0,
        };
        Opened { class, bytes: shape.bytes(class), offset, elements }
    }

    /// Visits each heap reference that it holds, but for a referent, and says whether its field is final.
    #[inline(always)]
    pub fn for_each_reference(self, memory: Memory, program: Program, mut visit: impl FnMut(Ref, bool)) {
        let (fields, object) = (program.table::<u32>(self.class.references), memory.from(self.offset));
        let after_finals = fields.as_ptr().wrapping_add(self.class.final_references as usize);
        for field in fields {
            let reference = Ref(object.word(*field));
            if reference.is_heap() {
                visit(reference, core::ptr::from_ref(field) < after_finals);
            }
        }
        for index in 0..self.elements {
            let reference = Ref(memory.word(self.offset + object::ARRAY_ELEMENTS + 4 * index));
            if reference.is_heap() {
                visit(reference, false);
            }
        }
    }

    /// Roughly how many instructions tracing it takes.
    #[inline(always)]
    pub fn work(self) -> u32 {
        64 + 8 * self.elements
    }
}
