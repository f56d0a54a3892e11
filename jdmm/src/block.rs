//! The checker's picture of a part of an object.
//!
//! A block is cut into equal cells, as large as the accesses so far allow, so that a cell never spans two variables
//! that are used apart. The cells are made at the first access, and packed whenever the block falls out of use.

use crate::cell::Cell;
use crate::packing::{Packed, Patterns};
use crate::races::Accesses;
use crate::rules::{Copies, History, Invalidations};
use std::ops::Range;

pub const BLOCK_BYTES: u32 = 512;

#[derive(Default)]
pub struct Block {
    /// The contents until the first access makes cells; zeros where it is too short.
    initial: Vec<u8>,
    /// At most one of these two has any cells.
    cells: Vec<Cell>,
    packed: Packed,
    /// Whether it has been used since the last sweep.
    is_in_use: bool,
    /// Log2 of a cell's size.
    grain: u32,
    pub copies: Copies,
}

/// The part of a range that lies in one block.
pub struct Span<'a> {
    pub cells: &'a mut [Cell],
    pub cell_bytes: u32,
    pub copies: &'a mut Copies,
}

impl Block {
    /// The cells of exactly `range`, which counts from the object's start. The object has `bytes` bytes.
    #[inline]
    pub fn span(&mut self, range: &Range<u32>, bytes: u32) -> Span<'_> {
        if self.cells.is_empty() || (range.start | range.end) & ((1 << self.grain) - 1) != 0 {
            self.divide(range, bytes);
        }
        self.is_in_use = true;
        let first = (range.start % BLOCK_BYTES) >> self.grain;
        let cells = &mut self.cells[first as usize..][..range.len() >> self.grain];
        Span { cells, cell_bytes: 1 << self.grain, copies: &mut self.copies }
    }

    #[cold]
    fn divide(&mut self, range: &Range<u32>, bytes: u32) {
        self.unpack();
        if self.cells.is_empty() {
            let mut initial = std::mem::take(&mut self.initial);
            initial.resize((bytes - range.start / BLOCK_BYTES * BLOCK_BYTES).min(BLOCK_BYTES) as usize, 0);
            let cell =
                |word| Cell { history: History::initial(little_endian(word)), accesses: Accesses::default() };
            (self.cells, self.grain) = (initial.chunks(8).map(cell).collect(), 3);
        }
        let grain = (range.start | range.end).trailing_zeros().min(self.grain);
        if grain == self.grain {
            return;
        }
        let (parts, part_bytes) = (1 << (self.grain - grain), 1 << grain);
        let mut cells = Vec::with_capacity(self.cells.len() * parts as usize);
        for Cell { history, accesses } in &self.cells {
            let part = |part| Cell {
                history: history.part(part * part_bytes, part_bytes),
                accesses: accesses.clone(),
            };
            cells.extend((0..parts).map(part));
        }
        (self.cells, self.grain) = (cells, grain);
    }

    fn unpack(&mut self) {
        if !self.packed.is_empty() {
            self.cells = std::mem::take(&mut self.packed).unpack();
        }
    }

    /// Forgets what no core can see, packs the cells unless they are in use, and returns how many are left open.
    pub fn sweep(&mut self, patterns: &mut Patterns, invalidations: &Invalidations) -> usize {
        if self.cells.is_empty() {
            return 0;
        }
        let times = self.copies.valid_times(invalidations);
        self.cells.iter_mut().for_each(|cell| cell.history.prune(&times, invalidations));
        let is_dirty = |cell: &Cell| cell.history.dirty().next().is_some();
        if !std::mem::take(&mut self.is_in_use) && !self.cells.iter().any(is_dirty) {
            self.packed = Packed::new(std::mem::take(&mut self.cells), patterns);
            self.copies.prune(invalidations);
        }
        self.cells.len()
    }

    /// Makes `data` the initial value of `range`, which is as for [`Block::span`].
    pub fn initialize(&mut self, range: &Range<u32>, bytes: u32, data: &[u8]) {
        if self.cells.is_empty() && self.packed.is_empty() {
            let start = (range.start % BLOCK_BYTES) as usize;
            self.initial.resize(self.initial.len().max(start + data.len()), 0);
            self.initial[start..][..data.len()].copy_from_slice(data);
        } else {
            let span = self.span(range, bytes);
            for (cell, value) in span.cells.iter_mut().zip(data.chunks(span.cell_bytes as usize)) {
                cell.history = History::initial(little_endian(value));
            }
        }
    }

    pub fn byte(&self, offset: u32) -> u8 {
        let cells = if self.packed.is_empty() { &self.cells } else { &self.packed.unpack() };
        match cells.get(offset as usize >> self.grain) {
            Some(cell) => (cell.history.value() >> (offset % (1 << self.grain) * 8)) as u8,
            None => self.initial.get(offset as usize).copied().unwrap_or(0),
        }
    }

    /// Drops what `core` holds of `range`, and returns whether that was anything.
    pub fn invalidate(
        &mut self,
        core: u16,
        range: &Range<u32>,
        now: u64,
        invalidations: &Invalidations,
    ) -> bool {
        let fetched = self.copies.invalidate(core, range, now, invalidations);
        let base = range.start / BLOCK_BYTES * BLOCK_BYTES;
        self.unpack();
        let cells = self.open_cells().filter(|(offset, _)| range.contains(&(base + offset)));
        cells.fold(fetched, |held, (_, cell)| cell.history.evict(core) | held)
    }

    /// Its cells with their offsets in the block, unless they are packed, which dirty ones never are.
    pub fn open_cells(&mut self) -> impl Iterator<Item = (u32, &mut Cell)> {
        (0..).step_by(1 << self.grain).zip(&mut self.cells)
    }
}

/// Cuts a range at the boundaries of blocks.
#[inline]
pub fn pieces(Range { mut start, end }: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    std::iter::from_fn(move || {
        let piece = start..end.min((start | (BLOCK_BYTES - 1)).saturating_add(1));
        start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
}

#[inline]
pub fn little_endian(bytes: &[u8]) -> u64 {
    match *bytes {
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
        _ => bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)),
    }
}
