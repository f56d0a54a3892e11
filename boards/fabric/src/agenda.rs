//! Which core has the earliest thing to do.

use alloc::vec;
use alloc::vec::Vec;
use rookery_abi::config::MAX_CORES;

const CORE_BITS: u32 = MAX_CORES.ilog2();
/// Later than any clock: eleven years at 100 MHz. Later deadlines never come either.
pub const NEVER: u64 = u64::MAX >> CORE_BITS;

/// A tournament tree over times, with the core's number in the low bits to break ties.
pub struct Agenda {
    nodes: Vec<u64>,
}

impl Agenda {
    pub fn new(cores: u32) -> Self {
        Self { nodes: vec![u64::MAX; 2 * cores.next_power_of_two() as usize] }
    }

    pub fn set(&mut self, core: u32, time: u64) {
        let mut index = self.nodes.len() / 2 + core as usize;
        let mut winner = time.min(NEVER) << CORE_BITS | u64::from(core);
        while index > 0 && self.nodes[index] != winner {
            self.nodes[index] = winner;
            winner = winner.min(self.nodes[index ^ 1]);
            index /= 2;
        }
    }

    pub fn earliest_time(&self) -> u64 {
        self.nodes[1] >> CORE_BITS
    }

    /// Removes the earliest entry, and returns its core and time.
    pub fn take(&mut self) -> Option<(u32, u64)> {
        let (core, time) = (self.nodes[1] as u32 % MAX_CORES, self.earliest_time());
        if time == NEVER {
            return None;
        }
        self.set(core, NEVER);
        Some((core, time))
    }
}

#[test]
fn entries_come_out_by_time_and_then_by_core() {
    let mut agenda = Agenda::new(5);
    for (core, time) in [(4, 7), (0, 9), (2, 7), (1, 3), (3, u64::MAX), (1, 8)] {
        agenda.set(core, time);
    }
    let order: Vec<_> = core::iter::from_fn(|| agenda.take()).collect();
    assert_eq!(order, [(2, 7), (4, 7), (1, 8), (0, 9)]);
}
