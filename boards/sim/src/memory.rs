//! Each core's registers and scratchpad, which cost the host only the pages that firmware touches.

use crate::journal::Entry;
use memmap2::{MmapOptions, MmapRaw};
use rookery_abi::board::map;
use rookery_abi::board::registers::Parameters;
use rookery_fabric::Memory;
use std::io;

pub const PARAMETER_BYTES: usize = size_of::<Parameters>();

/// What comes before a core's scratchpad, so that one pointer reaches both.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct State {
    /// `x0` to `x31` and then `DISCARD`. The rest spares a bounds check.
    pub registers: [u32; 64],
    /// Where translated code puts its next entry, if it keeps a journal.
    pub journal: *mut Entry,
    pub pc: u32,
    pub parameters: [u8; PARAMETER_BYTES],
}

/// One core, for the length of its turn. The scratchpad directly follows the state.
pub struct Core<'a> {
    pub state: &'a mut State,
    pub scratchpad: &'a mut [u8],
}

pub struct Cores {
    mapping: MmapRaw,
    count: u32,
    scratchpad_bytes: usize,
}

impl Cores {
    /// Memory starts as zeroes, as it does in QEMU.
    pub fn new(count: u32, scratchpad_bytes: u32) -> io::Result<Self> {
        let scratchpad_bytes = scratchpad_bytes as usize;
        let bytes = Self::stride(scratchpad_bytes).checked_mul(count as usize);
        let bytes = bytes.ok_or(io::ErrorKind::OutOfMemory)?;
        let mapping = MmapOptions::new().len(bytes).no_reserve_swap().map_anon()?;
        // A huge page for each barely used scratchpad would take gigabytes. Not every kernel has them.
        #[cfg(target_os = "linux")]
        let _ = mapping.advise(memmap2::Advice::NoHugePage);
        let mut cores = Self { mapping: mapping.into(), count, scratchpad_bytes };
        (0..count).for_each(|number| cores.core(number).state.pc = map::IMAGE);
        Ok(cores)
    }

    fn stride(scratchpad_bytes: usize) -> usize {
        // For its journal, translated code reads a whole word even at the last byte.
        size_of::<State>() + (scratchpad_bytes + 3).next_multiple_of(align_of::<State>())
    }

    fn state(&self, number: u32) -> *mut State {
        assert!(number < self.count);
        self.mapping.as_mut_ptr().wrapping_add(number as usize * Self::stride(self.scratchpad_bytes)).cast()
    }

    pub fn core(&mut self, number: u32) -> Core<'_> {
        let state = self.state(number);
        // SAFETY: the mapping holds both, aligned and apart, and any bytes are valid in them. The fabric
        // uses its own pointers only between turns.
        unsafe {
            let scratchpad = std::slice::from_raw_parts_mut(state.add(1).cast(), self.scratchpad_bytes);
            Core { state: &mut *state, scratchpad }
        }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn parameters(&self, number: u32) -> &Parameters {
        // SAFETY: they are aligned words in the mapping, and no core runs while this is borrowed.
        unsafe { &*self.addresses(number).parameters }
    }

    pub fn addresses(&self, number: u32) -> Memory {
        let state = self.state(number);
        let parameters = state.wrapping_byte_add(std::mem::offset_of!(State, parameters));
        Memory { scratchpad: state.wrapping_add(1).cast(), parameters: parameters.cast() }
    }
}
