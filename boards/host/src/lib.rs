//! The host board: firmware compiled natively, with a coroutine for each core. Internal to Rookery.
//!
//! It shares the kernel's drivers and the fabric with the QEMU board. Its clock is an estimate, it
//! cannot catch a stray pointer, and `alloc` draws on the host's heap.

mod bus;
mod memory;
mod panics;
mod processor;

pub use bus::CoroutineBus;
pub use processor::Processor;

use anyhow::anyhow;
use memory::CoreMemory;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;
use rookery_boards::{Board, Console, CoreReport, Report, Run, Streams, image_bytes, lay_out};
use rookery_fabric::{Fabric, Host, Next, Settings, Stop};
use rookery_kernel::Driver;
use std::io;

/// The board that natively compiled firmware is given.
pub type Core = Driver<CoroutineBus>;
/// Firmware's `main`, for every core.
pub type Main = fn(Core) -> !;

/// Runs this function in place of [`Run::firmware`].
#[derive(Clone, Copy)]
pub struct HostBoard(pub Main);

impl Board for HostBoard {
    fn largest_scratchpad(_: u32) -> u32 {
        MAX_SCRATCHPAD_BYTES
    }

    fn run(&self, run: &Run, streams: Streams) -> anyhow::Result<Report> {
        run.check(Self::largest_scratchpad(run.config.cores))?;
        let mut console = Console::new(run, streams);
        let segments = run.data_segments();
        let mut image = vec![0u64; image_bytes(&segments).div_ceil(8)];
        lay_out(&segments, bytemuck::cast_slice_mut(&mut image));
        // SAFETY: the image and the settings come from one checked run.
        let stopped = unsafe { boot(run.settings(), &image, self.0, &mut console) };
        let Stopped { stop, cycles, cores } = stopped.map_err(|error| {
            anyhow!("cannot map the cores' memory: {error}. Try fewer --cores or less --memory")
        })?;
        Ok(console.report(stop, cycles, cores)?)
    }
}

/// A machine after it has stopped.
struct Stopped {
    stop: Stop,
    cycles: u64,
    cores: Vec<CoreReport>,
}

/// Runs a machine on this thread. Firmware must not keep any part of the image beyond the run.
///
/// # Safety
/// `image` is laid out as the board contract says, and its boot block agrees with it and with `settings`.
unsafe fn boot(settings: Settings, image: &[u64], main: Main, host: &mut impl Host) -> io::Result<Stopped> {
    let memories = (0..settings.cores).map(|_| CoreMemory::new(&settings)).collect::<io::Result<Vec<_>>>()?;
    // SAFETY: `memories` is dropped after the fabric, and no coroutine runs during a call to it.
    let mut fabric = unsafe { Fabric::new(settings, |core| memories[core as usize].addresses()) };

    // Dropping a processor frees what its firmware allocated, while its memory still exists.
    // SAFETY: the memories and the image outlive the processors.
    let start = |memory: &CoreMemory| unsafe { Processor::new(memory.addresses(), image, main) };
    let mut processors = memories.iter().map(start).collect::<io::Result<Vec<_>>>()?;

    let mut next = fabric.start(host);
    let stop = loop {
        let (core, result) = match next {
            Next::Run { core, result } => (core, result),
            Next::Stop(stop) => break stop,
        };
        let (command, instructions) = processors[core as usize].resume(result);
        next = fabric.issue(command, instructions, host);
    };
    let cores = (0..)
        .zip(&memories)
        .map(|(core, memory)| CoreReport::new(fabric.statistics(core), &memory.counters()))
        .collect();
    Ok(Stopped { stop, cycles: fabric.cycles(), cores })
}
