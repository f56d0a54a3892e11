//! Stacks, which start small, double, and give back what they no longer use; and walking their frames.

use super::Thread;
use crate::Worker;
use crate::heap::Claim;
use crate::interpreter::{Frame, Raise};
use crate::memory::{Block, Memory};
use crate::program::Program;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::FRAME_LINK_BYTES;
use rookery_kernel::Board;

/// Where the lowest frame starts: after room for its result, and its link.
pub const BOTTOM: u32 = 8 + FRAME_LINK_BYTES;
/// A new thread's room beyond its first frame: what it needs, and what it takes if the hole allows.
pub const FIRST_STACK_BYTES: [u32; 2] = [256, 768];
/// A stack that outgrows this, or an eighth of the heap, spills its older frames.
const LARGEST_BLOCK_BYTES: u32 = 1 << 20;
/// Stacks from this size on keep `HEADROOM` bytes in which to make a `StackOverflowError`.
const LARGE_STACK_BYTES: u32 = 32 << 10;
const HEADROOM: u32 = 4 << 10;
/// HotSpot's default size, and its least.
const USUAL_REQUEST: u32 = 1 << 20;
const LEAST_REQUEST: u32 = 128 << 10;

/// The bytes of frames that a thread gets for a request. A frame here has the registers of all the methods
/// inlined into it, so it may be larger than HotSpot's.
pub fn allowance(requested: u32) -> u32 {
    let extra = if requested >= USUAL_REQUEST { 5 << 19 } else { 0 };
    requested.max(LEAST_REQUEST).saturating_mul(2).saturating_add(extra)
}

impl Thread {
    #[inline(always)]
    pub fn top_frame(&self, memory: Memory) -> Frame {
        Frame(memory.pointer(self.stack.get().start + self.frame.get()))
    }

    /// The offset within the stack at which the top frame ends.
    pub fn stack_used(&self, program: Program) -> u32 {
        self.frame.get() + program.method_at(self.code.get()).frame_bytes
    }

    /// The offset within the stack of each frame that is not spilled, and the code address that stands for
    /// it, innermost first.
    pub fn frames(&self, memory: Memory) -> impl Iterator<Item = (u32, u32)> + use<> {
        self.frames_from(memory, self.frame.get(), self.code.get())
    }

    pub fn frames_from(
        &self,
        memory: Memory,
        frame: u32,
        site: u32,
    ) -> impl Iterator<Item = (u32, u32)> + use<> {
        let bottom = Frame(memory.pointer(self.stack.get().start));
        core::iter::successors(Some((frame, site)), move |&(frame, _)| {
            let link = (frame > BOTTOM).then(|| bottom.above(frame).link())?;
            Some((frame - u32::from(link.frame), link.site()))
        })
    }

    /// Visits every reference that the thread holds, and returns how many frames it has.
    pub fn for_each_root(&self, memory: Memory, program: Program, mut visit: impl FnMut(Ref)) -> u32 {
        [self.id.get(), self.spilled.get(), self.spilling.get()].into_iter().for_each(&mut visit);
        self.locks.iter(memory).for_each(|(_, held)| visit(held.object()));
        self.for_each_reference(self.frames(memory), memory, program, visit)
    }

    pub(super) fn for_each_reference(
        &self,
        frames: impl Iterator<Item = (u32, u32)>,
        memory: Memory,
        program: Program,
        mut visit: impl FnMut(Ref),
    ) -> u32 {
        let (start, mut count) = (self.stack.get().start, 0);
        // Deep stacks repeat one call, so its map is looked up once.
        let mut known = (0, 0);
        for (frame, site) in frames {
            if site != known.0 {
                known = (site, program.map_at(site));
            }
            program.for_each_register(known.1, |register| visit(Ref(memory.word(start + frame + register))));
            count += 1;
        }
        count
    }

    /// How much of a stack of `bytes` its frames may fill.
    pub(super) fn usable(&self, bytes: u32) -> u32 {
        if bytes < LARGE_STACK_BYTES || !self.exhaustion.get().is_null() {
            bytes
        } else {
            (bytes - HEADROOM).min(self.allowance.get())
        }
    }
}

