//! Deep stacks. The older half of a stack that cannot grow moves into ordinary arrays, wherever the machine
//! has room, and comes back when the frames above it have returned.
//!
//! ```text
//!   Thread::spilled --> Object[] { older segment, words, the frames' references ... }
//!                                                   \--> int[] { the stack's bytes, up to and with a link }
//! ```
//!
//! Objects never move, so the references are there only to keep their objects alive. Both arrays are written
//! once and released, and are then read past the cache.
//!
//! The lowest frame left behind returns to `EndThread`, with its result in the stack's first eight bytes.
//! Those start as a copy of the caller's own, so that all eight can go back whatever the result's width.

use super::Thread;
use super::stack::BOTTOM;
use crate::Worker;
use crate::header::{LEAF_BYTES, Shape};
use crate::interpreter::{Frame, Link};
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, Ref};
use rookery_abi::program::FRAME_LINK_BYTES;
use rookery_kernel::Board;

const OLDER: u32 = 0;
const WORDS: u32 = 1;
const REFERENCES: u32 = 2;
/// Roughly the instructions that spilling a frame takes.
const FRAME_WORK: u32 = 100;

impl<B: Board> Worker<B> {
    /// Moves out the running thread's older frames, of which it has at least one. False if nothing has room.
    #[cold]
    pub(super) fn spill(&mut self) -> bool {
        let (thread, memory) = (self.thread, self.memory);
        let upper =
            thread.frames(memory).map(|(frame, _)| frame).take_while(|&frame| frame > thread.frame.get() / 2);
        let cut = upper.filter(|&frame| frame > BOTTOM).last().unwrap_or(thread.frame.get());
        thread.spilling.set(thread.id.get());
        let segment = self.write_segment(cut);
        thread.spilling.set(Ref::NULL);
        let Some(segment) = segment else { return false };

        let (stack, start) = (self.bottom_of(thread), thread.stack.get().start);
        let link = stack.above(cut).link();
        if link.dst != Link::AGAIN {
            stack.set::<u64>(0, stack.above(cut - u32::from(link.frame)).get(link.dst));
        }
        memory.copy_within(start + cut, start + BOTTOM, thread.stack_used(self.program) - cut);
        stack.above(BOTTOM).set_link(Link {
            code: self.program.header().end_thread,
            frame: BOTTOM as u16,
            dst: 0,
        });
        thread.frame.update(|frame| frame - cut + BOTTOM);
        thread.allowance.update(|bytes| bytes.saturating_sub(cut));
        thread.spilled.set(segment);
        true
    }

    fn write_segment(&mut self, cut: u32) -> Option<Ref> {
        let (thread, header) = (self.thread, self.program.header());
        let mut length = REFERENCES;
        self.for_each_reference_below(cut, |_, _| length += 1);
        let segment = self.try_new_object(Shape::array(header.object_array, length))?;
        thread.spilling.set(segment);
        let words = self.try_new_object(Shape::array(header.int_array, cut / 4))?;
        self.write_bytes(words, ARRAY_ELEMENTS, self.memory.bytes(thread.stack.get().start, cut)).ok()?;

        let (shape, mut index, mut is_whole) = (self.shape(segment), OLDER, true);
        let mut append = |worker: &mut Self, reference: Ref| {
            let (object, offset) = worker.resolve(segment, shape, ARRAY_ELEMENTS + 4 * index);
            is_whole &=
                worker.store(Variable { object, offset, kind: Kind::Ref }, reference.0.into()).is_ok();
            index += 1;
        };
        append(self, thread.spilled.get());
        append(self, words);
        self.for_each_reference_below(cut, append);
        self.release();
        is_whole.then_some(segment)
    }

    /// Leaves out most repeats, since a recursion passes the same objects down.
    fn for_each_reference_below(&mut self, cut: u32, mut visit: impl FnMut(&mut Self, Ref)) {
        let (thread, memory, program) = (self.thread, self.memory, self.program);
        let link = self.bottom_of(thread).above(cut).link();
        let (frames, mut recent) =
            (thread.frames_from(memory, cut - u32::from(link.frame), link.site()), [Ref::NULL; 16]);
        let count = thread.for_each_reference(frames, memory, program, |reference| {
            let slot = &mut recent[reference.scramble() as usize >> 28];
            if reference.is_heap() && core::mem::replace(slot, reference) != reference {
                visit(self, reference);
            }
        });
        self.spend(count * FRAME_WORK);
    }

