//! A board under test, and one run of a program on it.

use crate::firmware::{self, Program};
use rookery_abi::config::{Config, MIN_SCRATCHPAD_BYTES};
use rookery_boards::{Board, Crash, Firmware, Level, Log, Outcome, Report, Run, Streams};
use rookery_hostboard::HostBoard;
use rookery_machines::Description;
use rookery_qemu::Qemu;
use rookery_sim::Sim;
use std::io::{self, Read};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub const FIRMWARE: Firmware = Firmware {
    worker: include_bytes!(concat!(env!("OUT_DIR"), "/contract-worker")),
    manager: include_bytes!(concat!(env!("OUT_DIR"), "/contract-manager")),
};

pub const NATIVE: HostBoard =
    HostBoard(|core| rookery_kernel::by_role(core, firmware::worker, firmware::manager));

#[derive(Clone, Copy)]
pub struct Subject {
    pub name: &'static str,
    pub run: fn(&Run, Streams) -> anyhow::Result<Report>,
    /// It runs the RISC-V firmware, and so counts instructions and catches stray accesses.
    pub runs_risc_v: bool,
    /// It runs the fabric, and so has seeds, exact latencies and up to 512 cores.
    pub is_model: bool,
    /// Its clock is real time, under a system that may run a core late.
    pub has_real_time: bool,
}

/// A run that is being set up: three workers and a manager, unless changed.
pub struct Attempt {
    subject: Subject,
    program: Program,
    pub config: Config,
    pub machine: Description,
    pub input: Box<dyn Read + Send>,
    pub log_level: Option<Level>,
    pub timeout: Duration,
    pub cancelled: bool,
}

/// All that a run produced.
pub struct Seen {
    pub report: Report,
    pub output: String,
    pub error: String,
    pub records: Vec<(u32, Vec<u8>)>,
    pub logs: Vec<Log>,
}

impl Subject {
    pub const QEMU: Self = Self {
        name: "qemu",
        run: |run, streams| Qemu::default().run(run, streams),
        runs_risc_v: true,
        is_model: true,
        has_real_time: false,
    };
    pub const SIM: Self =
        Self { name: "sim", run: |run, streams| Sim::default().run(run, streams), ..Self::QEMU };
    /// As on hosts for which the sim board has no translator.
    pub const SIM_INTERPRETED: Self = Self {
        name: "sim_interpreted",
        run: |run, streams| Sim { interprets: true }.run(run, streams),
        ..Self::QEMU
    };
    pub const HOST: Self =
        Self { name: "host", run: |run, streams| NATIVE.run(run, streams), runs_risc_v: false, ..Self::QEMU };

    pub fn attempt(self, program: Program) -> Attempt {
        let config = Config {
            cores: 4,
            managers: 1,
            scratchpad_bytes: MIN_SCRATCHPAD_BYTES,
            clock_mhz: 100,
            ..Config::default()
        };
        let (input, timeout) = (Box::new(io::empty()), Duration::from_secs(300));
        Attempt {
            subject: self,
            program,
            config,
            machine: Description::ideal().clone(),
            input,
            log_level: None,
            timeout,
            cancelled: false,
        }
    }
}

impl Attempt {
    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    pub fn run(self) -> Seen {
        let board = self.subject.run;
        self.run_on(board).unwrap_or_else(|error| panic!("{error:#}"))
    }

    /// Runs on something other than the subject, which may fail.
    pub fn run_on<E>(self, board: impl FnOnce(&Run, Streams) -> Result<Report, E>) -> Result<Seen, E> {
        let run = Run {
            firmware: FIRMWARE,
            program: &(self.program as u64).to_le_bytes(),
            arguments: b"arguments",
            files: &rookery_boards::FileAccess::Nothing,
            config: self.config,
            machine: &self.machine,
            log_level: self.log_level,
            stretch: None,
            timeout: Some(self.timeout),
            cancel: &AtomicBool::new(self.cancelled),
            time_for_hooks: None,
        };
        let (mut output, mut error, mut records, mut logs) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let streams = Streams {
            input: self.input,
            output: &mut output,
            error: &mut error,
            records: &mut |core, bytes| {
                records.push((core, bytes.to_vec()));
                Ok(())
            },
            log: &mut |log| logs.push(log),
            progress: &mut |_| {},
        };
        let report = board(&run, streams)?;
        let text = |bytes| String::from_utf8(bytes).expect("the programs write text");
        Ok(Seen { report, output: text(output), error: text(error), records, logs })
    }

    /// Runs a program that exits with 0 unless one of its assertions fails.
    pub fn pass(self) -> Seen {
        let seen = self.run();
        assert_eq!(seen.report.outcome, Outcome::Exit(0));
        seen
    }

    pub fn crash(self) -> Crash {
        match self.run().report.outcome {
            Outcome::Crash(crash) => crash,
            other => panic!("expected a crash, not {other:?}"),
        }
    }
}
