//! How QEMU's RAM is divided: the monitor, the image, the fabric's heap, page tables, and scratchpads.

use rookery_abi::board::map;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;

const RAM: u32 = 0x8000_0000;
/// Machine mode addresses 32 bits. The last megabyte is left out so that no end address wraps.
const MAX_RAM_BYTES: u32 = 2047 << 20;
const SCRATCHPAD_STEP: u32 = 64 << 10;

pub const IMAGE: u32 = RAM + (1 << 20);
pub const HEAP: u32 = IMAGE + (map::PROGRAM - map::IMAGE) + map::MAX_PROGRAM_BYTES;

/// The end of the heap, and the start of the pages for tables and registers.
pub const fn pages(cores: u32) -> u32 {
    HEAP + (cores + 1) * (96 << 10)
}

pub const fn scratchpads(cores: u32) -> u32 {
    pages(cores) + (cores + 1) * 8 * map::PAGE_BYTES
}

pub fn largest_scratchpad(cores: u32) -> u32 {
    let share = (MAX_RAM_BYTES - (scratchpads(cores) - RAM)) / cores;
    MAX_SCRATCHPAD_BYTES.min(share - share % SCRATCHPAD_STEP)
}

pub const fn ram_bytes(cores: u32, scratchpad_bytes: u32) -> u32 {
    // QEMU leaves a device tree in the last few megabytes, where it must not land on a page table.
    let scratchpad_area = if cores * scratchpad_bytes < 4 << 20 { 4 << 20 } else { cores * scratchpad_bytes };
    scratchpads(cores) - RAM + scratchpad_area
}
