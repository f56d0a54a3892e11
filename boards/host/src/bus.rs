//! A core's registers, as a coroutine reaches them.

use corosensei::Yielder;
use rookery_abi::board::map;
use rookery_abi::board::registers::{Command, Parameters};
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::Memory;
use rookery_kernel::Bus;

/// About what RISC-V firmware spends around a command.
const COMMAND_INSTRUCTIONS: u64 = 20;

/// Gives a command and the instructions since the last one, and gets the result.
type Turn = Yielder<u32, (Command, u64)>;

pub struct CoroutineBus {
    turn: *const Turn,
    memory: Memory,
    image: *const u8,
    instructions: u64,
}

impl CoroutineBus {
    /// # Safety
    /// The bus is used only on the yielder's coroutine. The memories are as [`Bus`] describes them.
    pub(crate) unsafe fn new(turn: &Turn, memory: Memory, image: *const u8) -> Self {
        Self { turn, memory, image, instructions: 0 }
    }
}

// SAFETY: `new` was promised this.
unsafe impl Bus for CoroutineBus {
    #[inline(always)]
    fn parameters(&self) -> &Parameters {
        // SAFETY: the parameters outlive the bus.
        unsafe { &*self.memory.parameters }
    }

    #[inline(never)]
    fn command(&mut self, command: Command) -> u32 {
        let instructions = std::mem::take(&mut self.instructions) + COMMAND_INSTRUCTIONS;
        // SAFETY: this is the yielder's own coroutine.
        unsafe { &*self.turn }.suspend((command, instructions))
    }

    #[inline(always)]
    fn image(&self) -> *const u8 {
        self.image
    }

    #[inline(always)]
    fn scratchpad(&self) -> *mut u8 {
        self.memory.scratchpad
    }

    fn kernel_bytes(&self) -> u32 {
        map::MAX_KERNEL_BYTES
    }

    /// Where a real core has its stack.
    fn window(&mut self, _on_stack: *mut u32) -> *mut u32 {
        self.memory.scratchpad.wrapping_add(COUNTER_BYTES as usize).cast()
    }

    #[inline(always)]
    fn estimate(&mut self, instructions: u32) {
        self.instructions += u64::from(instructions);
    }
}
