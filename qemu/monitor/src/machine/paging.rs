//! The Sv32 page tables that keep each core to its own memory.

use rookery_abi::board::map::{self, PAGE_BYTES};
use rookery_monitor::layout::{self, Layout};

const VALID: u32 = 1;
const READ: u32 = 1 << 1;
const WRITE: u32 = 1 << 2;
const EXECUTE: u32 = 1 << 3;
/// User mode may use the page, which is already marked accessed and dirty.
const LEAF: u32 = VALID | 1 << 4 | 1 << 6 | 1 << 7;
const SV32: u32 = 1 << 31;
/// Each core has its own address-space identifier and the tables never change, so no fence is needed.
const ASID_SHIFT: u32 = 22;

type Table = [u32; 1024];

pub struct AddressSpace {
    pub satp: u32,
    /// The physical address of the core's parameter registers, which are plain memory.
    pub parameters: u32,
}

pub struct AddressSpaces {
    free_pages: core::ops::Range<u32>,
    /// A root table with the image alone, whose lower tables every core shares.
    image_root: u32,
}

impl AddressSpaces {
    pub fn new(layout: Layout) -> Self {
        let (image_root, image_bytes) = (layout.pages(), layout.image_bytes);
        let mut spaces = Self { free_pages: image_root + PAGE_BYTES..layout.scratchpads(), image_root };
        spaces.map(image_root, map::IMAGE, layout::IMAGE, image_bytes, READ | EXECUTE);
        spaces
    }

    /// The command registers stay unmapped, so that they trap.
    pub fn create(&mut self, core: u32, scratchpad: u32, scratchpad_bytes: u32) -> AddressSpace {
        let (root, parameters) = (self.take_page(), self.take_page());
        // SAFETY: both are pages of this allocator's, and they differ.
        unsafe { (root as *mut Table).copy_from_nonoverlapping(self.image_root as *const Table, 1) };
        self.map(root, map::SCRATCHPAD, scratchpad, scratchpad_bytes, READ | WRITE);
        self.map(root, map::PARAMETERS, parameters, PAGE_BYTES, READ | WRITE);
        AddressSpace { satp: SV32 | core << ASID_SHIFT | (root / PAGE_BYTES), parameters }
    }

    /// A page that has not been touched since reset, and so is zero.
    fn take_page(&mut self) -> u32 {
        assert!(!self.free_pages.is_empty(), "the layout has too few pages for tables");
        self.free_pages.start += PAGE_BYTES;
        self.free_pages.start - PAGE_BYTES
    }

    fn map(&mut self, root: u32, address: u32, physical: u32, bytes: u32, access: u32) {
        for offset in (0..bytes).step_by(PAGE_BYTES as usize) {
            let page = ((address + offset) / PAGE_BYTES) as usize;
            // SAFETY: `root` is a table that only this allocator writes.
            let upper = unsafe { &mut (*(root as *mut Table))[page / 1024] };
            if *upper == 0 {
                *upper = self.take_page() >> 2 | VALID;
            }
            let lower = ((*upper & !VALID) << 2) as *mut Table;
            // SAFETY: an upper entry always names a table from `take_page`.
            unsafe { (*lower)[page % 1024] = (physical + offset) >> 2 | access | LEAF };
        }
    }
}
