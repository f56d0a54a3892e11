//! Places fields in declaration order, each in the first gap that suits its size.

#[derive(Clone, Debug)]
pub struct Packer {
    end: u32,
    /// The bytes that alignment has skipped, in ascending order; fewer than eight.
    gaps: Vec<u32>,
}

impl Packer {
    pub fn starting_at(end: u32) -> Packer {
        Packer { end, gaps: Vec::new() }
    }

    pub fn place(&mut self, bytes: u32) -> u32 {
        let fits = |gap: &[u32]| gap[0].is_multiple_of(bytes) && gap[gap.len() - 1] == gap[0] + bytes - 1;
        if let Some(index) = self.gaps.windows(bytes as usize).position(fits) {
            let offset = self.gaps[index];
            self.gaps.drain(index..index + bytes as usize);
            return offset;
        }
        let offset = self.end.next_multiple_of(bytes);
        self.gaps.extend(self.end..offset);
        self.end = offset + bytes;
        offset
    }

    pub fn bytes(&self) -> u32 {
        self.end.next_multiple_of(rookery_abi::object::ALIGN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn later_fields_fill_the_gaps() {
        let mut packer = Packer::starting_at(8);
        assert_eq!([1, 8, 4, 2, 1, 1].map(|bytes| packer.place(bytes)), [8, 16, 12, 10, 9, 24]);
        assert_eq!(packer.bytes(), 32);
    }
}
