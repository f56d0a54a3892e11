//! A real board, which is opened afresh for each run.

use crate::{Device, find_port, layout};
use anyhow::Result;
use rookery_boards::{Board, Report, Run, Streams};
use std::path::PathBuf;

pub struct SerialBoard {
    /// Is looked for, if not given.
    pub port: Option<PathBuf>,
    /// Is told how many of the image's bytes have been sent, and of how many.
    pub sent: Box<dyn Fn(usize, usize)>,
}

impl Board for SerialBoard {
    fn largest_scratchpad(cores: u32) -> u32 {
        layout::largest_scratchpad(cores)
    }

    fn run(&self, run: &Run, streams: Streams) -> Result<Report> {
        Device::open(&self.port.clone().map_or_else(find_port, Ok)?)?.run(run, streams, &self.sent)
    }
}
