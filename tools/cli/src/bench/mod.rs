//! The benchmarks. Each experiment runs Java programs from `bench/` and gives a table, from which its JSON
//! and its plots are derived.

mod experiments;
mod plot;
mod results;
mod runs;
mod sources;
mod value;

use crate::BoardKind;
use crate::options::Platform;
use crate::progress::Progress;
use anyhow::Result;
use clap::ValueEnum;
pub use results::Results;
use rookery_abi::config::Engine;
use rookery_machines::Description;
use rookery_mpi::Launcher;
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
    /// Machine code beside the interpreter, on one thread
    Engines,
    /// The host board beside java -Xint, and start-up beside java
    Interpreter,
    /// The time and memory that 512 cores, check and linking take of the host
    Host,
    /// Crypt, SOR, Series and Black-Scholes on 1 to 503 threads
    Speedup,
    /// How the figures move when the model's cores keep ten times closer in time
    Stretch,
    /// Streams, pools, maps, barriers and locks under both protocols. Runs only when named
    Idioms,
    /// A round of CyclicBarrier, of Phaser and of two barriers written by hand. Runs only when named
    Barriers,
    /// What each mechanism of the default protocol gains. Runs only when named
    Mechanisms,
    /// Atomics and locks that one thread uses, by where they lie. Runs only when named
    Alone,
    /// The four speed-ups on the formic machine beside ideal. Runs only when named
    Formic,
    /// Five kernels in Java beside C. Needs gcc for RISC-V, and runs only when named
    Kernels,
    /// The cycles of ulx3s and ideal beside the RTL's. Needs Verilator, and runs only when named
    Accuracy,
    /// Series on one and two workers of the MPI board, beside the host board. Needs MPI, and runs only when named
    Ranks,
    /// A miss and a lock on the MPI board, and what they predict for 512 ranks. Needs MPI, and runs only when named
    Cluster,
}

impl Experiment {
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
    }
}

/// The most threads that fit the machine, as [`runs::cores_for`] places them.
fn most_threads(platform: &Platform) -> u32 {
    (1..=503).rfind(|&threads| runs::cores_for(threads) <= platform.description.most_cores()).unwrap_or(1)
}

pub struct Bench {
    platform: Platform,
    size: Size,
    /// The thread counts for speed-ups, ascending from 1.
    threads: Vec<u32>,
    jobs: usize,
    sources: Sources,
    progress: Progress,
    pub launcher: Launcher,
}

impl Bench {
    pub fn new(
        platform: Platform,
        size: Size,
        threads: &[u32],
        jobs: usize,
        progress: &Progress,
    ) -> Result<Bench> {
        let all: [u32; 9] = [2, 4, 8, 16, 32, 64, 128, 256, 503];
        let all = all.map(|threads| threads.min(most_threads(&platform)));
        let usual = size.pick([&all[1..2], &all, &all]);
        let mut threads = [&[1][..], if threads.is_empty() { usual } else { threads }].concat();
        threads.sort_unstable();
        threads.dedup();
        Ok(Bench {
            platform,
            size,
            threads,
            jobs,
            sources: Sources::new(progress)?,
            progress: progress.clone(),
            launcher: Launcher::default(),
        })
    }

    /// What runs when no experiment is named.
    pub fn usual_experiments(&self) -> Vec<Experiment> {
        let cores = self.platform.description.most_cores();
        let is_usual = |experiment: &Experiment| match experiment {
            Experiment::Idioms | Experiment::Barriers | Experiment::Formic => false,
            Experiment::Kernels | Experiment::Accuracy => false,
            Experiment::Ranks | Experiment::Cluster => false,
            Experiment::Mechanisms | Experiment::Alone => false,
            Experiment::Transfers => cores >= 16,
            Experiment::Collector => cores >= 8,
            _ => true,
        };
        Experiment::value_variants().iter().copied().filter(is_usual).collect()
    }

    /// Another board and machine, with the chosen engine.
    fn platform_of(&self, board: BoardKind, description: &Description) -> Platform {
        Platform { engine: self.platform.engine, ..Platform::new(board, description) }
    }

    fn board_name(&self) -> &'static str {
        if self.platform.board == BoardKind::Qemu { "QEMU" } else { "sim" }
    }

    fn board(&self) -> String {
        let is_timed = self.platform.description.first_core_setting().is_some();
        let detail = if is_timed {
            "with the costs of instructions and caches"
        } else {
            "in which an instruction is a cycle"
        };
        format!("{}, a model {detail}", self.board_name())
    }

    fn machine_name(&self) -> Option<String> {
        Some(self.platform.description.name.clone())
    }

    /// The engine of an experiment's figures, unless it has no one engine.
    pub fn engine_of(&self, experiment: Experiment) -> Option<Engine> {
        match experiment {
            Experiment::Transfers | Experiment::Engines => None,
            Experiment::Interpreter | Experiment::Ranks | Experiment::Cluster => Some(Engine::Interpreter),
            _ => Some(self.platform.engine),
        }
    }

    pub fn run(&self, experiment: Experiment) -> Result<Results> {
        match experiment {
            Experiment::Costs => self.costs(),
            Experiment::Transfers => self.transfers(),
            Experiment::Policies => self.policies(),
            Experiment::Manager => self.manager(),
            Experiment::Collector => self.collector(),
            Experiment::Interpreter => self.interpreter(),
            Experiment::Engines => self.engines(),
            Experiment::Kernels => self.kernels(),
            Experiment::Host => self.host(),
            Experiment::Speedup => self.speedup(),
            Experiment::Stretch => self.stretch(),
            Experiment::Idioms => self.idioms(),
            Experiment::Barriers => self.barriers(),
            Experiment::Mechanisms => self.mechanisms(),
            Experiment::Alone => self.alone(),
            Experiment::Formic => self.formic(),
            Experiment::Accuracy => self.accuracy(),
            Experiment::Ranks => self.ranks(),
            Experiment::Cluster => self.cluster(),
        }
    }
}
