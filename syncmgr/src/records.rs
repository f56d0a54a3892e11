//! The manager's memory: records of one size, so that any free one serves any need.

use core::marker::PhantomData;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut, Range};

pub const RECORD_BYTES: u32 = 28;

/// A record's offset in the scratchpad, a multiple of four.
pub struct Id<T>(NonZeroU32, PhantomData<T>);

impl<T> Id<T> {
    pub fn bits(self) -> u32 {
        self.0.get()
    }

    /// The way back from [`Id::bits`].
    pub fn from_bits(bits: u32) -> Option<Id<T>> {
        NonZeroU32::new(bits).map(|offset| Id(offset, PhantomData))
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// How near the end of the room a request may go. The last records are kept for what lets a program
/// report the error and finish.
#[derive(Clone, Copy)]
pub enum Priority {
    NewThread,
    Ordinary,
    /// One of the few monitors that a thread holds.
    Vital,
}

/// An [`Id`] is used only between its `add` and its `remove`. Every `unsafe` block here rests on that.
pub struct Records {
    scratchpad: *mut u8,
    /// Records that were never used start here, so that boot touches none of them.
    fresh: u32,
    /// The first of the removed ones, each of which holds the offset of the next; 0 for none.
    free: u32,
    available: u32,
    capacity: u32,
}

impl Records {
    /// # Safety
    /// Nothing else uses these offsets of `scratchpad`, which start at a nonzero multiple of four.
    pub unsafe fn new(scratchpad: *mut u8, offsets: Range<u32>) -> Records {
        let capacity = offsets.len() as u32 / RECORD_BYTES;
        Records { scratchpad, fresh: offsets.start, free: 0, available: capacity, capacity }
    }

    #[inline(always)]
    pub fn has_room(&self, records: u32, priority: Priority) -> bool {
        let kept = match priority {
            Priority::NewThread => self.capacity / 32,
            Priority::Ordinary => self.capacity / 128,
            Priority::Vital => 0,
        };
        self.available >= records + kept
    }

    /// The caller has seen that there is room.
    #[inline(always)]
    pub fn add<T: Copy>(&mut self, record: T) -> Id<T> {
        const { assert!(size_of::<T>() <= RECORD_BYTES as usize && align_of::<T>() <= 4) };
        self.available = self.available.checked_sub(1).expect("room was checked");
        let offset = match self.free {
            0 => {
                self.fresh += RECORD_BYTES;
                self.fresh - RECORD_BYTES
            }
            free => {
                // SAFETY: `remove` left this word.
                self.free = unsafe { self.pointer::<u32>(free).read() };
                free
            }
        };
        // SAFETY: the record is unused, large enough and aligned, and no offset is 0.
        unsafe {
            self.pointer::<T>(offset).write(record);
            Id(NonZeroU32::new_unchecked(offset), PhantomData)
        }
    }

    #[inline(always)]
    pub fn remove<T: Copy>(&mut self, id: Id<T>) -> T {
        let record = self[id];
        // SAFETY: see the type.
        unsafe { self.pointer::<u32>(id.bits()).write(self.free) };
        (self.free, self.available) = (id.bits(), self.available + 1);
        record
    }

    #[inline(always)]
    fn pointer<T>(&self, offset: u32) -> *mut T {
        self.scratchpad.wrapping_add(offset as usize).cast()
    }
}

impl<T> Index<Id<T>> for Records {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: Id<T>) -> &T {
        // SAFETY: see the type.
        unsafe { &*self.pointer(id.bits()) }
    }
}

impl<T> IndexMut<Id<T>> for Records {
    #[inline(always)]
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        // SAFETY: see the type.
        unsafe { &mut *self.pointer(id.bits()) }
    }
}

#[cfg(test)]
impl Records {
    pub fn for_test(count: u32) -> Records {
        let words = alloc::vec![0xA5A5_A5A5u32; 1 + (count * RECORD_BYTES / 4) as usize].leak();
        // SAFETY: the words were just made.
        unsafe { Records::new(words.as_mut_ptr().cast(), 4..4 + count * RECORD_BYTES) }
    }
}

#[test]
fn every_record_can_be_used_and_the_last_only_by_vital_requests() {
    let mut records = Records::for_test(256);
    for _ in 0..2 {
        let mut ids = alloc::vec::Vec::new();
        for (priority, total) in
            [(Priority::NewThread, 248), (Priority::Ordinary, 254), (Priority::Vital, 256)]
        {
            while records.has_room(1, priority) {
                ids.push(records.add([ids.len() as u32; 7]));
            }
            assert_eq!(ids.len(), total);
        }
        (0..).zip(ids).for_each(|(index, id)| assert_eq!(records.remove(id), [index; 7]));
    }
}
