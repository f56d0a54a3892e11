//! `--stress`: evictions, migrations and collections at safepoints that the seed picks.

use crate::Worker;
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

impl<B: Board> Worker<B> {
    /// Called between threads.
    #[cold]
    pub(crate) fn disturb(&mut self) {
        let mut now = self.board.cycles();
        for (kind, mode, _) in KINDS {
            let (start, due) = (now, self.disturbances.0[kind as usize]);
            if !self.config.stress.contains(mode) || now < due {
                continue;
            }
            if due != 0 {
                self.apply(kind);
            }
            now = self.put_off(kind, start);
        }
    }

    /// Plans the next of a kind, after one that began at `start`, here or elsewhere. Returns the time.
    pub(crate) fn put_off(&mut self, kind: Disturbance, start: u64) -> u64 {
        let (now, (.., least_pause)) = (self.board.cycles(), KINDS[kind as usize]);
        // Any worker may start a global collection, and all of them pay for it.
        let payers = if matches!(kind, Disturbance::CollectGlobally) { self.config.workers() } else { 1 };
        let pause = (REST * (now - start)).max(least_pause.into()) * u64::from(payers);
        self.disturbances.0[kind as usize] = now + pause * u64::from(1 + self.random.below(31)) / 16;
        now
    }

    fn apply(&mut self, kind: Disturbance) {
        match kind {
            Disturbance::Evict => self.acquire(),
            Disturbance::Migrate => {
                let to = self.random.below(self.config.workers());
                if to != self.core {
                    self.give_thread(to, true);
                }
            }
            Disturbance::CollectLocally => {
                let full = self.random.below(4) == 0;
                self.collect_locally(full);
            }
            Disturbance::CollectGlobally => self.collect_globally(false),
        }
    }
}
