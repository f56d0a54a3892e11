//! The addresses that a core can use. Every core sees the same map.

/// The read-only image, and the address at which every core starts.
pub const IMAGE: u32 = 0x1000_0000;
pub const WORKER_FIRMWARE: u32 = IMAGE;
pub const MANAGER_FIRMWARE: u32 = IMAGE + 0x10_0000;
/// An encoded [`super::boot::BootBlock`].
pub const BOOT_BLOCK: u32 = IMAGE + 0x14_0000;
pub const ARGUMENTS: u32 = BOOT_BLOCK + 0x100;
pub const PROGRAM: u32 = IMAGE + 0x18_0000;

pub const MAX_ARGUMENT_BYTES: u32 = PROGRAM - ARGUMENTS;
pub const MAX_PROGRAM_BYTES: u32 = 64 << 20;

/// The core's own scratchpad.
pub const SCRATCHPAD: u32 = 0x8000_0000;
/// Firmware's stack, which follows the counters and machine code's context so that an overflow runs off the scratchpad and faults.
pub const STACK_BYTES: u32 = 32 << 10;
/// The most that counters, stack and static data take.
pub const MAX_KERNEL_BYTES: u32 = 64 << 10;
/// A scratchpad's size is a multiple of this.
pub const PAGE_BYTES: u32 = 4096;

/// The core's own [`super::registers::Parameters`].
pub const PARAMETERS: u32 = 0xF000_0000;
/// One word for each [`super::registers::Command`].
pub const COMMANDS: u32 = 0xF000_1000;
