//! The parts of a worker together, and waiting for other workers.

use crate::coherence::Objects;
use crate::collector::Collector;
use crate::leases::Leases;
use crate::post::Taken;
use crate::scheduler::{Scheduler, Start};
use crate::stress::Disturbances;
use crate::tile::Tile;
use rookery_abi::message::{Ticket, ToWorker};
use rookery_kernel::Board;

/// In this order, what an engine uses is within reach of one load.
#[repr(C)]
pub struct Worker<B> {
    pub objects: Objects<B>,
    pub scheduler: Scheduler,
    pub collector: Collector,
    pub disturbances: Disturbances,
    /// The `is_dumped` of a `ToWorker::Signal` that waits for the end of a turn.
    pub signal: Option<bool>,
    pub leases: Leases,
}

/// The seam by which a waiting worker calls up. It goes on serving the others, so that two may ask each other
/// at once. It may be in the middle of an instruction then, so no handler collects, switches threads or asks
/// another worker.
pub trait Serve {
    /// Handles the request that the post has just taken.
    fn handle_request(&mut self);
}

impl<B: Board> Worker<B> {
    pub fn new(board: B) -> Self {
        let objects = Objects::new(Tile::new(board));
        Worker {
            scheduler: Scheduler::new(&objects.tile, &objects.heap),
            collector: Collector::new(&objects.tile, &objects.heap),
            disturbances: Disturbances::default(),
            signal: None,
            leases: Leases::new(objects.tile.core, objects.tile.config.workers()),
            objects,
        }
    }

    #[inline(always)]
    pub fn tile(&mut self) -> &mut Tile<B> {
        &mut self.objects.tile
    }

    /// False if there is no room.
    pub fn start_thread(&mut self, start: Start) -> bool {
        let Objects { tile, heap, post, .. } = &mut self.objects;
        self.scheduler.start(tile, heap, post, start)
    }

    /// Any message, at any time.
    #[inline(always)]
    pub fn send(&mut self, to: u32, words: &[u32]) {
        self.objects.post.send(&mut self.objects.tile, to, words, &mut self.collector);
    }

    #[inline(always)]
    pub fn tell(&mut self, worker: u32, message: ToWorker) {
        self.send(worker, message.encode().as_slice());
    }

    pub fn reply(&mut self, ticket: Ticket, value: u64) {
        self.tell(ticket.core(), ToWorker::Reply { ticket, value });
    }

    /// Waits in place for the answer to a request that another worker has to handle.
    pub fn await_answer(&mut self) -> u64 {
        self.tile().charge_for_synchronizing();
        loop {
            if let Some(value) = self.objects.post.take_answer() {
                return value;
            }
            self.await_message(None);
        }
    }

    /// Handles every message that has arrived.
    pub fn serve_messages(&mut self) {
        while self.serve_message() {}
    }

    /// Handles one message, unless the deadline comes first.
    pub fn await_message(&mut self, deadline: Option<u64>) {
        if !self.objects.post.has_backlog() {
            self.tile().board.wait(deadline);
        }
        self.serve_message();
    }

    fn serve_message(&mut self) -> bool {
        let taken = self.objects.post.take(&mut self.objects.tile);
        if taken == Taken::Request {
            self.handle_request();
        }
        taken != Taken::Nothing
    }
}
