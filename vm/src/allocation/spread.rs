//! Making arrays that no one hole can hold: a spine of references to leaves, on all the workers in turn, so
//! that no one port serves it all.
//!
//! Where even a leaf finds no hole, it is spread in turn, over crumbs. Only the full tier reaches those, so
//! they are made only once a collection has shown that nothing better is left.

use super::borrow::lease;
use super::room::{free_memory, take_reserved_zeroed, take_zeroed};
use crate::base::Block;
use crate::base::header::{CRUMB_BYTES, ESCAPED, LEAF_BYTES, Shape};
use crate::heap::Claim;
use crate::observe::Trace;
use crate::worker::Worker;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::Board;

/// Whether an object of this size is an array that crumbs would help.
pub fn is_spreadable(shape: Shape, bytes: u32) -> bool {
    shape.length != 0 && bytes > ARRAY_ELEMENTS + CRUMB_BYTES
}

pub fn spread<B: Board>(worker: &mut Worker<B>, shape: Shape, desperate: bool) -> Option<Ref> {
    let (shape, class) = (Shape::spine(shape.class, shape.length), worker.tile().program.class(shape.class));
    let bytes = shape.length << class.size;
    // An attempt that fails would leave the other threads no room meanwhile.
    let is_hopeless = (desperate || bytes > worker.objects.heap.capacity())
        && u64::from(bytes) > free_memory(&mut worker.objects);
    if is_hopeless || shape.leaf_bytes(class) == CRUMB_BYTES && !worker.leases.allow_crumbs(desperate) {
        return None;
    }
    let spine = new_spine(worker, shape)?;
    worker.collector.hold(spine);
    let complete = attach_leaves(worker, spine, shape, 0, desperate);
    worker.collector.hold(Ref::NULL);
    // Its reference may be published by a race, and whoever sees it must find the leaves.
    worker.objects.release();
    complete.map(|()| spine)
}

fn new_spine<B: Board>(worker: &mut Worker<B>, shape: Shape) -> Option<Ref> {
    let class = worker.tile().program.class(shape.class);
    let bytes = shape.bytes(class);
    let mut start = take_zeroed(&mut worker.objects, bytes);
    if start.is_none() {
        if let Some((spine, _)) = lease(worker, shape, 1) {
            return Some(spine);
        }
        start = take_reserved_zeroed(&mut worker.objects, bytes, Claim::Eager);
    }
    let start = start?;
    shape.format(worker.tile().memory, class, start, ESCAPED);
    Trace(worker.tile()).share(start);
    worker.objects.heap.share(Block { start, bytes }, 0);
    Some(Ref::heap(worker.tile().core, start))
}

/// The spine is reachable from the one that is held, in which its first element has `first_index`.
fn attach_leaves<B: Board>(
    worker: &mut Worker<B>,
    spine: Ref,
    shape: Shape,
    first_index: u32,
    desperate: bool,
) -> Option<()> {
    let class = worker.tile().program.class(shape.class);
    let (leaf_bytes, leaves) = (shape.leaf_bytes(class), shape.leaves(class));
    let leaf = Shape::array(shape.class, leaf_bytes >> class.size);
    let share = if leaf_bytes == LEAF_BYTES {
        leaves.div_ceil(worker.tile().config.workers()).clamp(4, 64)
    } else {
        64
    };
    let attach = |worker: &mut Worker<B>, index: u32, made: Ref| {
        Trace(worker.tile()).leaf(made, spine, first_index + index * leaf.length);
        let slot = Variable { object: spine, offset: ARRAY_ELEMENTS + 4 * index, kind: Kind::Ref };
        worker.objects.write(slot, made.0.into()).ok()
    };
    let mut attached = 0;
    while attached < leaves {
        worker.leases.pass_to_next_lender();
        if let Some((first, count)) = lease(worker, leaf, share.min(leaves - attached)) {
            worker.collector.pressure().note_placed(count * leaf_bytes);
            for index in 0..count {
                attach(worker, attached + index, Ref(first.0 + index * leaf.bytes(class) / 8))?;
            }
            attached += count;
        } else if leaf_bytes == LEAF_BYTES && worker.leases.allow_crumbs(desperate) {
            let crumbled = Shape::spine(leaf.class, leaf.length);
            let made = new_spine(worker, crumbled)?;
            attach(worker, attached, made)?;
            attach_leaves(worker, made, crumbled, first_index + attached * leaf.length, desperate)?;
            attached += 1;
        } else {
            return None;
        }
    }
    Some(())
}
