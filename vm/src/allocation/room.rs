//! Zeroed room in this heap, and the machine's totals. Nothing here collects.

use crate::coherence::Objects;
use crate::heap::Claim;
use rookery_kernel::Board;

/// Small objects are cut from zeroed windows of this size.
pub const WINDOW_BYTES: u32 = 8 << 10;
const SMALL_OBJECT_BYTES: u32 = 1 << 10;

pub fn take_zeroed(Objects { tile, heap, .. }: &mut Objects<impl Board>, bytes: u32) -> Option<u32> {
    let is_small = bytes <= SMALL_OBJECT_BYTES;
    let taken = heap.take(bytes, if is_small { WINDOW_BYTES } else { bytes });
    tile.board.estimate(heap.take_work());
    let mut block = taken?;
    tile.zero(block);
    let start = block.take(bytes).start;
    if is_small {
        heap.open_window(block);
    }
    Some(start)
}

pub fn take_reserved_zeroed(
    Objects { tile, heap, .. }: &mut Objects<impl Board>,
    bytes: u32,
    claim: Claim,
) -> Option<u32> {
    let block = heap.take_reserved(bytes, bytes, claim)?;
    tile.zero(block);
    Some(block.start)
}

pub fn total_memory(Objects { tile, heap, .. }: &Objects<impl Board>) -> u64 {
    u64::from(heap.capacity()) * u64::from(tile.config.workers())
}

/// The sum of what each worker last published.
pub fn free_memory(Objects { tile, heap, .. }: &mut Objects<impl Board>) -> u64 {
    tile.memory.set(tile.plan.free_bytes, heap.free());
    (0..tile.config.workers()).map(|core| u64::from(tile.peek(core, tile.plan.free_bytes))).sum()
}
