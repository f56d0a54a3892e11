//! Everything that the fabric keeps for one core.

use crate::dma::Engine;
use crate::mailbox::Mailbox;
use crate::port::Port;
use crate::{Settings, Statistics};
use rookery_abi::board::registers::{Command, Parameters};

/// Where a board keeps one core's memories.
#[derive(Clone, Copy)]
pub struct Memory {
    pub scratchpad: *mut u8,
    pub parameters: *const Parameters,
}

pub struct Tile {
    pub memory: Memory,
    pub clock: u64,
    /// The command that the core is stopped in. None while it runs or pauses, and before it starts.
    pub pending: Option<Command>,
    /// When that command is next tried.
    pub ready: u64,
    /// When a send that has found the mailbox full is refused.
    pub refuse_at: Option<u64>,
    pub mailbox: Mailbox,
    pub engine: Engine,
    /// What the board adds to the next transfer.
    pub transfer_delay: u64,
    pub port: Port,
    pub statistics: Statistics,
}

impl Tile {
    pub fn new(memory: Memory, settings: &Settings, port_memory: usize) -> Self {
        Self {
            memory,
            clock: 0,
            pending: None,
            ready: 0,
            refuse_at: None,
            mailbox: Mailbox::new(settings.cores),
            engine: Engine::new(settings.network.transfers_in_flight as usize),
            transfer_delay: 0,
            port: Port::new(port_memory),
            statistics: Statistics::default(),
        }
    }

    /// The result borrows nothing, so that it can be used while the tile changes.
    pub fn parameters<'a>(&self) -> &'a Parameters {
        // SAFETY: `Fabric::new` was promised that they outlive the fabric, which never lets this escape.
        unsafe { &*self.memory.parameters }
    }

    /// Whether a message's arrival would end the core's sleep.
    pub fn is_listening(&self) -> bool {
        self.pending == Some(Command::Wait) || self.refuse_at.is_some()
    }
}
