//! How a run ended.

use crate::Statistics;
use rookery_abi::counters::Counter;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub outcome: Outcome,
    pub cycles: u64,
    /// Empty if the board had to be killed because its firmware no longer polled.
    pub cores: Vec<CoreReport>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Exit(u8),
    Crash(Crash),
    /// Every core sleeps for ever, and nothing is in flight.
    Asleep,
    Timeout,
    Cancelled,
}

/// A panic in firmware, or something that the board forbids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crash {
    pub core: u32,
    /// A file and line of the firmware's source.
    pub source: Option<(String, u32)>,
    pub message: String,
}

impl fmt::Display for Crash {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "core {} crashed", self.core)?;
        if let Some((file, line)) = &self.source {
            write!(formatter, " at {file}:{line}")?;
        }
        write!(formatter, ": {}", self.message)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CoreReport {
    pub statistics: Statistics,
    counters: [u64; Counter::ALL.len()],
}

impl CoreReport {
    /// `scratchpad` is the start of the core's, where firmware keeps its counters.
    pub fn new(statistics: Statistics, scratchpad: &[u8]) -> Self {
        let words = scratchpad.as_chunks().0;
        // A core that never ran has not cleared them.
        let counter = |index| words.get(index).filter(|_| statistics.instructions > 0).copied();
        Self {
            statistics,
            counters: std::array::from_fn(|index| counter(index).map_or(0, u64::from_le_bytes)),
        }
    }

    pub fn counter(&self, counter: Counter) -> u64 {
        self.counters[counter as usize]
    }

    /// Every figure, with its key in `--stats`.
    pub fn entries(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let Statistics { instructions, messages_sent, dma_gets, dma_puts, dma_bytes } = self.statistics;
        let board = [
            ("instructions", instructions),
            ("messages_sent", messages_sent),
            ("dma_gets", dma_gets),
            ("dma_puts", dma_puts),
            ("dma_bytes", dma_bytes),
        ];
        board.into_iter().chain(Counter::ALL.iter().map(|counter| counter.key()).zip(self.counters))
    }
}
