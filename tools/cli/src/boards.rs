//! The list of boards, with all that the commands know of each.

use crate::fpga::Fpga;
use crate::status::Usage;
use anyhow::{Result, ensure};
use rookery_abi::config::{Config, Engine, MAX_CORES};
use rookery_boards::Board;
use rookery_fpga::{MAX_TILES, SerialBoard, Simulator, holds_program};
use rookery_hostboard::HostBoard;
use rookery_mpi::{Launcher, Mpi};
use rookery_qemu::Qemu;
use rookery_sim::Sim;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BoardKind {
    /// The RISC-V firmware, with one QEMU hart for each core
    Qemu,
    /// The same firmware and the same cycles, inside this process: much faster than QEMU
    Sim,
    /// The same VM compiled natively: fast, but its clock is an estimate
    Host,
    /// The same VM on real processors or a cluster, with an MPI rank for each core. Its clock is real time
    Mpi,
    /// The FPGA design, simulated
    Rtl,
    /// The same design on a real board, which only `flash` reaches.
    #[value(skip)]
    Fpga,
}

/// What some boards need in order to be reached.
#[derive(Clone, Default)]
pub(crate) struct Access {
    pub gdb: Option<u16>,
    /// The serial port of a real board.
    pub port: Option<PathBuf>,
    pub fpga: Fpga,
    pub launcher: Launcher,
}

/// How much of a machine's description a board can follow.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Models {
    /// It is the machine `ulx3s`.
    Nothing,
    /// It is whatever it runs on: its clock is real time, and no run repeats.
    NoMachine,
    Network,
    Everything,
}

pub(crate) struct Facts {
    /// Names it in a report, and says what the cycles are worth.
    pub description: &'static str,
    pub most_cores: u32,
    pub largest_scratchpad: fn(u32) -> u32,
    /// What `--memory` is by default.
    pub usual_scratchpad: fn(u32) -> u32,
    /// Whether a program of so many bytes fits beside the scratchpads.
    pub holds_program: fn(usize, &Config) -> bool,
    pub models: Models,
    /// The first is the default.
    pub engines: &'static [Engine],
    pub takes_gdb: bool,
    /// How many runs `litmus` makes of each test by default.
    pub litmus_seeds: u64,
}

impl Facts {
    fn of<B: Board>(description: &'static str) -> Facts {
        Facts {
            description,
            most_cores: MAX_CORES,
            largest_scratchpad: B::largest_scratchpad,
            usual_scratchpad: B::largest_scratchpad,
            holds_program: |_, _| true,
            models: Models::Network,
            engines: &[Engine::Native, Engine::Interpreter],
            takes_gdb: false,
            litmus_seeds: 20,
        }
    }
}

/// Names the natively compiled firmware, on which the MPI board's ranks must agree.
fn native_build() -> String {
    format!("{}-{}", crate::RELEASE, rookery_firmware::INTERFACE)
}

/// Becomes a rank of the MPI board, if that is what this command line is for.
pub fn serve_if_rank(words: &[OsString]) {
    if let [_, command, arguments @ ..] = words
        && command == rookery_mpi::RANK_COMMAND
        && !arguments.is_empty()
    {
        rookery_mpi::serve(rookery_firmware::NATIVE.0, &native_build(), arguments)
    }
}

impl BoardKind {
    /// The board for a user who named none. If that is not QEMU, it comes with a line that says why.
    pub(crate) fn by_default() -> (BoardKind, Option<String>) {
        match rookery_qemu::version() {
            Ok(_) => (BoardKind::Qemu, None),
            Err(_) => {
                let notice =
                    "found no usable QEMU 7.2 or later, so using --board sim, which gives the same results";
                (BoardKind::Sim, Some(notice.into()))
            }
        }
    }

    pub(crate) fn facts(self) -> Facts {
        match self {
            BoardKind::Qemu => Facts {
                takes_gdb: true,
                ..Facts::of::<Qemu>("the QEMU board, whose cycles come from a timing model")
            },
            // The size of the scratchpads shows in the cycles, which are to equal QEMU's.
            BoardKind::Sim => Facts {
                models: Models::Everything,
                usual_scratchpad: Qemu::largest_scratchpad,
                litmus_seeds: 200,
                ..Facts::of::<Sim>("the sim board, whose cycles come from a timing model")
            },
            BoardKind::Host => Facts {
                engines: &[Engine::Interpreter],
                litmus_seeds: 200,
                ..Facts::of::<HostBoard>("the host board, whose cycles and instructions are estimates")
            },
            BoardKind::Mpi => Facts {
                models: Models::NoMachine,
                engines: &[Engine::Interpreter],
                ..Facts::of::<Mpi>(
                    "the MPI board, whose cycles are real time and whose instructions are estimates",
                )
            },
            BoardKind::Rtl => Facts {
                most_cores: MAX_TILES,
                holds_program,
                models: Models::Nothing,
                ..Facts::of::<Simulator>("the simulated RTL")
            },
            BoardKind::Fpga => {
                Facts { holds_program, models: Models::Nothing, ..Facts::of::<SerialBoard>("an FPGA board") }
            }
        }
    }

    /// Builds the board first, if it has to be built.
    pub(crate) fn open(self, cores: u32, access: &Access) -> Result<Box<dyn Board>> {
        Ok(match self {
            BoardKind::Qemu => Box::new(Qemu { gdb: access.gdb }),
            BoardKind::Sim => Box::new(Sim::default()),
            BoardKind::Host => Box::new(rookery_firmware::NATIVE),
            BoardKind::Mpi => {
                access.launcher.locate()?;
                Box::new(Mpi { launcher: access.launcher.clone(), build: native_build() })
            }
            BoardKind::Rtl => Box::new(access.fpga.simulator(cores)?),
            BoardKind::Fpga => Box::new(access.fpga.on_port(access.port.clone())),
        })
    }

    pub(crate) fn largest_scratchpad(self, cores: u32) -> u32 {
        (self.facts().largest_scratchpad)(cores)
    }

    /// Refuses `what`, which has to see or to choose the order of all that the cores do, on a board that cannot.
    pub(crate) fn require_model(self, what: &str) -> Result<()> {
        ensure!(
            self.facts().models != Models::NoMachine,
            Usage(format!(
                "{what} needs a model, and --board {} is none; use --board host or sim",
                self.name()
            ))
        );
        Ok(())
    }

    /// As `--board` takes it.
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
