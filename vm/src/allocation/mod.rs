//! Where a new object goes: here if there is room, else on another core, else nowhere.
//!
//! All of this may collect, so every reference that the caller needs must be in the thread's frames.

mod borrow;
mod room;
mod spread;

pub use room::{free_memory, total_memory};

use crate::base::Block;
use crate::base::header::{LEAF_BYTES, Shape};
use crate::collection::{collect, collect_globally};
use crate::collector::Collection;
use crate::frames::Raise;
use crate::heap::Claim;
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_kernel::Board;
use room::{WINDOW_BYTES, take_reserved_zeroed, take_zeroed};

/// As on HotSpot.
const MAX_ARRAY_LENGTH: u32 = i32::MAX as u32 - 2;
/// Byte offsets within an array must fit in a word.
const MAX_ARRAY_BYTES: u64 = (u32::MAX - 2 * LEAF_BYTES) as u64;

pub fn new_array(worker: &mut Worker<impl Board>, class: u32, length: u32) -> Result<Ref, Raise> {
    if length > MAX_ARRAY_LENGTH {
        let hook = if (length as i32) < 0 { Hook::NegativeArraySize } else { Hook::ArrayTooLong };
        return Err(Raise::Call(hook, [length, 0]));
    }
    let bytes = u64::from(length) << worker.tile().program.class(class).size;
    if bytes > MAX_ARRAY_BYTES.min(total_memory(&worker.objects)) {
        collect_globally(worker, true);
        return Err(worker.tile().out_of_memory(Shortage::Heap));
    }
    let fits_a_heap = bytes < worker.objects.heap.capacity().into();
    new_object(worker, if fits_a_heap { Shape::array(class, length) } else { Shape::spine(class, length) })
}

pub fn new_object(worker: &mut Worker<impl Board>, shape: Shape) -> Result<Ref, Raise> {
    try_new_object(worker, shape).ok_or_else(|| {
        let objects = &mut worker.objects;
        let wanted = u64::from(shape.length) << objects.tile.program.class(shape.class).size.min(3);
        let is_fragmented = free_memory(objects) > wanted + wanted / 8 + total_memory(objects) / 8;
        objects.tile.out_of_memory(if is_fragmented { Shortage::Holes } else { Shortage::Heap })
    })
}

pub fn try_new_object(worker: &mut Worker<impl Board>, shape: Shape) -> Option<Ref> {
    let bytes = worker.tile().bytes_of(shape);
    if !worker.tile().thread.exhaustion.get().is_null() {
        let start = take_zeroed(&mut worker.objects, bytes).filter(|_| !shape.is_spread());
        return start
            .map(|start| born(worker.tile(), shape, start))
            .or_else(|| in_reserve(worker, shape, Claim::Vital));
    }
    place(worker, shape, bytes, false).or_else(|| place_by_collecting(worker, shape, bytes))
}

/// A block for a stack or another of the VM's own needs.
pub fn pinned_block<B: Board>(worker: &mut Worker<B>, bytes: u32) -> Option<Block> {
    let take = |worker: &mut Worker<B>| worker.objects.heap.take_pinned(bytes, bytes, Claim::Vital);
    take(worker)
        .or_else(|| {
            collect(worker, Collection::Full);
            take(worker)
        })
        .or_else(|| {
            collect_globally(worker, true);
            take(worker)
        })
}

#[cold]
fn place_by_collecting<B: Board>(worker: &mut Worker<B>, shape: Shape, bytes: u32) -> Option<Ref> {
    let recover = |worker: &mut Worker<B>| {
        worker.collector.pressure().is_exhausted().then(|| in_reserve(worker, shape, Claim::Recovering))?
    };
    let attempt = |worker: &mut Worker<B>, clear_soft| {
        collect_globally(worker, clear_soft);
        worker.collector.pressure().is_still_worthwhile().then(|| place(worker, shape, bytes, true))?
    };
    recover(worker)
        .or_else(|| attempt(worker, false))
        .or_else(|| worker.collector.pressure().may_gain_by_another().then(|| attempt(worker, true))?)
        .or_else(|| {
            worker.collector.pressure().note_failure();
            recover(worker)
        })
}

/// It is `desperate` straight after a collection that it caused.
fn place(worker: &mut Worker<impl Board>, shape: Shape, bytes: u32, desperate: bool) -> Option<Ref> {
    if !shape.is_spread()
        && let Some(start) = allocate_here(worker, bytes, desperate)
    {
        return Some(born(worker.tile(), shape, start));
    }
    if worker.collector.pressure().is_due_before_placing() {
        collect_globally(worker, false);
    }
    let is_large = shape.is_spread() || shape.length != 0 && bytes > 2 * LEAF_BYTES;
    if !is_large && let Some(object) = borrow::leased_object(worker, shape, bytes) {
        return Some(object);
    }
    (is_large || spread::is_spreadable(shape, bytes)).then(|| spread::spread(worker, shape, desperate))?
}

fn born<B>(tile: &Tile<B>, shape: Shape, start: u32) -> Ref {
    shape.format(tile.memory, tile.program.class(shape.class), start, 0);
    Ref::heap(tile.core, start)
}

/// Finds zeroed room in this heap, collecting if that is due or likely to help.
fn allocate_here(worker: &mut Worker<impl Board>, bytes: u32, desperate: bool) -> Option<u32> {
    if let Some(start) = worker.objects.heap.bump(bytes) {
        return Some(start);
    }
    if let Some(kind) = worker.collector.pressure().due(&worker.objects.heap) {
        collect(worker, kind);
    }
    // Small objects suffer most from living elsewhere, so large arrays leave them some room.
    let leaves_room = bytes > LEAF_BYTES && !desperate && worker.tile().config.workers() > 1;
    let (spare, mut tried) = (if leaves_room { worker.objects.heap.capacity() / 8 } else { 0 }, None);
    loop {
        if worker.objects.heap.free() >= bytes + spare
            && let Some(start) = take_zeroed(&mut worker.objects, bytes)
        {
            worker.tile().thread.allocated.update(|total| total.saturating_add(bytes.max(WINDOW_BYTES)));
            return Some(start);
        }
        tried = worker.collector.pressure().for_room(&worker.objects.heap, tried);
        collect(worker, tried?);
    }
}

fn in_reserve(worker: &mut Worker<impl Board>, shape: Shape, claim: Claim) -> Option<Ref> {
    let bytes = worker.tile().bytes_of(shape);
    let start = (!shape.is_spread()).then(|| take_reserved_zeroed(&mut worker.objects, bytes, claim))??;
    Some(born(worker.tile(), shape, start))
}
