//! The layout of a stack, and walking its frames.

use super::frame::Frame;
use super::thread::Thread;
use crate::base::{Memory, Program};
use rookery_abi::compiled::RED_ZONE_BYTES;
use rookery_abi::object::Ref;
use rookery_abi::program::FRAME_LINK_BYTES;

/// Where the lowest frame starts: after room for its result, and its link.
pub const BOTTOM: u32 = 8 + FRAME_LINK_BYTES;
/// Stacks from this size on keep `HEADROOM` bytes in which to make a `StackOverflowError`.
pub const LARGE_STACK_BYTES: u32 = 32 << 10;
pub const HEADROOM: u32 = 4 << 10;
/// HotSpot's default size, and its least.
pub const USUAL_REQUEST: u32 = 1 << 20;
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

    /// The offset within the stack at which the top frame ends, or the stack, if the frame is yet to get its room.
    pub fn stack_used(&self, program: Program) -> u32 {
        (self.frame.get() + program.method_at(self.code.get()).frame_bytes).min(self.stack.get().bytes)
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
        let bottom = self.stack_base(memory);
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

    pub fn for_each_reference(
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
    pub fn usable(&self, bytes: u32) -> u32 {
        if bytes < LARGE_STACK_BYTES || !self.exhaustion.get().is_null() {
            bytes.saturating_sub(RED_ZONE_BYTES)
        } else {
            (bytes - HEADROOM).min(self.allowance.get())
        }
    }

    /// Where the stack starts, for frames to count from.
    pub fn stack_base(&self, memory: Memory) -> Frame {
        Frame(memory.pointer(self.stack.get().start))
    }

    /// A hash, never 0, of up to `bytes` at the top of the stack.
    pub fn hash_top_of_stack(&self, memory: Memory, program: Program, bytes: u32) -> u32 {
        let end = self.stack_used(program) - FRAME_LINK_BYTES;
        let stack = memory.from(self.stack.get().start);
        (end.saturating_sub(bytes) / 4..end / 4)
            .fold(0u32, |hash, word| hash.wrapping_mul(31).wrapping_add(stack.word(4 * word)))
            .max(1)
    }
}
