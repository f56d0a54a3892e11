//! `--stress`: when evictions, migrations and collections are next due, as the seed picks.

use crate::tile::Tile;
use rookery_abi::config::Stress;
use rookery_kernel::Board;

#[derive(Clone, Copy)]
pub enum Disturbance {
    Evict,
    Migrate,
    CollectLocally,
    CollectGlobally,
}

/// Each disturbance in order, the mode that asks for it, and the least mean pause between two, in cycles.
const KINDS: [(Disturbance, Stress, u32); 4] = [
    (Disturbance::Evict, Stress::EVICT, 2_000),
    (Disturbance::Migrate, Stress::MIGRATE, 30_000),
    (Disturbance::CollectLocally, Stress::GC, 20_000),
    (Disturbance::CollectGlobally, Stress::GC, 100_000),
];
/// The mean pause is at least this many times what the last one cost, which keeps runs practical.
const REST: u64 = 4;

/// When each kind is next due; 0 until it has first been planned.
#[derive(Default)]
pub struct Disturbances([u64; KINDS.len()]);

impl Disturbances {
    pub fn wanted(modes: Stress) -> impl Iterator<Item = Disturbance> {
        KINDS.into_iter().filter(move |&(_, mode, _)| modes.contains(mode)).map(|(kind, ..)| kind)
    }

    pub fn due(&self, kind: Disturbance) -> u64 {
        self.0[kind as usize]
    }

    /// Plans the next of a kind, after one that began at `start`, here or elsewhere. Returns the time.
    pub fn put_off(&mut self, tile: &mut Tile<impl Board>, kind: Disturbance, start: u64) -> u64 {
        let (now, (.., least_pause)) = (tile.board.cycles(), KINDS[kind as usize]);
        // Any worker may start a global collection, and all of them pay for it.
        let payers = if matches!(kind, Disturbance::CollectGlobally) { tile.config.workers() } else { 1 };
        let pause = (REST * (now - start)).max(least_pause.into()) * u64::from(payers);
        self.0[kind as usize] = now + pause * u64::from(1 + tile.random.below(31)) / 16;
        now
    }
}
