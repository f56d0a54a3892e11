//! The checker's picture of the escaped objects.
//!
//! An object is cut into blocks, made when first used. A block is cut into equal cells, as large as the accesses
//! so far allow, so that a cell never spans two variables that are used apart.

use crate::races::Accesses;
use crate::rules::{Copies, History, Invalidations};
use crate::symbols::Layout;
use rookery_abi::object::{ARRAY_ELEMENTS, Ref};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

const BLOCK_BYTES: u32 = 512;

#[derive(Clone)]
pub struct Cell {
    pub history: History,
    pub accesses: Accesses,
}

#[derive(Default)]
pub struct Block {
    /// The contents until the first access makes cells; zeros where it is too short.
    initial: Vec<u8>,
    cells: Vec<Cell>,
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
        let first = (range.start % BLOCK_BYTES) >> self.grain;
        let cells = &mut self.cells[first as usize..][..range.len() >> self.grain];
        Span { cells, cell_bytes: 1 << self.grain, copies: &mut self.copies }
    }

    #[cold]
    fn divide(&mut self, range: &Range<u32>, bytes: u32) {
        if self.cells.is_empty() {
            let mut initial = std::mem::take(&mut self.initial);
            initial.resize((bytes - range.start / BLOCK_BYTES * BLOCK_BYTES).min(BLOCK_BYTES) as usize, 0);
            let cell =
                |word| Cell { history: History::initial(little_endian(word)), accesses: Accesses::default() };
            (self.cells, self.grain) = (initial.chunks(8).map(cell).collect(), 3);
        }
        let grain = (range.start | range.end).trailing_zeros().min(self.grain);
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

    fn byte(&self, offset: u32) -> u8 {
        match self.cells.get(offset as usize >> self.grain) {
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
        let cells = self.cells().filter(|(offset, _)| range.contains(&(base + offset)));
        cells.fold(fetched, |held, (_, cell)| cell.history.evict(core) | held)
    }

    /// Its cells with their offsets in the block, if any have been made.
    pub fn cells(&mut self) -> impl Iterator<Item = (u32, &mut Cell)> {
        (0..).step_by(1 << self.grain).zip(&mut self.cells)
    }
}

pub struct Object {
    pub layout: Rc<Layout>,
    pub has_volatiles: bool,
    pub bytes: u32,
    /// If it is a leaf of a spread array: the index of its first element.
    pub first_index: u32,
    pub blocks: Vec<Option<Box<Block>>>,
}

impl Object {
    /// `bytes` is a multiple of 8.
    pub fn new(layout: Rc<Layout>, bytes: u32) -> Object {
        let has_volatiles = layout.fields.iter().any(|field| field.volatile);
        Object { layout, has_volatiles, bytes, first_index: 0, blocks: Vec::new() }
    }

    #[inline]
    pub fn block(&mut self, offset: u32) -> &mut Block {
        let index = (offset / BLOCK_BYTES) as usize;
        if index >= self.blocks.len() {
            self.blocks.resize_with(index + 1, || None);
        }
        self.blocks[index].get_or_insert_default()
    }

    /// Its blocks that have been made, with their offsets.
    pub fn made_blocks(&mut self) -> impl Iterator<Item = (u32, &mut Block)> {
        let blocks = (0..).step_by(BLOCK_BYTES as usize).zip(&mut self.blocks);
        blocks.filter_map(|(offset, block)| Some((offset, block.as_deref_mut()?)))
    }

    /// Makes `data` the initial value at `offset`, in every copy too.
    pub fn initialize(&mut self, offset: u32, data: &[u8]) {
        let bytes = self.bytes;
        for range in pieces(offset..offset + data.len() as u32) {
            let data = &data[(range.start - offset) as usize..][..range.len()];
            let block = self.block(range.start);
            if block.cells.is_empty() {
                let start = (range.start % BLOCK_BYTES) as usize;
                block.initial.resize(block.initial.len().max(start + data.len()), 0);
                block.initial[start..][..data.len()].copy_from_slice(data);
            } else {
                let span = block.span(&range, bytes);
                for (cell, value) in span.cells.iter_mut().zip(data.chunks(span.cell_bytes as usize)) {
                    cell.history = History::initial(little_endian(value));
                }
            }
        }
    }

    pub fn byte(&self, offset: u32) -> Option<u8> {
        let block = self.blocks.get((offset / BLOCK_BYTES) as usize).and_then(Option::as_ref);
        (offset < self.bytes).then(|| block.map_or(0, |block| block.byte(offset % BLOCK_BYTES)))
    }

    pub fn is_volatile(&self, offset: u32) -> bool {
        self.layout.fields.iter().any(|field| field.volatile && field.offset == offset)
    }

    /// The variable at an offset, as reports name it.
    pub fn variable(&self, offset: u32) -> String {
        let Layout { name, fields, element_bytes } = &*self.layout;
        match (element_bytes, fields.iter().rfind(|field| field.offset <= offset)) {
            (Some(size), _) if offset >= ARRAY_ELEMENTS => {
                let index = u64::from(self.first_index) + u64::from((offset - ARRAY_ELEMENTS) / size);
                format!(
                    "element {index} of {} {name}",
                    if name.starts_with(['i', 'a', 'e', 'o']) { "an" } else { "a" }
                )
            }
            (_, Some(field)) => field.name.clone(),
            _ => format!("the header of {name}"),
        }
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

#[derive(Default)]
pub struct Heap {
    pub objects: FxHashMap<Ref, Object>,
    /// References sort by home and then by offset.
    addresses: BTreeSet<Ref>,
}

impl Heap {
    pub fn insert(&mut self, reference: Ref, object: Object) {
        self.objects.insert(reference, object);
        self.addresses.insert(reference);
    }

    pub fn remove(&mut self, reference: Ref) {
        self.objects.remove(&reference);
        self.addresses.remove(&reference);
    }

    /// The objects that overlap the bytes `range` from `base`, last first, each with the overlap in its own offsets.
    pub fn overlapping(&self, base: Ref, range: Range<u32>) -> impl Iterator<Item = (Ref, Range<u32>)> {
        let address = |object: Ref| u64::from(object.0) * 8;
        let (start, end) = (address(base) + u64::from(range.start), address(base) + u64::from(range.end));
        let beyond = Ref(u32::try_from(end.div_ceil(8)).unwrap_or(u32::MAX));
        self.addresses.range(..beyond).rev().map_while(move |&object| {
            let (own, bytes) = (address(object), u64::from(self.objects[&object].bytes));
            let overlap = || start.saturating_sub(own) as u32..(end - own).min(bytes) as u32;
            (own + bytes > start && start < end).then(|| (object, overlap()))
        })
    }
}
