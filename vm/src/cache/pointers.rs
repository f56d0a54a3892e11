//! What machine code needs in order to search the cache, and to keep pointers into it.

use super::Cache;
use super::lines::Line;
use crate::base::Memory;
use crate::tile::Tile;
use rookery_abi::compiled::Context;
use rookery_kernel::Board;

impl Cache {
    pub fn describe(&self, memory: Memory, context: &mut Context) {
        context.lines = self.lines.lookup();
        context.constants = self.constants.lines().lookup();
        context.shapes = self.shapes.lookup();
        context.dirty_bits = memory.address(self.writes.bits()).wrapping_sub(memory.address(0) / 8);
    }

    /// The lines' hash may change. Until machine code learns of that, its lookups miss.
    #[inline(always)]
    pub fn multiplier(&self) -> u32 {
        self.lines.lookup().multiplier
    }

    /// While this stays the same, every copy stays where it is.
    #[inline(always)]
    pub fn generation(&self) -> [u32; 2] {
        [self.lines.epoch(), self.constants.lines().epoch()]
    }

    /// Lets a line take an engine's stores. False if each must be written back at once.
    pub fn open(&mut self, tile: &mut Tile<impl Board>, line: Line) -> bool {
        let stays_open = !self.writes.writes_through();
        if stays_open {
            self.writes.open_line(tile, line);
            self.note_store(tile, line);
        }
        stays_open
    }
}
