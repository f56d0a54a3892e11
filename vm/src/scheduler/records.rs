//! The memory that a thread takes here: making it, copying it from another core, and giving it back.
//! Nothing here collects.

use super::Scheduler;
use crate::base::Block;
use crate::frames::{
    BOTTOM, HEADROOM, LARGE_STACK_BYTES, Link, RECORD_BYTES, Role, Thread, USUAL_REQUEST, Wakeup, allowance,
};
use crate::heap::{Claim, Heap};
use crate::observe::Trace;
use crate::post::Post;
use crate::tile::Tile;
use rookery_abi::config::Mechanisms;
use rookery_abi::counters::Counter;
use rookery_abi::faults::Fault;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::{Board, log};

/// A new thread's room beyond its first frame: what it needs, and what it takes if the hole allows.
const FIRST_STACK_BYTES: [u32; 2] = [256, 768];

/// A thread whose first frame is the hook's, with `id` as its argument.
#[derive(Clone, Copy)]
pub struct Start {
    pub hook: Hook,
    pub id: Ref,
    pub role: Role,
    pub claim: Claim,
}

impl Start {
    pub fn internal(hook: Hook, id: Ref) -> Start {
        Start { hook, id, role: Role::Internal, claim: Claim::Vital }
    }
}

impl Scheduler {
    pub fn new(tile: &Tile<impl Board>, heap: &Heap) -> Scheduler {
        Scheduler { allowance: usual_allowance(tile, heap), ..Scheduler::default() }
    }

    /// False if there is no room.
    pub fn start(
        &mut self,
        tile: &mut Tile<impl Board>,
        heap: &mut Heap,
        post: &mut Post,
        start: Start,
    ) -> bool {
        let block = take_block(tile, heap, start.hook, start.claim);
        block.map(|block| self.start_in(tile, post, start, block)).is_some()
    }

    /// Sets room aside for a new thread, if there is none yet. Returns whether it has just done so.
    pub fn renew_spare(&mut self, tile: &Tile<impl Board>, heap: &mut Heap) -> bool {
        let is_wanted = self.spare.bytes == 0 && tile.config.mechanisms.contains(Mechanisms::EARLY_STARTS);
        is_wanted
            && take_block(tile, heap, Hook::Run, Claim::Modest).map(|block| self.spare = block).is_some()
    }

    pub fn start_in_spare(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, start: Start) {
        let block = core::mem::take(&mut self.spare);
        self.start_in(tile, post, start, block);
    }

    /// All that the threads here take, and the spare.
    pub fn blocks<B>(&self, tile: &Tile<B>) -> impl Iterator<Item = Block> + use<B> {
        let memory = tile.memory;
        self.threads(tile).flat_map(move |thread| thread.blocks(memory)).chain([self.spare])
    }

    fn start_in(
        &mut self,
        tile: &mut Tile<impl Board>,
        post: &mut Post,
        Start { hook, id, role, .. }: Start,
        mut stack: Block,
    ) {
        let header = tile.program.header();
        let code = header.hooks[hook as usize];
        let thread = tile.memory.place(stack.take(RECORD_BYTES).start, Thread::default());
        thread.id.set(id);
        thread.role.set(role);
        thread.code.set(code);
        thread.frame.set(BOTTOM);
        thread.allowance.set(self.allowance);
        thread.stack.set(stack);
        let frame = thread.top_frame(tile.memory);
        frame.set_link(Link { code: header.end_thread, frame: 0, dst: 0 });
        frame.set(0, id.0);
        log!(tile.board, Debug, "thread {:#x} starts", id.0);
        Trace(tile).start(id, hook == Hook::Run);
        self.enrol(tile, post, thread);
    }

    /// Copies a thread's record, stack and monitors from a core that waits meanwhile. False if there is no room.
    pub fn adopt(
        &mut self,
        tile: &mut Tile<impl Board>,
        heap: &mut Heap,
        post: &mut Post,
        from: u32,
        remote_record: u32,
    ) -> bool {
        let Some(record) = heap.take_pinned(RECORD_BYTES, RECORD_BYTES, Claim::Modest) else { return false };
        tile.fetch(from, remote_record, record.start, RECORD_BYTES);
        let thread: &Thread = tile.memory.record(record.start);
        let (remote_stack, remote_locks) = (thread.stack.get(), thread.locks.used());
        let taken = [remote_stack.bytes, thread.locks.block().bytes].map(|bytes| {
            if bytes == 0 { Some(Block::default()) } else { heap.take_pinned(bytes, bytes, Claim::Modest) }
        });
        let [Some(stack), Some(locks)] = taken else {
            taken.into_iter().flatten().chain([record]).for_each(|block| heap.release(block));
            return false;
        };
        tile.fetch(from, remote_stack.start, stack.start, thread.stack_used(tile.program));
        tile.fetch(from, remote_locks.start, locks.start, remote_locks.bytes);
        thread.stack.set(stack);
        thread.locks.move_to(locks);
        thread.allocated.set(0);
        Trace(tile).arrival(thread.id.get(), from);
        let wakeup = thread.wakeup.get();
        self.enrol(tile, post, thread);
        if tile.has_fault(Fault::ArrivalWithoutInvalidation) {
            thread.wakeup.set(wakeup);
        }
        true
    }

