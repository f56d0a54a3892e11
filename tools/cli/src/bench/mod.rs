//! The benchmarks. Each experiment runs Java programs from `bench/` and gives a table, from which its JSON
//! and its plots are derived.

mod experiments;
mod plot;
mod results;
mod runs;
mod sources;
mod value;

use crate::progress::Progress;
use anyhow::Result;
use clap::ValueEnum;
pub use results::Results;
pub use runs::measure;
use sources::Sources;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Size {
    /// Only shows that the benchmarks work
    Tiny,
    /// Minutes
    Quick,
    /// Large enough for 503 threads
    Full,
}

impl Size {
    fn pick<T>(self, [tiny, quick, full]: [T; 3]) -> T {
        match self {
            Size::Tiny => tiny,
            Size::Quick => quick,
            Size::Full => full,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Experiment {
    /// Basic operations, beside DiSquawk's figures
    Costs,
    /// Transfer time against size, in 1 to 100 pieces
    Transfers,
    /// The three write policies, and the buffer's threshold
    Policies,
    /// One manager's throughput against its clients
    Manager,
    /// Collection's share of the time, global pauses, and balance by migration
    Collector,
    /// The host board beside java -Xint, and start-up beside java
    Interpreter,
    /// The time and memory that 512 cores, check and linking take of the host
    Host,
    /// Crypt, SOR, Series and Black-Scholes on 1 to 503 threads
    Speedup,
    /// How the figures move when QEMU's cores keep ten times closer in time
    Stretch,
}

impl Experiment {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

pub struct Bench {
    size: Size,
    /// The thread counts for speed-ups, ascending from 1.
    threads: Vec<u32>,
    jobs: usize,
    sources: Sources,
    progress: Progress,
}

impl Bench {
    pub fn new(size: Size, threads: &[u32], jobs: usize, progress: &Progress) -> Result<Bench> {
        let all: [u32; 9] = [2, 4, 8, 16, 32, 64, 128, 256, 503];
        let usual = size.pick([&all[1..2], &all, &all]);
        let mut threads = [&[1][..], if threads.is_empty() { usual } else { threads }].concat();
        threads.sort_unstable();
        threads.dedup();
        Ok(Bench { size, threads, jobs, sources: Sources::new(progress)?, progress: progress.clone() })
    }

    pub fn run(&self, experiment: Experiment) -> Result<Results> {
        match experiment {
            Experiment::Costs => self.costs(),
            Experiment::Transfers => self.transfers(),
            Experiment::Policies => self.policies(),
            Experiment::Manager => self.manager(),
            Experiment::Collector => self.collector(),
            Experiment::Interpreter => self.interpreter(),
            Experiment::Host => self.host(),
            Experiment::Speedup => self.speedup(),
            Experiment::Stretch => self.stretch(),
        }
    }
}
