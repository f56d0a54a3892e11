//! The pieces of an image, and their places in one block of memory.

use rookery_abi::board::map;
use std::borrow::Cow;

/// Bytes of the image, and the address at which cores see them.
pub struct Segment<'a> {
    pub address: u32,
    pub bytes: Cow<'a, [u8]>,
}

impl Segment<'_> {
    fn offsets(&self) -> std::ops::Range<usize> {
        let start = (self.address - map::IMAGE) as usize;
        start..start + self.bytes.len()
    }
}

pub fn image_bytes(segments: &[Segment]) -> usize {
    segments.iter().map(|segment| segment.offsets().end).max().unwrap_or(0)
}

pub fn lay_out(segments: &[Segment], image: &mut [u8]) {
    for segment in segments {
        image[segment.offsets()].copy_from_slice(&segment.bytes);
    }
}
