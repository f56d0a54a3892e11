//! The choices that a seed makes on one core.

pub struct Random(u32);

impl Random {
    pub fn new(seed: u64, core: u32) -> Random {
        let mixed = (seed ^ u64::from(core) << 40).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Random((mixed >> 32) as u32 | 1)
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        ((u64::from(self.0) * u64::from(bound)) >> 32) as u32
    }
}
