//! The FPGA design's two boards: its simulator, and the real one on a serial port.

use crate::cache::Cache;
use crate::progress::Progress;
use anyhow::{Context, Result};
use indicatif::HumanBytes;
use rookery_boards::{Report, Run, Streams};
use rookery_fpga::{Bitstream, Design, Device, Simulator, Workshop};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use tempfile::TempDir;

/// Builds what is missing in the user's cache. The default shows no progress.
#[derive(Clone, Default)]
pub struct Fpga {
    progress: Progress,
    /// Stands in for the cache if that is off.
    scratch: Arc<OnceLock<Option<TempDir>>>,
}

impl Fpga {
    pub fn new(progress: &Progress) -> Fpga {
        Fpga { progress: progress.clone(), scratch: Arc::default() }
    }

    pub fn simulator(&self, cores: u32) -> Result<Simulator> {
        self.make(|workshop| workshop.simulator(cores))
    }

    pub fn bitstream(&self, design: Design) -> Result<Bitstream> {
        self.make(|workshop| workshop.bitstream(design))
    }

    pub fn run_on(&self, port: &Path, run: &Run, streams: Streams) -> Result<Report> {
        let sent = |done, total| {
            let [done, total] = [done, total].map(|bytes| HumanBytes(bytes as u64));
            self.progress.show(format!("sending the image: {done} of {total}"));
        };
        Device::open(port)?.run(run, streams, &sent)
    }

    fn make<T>(&self, product: impl FnOnce(Workshop) -> Result<T>) -> Result<T> {
        let scratch = || self.scratch.get_or_init(|| TempDir::with_prefix("rookery-").ok()).as_ref();
        let folder = Cache::of_user().beside("fpga").or_else(|| Some(scratch()?.path().into()));
        let folder =
            folder.context("there is nowhere to build the design. Run: export ROOKERY_CACHE=FOLDER")?;
        product(Workshop::new(&folder, &|step| self.progress.show(step.into()))?)
    }
}
