//! The model of everything between the cores: mailboxes, DMA, mesh timing, and whose turn it is.
//! The QEMU, sim and host boards all run it. Internal to Rookery.
//!
//! One core runs at a time. A board reports each command with [`Fabric::issue`] and is told which core
//! goes on. The core with the lowest clock is chosen, and may get one stretch ahead of the next lowest.
#![no_std]

extern crate alloc;

mod agenda;
mod commands;
mod dma;
mod jitter;
mod mailbox;
mod mesh;
mod network;
mod port;
mod progress;
mod requests;
mod schedule;
mod supervisor;
mod tile;
mod tracer;
mod transfer;

pub use network::{Network, Rate};
pub use port::Port;
pub use schedule::Fabric;
pub use tile::Memory;

use rookery_abi::board::Notice;
use rookery_abi::board::console::Fault;
use serde::{Deserialize, Serialize};

/// The shape of a modelled machine.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub cores: u32,
    pub scratchpad_bytes: u32,
    /// 0 for the plain timing model.
    pub seed: u64,
    /// How many cycles a core may run ahead of the others.
    pub stretch: u32,
    /// Whether to report transfers as memory-model actions.
    pub trace: bool,
    pub network: Network,
}

/// The world outside the machine.
pub trait Host {
    /// Takes one piece, with the `channel` register as the core set it. The fabric's own records come
    /// from the number after the last core's.
    fn write(&mut self, core: u32, channel: u32, bytes: &[u8]);
    /// Reads standard input, with the result of the `Read` command. The whole machine has slept for
    /// `idle_cycles` since the last call.
    fn read(&mut self, bytes: &mut [u8], idle_cycles: u64) -> u32;
    /// Answers the request at the start of `window` with a reply of at most `room` bytes in its place, and
    /// returns the reply's length.
    fn answer(&mut self, window: &mut [u8], request_bytes: usize, room: usize) -> usize;
    /// Asked many times a second, with the running core's clock.
    fn next_notice(&mut self, cycles: u64) -> Option<Notice>;
}

/// What a board does after a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Starts this core, or completes its last command with `result`.
    Run {
        core: u32,
        result: u32,
    },
    Stop(Stop),
}

/// Why a machine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stop {
    Exit(u8),
    Fault(Fault),
    /// Every core waits without a deadline, and nothing is in flight.
    Asleep,
    /// The host wanted it.
    Requested,
}

/// What a board counts for each core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    pub instructions: u64,
    pub messages_sent: u64,
    pub dma_gets: u64,
    pub dma_puts: u64,
    pub dma_bytes: u64,
}
