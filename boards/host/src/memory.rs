//! Scratchpads that cost the host only the pages that firmware touches.

use memmap2::{MmapOptions, MmapRaw};
use rookery_abi::board::registers::Parameters;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::{Memory, Settings};
use std::fs::File;
use std::io::{self, Write};
use std::sync::OnceLock;

pub struct CoreMemory {
    scratchpad: MmapRaw,
    parameters: Box<Parameters>,
}

impl CoreMemory {
    /// With a seed the scratchpad starts full of rubbish, as hardware's does.
    pub fn new(settings: &Settings) -> io::Result<Self> {
        let mut options = MmapOptions::new();
        options.len(settings.scratchpad_bytes as usize).no_reserve_swap();
        let scratchpad = if settings.seed == 0 {
            options.map_anon()?
        } else {
            // SAFETY: the file has no name, and is never written again.
            unsafe { options.map_copy(rubbish()?)? }
        };
        // SAFETY: parameters are plain words.
        let parameters = Box::new(unsafe { std::mem::zeroed() });
        Ok(Self { scratchpad: scratchpad.into(), parameters })
    }

    pub fn addresses(&self) -> Memory {
        Memory { scratchpad: self.scratchpad.as_mut_ptr(), parameters: &*self.parameters }
    }

    pub fn counters(&self) -> [u8; COUNTER_BYTES as usize] {
        // SAFETY: a mapping is at least a page long, and its core is not running.
        unsafe { *self.scratchpad.as_ptr().cast() }
    }
}

fn rubbish() -> io::Result<&'static File> {
    static RUBBISH: OnceLock<File> = OnceLock::new();
    if let Some(file) = RUBBISH.get() {
        return Ok(file);
    }
    let mut file = tempfile::tempfile()?;
    let block = [0xA5; 64 << 10];
    for _ in 0..MAX_SCRATCHPAD_BYTES as usize / block.len() {
        file.write_all(&block)?;
    }
    Ok(RUBBISH.get_or_init(|| file))
}
