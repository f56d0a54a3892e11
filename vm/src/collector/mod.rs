//! One core's share of garbage collection. `docs/collector.md` gives the invariants, and `collection` leads
//! this through the steps.

mod exchange;
mod marking;
mod policy;
mod references;
#[cfg(test)]
mod tests;
mod tree;

pub use policy::{Collection, Pressure, Totals};
pub use tree::Tree;

use crate::base::header::Worklist;
use crate::base::{Memory, Program};
use crate::heap::{Heap, Marks};
use crate::post::Drain;
use crate::tile::Tile;
use exchange::Exchange;
use rookery_abi::message::ToWorker;
use rookery_abi::object::Ref;

pub struct Collector {
    memory: Memory,
    program: Program,
    core: u32,
    marks: Marks,
    /// Objects that are marked but not yet traced.
    pending: Worklist,
    /// Live `Reference`s whose referents may have died.
    discovered: Worklist,
    /// Cleared `Reference`s that no thread has yet been started for, linked through a field of theirs.
    cleared: Ref,
    clears_soft: bool,
    kept_soft: bool,
    /// A root for an array that is still being put together.
    held: Ref,
    pressure: Pressure,
    tree: Tree,
    exchange: Exchange,
}

impl Collector {
    /// Between collections: gives back what it took from the allocator.
    pub fn shed(&mut self, workers: u32) {
        self.exchange = Exchange::new(workers);
    }

    pub fn new<B>(&Tile { memory, program, core, config, .. }: &Tile<B>, heap: &Heap) -> Collector {
        Collector {
            memory,
            program,
            core,
            marks: heap.marks(),
            pending: Worklist::default(),
            discovered: Worklist::default(),
            cleared: Ref::NULL,
            clears_soft: false,
            kept_soft: false,
            held: Ref::NULL,
            pressure: Pressure::new(heap, &config),
            tree: Tree::new(core, config.workers()),
            exchange: Exchange::new(config.workers()),
        }
    }

    pub fn hold(&mut self, object: Ref) {
        self.held = object;
    }

    #[inline(always)]
    pub fn pressure(&mut self) -> &mut Pressure {
        &mut self.pressure
    }

    #[inline(always)]
    pub fn tree(&mut self) -> &mut Tree {
        &mut self.tree
    }
}

impl Drain for Collector {
    fn absorb(&mut self, message: &ToWorker) -> bool {
        match message {
            ToWorker::Report { value } => self.tree.add_report(*value),
            ToWorker::Mark { from, batch } => self.take_marks(*from, batch.as_slice()),
            ToWorker::Marked { count } => self.exchange.acknowledged(*count),
            _ => return false,
        }
        true
    }
}
