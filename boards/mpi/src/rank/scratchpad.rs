//! This rank's own window, which other ranks may be reading and writing at the same time.

use super::mpi::{Elements, Window};

/// A range as the bytes before its first aligned word, its aligned words, and the bytes after those.
pub fn split(offset: u32, bytes: u32) -> impl Iterator<Item = Elements> {
    let end = offset + bytes;
    let first = offset.next_multiple_of(4).min(end);
    let last = (end & !3).max(first);
    let parts = [(offset, first, false), (first, last, true), (last, end, false)].into_iter();
    parts
        .map(|(offset, end, are_words)| Elements { offset, bytes: end - offset, are_words })
        .filter(|part| part.bytes > 0)
}

/// It touches each aligned word once and whole, in ascending order, which `memcpy` does not promise.
#[derive(Clone, Copy)]
pub struct Scratchpad {
    start: *mut u8,
    bytes: u32,
}

impl Scratchpad {
    /// # Safety
    /// It is not used once the window has been freed.
    pub unsafe fn of(window: &Window) -> Scratchpad {
        Scratchpad { start: window.start, bytes: window.bytes }
    }

    pub fn holds(self, offset: u32, bytes: u32) -> bool {
        offset.checked_add(bytes).is_some_and(|end| end <= self.bytes)
    }

    pub fn read(self, offset: u32, bytes: u32) -> Vec<u8> {
        assert!(self.holds(offset, bytes));
        let mut copy = Vec::with_capacity(bytes as usize);
        for part in split(offset, bytes) {
            for at in (part.offset..part.offset + part.bytes).step_by(if part.are_words { 4 } else { 1 }) {
                // SAFETY: the place is within the window, and aligned.
                unsafe {
                    let place = self.start.add(at as usize);
                    match part.are_words {
                        true => copy.extend(place.cast::<u32>().read_volatile().to_ne_bytes()),
                        false => copy.push(place.read_volatile()),
                    }
                }
            }
        }
        copy
    }

    pub fn write(self, offset: u32, bytes: &[u8]) {
        assert!(self.holds(offset, bytes.len() as u32));
        for part in split(offset, bytes.len() as u32) {
            let source = &bytes[(part.offset - offset) as usize..][..part.bytes as usize];
            let place = self.start.wrapping_add(part.offset as usize);
            if part.are_words {
                for (index, word) in source.as_chunks().0.iter().enumerate() {
                    // SAFETY: the place is within the window, and aligned.
                    unsafe { place.cast::<u32>().add(index).write_volatile(u32::from_ne_bytes(*word)) };
                }
            } else {
                // SAFETY: the places are within the window.
                source
                    .iter()
                    .enumerate()
                    .for_each(|(index, &byte)| unsafe { place.add(index).write_volatile(byte) });
            }
        }
    }
}

#[test]
fn a_range_splits_at_its_aligned_words() {
    let parts =
        |offset, bytes| Vec::from_iter(split(offset, bytes).map(|it| (it.offset, it.bytes, it.are_words)));
    assert_eq!(parts(3, 11), [(3, 1, false), (4, 8, true), (12, 2, false)]);
    assert_eq!([parts(5, 2), parts(8, 4), parts(8, 3)], [[(5, 2, false)], [(8, 4, true)], [(8, 3, false)]]);
    assert_eq!(parts(7, 0), []);
}
