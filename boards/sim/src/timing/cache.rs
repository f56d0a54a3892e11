//! Which lines a cache holds. The bytes themselves stay where they are.

/// A tag is a line's address with this bit added. No line is at address 0, so that marks a free place.
const DIRTY: u32 = 1;

pub struct Tags {
    /// Set by set, and within a set from the most recently used.
    tags: Box<[u32]>,
    ways: usize,
    line_shift: u32,
    set_mask: u32,
}

impl Tags {
    pub fn new(cache: &rookery_machines::Cache) -> Self {
        Self {
            tags: vec![0; (cache.sets * cache.ways) as usize].into(),
            ways: cache.ways as usize,
            line_shift: cache.line_bytes.ilog2(),
            set_mask: cache.sets - 1,
        }
    }

    #[inline(always)]
    fn line(&self, address: u32) -> u32 {
        address >> self.line_shift << self.line_shift
    }

    #[inline(always)]
    fn set(&mut self, address: u32) -> &mut [u32] {
        let start = (address >> self.line_shift & self.set_mask) as usize * self.ways;
        &mut self.tags[start..start + self.ways]
    }

    /// Uses the line, if it is there.
    #[inline(always)]
    pub fn hit(&mut self, address: u32, makes_dirty: bool) -> bool {
        let (line, set) = (self.line(address), self.set(address));
        let Some(way) = set.iter().position(|tag| tag & !DIRTY == line) else { return false };
        (0..way).rev().for_each(|earlier| set.swap(earlier, earlier + 1));
        set[0] |= u32::from(makes_dirty);
        true
    }

    /// Takes in a line that is not there. Returns the one that it replaces, if that is dirty.
    pub fn fill(&mut self, address: u32, is_dirty: bool) -> Option<u32> {
        let (mut moving, set) = (self.line(address) | u32::from(is_dirty), self.set(address));
        set.iter_mut().for_each(|tag| std::mem::swap(tag, &mut moving));
        (moving & DIRTY != 0).then_some(moving & !DIRTY)
    }

    pub fn forget(&mut self, address: u32) {
        let (line, set) = (self.line(address), self.set(address));
        if let Some(way) = set.iter().position(|tag| tag & !DIRTY == line) {
            set[way] = 0;
            set[way..].rotate_left(1);
        }
    }
}
