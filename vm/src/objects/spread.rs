//! Making arrays that no one hole can hold: a spine of references to leaves, on all the workers in turn, so
//! that no one port serves it all.
//!
//! Where even a leaf finds no hole, it is spread in turn, over crumbs. Only the full tier reaches those, so
//! they are made only once a collection has shown that nothing better is left.

use crate::Worker;
use crate::header::{CRUMB_BYTES, ESCAPED, LEAF_BYTES, Shape};
use crate::heap::Claim;
use crate::memory::Block;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::Board;

/// Whether an object of this size is an array that crumbs would help.
pub fn is_spreadable(shape: Shape, bytes: u32) -> bool {
    shape.length != 0 && bytes > ARRAY_ELEMENTS + CRUMB_BYTES
}

impl<B: Board> Worker<B> {
    pub(super) fn spread(&mut self, shape: Shape, desperate: bool) -> Option<Ref> {
        let (shape, class) = (Shape::spine(shape.class, shape.length), self.program.class(shape.class));
        let bytes = shape.length << class.size;
        // An attempt that fails would leave the other threads no room meanwhile.
        let is_hopeless =
            (desperate || bytes > self.heap.capacity()) && u64::from(bytes) > self.free_memory();
        if is_hopeless || shape.leaf_bytes(class) == CRUMB_BYTES && !self.leases.allow_crumbs(desperate) {
            return None;
        }
        let spine = self.new_spine(shape)?;
        self.collector.hold(spine);
        let complete = self.attach_leaves(spine, shape, 0, desperate);
        self.collector.hold(Ref::NULL);
        // Its reference may be published by a race, and whoever sees it must find the leaves.
        self.release();
        complete.map(|()| spine)
    }

    fn new_spine(&mut self, shape: Shape) -> Option<Ref> {
        let class = self.program.class(shape.class);
        let bytes = shape.bytes(class);
        let mut start = self.take_zeroed(bytes);
        if start.is_none() {
            if let Some((spine, _)) = self.lease(shape, 1) {
                return Some(spine);
            }
            start = self.take_reserved_zeroed(bytes, Claim::Eager);
        }
        let start = start?;
        shape.format(self.memory, class, start, ESCAPED);
        self.record_share(start);
        self.heap.keep(Block { start, bytes });
        Some(Ref::heap(self.core, start))
    }

    /// The spine is reachable from the one that is held, in which its first element has `first_index`.
    fn attach_leaves(&mut self, spine: Ref, shape: Shape, first_index: u32, desperate: bool) -> Option<()> {
        let class = self.program.class(shape.class);
        let (leaf_bytes, leaves) = (shape.leaf_bytes(class), shape.leaves(class));
        let leaf = Shape::array(shape.class, leaf_bytes >> class.size);
        let share =
            if leaf_bytes == LEAF_BYTES { leaves.div_ceil(self.config.workers()).clamp(4, 64) } else { 64 };
        let attach = |worker: &mut Self, index: u32, made: Ref| {
            worker.record_leaf(made, spine, first_index + index * leaf.length);
            let slot = Variable { object: spine, offset: ARRAY_ELEMENTS + 4 * index, kind: Kind::Ref };
            worker.store(slot, made.0.into()).ok()
        };
        let mut attached = 0;
        while attached < leaves {
            self.leases.pass_to_next_lender(self.config.workers());
            if let Some((first, count)) = self.lease(leaf, share.min(leaves - attached)) {
                self.collector.placed_elsewhere(count * leaf_bytes);
                for index in 0..count {
                    attach(self, attached + index, Ref(first.0 + index * leaf.bytes(class) / 8))?;
                }
                attached += count;
            } else if leaf_bytes == LEAF_BYTES && self.leases.allow_crumbs(desperate) {
                let crumbled = Shape::spine(leaf.class, leaf.length);
                let made = self.new_spine(crumbled)?;
                attach(self, attached, made)?;
                self.attach_leaves(made, crumbled, first_index + attached * leaf.length, desperate)?;
                attached += 1;
            } else {
                return None;
            }
        }
        Some(())
    }
}
