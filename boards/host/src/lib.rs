//! The host board: firmware compiled natively, with a coroutine for each core. Internal to Rookery.
//!
//! It shares the kernel's drivers and the fabric with the QEMU board. Its clock is an estimate, it
//! cannot catch a stray pointer, and `alloc` draws on the host's heap.

mod bus;
mod memory;
mod panics;

pub use bus::CoroutineBus;

use corosensei::Coroutine;
use corosensei::stack::DefaultStack;
use memory::CoreMemory;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::{Fabric, Host, Next, Settings, Statistics, Stop};
use rookery_kernel::Driver;
use std::io;

const STACK_BYTES: usize = 512 << 10;

/// The board that natively compiled firmware is given.
pub type Core = Driver<CoroutineBus>;
/// Firmware's `main`, for every core.
pub type Main = fn(Core) -> !;

/// A machine after it has stopped.
pub struct Stopped {
    pub stop: Stop,
    pub cycles: u64,
    /// Each core's statistics, and the counters from its scratchpad.
    pub cores: Vec<(Statistics, [u8; COUNTER_BYTES as usize])>,
}

/// Runs a machine on this thread. Firmware must not keep any part of the image beyond the run.
///
/// # Safety
/// `image` is laid out as the board contract says, and its boot block agrees with it and with `settings`.
pub unsafe fn run(
    settings: Settings,
    image: &[u64],
    main: Main,
    host: &mut impl Host,
) -> io::Result<Stopped> {
    let memories = (0..settings.cores).map(|_| CoreMemory::new(&settings)).collect::<io::Result<Vec<_>>>()?;
    // SAFETY: `memories` is dropped after the fabric, and no coroutine runs during a call to it.
    let mut fabric = unsafe { Fabric::new(settings, |core| memories[core as usize].addresses()) };

    // Dropping a coroutine unwinds it, which frees what firmware allocated while its memory still exists.
    let mut coroutines = Vec::with_capacity(memories.len());
    for memory in &memories {
        let (memory, image) = (memory.addresses(), image.as_ptr().cast());
        coroutines.push(Coroutine::with_stack(DefaultStack::new(STACK_BYTES)?, move |yielder, _: u32| {
            // SAFETY: the yielder, the memory and the image all outlive this coroutine.
            let bus = || unsafe { CoroutineBus::new(yielder, memory, image) };
            let panic = panics::catch(|| main(Driver::boot(bus())));
            rookery_kernel::crash(&mut bus(), &panic.file, panic.line, &panic.message)
        }));
    }

    let mut next = fabric.start(host);
    let stop = loop {
        let (core, result) = match next {
            Next::Run { core, result } => (core, result),
            Next::Stop(stop) => break stop,
        };
        let turn = panics::as_firmware(|| coroutines[core as usize].resume(result));
        let (command, instructions) = turn.as_yield().expect("firmware never returns");
        next = fabric.issue(command, instructions, host);
    };
    let cores =
        (0..).zip(&memories).map(|(core, memory)| (fabric.statistics(core), memory.counters())).collect();
    Ok(Stopped { stop, cycles: fabric.cycles(), cores })
}
