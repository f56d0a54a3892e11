//! The sim board: the RISC-V firmware, executed inside this process. Internal to Rookery.
//!
//! It shares the firmware's bytes and the fabric with the QEMU board, and so has the same cycles.

mod aside;
mod engine;
mod image;
mod instruction;
mod interpreter;
mod journal;
mod machine;
mod memory;
#[cfg(test)]
mod tests;
mod timing;
#[cfg(target_arch = "x86_64")]
mod x86;

use anyhow::anyhow;
use image::Image;
use machine::Machine;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;
use rookery_boards::{Board, Console, Report, Run, Streams, image_bytes, lay_out};

#[derive(Clone, Copy, Default)]
pub struct Sim {
    /// Uses only the engine that runs on every host.
    pub interprets: bool,
}

impl Board for Sim {
    fn largest_scratchpad(_: u32) -> u32 {
        MAX_SCRATCHPAD_BYTES
    }

    fn run(&self, run: &Run, streams: Streams) -> anyhow::Result<Report> {
        run.check(Self::largest_scratchpad(run.config.cores))?;
        let segments = run.image()?;
        let mut bytes = vec![0; image_bytes(&segments)];
        lay_out(&segments, &mut bytes);
        let image = Image::new(bytes);
        let engine = match self.interprets {
            true => Box::new(engine::Interpreter),
            false => engine::quickest(&image, run.config.scratchpad_bytes),
        };
        let machine = Machine::new(run, image, engine).map_err(|error| {
            anyhow!("cannot map the cores' memory: {error}. Try fewer --cores or less --memory")
        })?;
        Ok(machine.run(Console::new(run, streams))?)
    }
}
