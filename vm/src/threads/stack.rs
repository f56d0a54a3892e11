//! Stacks, which start small and double, and walking their frames.

use super::Thread;
use crate::Worker;
use crate::interpreter::{Frame, Raise};
use crate::memory::{Block, Memory};
use crate::program::Program;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_abi::program::FRAME_LINK_BYTES;
use rookery_kernel::Board;

pub const FIRST_STACK_BYTES: u32 = 1 << 10;
/// Stacks from this size on keep `HEADROOM` bytes in which to make a `StackOverflowError`.
const LARGE_STACK_BYTES: u32 = 32 << 10;
const HEADROOM: u32 = 4 << 10;

impl Thread {
    #[inline(always)]
    pub fn top_frame(&self, memory: Memory) -> Frame {
        Frame(memory.pointer(self.stack.get().start + self.frame.get()))
    }

    /// The offset within the stack at which the top frame ends.
    pub fn stack_used(&self, program: Program) -> u32 {
        self.frame.get() + program.method_at(self.code.get()).frame_bytes
    }

    /// Each frame's offset within the stack and the code address that stands for it, innermost first.
    pub fn frames(&self, memory: Memory) -> impl Iterator<Item = (u32, u32)> + use<> {
        let bottom = Frame(memory.pointer(self.stack.get().start));
        core::iter::successors(Some((self.frame.get(), self.code.get())), move |&(frame, _)| {
            let link = bottom.above(frame).link();
            (frame != FRAME_LINK_BYTES).then(|| (frame - u32::from(link.frame), link.site()))
        })
    }

    /// Visits every reference that the thread holds, and returns how many frames it has.
    pub fn for_each_root(&self, memory: Memory, program: Program, mut visit: impl FnMut(Ref)) -> u32 {
        visit(self.id.get());
        self.locks.iter(memory).for_each(|(_, held)| visit(held.object()));
        let (start, mut count) = (self.stack.get().start, 0);
        // Deep stacks repeat one call, so its map is looked up once.
        let mut known = (0, 0);
        for (frame, site) in self.frames(memory) {
            if site != known.0 {
                known = (site, program.map_at(site));
            }
            program.for_each_register(known.1, |register| visit(Ref(memory.word(start + frame + register))));
            count += 1;
        }
        count
    }

    /// How much of a stack of `bytes` its frames may fill.
    fn usable(&self, bytes: u32) -> u32 {
        if bytes >= LARGE_STACK_BYTES && self.exhaustion.get().is_null() { bytes - HEADROOM } else { bytes }
    }
}

impl<B: Board> Worker<B> {
    #[inline]
    pub(crate) fn update_stack_limit(&mut self) {
        let stack = self.thread.stack.get();
        self.stack_limit = self.memory.pointer(stack.start + self.thread.usable(stack.bytes));
    }

    /// Lets the running thread's frames fill `needed` bytes. It may move the stack, and collect.
    pub(crate) fn make_stack_room(&mut self, needed: u32) -> Result<(), Raise> {
        let (thread, old) = (self.thread, self.thread.stack.get());
        if needed > thread.usable(old.bytes) {
            // The old stack and the new must fit together, with room left for objects.
            let bytes = (2 * needed).min(self.heap.capacity() / 3) & !7;
            let block = (needed <= thread.usable(bytes)).then(|| self.pinned_block(bytes)).flatten();
            let block = block
                .ok_or_else(|| self.exhausted(Hook::StackOverflow, self.program.header().stack_overflow))?;
            let used = thread.stack_used(self.program);
            self.memory.copy_within(old.start, block.start, used);
            self.spend(used);
            thread.stack.set(block);
            self.heap.release(old);
        }
        self.update_stack_limit();
        Ok(())
    }

    /// Gives back most of a large stack that an exception has emptied.
    pub(crate) fn trim_stack(&mut self) {
        let mut stack: Block = self.thread.stack.get();
        if stack.bytes > 8 * LARGE_STACK_BYTES {
            let kept = (2 * self.thread.stack_used(self.program) + LARGE_STACK_BYTES).next_multiple_of(8);
            if kept < stack.bytes / 4 {
                self.thread.stack.set(stack.take(kept));
                self.heap.release(stack);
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
