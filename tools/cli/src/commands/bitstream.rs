//! `rookery bitstream`.

use crate::files;
use crate::fpga::Fpga;
use crate::progress::Progress;
use anyhow::Result;
use clap::value_parser;
use rookery_fpga::{Design, MAX_TILES};
use std::fs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Bitstream {
    /// Also writes it here, for flash --bitstream
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The most cores that it can run, from 2 to 8
    #[arg(long, value_name = "N", default_value_t = Design::default().tiles)]
    #[arg(value_parser = value_parser!(u32).range(2..=MAX_TILES.into()))]
    tiles: u32,
    /// The clock that it must meet, from 25 to 100
    #[arg(long, value_name = "N", default_value_t = Design::default().clock_mhz)]
    #[arg(value_parser = value_parser!(u32).range(25..=100))]
    clock_mhz: u32,
}

impl Bitstream {
    pub fn execute(self, progress: &Progress) -> Result<()> {
        self.output.as_deref().map(files::check_writable).transpose()?;
        let fpga = Fpga::new(progress);
        let made = fpga.bitstream(Design { tiles: self.tiles, clock_mhz: self.clock_mhz })?;
        if let Some(output) = &self.output {
            files::write(output, &fs::read(&made.path)?)?;
        }
        progress.clear();
        super::print(made.routed.to_string())
    }
}
