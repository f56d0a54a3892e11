//! Going back to an earlier moment, at the cost of copying only the memory that is in use.

use super::Steered;
use crate::base::Block;
use crate::post::Post;
use crate::worker::Worker;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_abi::object::Ref;
use rookery_abi::trace::Site;
use rookery_kernel::Board;

pub struct Snapshot<B> {
    worker: ManuallyDrop<Worker<B>>,
    contents: Vec<(u32, Vec<u8>)>,
    collections: u64,
    thrown: (Ref, Site),
}

impl<B: Board> Steered<B> {
    /// There must be no newcomer.
    pub fn snapshot(&mut self) -> Snapshot<B> {
        self.shed();
        let objects = &self.worker.objects;
        let (memory, plan, regions) = (objects.tile.memory, objects.tile.plan, objects.heap.regions());
        let words = Block { start: plan.epoch, bytes: plan.trace_tables.start - plan.epoch };
        // The cache stays empty, since no object is remote.
        let blocks = [Block { start: 0, bytes: COUNTER_BYTES }, words, plan.statics]
            .into_iter()
            .chain(objects.heap.tables())
            .chain(regions.map(|(_, used)| used));
        let contents =
            blocks.map(|block| (block.start, memory.bytes(block.start, block.bytes).into())).collect();
        if self.collections() != 0 {
            self.clear_unused(regions.map(|(region, _)| region));
        }
        // SAFETY: the copy is never dropped, and used only as `restore` says.
        let worker = ManuallyDrop::new(unsafe { core::ptr::read(&self.worker) });
        Snapshot { worker, contents, collections: self.collections(), thrown: self.thrown }
    }

    /// # Safety
    /// The snapshot is this worker's, and its board owns nothing that it has replaced since.
    pub unsafe fn restore(&mut self, snapshot: &Snapshot<B>) {
        let has_collected = self.collections() != snapshot.collections;
        let dirty = self
            .worker
            .objects
            .heap
            .regions()
            .map(|(region, used)| if has_collected { region } else { used });
        self.shed();
        // SAFETY: `shed` has left neither copy with memory from the allocator, and the caller answers for the board.
        unsafe { core::ptr::copy_nonoverlapping(&*snapshot.worker, &mut self.worker, 1) };
        self.clear_unused(dirty);
        let memory = self.worker.tile().memory;
        snapshot.contents.iter().for_each(|(start, bytes)| memory.copy_in(*start, bytes));
        (self.turn, self.has_written, self.thrown) = (self.turn + 1, false, snapshot.thrown);
    }

    /// Frames start with whatever their memory held, which must not depend on earlier runs.
    fn clear_unused(&mut self, dirty: [Block; 2]) {
        let objects = &self.worker.objects;
        for (dirty, (_, used)) in dirty.into_iter().zip(objects.heap.regions()) {
            objects.tile.memory.clear(used.end(), dirty.end().saturating_sub(used.end()));
        }
    }

    /// These are the only parts that use the allocator here, and neither holds anything between instructions.
    fn shed(&mut self) {
        self.worker.objects.post = Post::default();
        self.worker.collector.shed(1);
    }
}
