//! This rank's own window, which other ranks may be reading and writing at the same time.

use super::mpi::{Elements, Window};

/// A range as its aligned words, and the aligned halves and bytes at its ends. Java's `char` must not tear either.
pub fn split(mut offset: u32, bytes: u32) -> impl Iterator<Item = Elements> {
    let end = offset + bytes;
    std::iter::from_fn(move || {
        let width =
            [4, 2, 1].into_iter().find(|&width| offset.is_multiple_of(width) && width <= end - offset)?;
        let part = Elements { offset, width, bytes: if width == 4 { (end - offset) & !3 } else { width } };
        offset += part.bytes;
        Some(part)
    })
}

/// It touches each element once and whole, in ascending order, which `memcpy` does not promise.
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

    /// Visits each element of a range, with its address, its place in the range and its width.
    #[inline(always)]
    fn for_each(self, offset: u32, bytes: u32, mut visit: impl FnMut(*mut u8, usize, u32)) {
        assert!(self.holds(offset, bytes));
        for part in split(offset, bytes) {
            for at in (part.offset..part.offset + part.bytes).step_by(part.width as usize) {
                visit(self.start.wrapping_add(at as usize), (at - offset) as usize, part.width);
            }
        }
    }

    pub fn read(self, offset: u32, bytes: u32) -> Vec<u8> {
        let mut copy = Vec::with_capacity(bytes as usize);
        // SAFETY: the element is within the window, and aligned.
        self.for_each(offset, bytes, |place, _, width| unsafe {
            match width {
                4 => copy.extend(place.cast::<u32>().read_volatile().to_ne_bytes()),
                2 => copy.extend(place.cast::<u16>().read_volatile().to_ne_bytes()),
                _ => copy.push(place.read_volatile()),
            }
        });
        copy
    }

    pub fn write(self, offset: u32, bytes: &[u8]) {
        // SAFETY: the element is within the window, and aligned.
        self.for_each(offset, bytes.len() as u32, |place, at, width| unsafe {
            match width {
                4 => place.cast::<u32>().write_volatile(bytemuck::pod_read_unaligned(&bytes[at..at + 4])),
                2 => place.cast::<u16>().write_volatile(bytemuck::pod_read_unaligned(&bytes[at..at + 2])),
                _ => place.write_volatile(bytes[at]),
            }
        });
    }
}

#[test]
fn a_range_splits_into_aligned_elements() {
    let parts =
        |offset, bytes| Vec::from_iter(split(offset, bytes).map(|it| (it.offset, it.bytes, it.width)));
    assert_eq!(parts(1, 14), [(1, 1, 1), (2, 2, 2), (4, 8, 4), (12, 2, 2), (14, 1, 1)]);
    assert_eq!([parts(6, 2), parts(8, 4), parts(8, 1)], [[(6, 2, 2)], [(8, 4, 4)], [(8, 1, 1)]]);
    assert_eq!(parts(7, 0), []);
}
