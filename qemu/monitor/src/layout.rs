//! How QEMU's RAM is divided: the monitor, the image, the fabric's heap, page tables, and scratchpads.

use rookery_abi::board::map;
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;

const RAM: u32 = 0x8000_0000;
/// Machine mode addresses 32 bits. The last megabyte is left out so that no end address wraps.
const MAX_RAM_BYTES: u32 = 2047 << 20;
const SCRATCHPAD_STEP: u32 = 64 << 10;

pub const IMAGE: u32 = RAM + (1 << 20);
/// An image up to this size leaves the scratchpads their largest size.
const USUAL_IMAGE_BYTES: u32 = map::PROGRAM - map::IMAGE + (16 << 20);
/// The page tables of the largest image.
const LARGE_IMAGE_TABLE_BYTES: u32 = (map::MAX_PROGRAM_BYTES >> 22) * map::PAGE_BYTES;

#[derive(Clone, Copy)]
pub struct Layout {
    pub cores: u32,
    pub image_bytes: u32,
}

impl Layout {
    pub fn heap(self) -> u32 {
        IMAGE + self.image_bytes.max(USUAL_IMAGE_BYTES).next_multiple_of(SCRATCHPAD_STEP)
    }

    /// The end of the heap, and the start of the pages for tables and registers.
    pub fn pages(self) -> u32 {
        self.heap() + (self.cores + 1) * (96 << 10)
    }

    pub fn scratchpads(self) -> u32 {
        let more_tables = if self.image_bytes > USUAL_IMAGE_BYTES { LARGE_IMAGE_TABLE_BYTES } else { 0 };
        self.pages() + (self.cores + 1) * 8 * map::PAGE_BYTES + more_tables
    }

    pub fn largest_scratchpad(self) -> u32 {
        let share = (MAX_RAM_BYTES - (self.scratchpads() - RAM)) / self.cores;
        MAX_SCRATCHPAD_BYTES.min(share - share % SCRATCHPAD_STEP)
    }

    pub fn ram_bytes(self, scratchpad_bytes: u32) -> u32 {
        // QEMU leaves a device tree in the last few megabytes, where it must not land on a page table.
        self.scratchpads() - RAM + (self.cores * scratchpad_bytes).max(4 << 20)
    }
}
