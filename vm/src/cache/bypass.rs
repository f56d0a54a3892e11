//! Stores to a crowded home's array that go there one by one. Fetching a line for them would take far more of its port.
//!
//! ```text
//!           a store misses           a later element of that array, while there is room
//!   none ------------------> on their way <------+
//!    ^                          |    +-----------+
//!    +--------------------------+  the puts are awaited: at a release, or before the array is fetched
//! ```
//!
//! The elements ascend, so no two puts in flight are to one variable.

use super::Cache;
use crate::base::FIRST_FETCH_BYTES;
use crate::tile::Tile;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

#[derive(Default)]
pub struct Bypass {
    /// The write buffer's batch that they are in. Once that is over, the rest means nothing.
    batch: u32,
    array: Ref,
    /// The offset after the last store, and how many there have been.
    next: u32,
    count: u32,
}

impl Cache {
    /// Where to leave the bytes of a store that should go past the cache, until they have been put.
    #[inline(always)]
    pub(super) fn bypass_for(
        &mut self,
        tile: &Tile<impl Board>,
        array: Ref,
        offset: u32,
        bytes: u32,
    ) -> Option<u32> {
        if !self.arrays.relays.is_crowded(array.home())
            || self.written_alone.has(array)
            || bytes > 8 - offset % 8
            || !tile.config.mechanisms.contains(Mechanisms::BYPASSES)
        {
            return None;
        }
        // A small array might be fetched with its header, which awaits nothing.
        self.shapes.find(array).filter(|shape| shape.inline_length > FIRST_FETCH_BYTES)?;
        if self.bypass.batch != self.writes.batch() {
            self.bypass = Bypass { batch: self.writes.batch(), array, next: 0, count: 0 };
        }
        let Bypass { next, count, .. } = self.bypass;
        let goes_on = self.bypass.array == array && offset >= next && 8 * count < tile.plan.bypass.bytes;
        (goes_on && self.lines.find(array, offset).is_none()).then_some(())?;
        (self.bypass.next, self.bypass.count) = (offset + bytes, count + 1);
        Some(tile.plan.bypass.start + 8 * count + offset % 8)
    }

    /// Must come before a chunk of the object is fetched.
    #[inline(always)]
    pub(super) fn await_bypass(&mut self, tile: &mut Tile<impl Board>, object: Ref) {
        if self.bypass.array == object
            && self.bypass.batch == self.writes.batch()
            && !tile.has_fault(Fault::FetchOvertakesBypass)
        {
            self.writes.await_puts(tile);
        }
    }
}
