//! The classes and lengths of remote objects, which outlive an acquire because they never change.

use super::lines::MULTIPLIER;
use crate::base::header::Shape;
use crate::base::{Block, Memory, assert_layout};
use bytemuck::{Pod, Zeroable};
use rookery_abi::compiled::Lookup;
use rookery_abi::object::Ref;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Way {
    object: u32,
    shape: Shape,
}

assert_layout!(Way[WAY_BYTES] { object: WAY_OBJECT, shape.class: WAY_CLASS, shape.length: WAY_LENGTH });

const WAY_BYTES: u32 = size_of::<Way>() as u32;

/// Two ways to a set, the newer first.
pub struct Shapes {
    memory: Memory,
    table: Block,
    shift: u32,
    /// Whether the table has been cleared and not written since.
    is_clear: bool,
}

impl Shapes {
    pub fn new(memory: Memory, table: Block) -> Shapes {
        let mut shapes =
            Shapes { memory, table, shift: 32 - (table.bytes / WAY_BYTES / 2).ilog2(), is_clear: false };
        shapes.clear();
        shapes
    }

    pub fn lookup(&self) -> Lookup {
        Lookup {
            multiplier: MULTIPLIER,
            table: self.memory.address(self.table.start),
            shift: self.shift,
            epoch: 0,
        }
    }

    #[inline(always)]
    fn set_of(&self, object: Ref) -> u32 {
        self.table.start + (object.0.wrapping_mul(MULTIPLIER) >> self.shift) * 2 * WAY_BYTES
    }

    /// `object` is not null.
    #[inline(always)]
    pub fn find(&self, object: Ref) -> Option<Shape> {
        let set = self.set_of(object);
        let way = [set, set + WAY_BYTES].into_iter().find(|&way| self.memory.word(way) == object.0)?;
        Some(self.memory.get::<Way>(way).shape)
    }

    pub fn insert(&mut self, object: Ref, shape: Shape) {
        let set = self.set_of(object);
        self.memory.set(set + WAY_BYTES, self.memory.get::<Way>(set));
        self.memory.set(set, Way { object: object.0, shape });
        self.is_clear = false;
    }

    /// For a global collection, after which addresses are reused.
    pub fn clear(&mut self) {
        if !self.is_clear {
            self.memory.clear(self.table.start, self.table.bytes);
            self.is_clear = true;
        }
    }
}
