//! The model's parameters, and the disturbances that a seed adds to them.

use rookery_abi::board::mesh_position;

const MESSAGE_CYCLES: u32 = 20;
const HOP_CYCLES: u32 = 5;
pub const MEMORY_CYCLES: u64 = 50;
pub const PORT_BYTES_PER_CYCLE: u32 = 4;

/// Cycles for one crossing of the mesh.
pub fn latency(from: u32, to: u32) -> u64 {
    let (from, to) = (mesh_position(from), mesh_position(to));
    let hops: u32 = (0..3).map(|axis| from[axis].abs_diff(to[axis])).sum();
    (MESSAGE_CYCLES + HOP_CYCLES * hops).into()
}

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

#[test]
fn latency_follows_the_cube() {
    assert_eq!([7, 8, 32, 128, 511].map(|core| latency(0, core)), [20, 25, 25, 25, 65]);
}
