//! What a collection knows to be in use.

use super::bitmap::Bitmap;
use crate::base::Block;

/// A handle on a heap's mark bits. Every worker keeps them at the same offsets.
#[derive(Clone, Copy)]
pub struct Marks {
    /// Every byte of all that is known to be in use.
    pub(super) marked: Bitmap,
    /// The part of that which a local collection must keep: escaped objects and the VM's own blocks.
    pub(super) kept: Bitmap,
    /// Lower offsets hold statics and the VM's tables.
    pub(super) start: u32,
}

impl Marks {
    /// Marks an object's first bytes. Returns whether it is in the heap and was not yet marked.
    #[inline(always)]
    pub fn reach(&self, object: u32) -> bool {
        object >= self.start && self.marked.insert(object)
    }

    #[inline(always)]
    pub fn cover(&self, block: Block) {
        self.marked.fill(block);
    }

    /// Puts a block beyond the reach of local collections. Returns whether it was not yet marked.
    #[inline(always)]
    pub fn keep(&self, block: Block) -> bool {
        self.marked.fill_with(self.kept, block)
    }

    /// The offset of the word that holds an object's mark, and that bit.
    pub fn locate(&self, object: u32) -> (u32, u32) {
        self.marked.locate(object)
    }
}
