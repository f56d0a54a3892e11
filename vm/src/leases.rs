//! Objects that other cores make for this one, and this one for them.
//!
//! A lender makes a run of objects of one shape, zeroed, with their headers, and born escaped. The borrower
//! then hands them out with no further traffic. What it has not used by the next global collection is garbage.

use crate::base::header::{ESCAPED, LEAF_BYTES, Shape};
use crate::heap::Heap;
use crate::observe::Trace;
use crate::tile::Tile;
use rookery_abi::counters::Counter;
use rookery_abi::message::verdict;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

const SHAPES: usize = 32;
/// A thread that places this many objects elsewhere, faster than one in so many cycles, had better move.
const CRAMPED_OBJECTS: u32 = 256;
const CRAMPED_CYCLES_PER_OBJECT: u64 = 20_000;

#[derive(Clone, Copy, Default)]
struct Lease {
    shape: Shape,
    next: Ref,
    left: u32,
    /// Doubles each time that the shape is needed again, so a rare one wastes nothing.
    batch: u32,
}

#[derive(Default)]
pub struct Leases {
    by_shape: [Lease; SHAPES],
    /// The worker to ask first.
    lender: u32,
    workers: u32,
    /// Since the last global collection: the smallest object that every worker has refused while keeping its
    /// own share, and the smallest that all have refused without; 0 for none.
    refused: [u32; 2],
    has_crumbled: bool,
    /// When the count of objects placed last started, and that count.
    window: (u64, u32),
}

impl Leases {
    /// Starts with the next core, so that borrowers do not all ask the same one.
    pub fn new(core: u32, workers: u32) -> Leases {
        Leases { lender: (core + 1) % workers, workers, ..Leases::default() }
    }

    /// The next object of a run that is in hand; or else how many to ask for.
    pub fn take(&mut self, shape: Shape, bytes: u32) -> Result<Ref, u32> {
        let lease = self.slot(shape);
        if lease.shape != shape {
            *lease = Lease { shape, ..Lease::default() };
        }
        if lease.left == 0 {
            lease.batch = (2 * lease.batch).min(2 * LEAF_BYTES / bytes).max(1);
            return Err(lease.batch);
        }
        let object = lease.next;
        (lease.next, lease.left) = (Ref(object.0 + bytes / 8), lease.left - 1);
        Ok(object)
    }

    /// Follows a [`Leases::take`] that asked for more.
    pub fn renew(&mut self, shape: Shape, (first, count): (Ref, u32)) {
        let lease = self.slot(shape);
        (lease.next, lease.left) = (first, count);
    }

    fn slot(&mut self, shape: Shape) -> &mut Lease {
        &mut self.by_shape[(Ref(shape.class + shape.length).scramble() >> 16) as usize % SHAPES]
    }

    /// Counts an object placed elsewhere, and returns whether they come so fast that the thread should follow.
    pub fn is_cramping(&mut self, clock: impl FnOnce() -> u64) -> bool {
        self.window.1 += 1;
        self.window.1 == CRAMPED_OBJECTS && {
            let now = clock();
            let (since, count) = core::mem::replace(&mut self.window, (now, 0));
            now - since < u64::from(count) * CRAMPED_CYCLES_PER_OBJECT
        }
    }

    pub fn abandon(&mut self) {
        self.by_shape.iter_mut().for_each(|lease| lease.left = 0);
        (self.refused, self.has_crumbled) = Default::default();
    }

    pub fn lender(&self) -> u32 {
        self.lender
    }

    pub fn pass_to_next_lender(&mut self) {
        self.lender = (self.lender + 1) % self.workers;
    }

    pub fn is_hopeless(&self, bytes: u32, desperate: bool) -> bool {
        (1..=bytes).contains(&self.refused[usize::from(desperate)])
    }

    pub fn note_refused_by_all(&mut self, bytes: u32, desperate: bool) {
        self.refused[usize::from(desperate)] = bytes;
    }

    /// Once an allocation has been `desperate` for crumbs, others need no collection to get them.
    pub fn allow_crumbs(&mut self, desperate: bool) -> bool {
        self.has_crumbled |= desperate;
        self.has_crumbled
    }
}

/// The lender's side. It never collects, since it may be in the middle of anything.
pub fn lend(tile: &mut Tile<impl Board>, heap: &mut Heap, shape: Shape, count: u32, desperate: bool) -> u64 {
    let (class, bytes) = (tile.program.class(shape.class), tile.bytes_of(shape));
    let own_share = if desperate { 0 } else { heap.capacity() / 4 };
    let count = count.min(heap.free().saturating_sub(own_share) / bytes);
    let taken = (count != 0).then(|| heap.take(bytes, count * bytes)).flatten();
    tile.board.estimate(heap.take_work());
    let Some(mut block) = taken else { return verdict::REFUSED };
    let count = block.bytes / bytes;
    let run = block.take(count * bytes);
    heap.release(block);
    tile.zero(run);
    for start in (run.start..run.end()).step_by(bytes as usize) {
        shape.format(tile.memory, class, start, ESCAPED);
        Trace(tile).share(start);
    }
    heap.share(run, run.bytes);
    tile.count(Counter::BytesLent, run.bytes.into());
    tile.memory.set(tile.plan.free_bytes, heap.free());
    u64::from(count) << 32 | u64::from(Ref::heap(tile.core, run.start).0)
}

#[test]
fn batches_double_and_are_handed_out_in_order_until_abandoned() {
    let (mut leases, shape) = (Leases::new(0, 2), Shape::instance(512));
    assert_eq!([leases.take(shape, 24), leases.take(shape, 24)], [Err(1), Err(2)]);
    leases.renew(shape, (Ref::heap(1, 800), 3));
    assert_eq!([leases.take(shape, 24), leases.take(shape, 24)], [800, 824].map(|at| Ok(Ref::heap(1, at))));
    leases.abandon();
    assert_eq!(leases.take(shape, 24), Err(4));
}
