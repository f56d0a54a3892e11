//! The board as the user's process sees it.

mod job;
mod launcher;
mod session;
mod unprivileged;

pub use launcher::Launcher;

use anyhow::ensure;
use job::Job;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;
use rookery_boards::{Board, Report, Run, Streams};
use session::Session;

/// Runs this very program on each rank, in place of [`Run::firmware`].
#[derive(Clone)]
pub struct Mpi {
    pub launcher: Launcher,
    /// Names this build of the program. A rank of another refuses to serve.
    pub build: String,
}

impl Board for Mpi {
    fn largest_scratchpad(_: u32) -> u32 {
        MAX_SCRATCHPAD_BYTES
    }

    fn run(&self, run: &Run, streams: Streams) -> anyhow::Result<Report> {
        ensure!(crate::IS_SUPPORTED, "--board mpi needs Linux on x86-64; use --board host");
        run.check(Self::largest_scratchpad(run.config.cores))?;
        let job = Job::start(&self.launcher, run.config.cores, &self.build)?;
        Session::new(run, streams, job)?.serve()
    }
}
