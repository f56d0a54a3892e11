//! When something that cores queue for is busy: a scratchpad's port, a link, a bus or a memory.
//!
//! Cores reach the model out of time order, so a single "busy until" would let one that ran ahead delay
//! all the others. The port keeps intervals, and a late-comer fills the gaps between them.

use alloc::vec::Vec;
use core::ops::Range;

pub struct Port {
    /// In order, and never touching.
    busy: Vec<Range<u64>>,
    memory: usize,
}

impl Port {
    pub const USUAL_MEMORY: usize = 2048;

    /// It forgets the oldest intervals once it has `memory` of them.
    pub fn new(memory: usize) -> Self {
        Self { busy: Vec::with_capacity(memory), memory }
    }

    /// Takes the first `cycles` free cycles from `earliest` on, and returns the time after the last.
    pub fn reserve(&mut self, earliest: u64, cycles: u64) -> u64 {
        if cycles == 0 {
            return earliest;
        }
        if self.busy.len() == self.memory {
            self.busy.drain(..self.memory.div_ceil(4));
        }
        if self.busy.last().is_none_or(|last| last.end < earliest) {
            self.busy.push(earliest..earliest + cycles);
            return earliest + cycles;
        }

        let first = self.busy.partition_point(|interval| interval.end < earliest);
        let start = earliest.min(self.busy[first].start);
        let (mut next, mut done) = (first, earliest + cycles);
        while let Some(interval) = self.busy.get(next).filter(|interval| interval.start < done) {
            done += interval.end - interval.start.max(earliest);
            next += 1;
        }
        let mut end = done;
        if let Some(touching) = self.busy.get(next).filter(|interval| interval.start == done) {
            end = touching.end;
            next += 1;
        }

        if next == first {
            self.busy.insert(first, start..end);
        } else {
            self.busy[first] = start..end;
            self.busy.drain(first + 1..next);
        }
        done
    }
}

#[test]
fn reservations_match_a_table_of_every_cycle() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut port, mut taken) = (Port::new(Port::USUAL_MEMORY), alloc::vec![false; 40_000]);
    for _ in 0..2000 {
        let (earliest, cycles) = (random.usize(..20_000), random.usize(1..20));
        let free: Vec<_> = (earliest..).filter(|&cycle| !taken[cycle]).take(cycles).collect();
        free.iter().for_each(|&cycle| taken[cycle] = true);
        assert_eq!(port.reserve(earliest as u64, cycles as u64), free[cycles - 1] as u64 + 1);
    }
}