    /// Makes a thread that is new to this core ready. Its first action here is an acquire.
    fn enrol(&mut self, tile: &Tile<impl Board>, post: &mut Post, thread: &Thread) {
        thread.wakeup.update(Wakeup::acquiring);
        self.all.insert(tile.memory, thread);
        if thread.role.get() == Role::Internal {
            post.woken().push(tile.memory, thread);
        } else {
            self.waiting.push(tile.memory, thread);
            tile.count(Counter::ThreadsRun, 1);
        }
    }

    /// Frees a thread that is in no queue.
    pub fn discard<B>(&mut self, tile: &mut Tile<B>, heap: &mut Heap, thread: &Thread) {
        if core::ptr::eq(thread, tile.thread) {
            tile.thread = tile.memory.record(tile.plan.blank_thread);
        }
        self.all.remove(tile.memory, thread);
        let [mut record, mut stack, locks] = thread.blocks(tile.memory);
        // Freed as one, they serve the next thread too.
        if record.end() == stack.start {
            record.bytes += core::mem::take(&mut stack.bytes);
        }
        [record, stack, locks].into_iter().for_each(|block| heap.release(block));
    }
}

/// A record and a first stack together.
fn take_block<B>(tile: &Tile<B>, heap: &mut Heap, hook: Hook, claim: Claim) -> Option<Block> {
    let frame_bytes = tile.program.frame_bytes(tile.program.header().hooks[hook as usize]);
    let [least, most] = FIRST_STACK_BYTES.map(|bytes| RECORD_BYTES + bytes + frame_bytes.next_multiple_of(8));
    heap.take_pinned(least, most, claim)
}

/// What a thread gets unless it asks. On a small machine, endless recursion should overflow the stack before
/// it and its objects fill the heap.
fn usual_allowance(tile: &Tile<impl Board>, heap: &Heap) -> u32 {
    let total = heap.capacity().saturating_mul(tile.config.workers());
    match tile.config.stack_bytes {
        0 => (total / 8)
            .max((total / 3).min(USUAL_REQUEST))
            .min(allowance(USUAL_REQUEST))
            .max(heap.capacity() / 3),
        requested => allowance(requested),
    }
}

/// Gives back the end of a stack that its frames have left. Spilled frames must find their room again.
pub fn trim_stack(tile: &mut Tile<impl Board>, heap: &mut Heap, thread: &Thread) {
    let ([slack, _], mut stack) = (FIRST_STACK_BYTES, thread.stack.get());
    if stack.bytes > thread.frame.get() + 2 * slack
        && thread.spilled.get().is_null()
        && thread.spilling.get().is_null()
    {
        let used = thread.stack_used(tile.program);
        let headroom = if used < LARGE_STACK_BYTES / 2 { 0 } else { HEADROOM };
        let kept = (used + used / 4 + headroom + slack / 2).next_multiple_of(8);
        if kept + slack <= stack.bytes {
            thread.stack.set(stack.take(kept));
            heap.release(stack);
            tile.update_stack_limit();
        }
    }
}

/// Leaves the running thread little more stack than it uses, since it may be one of a great many that wait.
pub fn trim_suspended(tile: &mut Tile<impl Board>, heap: &mut Heap) {
    let (thread, slack) = (tile.thread, FIRST_STACK_BYTES[0] / 2);
    let (mut stack, kept) =
        (thread.stack.get(), (thread.stack_used(tile.program) + slack).next_multiple_of(8));
    if kept + slack <= stack.bytes && stack.bytes < LARGE_STACK_BYTES && thread.spilled.get().is_null() {
        thread.stack.set(stack.take(kept));
        heap.release(stack);
        tile.update_stack_limit();
    }
}
