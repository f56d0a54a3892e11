//! Records by reference.

use core::hash::{BuildHasherDefault, Hasher};
use rookery_abi::object::Ref;

pub type Table<T> = hashbrown::HashMap<Ref, T, BuildHasherDefault<RefHasher>>;

/// One multiplication, by another constant than the one that chose this manager.
#[derive(Default)]
pub struct RefHasher(u32);

impl Hasher for RefHasher {
    fn write(&mut self, _: &[u8]) {
        unreachable!("a reference hashes as one word")
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        let mixed = word.wrapping_mul(0xCC9E_2D51);
        self.0 = mixed ^ mixed >> 16;
    }

    /// The table takes its tag from the top bits of a `usize`, so both halves carry the hash.
    #[inline]
    fn finish(&self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}
