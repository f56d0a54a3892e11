//! A stack starts small and doubles while it can.

use super::spill::spill;
use crate::allocation::pinned_block;
use crate::base::Block;
use crate::coherence::Objects;
use crate::frames::{BOTTOM, HEADROOM, LARGE_STACK_BYTES, Raise};
use crate::heap::Claim;
use crate::worker::Worker;
use rookery_abi::compiled::RED_ZONE_BYTES;
use rookery_kernel::Board;

/// A stack that outgrows this, or an eighth of the heap, spills its older frames.
const LARGEST_BLOCK_BYTES: u32 = 1 << 20;

/// Makes room for `bytes` from the start of the top frame. It may move the frames, and collect.
pub fn make_room(worker: &mut Worker<impl Board>, bytes: u32) -> Result<(), Raise> {
    let thread = worker.tile().thread;
    loop {
        let needed = thread.frame.get() + bytes;
        if needed <= thread.usable(thread.stack.get().bytes) {
            worker.tile().update_stack_limit();
            return Ok(());
        }
        let is_allowed = needed <= thread.allowance.get() || !thread.exhaustion.get().is_null();
        if !(is_allowed && grow(worker, needed, bytes)) {
            return Err(worker.tile().out_of_stack());
        }
    }
}

/// Takes a larger block if one is to hand, and else spills. Only frames too large for that cause a search.
fn grow(worker: &mut Worker<impl Board>, needed: u32, bytes: u32) -> bool {
    let (thread, heap) = (worker.objects.tile.thread, &mut worker.objects.heap);
    let (old, doubled) = (thread.stack.get(), (2 * needed + RED_ZONE_BYTES).next_multiple_of(8));
    let wanted = doubled.min(LARGEST_BLOCK_BYTES.min(heap.capacity() / 8) & !7);
    let claim = if wanted < HEADROOM { Claim::Recovering } else { Claim::Modest };
    let is_worthwhile = wanted >= old.bytes + old.bytes / 4 && needed <= thread.usable(wanted);
    let mut block = is_worthwhile.then(|| heap.take_pinned(wanted, wanted, claim)).flatten();
    if block.is_none() {
        let can_spill = BOTTOM + 2 * bytes <= thread.usable(old.bytes) && thread.frame.get() > BOTTOM;
        if can_spill && thread.exhaustion.get().is_null() {
            return spill(worker);
        }
        block = pinned_block(worker, doubled.min(needed + LARGE_STACK_BYTES).next_multiple_of(8));
    }
    block.map(|block| move_to(&mut worker.objects, block)).is_some()
}

fn move_to(Objects { tile, heap, .. }: &mut Objects<impl Board>, block: Block) {
    let (used, old) = (tile.thread.stack_used(tile.program), tile.thread.stack.replace(block));
    tile.memory.copy_within(old.start, block.start, used);
    tile.spend(used);
    heap.release(old);
}
