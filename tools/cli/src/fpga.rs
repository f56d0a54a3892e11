//! The FPGA design's two boards: its simulator, and the real one on a serial port.

use crate::cache::Cache;
use crate::progress::Progress;
use anyhow::{Context, Result};
use indicatif::HumanBytes;
use rookery_fpga::{Bitstream, Design, SerialBoard, Simulator, Workshop};
use std::path::PathBuf;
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

    pub fn on_port(&self, port: Option<PathBuf>) -> SerialBoard {
        let progress = self.progress.clone();
        let sent = move |done, total| {
            let [done, total] = [done, total].map(|bytes| HumanBytes(bytes as u64));
            progress.show(format!("sending the image: {done} of {total}"));
        };
        SerialBoard { port, sent: Box::new(sent) }
    }

    fn make<T>(&self, product: impl FnOnce(Workshop) -> Result<T>) -> Result<T> {
        let scratch = || self.scratch.get_or_init(|| TempDir::with_prefix("rookery-").ok()).as_ref();
        let folder = Cache::of_user().beside("fpga").or_else(|| Some(scratch()?.path().into()));
        let folder =
            folder.context("there is nowhere to build the design. Run: export ROOKERY_CACHE=FOLDER")?;
        product(Workshop::new(&folder, &|step| self.progress.show(step.into()))?)
    }
}
