//! One way to run firmware on any board. Internal to Rookery.

mod console;
mod elf;
mod error;
mod input;
mod qemu;
mod remedy;
mod report;
mod run;
mod shutdown;

pub use console::{Console, Log, Streams};
pub use error::Error;
pub use qemu::version as qemu_version;
pub use remedy::{remedy, remedy_on};
pub use report::{CoreReport, Crash, Outcome, Report};
pub use rookery_abi::board::console::Level;
pub use rookery_fabric::{Host, Statistics, Stop};
pub use rookery_hostboard::{Core as HostCore, Main as NativeFirmware};
pub use run::{Firmware, Run, Segment};

use rookery_abi::config::{MAX_CORES, MAX_SCRATCHPAD_BYTES};

#[derive(Clone, Copy)]
pub enum Board {
    /// With a port, the machine waits there for a debugger on localhost.
    Qemu { gdb: Option<u16> },
    /// Runs this function in place of [`Run::firmware`].
    Host(NativeFirmware),
}

impl Board {
    /// The largest scratchpad that fits when the board has this many cores.
    pub fn largest_scratchpad(self, cores: u32) -> u32 {
        match self {
            Board::Qemu { .. } => rookery_monitor::layout::largest_scratchpad(cores.clamp(1, MAX_CORES)),
            Board::Host(_) => MAX_SCRATCHPAD_BYTES,
        }
    }
}

/// Boots a machine and serves its console until it stops.
pub fn run(board: Board, run: &Run, streams: Streams) -> Result<Report, Error> {
    run.check(board.largest_scratchpad(run.config.cores))?;
    let mut console = Console::new(run, streams);
    match board {
        Board::Qemu { gdb } => qemu::run(run, gdb, console),
        Board::Host(main) => {
            let segments = run.data_segments();
            let mut image = vec![0u64; run::image_bytes(&segments).div_ceil(8)];
            run::lay_out(&segments, bytemuck::cast_slice_mut(&mut image));
            // SAFETY: the image and the settings come from one checked run.
            let stopped = unsafe { rookery_hostboard::run(run.settings(), &image, main, &mut console) };
            let stopped = stopped.map_err(Error::HostMemory)?;
            let cores =
                stopped.cores.iter().map(|(statistics, counters)| CoreReport::new(*statistics, counters));
            console.report(stopped.stop, stopped.cycles, cores.collect())
        }
    }
}
