//! How a manager divides its scratchpad. It is the same on every board, so every board runs out alike.

use crate::records::{RECORD_BYTES, Records};
use crate::table::{Bucket, Keyed, Table};
use core::ops::Range;

/// Hands out parts of the free memory, each once.
pub struct Room {
    scratchpad: *mut u8,
    rest: Range<u32>,
}

impl Room {
    /// # Safety
    /// Nothing else uses these offsets of `scratchpad` for as long as firmware runs. They are 8-aligned.
    pub unsafe fn new(scratchpad: *mut u8, free: Range<u32>) -> Room {
        Room { scratchpad, rest: free }
    }

    pub fn take(&mut self, bytes: u32) -> Range<u32> {
        let start = self.rest.start;
        self.rest.start += bytes.next_multiple_of(8);
        assert!(self.rest.start < self.rest.end, "the scratchpad is too small: raise --memory");
        start..self.rest.start
    }

    pub fn zero_word(&mut self) -> u32 {
        let offset = self.take(4).start;
        // SAFETY: the word is aligned, and was just handed out.
        unsafe { self.scratchpad.add(offset as usize).cast::<u32>().write_volatile(0) };
        offset
    }

    /// A table with up to one bucket for this many records.
    pub fn table<T: Keyed>(&mut self, records_per_bucket: u32) -> Table<T> {
        let buckets = 1 << (self.rest.len() as u32 / RECORD_BYTES / records_per_bucket).ilog2();
        let start = self.take(buckets * size_of::<Bucket<T>>() as u32).start;
        let first = self.scratchpad.wrapping_add(start as usize).cast();
        // SAFETY: these bytes are aligned and handed out only here, and a bucket may be uninitialised.
        Table::new(unsafe { core::slice::from_raw_parts_mut(first, buckets as usize) })
    }

    pub fn into_records(self) -> Records {
        // SAFETY: the rest was never handed out.
        unsafe { Records::new(self.scratchpad, self.rest) }
    }
}
