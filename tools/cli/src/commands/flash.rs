//! `rookery flash`.

use super::run::ObservedRun;
use crate::progress::Progress;
use anyhow::{Result, ensure};
use rookery_fpga::{Design, Device};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("board", |board| board.hide(true)), mut_arg("gdb", |gdb| gdb.hide(true)))]
#[command(mut_arg("cores", |cores| cores.help("Cores, managers included [default: all that the board has]")))]
#[command(mut_arg("clock_mhz", |clock| clock.help("Turns cycles into Java's time [default: the board's clock]")))]
pub struct Flash {
    /// The board's serial port [default: that of the one ULX3S attached]
    #[arg(long, value_name = "DEVICE", help_heading = "Board options")]
    port: Option<PathBuf>,
    /// Loads this bitstream [default: that of rookery bitstream, made on first use]
    #[arg(long, value_name = "FILE", help_heading = "Board options")]
    bitstream: Option<PathBuf>,
    /// Keeps the bitstream that the board already holds
    #[arg(long, conflicts_with = "bitstream", help_heading = "Board options")]
    no_load: bool,
    #[command(flatten)]
    observed: ObservedRun,
}

impl Flash {
    pub fn execute(self, progress: &Progress) -> Result<u8> {
        // All that can be checked without the board is checked first.
        let ObservedRun { run, views } = &self.observed;
        views.check_writable()?;
        let (mut machine, image) = run.prepare_for(run.machine.on_fpga(Design::default())?, progress)?;
        machine.fit_engine_to(&image);
        machine.with_run(&image, &run.launch(&image), &Default::default(), rookery_fpga::check_fit)?;
        if let Some(file) = &self.bitstream {
            ensure!(
                file.is_file(),
                "there is no file {}. Make one with: rookery bitstream -o FILE",
                file.display()
            );
        }

        let port = self.port.map_or_else(rookery_fpga::find_port, Ok)?;
        if !self.no_load {
            rookery_fpga::load_bitstream(&port, || {
                let made = || machine.access.fpga.bitstream(Design::default()).map(|made| made.path);
                let file = self.bitstream.map_or_else(made, Ok);
                progress.show("loading the bitstream".into());
                file
            })?;
        }
        progress.show(format!("looking for the board on {}", port.display()));
        machine.config = run.machine.on_fpga(Device::open(&port)?.design)?.config;
        machine.access.port = Some(port);
        self.observed.execute_on(machine, &image, progress)
    }
}