impl<B: Board> Worker<B> {
    #[inline]
    pub(crate) fn update_stack_limit(&mut self) {
        let stack = self.thread.stack.get();
        self.stack_limit = self.memory.pointer(stack.start + self.thread.usable(stack.bytes));
    }

    /// What a thread gets unless it asks. On a small machine, endless recursion should overflow the stack
    /// before it and its objects fill the heap.
    pub(crate) fn usual_allowance(&self) -> u32 {
        let total = u32::try_from(self.total_memory()).unwrap_or(u32::MAX);
        match self.config.stack_bytes {
            0 => (total / 8)
                .clamp((total / 3).min(USUAL_REQUEST), allowance(USUAL_REQUEST))
                .max(self.heap.capacity() / 3),
            requested => allowance(requested),
        }
    }

    /// Makes room for `bytes` from the start of the top frame. It may move the frames, and collect.
    pub(crate) fn make_stack_room(&mut self, bytes: u32) -> Result<(), Raise> {
        let thread = self.thread;
        loop {
            let needed = thread.frame.get() + bytes;
            if needed <= thread.usable(thread.stack.get().bytes) {
                self.update_stack_limit();
                return Ok(());
            }
            let is_allowed = needed <= thread.allowance.get() || !thread.exhaustion.get().is_null();
            if !(is_allowed && self.grow_stack(needed, bytes)) {
                return Err(self.exhausted(Hook::StackOverflow.into(), self.program.header().stack_overflow));
            }
        }
    }

    /// Takes a larger block if one is to hand, and else spills. Only frames too large for that cause a search.
    fn grow_stack(&mut self, needed: u32, bytes: u32) -> bool {
        let (old, doubled) = (self.thread.stack.get(), (2 * needed).next_multiple_of(8));
        let largest = LARGEST_BLOCK_BYTES.min(self.heap.capacity() / 8) & !7;
        let wanted = doubled.min(largest);
        let claim = if wanted < HEADROOM { Claim::Recovering } else { Claim::Modest };
        let is_worthwhile = wanted >= old.bytes + old.bytes / 4 && needed <= self.thread.usable(wanted);
        let mut block = is_worthwhile.then(|| self.heap.take_pinned(wanted, wanted, claim)).flatten();
        if block.is_none() {
            let can_spill =
                BOTTOM + 2 * bytes <= self.thread.usable(old.bytes) && self.thread.frame.get() > BOTTOM;
            if can_spill && self.thread.exhaustion.get().is_null() {
                return self.spill();
            }
            block = self.pinned_block(doubled.min(needed + LARGE_STACK_BYTES).next_multiple_of(8));
        }
        block.map(|block| self.move_stack(block)).is_some()
    }

    fn move_stack(&mut self, block: Block) {
        let (old, used) = (self.thread.stack.replace(block), self.thread.stack_used(self.program));
        self.memory.copy_within(old.start, block.start, used);
        self.spend(used);
        self.heap.release(old);
    }

    /// Gives back the end of a stack that its frames have left. Spilled frames must find their room again.
    pub(crate) fn trim_stack(&mut self, thread: &Thread) {
        let [slack, _] = FIRST_STACK_BYTES;
        let mut stack = thread.stack.get();
        if stack.bytes > thread.frame.get() + 2 * slack
            && thread.spilled.get().is_null()
            && thread.spilling.get().is_null()
        {
            let used = thread.stack_used(self.program);
            let headroom = if used < LARGE_STACK_BYTES / 2 { 0 } else { HEADROOM };
            let kept = (used + used / 4 + headroom + slack / 2).next_multiple_of(8);
            if kept + slack <= stack.bytes {
                thread.stack.set(stack.take(kept));
                self.heap.release(stack);
                self.update_stack_limit();
            }
        }
    }

    /// A hash, never 0, of up to `bytes` at the top of the running thread's stack.
    pub(crate) fn hash_top_of_stack(&self, bytes: u32) -> u32 {
        let end = self.thread.stack_used(self.program) - FRAME_LINK_BYTES;
        let stack = self.memory.from(self.thread.stack.get().start);
        (end.saturating_sub(bytes) / 4..end / 4)
            .fold(0u32, |hash, word| hash.wrapping_mul(31).wrapping_add(stack.word(4 * word)))
            .max(1)
    }
}
