//! The disturbances that a seed adds to the timing.

/// The source of a run's irregularity. Seed 0 has none.
pub struct Jitter(Option<fastrand::Rng>);

impl Jitter {
    pub fn new(seed: u64) -> Self {
        Self((seed != 0).then(|| fastrand::Rng::with_seed(seed)))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// Extra cycles for a delivery: mostly few, but now and then enough for a whole exchange to overtake it.
    pub fn delay(&mut self) -> u64 {
        let Some(random) = &mut self.0 else { return 0 };
        let bound = if random.u32(..8) == 0 { 4096 } else { 64 };
        random.u32(..bound).into()
    }

    /// Shortens a lead by a random power of two, down to lock step.
    pub fn shorten(&mut self, cycles: u32) -> u64 {
        self.0.as_mut().map_or(cycles, |random| cycles >> random.u32(..20)).into()
    }
}
