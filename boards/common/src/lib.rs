//! What all boards share: a run, its console and its report. It knows no particular board. Internal to Rookery.

mod console;
mod elf;
mod error;
mod input;
mod remedy;
mod report;
mod run;
mod segment;
mod shutdown;

pub use console::{Console, Log, Streams};
pub use error::Error;
pub use remedy::{remedy, remedy_on};
pub use report::{CoreReport, Crash, Outcome, Report};
pub use rookery_abi::board::console::Level;
pub use rookery_fabric::{Host, Statistics, Stop};
pub use rookery_files::{FileAccess, Sandbox};
pub use run::{Firmware, Run};
pub use segment::{Segment, image_bytes, lay_out};

/// Something that runs firmware, seen from the host. `docs/board.md` says how to write one.
pub trait Board {
    /// The largest scratchpad that fits when the board has this many cores.
    fn largest_scratchpad(cores: u32) -> u32
    where
        Self: Sized;

    /// Boots a machine and serves its console until it stops.
    fn run(&self, run: &Run, streams: Streams) -> anyhow::Result<Report>;
}
