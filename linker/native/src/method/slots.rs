//! The words of a frame, and sets of them.

use std::ops::{BitOr, BitOrAssign, Sub};

/// A word of the frame, which register code calls a register.
pub type Slot = u8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Slots([u64; 4]);

impl Slots {
    /// This and the next lie in no frame. They carry a value between the parts of a fused instruction.
    pub const TEMPORARY: Slot = Slot::MAX - 1;

    pub fn contains(&self, slot: Slot) -> bool {
        self.0[usize::from(slot / 64)] >> (slot % 64) & 1 != 0
    }

    pub fn set(&mut self, slot: Slot, is_member: bool) {
        let (word, bit) = (&mut self.0[usize::from(slot / 64)], 1 << (slot % 64));
        *word = if is_member { *word | bit } else { *word & !bit };
    }

    /// Adds the slots `32 * index + n` for each bit `n`.
    pub fn add_word(&mut self, index: usize, bits: u32) {
        self.0[index / 2] |= u64::from(bits) << (32 * (index % 2));
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }
}

impl FromIterator<Slot> for Slots {
    fn from_iter<I: IntoIterator<Item = Slot>>(slots: I) -> Slots {
        let mut set = Slots::default();
        slots.into_iter().for_each(|slot| set.set(slot, true));
        set
    }
}

impl BitOr for Slots {
    type Output = Slots;

    fn bitor(self, other: Slots) -> Slots {
        Slots(std::array::from_fn(|at| self.0[at] | other.0[at]))
    }
}

impl BitOrAssign for Slots {
    fn bitor_assign(&mut self, other: Slots) {
        *self = *self | other;
    }
}

impl Sub for Slots {
    type Output = Slots;

    fn sub(self, other: Slots) -> Slots {
        Slots(std::array::from_fn(|at| self.0[at] & !other.0[at]))
    }
}
