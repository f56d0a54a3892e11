//! The part of the image that the host writes afresh for each run.

use super::console::Level;
use super::map;
use crate::config::Config;
use serde::{Deserialize, Serialize};

pub const BOOT_BLOCK_BYTES: usize = (map::ARGUMENTS - map::BOOT_BLOCK) as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BootBlock {
    pub config: Config,
    pub argument_bytes: u32,
    pub program_bytes: u32,
    /// The least important messages to log, if any.
    pub log_level: Option<Level>,
}

impl BootBlock {
    pub fn encode(&self) -> [u8; BOOT_BLOCK_BYTES] {
        let mut bytes = [0; BOOT_BLOCK_BYTES];
        postcard::to_slice(self, &mut bytes).expect("the boot block has room for every field");
        bytes
    }

    pub fn decode(bytes: &[u8; BOOT_BLOCK_BYTES]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}