    /// Goes on in the caller of the lowest frame, which has returned. False if that was the thread's first.
    pub(crate) fn return_to_spilled(&mut self) -> bool {
        let result: u64 = self.bottom_of(self.thread).get(0);
        let Some(link) = self.refill() else { return false };
        self.thread.code.set(link.code);
        if link.dst != Link::AGAIN {
            self.frame().set(link.dst, result);
        }
        true
    }

    /// Replaces the running thread's frames by the last that it spilled, and returns the link into them.
    pub(crate) fn refill(&mut self) -> Option<Link> {
        let thread = self.thread;
        let segment = Some(thread.spilled.get()).filter(|segment| !segment.is_null())?;
        let words = Ref(self.settled_word(segment, 4 * WORDS));
        let (start, cut, mut done) = (thread.stack.get().start, 4 * self.header_word(words, ARRAY_LENGTH), 0);
        while done < cut {
            let (holder, inside, left) = self.settled_piece(words, done);
            let (from, bytes) = (holder.offset() + ARRAY_ELEMENTS + inside, left.min(cut - done));
            match self.local(holder) {
                Some(_) => self.memory.copy_within(from, start + done, bytes),
                None => self.fetch(holder.home(), from, start + done, bytes),
            }
            done += bytes;
        }
        self.spend(cut);
        let link = self.bottom_of(thread).above(cut).link();
        thread.frame.set(cut - u32::from(link.frame));
        thread.code.set(link.site());
        thread.allowance.update(|bytes| bytes.saturating_add(cut));
        thread.spilled.set(Ref(self.settled_word(segment, 4 * OLDER)));
        self.update_stack_limit();
        Some(link)
    }

    /// Visits the code address of each frame, spilled or not, innermost first, while `visit` returns true.
    pub(crate) fn walk_stack(&mut self, thread: &Thread, mut visit: impl FnMut(&mut Self, u32) -> bool) {
        if !thread.frames(self.memory).all(|(_, site)| visit(self, site)) {
            return;
        }
        let mut segment = thread.spilled.get();
        while !segment.is_null() {
            let words = Ref(self.settled_word(segment, 4 * WORDS));
            let mut frame = 4 * self.header_word(words, ARRAY_LENGTH);
            while frame > BOTTOM {
                let link: Link =
                    bytemuck::cast([0, 4].map(|at| self.settled_word(words, frame - FRAME_LINK_BYTES + at)));
                if !visit(self, link.site()) {
                    return;
                }
                frame -= u32::from(link.frame);
            }
            segment = Ref(self.settled_word(segment, 4 * OLDER));
        }
    }

    fn bottom_of(&self, thread: &Thread) -> Frame {
        Frame(self.memory.pointer(thread.stack.get().start))
    }

    fn header_word(&mut self, array: Ref, offset: u32) -> u32 {
        self.peek(array.home(), array.offset() + offset)
    }

    fn settled_word(&mut self, array: Ref, inside: u32) -> u32 {
        let (holder, inside, _) = self.settled_piece(array, inside);
        self.header_word(holder, ARRAY_ELEMENTS + inside)
    }

    /// The array or leaf that holds a byte of an array of words, its place there, and the bytes from it on.
    fn settled_piece(&mut self, mut array: Ref, mut inside: u32) -> (Ref, u32, u32) {
        loop {
            let inline_bytes = 4 * self.header_word(array, ARRAY_INLINE_LENGTH);
            if inline_bytes != 0 {
                return (array, inside, (inline_bytes - inside).min(LEAF_BYTES));
            }
            let shape = Shape::spine(self.program.header().int_array, self.header_word(array, ARRAY_LENGTH));
            let leaf_bytes = shape.leaf_bytes(self.program.class(shape.class));
            (array, inside) =
                (Ref(self.header_word(array, ARRAY_ELEMENTS + inside / leaf_bytes * 4)), inside % leaf_bytes);
        }
    }
}
