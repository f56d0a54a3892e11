//! Deep stacks. The older half of a stack that cannot grow moves into ordinary arrays, wherever the machine
//! has room, and comes back when the frames above it have returned. `tile::segments` draws them.
//!
//! The lowest frame left behind returns to `EndThread`, with its result in the stack's first eight bytes.
//! Those start as a copy of the caller's own, so that all eight can go back whatever the result's width.

use crate::allocation::try_new_object;
use crate::base::header::Shape;
use crate::coherence::Objects;
use crate::frames::{BOTTOM, Link};
use crate::tile::{OLDER, REFERENCES, Tile, WORDS};
use crate::worker::Worker;
use rookery_abi::access::Kind;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rookery_kernel::Board;

/// Roughly the instructions that spilling a frame takes.
const FRAME_WORK: u32 = 100;

/// Moves out the running thread's older frames, of which it has at least one. False if nothing has room.
#[cold]
pub fn spill(worker: &mut Worker<impl Board>) -> bool {
    let Tile { thread, memory, program, .. } = *worker.tile();
    let upper =
        thread.frames(memory).map(|(frame, _)| frame).take_while(|&frame| frame > thread.frame.get() / 2);
    let cut = upper.filter(|&frame| frame > BOTTOM).last().unwrap_or(thread.frame.get());
    thread.spilling.set(thread.id.get());
    let segment = write_segment(worker, cut);
    thread.spilling.set(Ref::NULL);
    let Some(segment) = segment else { return false };

    let (stack, start) = (thread.stack_base(memory), thread.stack.get().start);
    let link = stack.above(cut).link();
    if link.dst != Link::AGAIN {
        stack.set::<u64>(0, stack.above(cut - u32::from(link.frame)).get(link.dst));
    }
    memory.copy_within(start + cut, start + BOTTOM, thread.stack_used(program) - cut);
    stack.above(BOTTOM).set_link(Link { code: program.header().end_thread, frame: BOTTOM as u16, dst: 0 });
    thread.frame.update(|frame| frame - cut + BOTTOM);
    thread.allowance.update(|bytes| bytes.saturating_sub(cut));
    thread.spilled.set(segment);
    true
}

fn write_segment<B: Board>(worker: &mut Worker<B>, cut: u32) -> Option<Ref> {
    let Tile { thread, memory, program, .. } = *worker.tile();
    let mut length = REFERENCES;
    for_each_reference_below(&mut worker.objects, cut, |_, _| length += 1);
    let segment = try_new_object(worker, Shape::array(program.header().object_array, length))?;
    thread.spilling.set(segment);
    let words = try_new_object(worker, Shape::array(program.header().int_array, cut / 4))?;

    let objects = &mut worker.objects;
    let set = |objects: &mut Objects<B>, index, reference: Ref| {
        objects
            .element(segment, index, Kind::Ref)
            .and_then(|slot| objects.write(slot, reference.0.into()))
            .is_ok()
    };
    objects.write_bytes(words, ARRAY_ELEMENTS, memory.bytes(thread.stack.get().start, cut)).ok()?;
    let (mut index, mut is_whole) =
        (REFERENCES, set(objects, OLDER, thread.spilled.get()) && set(objects, WORDS, words));
    for_each_reference_below(objects, cut, |objects, reference| {
        is_whole &= set(objects, index, reference);
        index += 1;
    });
    objects.release();
    is_whole.then_some(segment)
}

/// Leaves out most repeats, since a recursion passes the same objects down.
fn for_each_reference_below<B: Board>(
    objects: &mut Objects<B>,
    cut: u32,
    mut visit: impl FnMut(&mut Objects<B>, Ref),
) {
    let Tile { thread, memory, program, .. } = objects.tile;
    let link = thread.stack_base(memory).above(cut).link();
    let (frames, mut recent) =
        (thread.frames_from(memory, cut - u32::from(link.frame), link.site()), [Ref::NULL; 16]);
    let count = thread.for_each_reference(frames, memory, program, |reference| {
        let slot = &mut recent[reference.scramble() as usize >> 28];
        if reference.is_heap() && core::mem::replace(slot, reference) != reference {
            visit(objects, reference);
        }
    });
    objects.tile.spend(count * FRAME_WORK);
}

/// Goes on in the caller of the lowest frame, which has returned. False if that was the thread's first.
pub fn return_to_spilled(tile: &mut Tile<impl Board>) -> bool {
    let result: u64 = tile.thread.stack_base(tile.memory).get(0);
    let Some(link) = refill(tile) else { return false };
    tile.thread.code.set(link.code);
    if link.dst != Link::AGAIN {
        tile.frame().set(link.dst, result);
    }
    true
}

/// Replaces the running thread's frames by the last that it spilled, and returns the link into them.
pub fn refill(tile: &mut Tile<impl Board>) -> Option<Link> {
    let thread = tile.thread;
    let segment = Some(thread.spilled.get()).filter(|segment| !segment.is_null())?;
    let (cut, older) = tile.read_segment(segment, thread.stack.get().start);
    let link = thread.stack_base(tile.memory).above(cut).link();
    thread.frame.set(cut - u32::from(link.frame));
    thread.code.set(link.site());
    thread.allowance.update(|bytes| bytes.saturating_add(cut));
    thread.spilled.set(older);
    tile.update_stack_limit();
    Some(link)
}
