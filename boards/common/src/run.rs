//! What to run, and the image that it makes.

use crate::{Error, Level, Segment, elf};
use rookery_abi::board::boot::BootBlock;
use rookery_abi::board::map;
use rookery_abi::config::{Config, MAX_CORES, MIN_SCRATCHPAD_BYTES};
use rookery_fabric::Settings;
use rookery_files::FileAccess;
use rookery_machines::Description;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Two ELF files. Their symbols name the source lines of faults and decode logs.
#[derive(Clone, Copy)]
pub struct Firmware<'a> {
    pub worker: &'a [u8],
    pub manager: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub firmware: Firmware<'a>,
    pub program: &'a [u8],
    pub arguments: &'a [u8],
    pub files: &'a FileAccess,
    pub config: Config,
    /// What a model is to be a model of. The caller sees to it that the board can.
    pub machine: &'a Description,
    /// The least important firmware logs to show, if any.
    pub log_level: Option<Level>,
    /// How many cycles a core may run ahead in the models, if not the machine's own number.
    pub stretch: Option<u32>,
    pub timeout: Option<Duration>,
    /// Stops the run once it is set.
    pub cancel: &'a AtomicBool,
    /// How long the program's shutdown hooks may then run, if it can have any.
    pub time_for_hooks: Option<Duration>,
}

impl<'a> Run<'a> {
    /// Refuses what the board contract, or a board with this much memory for each core, cannot hold.
    pub fn check(&self, largest_scratchpad: u32) -> Result<(), Error> {
        let Config { cores, managers, scratchpad_bytes, .. } = self.config;
        let kib = |bytes: u32| bytes >> 10;
        let problem = if !(1..=MAX_CORES).contains(&cores) || managers >= cores {
            format!("a machine has at most {MAX_CORES} cores, and at least one of them is a worker")
        } else if !(MIN_SCRATCHPAD_BYTES..=largest_scratchpad).contains(&scratchpad_bytes) {
            let (least, most) = (kib(MIN_SCRATCHPAD_BYTES), kib(largest_scratchpad));
            format!("with {cores} cores on this board, --memory is from {least}K to {most}K")
        } else if !scratchpad_bytes.is_multiple_of(map::PAGE_BYTES) {
            format!("--memory must be a multiple of {}K", kib(map::PAGE_BYTES))
        } else if self.program.len() > map::MAX_PROGRAM_BYTES as usize {
            format!(
                "the linked program is larger than the {}K that an image holds",
                kib(map::MAX_PROGRAM_BYTES)
            )
        } else if self.arguments.len() > map::MAX_ARGUMENT_BYTES as usize {
            let most = kib(map::MAX_ARGUMENT_BYTES);
            format!("the arguments and properties take more than {most}K; pass the data on standard input")
        } else {
            return Ok(());
        };
        Err(Error::Settings(problem))
    }

    /// Everything that a board loads. The gaps are never read.
    pub fn image(&self) -> Result<Vec<Segment<'a>>, Error> {
        let mut segments = elf::segments(self.firmware.worker, map::WORKER_FIRMWARE..map::MANAGER_FIRMWARE)?;
        segments.extend(elf::segments(self.firmware.manager, map::MANAGER_FIRMWARE..map::BOOT_BLOCK)?);
        segments.extend(self.data_segments());
        Ok(segments)
    }

    /// The image without its firmware.
    pub fn data_segments(&self) -> [Segment<'a>; 3] {
        let boot_block = BootBlock {
            config: self.config,
            argument_bytes: self.arguments.len() as u32,
            program_bytes: self.program.len() as u32,
            log_level: self.log_level,
        };
        [
            Segment { address: map::BOOT_BLOCK, bytes: boot_block.encode().to_vec().into() },
            Segment { address: map::ARGUMENTS, bytes: self.arguments.into() },
            Segment { address: map::PROGRAM, bytes: self.program.into() },
        ]
    }

    /// Whether a run that began at `started` has been cancelled or is out of time.
    pub fn is_overdue(&self, started: Instant) -> bool {
        self.is_cancelled() || self.has_timed_out(started)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    pub(crate) fn has_timed_out(&self, started: Instant) -> bool {
        self.timeout.is_some_and(|timeout| started.elapsed() >= timeout)
    }

    /// For a board that runs the model of the fabric.
    pub fn settings(&self) -> Settings {
        let Config { cores, scratchpad_bytes, seed, trace, .. } = self.config;
        Settings {
            trace,
            cores,
            scratchpad_bytes,
            seed,
            stretch: self.stretch.unwrap_or(self.machine.stretch(cores)),
            network: self.machine.network,
        }
    }
}
