//! Placing objects on other cores.
//!
//! A lender makes a run of objects of one shape, zeroed, with their headers, and born escaped. The borrower
//! then hands them out with no further traffic. What it has not used by the next global collection is garbage.

use crate::Worker;
use crate::header::{ESCAPED, LEAF_BYTES, Shape};
use rookery_abi::counters::Counter;
use rookery_abi::message::{ToWorker, verdict};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

const SHAPES: usize = 32;
/// A thread that places this many objects elsewhere, faster than one in so many cycles, had better move.
const CRAMPED_OBJECTS: u32 = 2048;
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
        Leases { lender: (core + 1) % workers, ..Leases::default() }
    }

    pub fn abandon(&mut self) {
        self.by_shape.iter_mut().for_each(|lease| lease.left = 0);
        (self.refused, self.has_crumbled) = Default::default();
    }

    /// Once an allocation has been `desperate` for crumbs, others need no collection to get them.
    pub fn allow_crumbs(&mut self, desperate: bool) -> bool {
        self.has_crumbled |= desperate;
        self.has_crumbled
    }

    pub fn pass_to_next_lender(&mut self, workers: u32) {
        self.lender = (self.lender + 1) % workers;
    }
}

impl<B: Board> Worker<B> {
    pub(crate) fn leased_object(&mut self, shape: Shape) -> Option<Ref> {
        let bytes = shape.bytes(self.program.class(shape.class));
        let slot = (Ref(shape.class + shape.length).scramble() >> 16) as usize % SHAPES;
        let mut lease = self.leases.by_shape[slot];
        if lease.shape != shape {
            lease = Lease { shape, ..Lease::default() };
        }
        if lease.left == 0 {
            lease.batch = (2 * lease.batch).min(2 * LEAF_BYTES / bytes).max(1);
            (lease.next, lease.left) = self.lease(shape, lease.batch)?;
        }
        self.leases.by_shape[slot] =
            Lease { next: Ref(lease.next.0 + bytes / 8), left: lease.left - 1, ..lease };
        self.collector.placed_elsewhere(bytes);
        self.leases.window.1 += 1;
        if self.leases.window.1 >= CRAMPED_OBJECTS {
            let now = self.board.cycles();
            let (since, count) = core::mem::replace(&mut self.leases.window, (now, 0));
            self.thread.is_cramped.set(now - since < u64::from(count) * CRAMPED_CYCLES_PER_OBJECT);
        }
        Some(lease.next)
    }

    /// Up to `count` objects, as the first and how many. Workers give up their own shares only when no other
    /// room is left.
    pub(crate) fn lease(&mut self, shape: Shape, count: u32) -> Option<(Ref, u32)> {
        let bytes = shape.bytes(self.program.class(shape.class));
        for desperate in [false, true] {
            while !(1..=bytes).contains(&self.leases.refused[usize::from(desperate)]) {
                if let Some(granted) = self.ask_lenders(shape, count, desperate) {
                    return Some(granted);
                }
                if desperate || !self.collect_before_crowding() {
                    self.leases.refused[usize::from(desperate)] = bytes;
                }
            }
        }
        None
    }

    /// Asks each worker in turn, this one included.
    fn ask_lenders(&mut self, shape: Shape, count: u32, desperate: bool) -> Option<(Ref, u32)> {
        let Shape { class, length, .. } = shape;
        let (spread, ticket) = (shape.is_spread(), self.own_ticket());
        let mut refusals = 0;
        while refusals < self.config.workers() {
            let request = ToWorker::Lease { class, length, spread, count, desperate, ticket };
            match self.ask_worker(self.leases.lender, request) {
                verdict::COLLECTING => self.join_collection_if_ordered(),
                verdict::REFUSED => {
                    refusals += 1;
                    self.leases.pass_to_next_lender(self.config.workers());
                }
                granted => return Some((Ref(granted as u32), (granted >> 32) as u32)),
            }
        }
        None
    }

    /// The lender's side. It never collects, since it may be in the middle of anything.
    pub(crate) fn lend(&mut self, shape: Shape, count: u32, desperate: bool) -> u64 {
        let class = self.program.class(shape.class);
        let bytes = shape.bytes(class);
        let own_share = if desperate { 0 } else { self.heap.capacity() / 4 };
        let count = count.min(self.heap.free().saturating_sub(own_share) / bytes);
        let taken = (count != 0).then(|| self.heap.take(bytes, count * bytes)).flatten();
        self.board.estimate(self.heap.take_work());
        let Some(mut block) = taken else { return verdict::REFUSED };
        let count = block.bytes / bytes;
        let run = block.take(count * bytes);
        self.heap.release(block);
        self.zero(run);
        for start in (run.start..run.end()).step_by(bytes as usize) {
            shape.format(self.memory, class, start, ESCAPED);
            self.record_share(start);
        }
        self.heap.keep(run);
        self.collector.escaped(run.bytes);
        self.count(Counter::BytesLent, run.bytes.into());
        self.publish_free_bytes();
        u64::from(count) << 32 | u64::from(Ref::heap(self.core, run.start).0)
    }
}
