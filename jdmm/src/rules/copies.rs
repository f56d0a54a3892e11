//! Which cores have fetched which parts of a block, and when.

use std::ops::Range;

/// When each core last dropped its whole cache.
#[derive(Default)]
pub struct Invalidations(Vec<u64>);

impl Invalidations {
    #[inline]
    pub fn last(&self, core: u16) -> u64 {
        self.0.get(usize::from(core)).copied().unwrap_or(0)
    }

    pub fn note(&mut self, core: u16, now: u64) {
        self.0.resize(self.0.len().max(usize::from(core) + 1), 0);
        self.0[usize::from(core)] = now;
    }
}

struct Copy {
    core: u16,
    range: Range<u32>,
    fetched_at: u64,
    /// When it was invalidated by itself; 0 if it was not.
    dropped_at: u64,
}

impl Copy {
    fn state(&self, invalidations: &Invalidations) -> Held {
        match self.dropped_at.max(invalidations.last(self.core)) {
            at if at > self.fetched_at => Held::Dropped { at },
            _ => Held::Since(self.fetched_at),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    Never,
    Dropped { at: u64 },
    Since(u64),
}

#[derive(Default)]
pub struct Copies {
    /// By core, and then from old to new.
    copies: Vec<Copy>,
    pub last_fetch: u64,
}

impl Copies {
    fn of(&self, core: u16) -> Range<usize> {
        let start = self.copies.partition_point(|copy| copy.core < core);
        start..start + self.copies[start..].iter().take_while(|copy| copy.core == core).count()
    }

    pub fn fetch(&mut self, core: u16, range: Range<u32>, now: u64, invalidations: &Invalidations) {
        let Range { start, mut end } = self.of(core);
        for index in (start..end).rev() {
            let copy = &self.copies[index];
            let covered = range.start <= copy.range.start && copy.range.end <= range.end;
            if covered || copy.fetched_at < invalidations.last(core) {
                self.copies.remove(index);
                end -= 1;
            }
        }
        self.copies.insert(end, Copy { core, range, fetched_at: now, dropped_at: 0 });
        self.last_fetch = now;
    }

    /// Forgets the copies in caches that have been dropped since.
    pub fn prune(&mut self, invalidations: &Invalidations) {
        self.copies.retain(|copy| copy.fetched_at > invalidations.last(copy.core));
        self.copies.shrink_to_fit();
    }

    /// Returns whether the core had any of the range.
    pub fn invalidate(
        &mut self,
        core: u16,
        range: &Range<u32>,
        now: u64,
        invalidations: &Invalidations,
    ) -> bool {
        let own = self.of(core);
        let mut had = false;
        for copy in &mut self.copies[own] {
            let overlaps = copy.range.start < range.end && range.start < copy.range.end;
            if overlaps && matches!(copy.state(invalidations), Held::Since(_)) {
                (copy.dropped_at, had) = (now, true);
            }
        }
        had
    }

    #[inline]
    pub fn held(&self, core: u16, offset: u32, invalidations: &Invalidations) -> Held {
        let newest = self.copies[self.of(core)].iter().rfind(|copy| copy.range.contains(&offset));
        newest.map_or(Held::Never, |copy| copy.state(invalidations))
    }

    /// When the copies that are still valid were fetched, in order.
    pub fn valid_times(&self, invalidations: &Invalidations) -> Vec<u64> {
        let valid = self.copies.iter().filter(|copy| matches!(copy.state(invalidations), Held::Since(_)));
        let mut times: Vec<u64> = valid.map(|copy| copy.fetched_at).collect();
        times.sort_unstable();
        times
    }
}
