//! The checker's picture of the escaped objects. An object is cut into blocks, made when first used.

use crate::block::{BLOCK_BYTES, Block, pieces};
use crate::packing::Patterns;
use crate::rules::Invalidations;
use crate::symbols::Layout;
use rookery_abi::object::Ref;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

/// The least work between two sweeps, in words accessed.
const LEAST_WORK: usize = 1 << 14;
/// How many blocks and cells a sweep may visit for each word accessed before the next. Blocks that are used in
/// no order thus stay open, and are not packed and unpacked for each access.
const VISITS_PER_WORK: usize = 8;

pub struct Object {
    pub layout: Rc<Layout>,
    pub has_volatiles: bool,
    pub bytes: u32,
    /// If it is a leaf of a spread array: the index of its first element.
    pub first_index: u32,
    blocks: Vec<Option<Box<Block>>>,
    /// Whether it is in [`Heap::open`].
    is_open: bool,
}

impl Object {
    /// `bytes` is a multiple of 8.
    pub fn new(layout: Rc<Layout>, bytes: u32) -> Object {
        let has_volatiles = layout.fields.iter().any(|field| field.volatile);
        Object { layout, has_volatiles, bytes, first_index: 0, blocks: Vec::new(), is_open: false }
    }

    #[inline]
    pub fn block(&mut self, offset: u32) -> &mut Block {
        let index = (offset / BLOCK_BYTES) as usize;
        if index >= self.blocks.len() {
            self.blocks.reserve_exact(usize::from(self.blocks.is_empty()));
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
            self.block(range.start).initialize(&range, bytes, data);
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
        self.layout.variable(offset, self.first_index)
    }
}

#[derive(Default)]
pub struct Heap {
    pub objects: FxHashMap<Ref, Object>,
    /// References sort by home and then by offset.
    addresses: BTreeSet<Ref>,
    /// The objects that may have cells that are not packed.
    open: FxHashSet<Ref>,
    work_until_sweep: usize,
}

impl Heap {
    pub fn insert(&mut self, reference: Ref, object: Object) {
        self.objects.insert(reference, object);
        self.addresses.insert(reference);
    }

    pub fn remove(&mut self, reference: Ref) {
        self.objects.remove(&reference);
        self.addresses.remove(&reference);
        self.open.remove(&reference);
    }

    /// An object whose cells are about to be used.
    #[inline]
    pub fn open(&mut self, reference: Ref) -> Option<&mut Object> {
        let object = self.objects.get_mut(&reference)?;
        if !std::mem::replace(&mut object.is_open, true) {
            self.open.insert(reference);
        }
        Some(object)
    }

    /// Counts words accessed, which pay for sweeps.
    #[inline]
    pub fn note_work(&mut self, work: usize, invalidations: &Invalidations) {
        match self.work_until_sweep.checked_sub(work) {
            Some(left) => self.work_until_sweep = left,
            None => self.sweep(invalidations),
        }
    }

    /// Forgets what no core can see, and packs the blocks that have not been used since the last sweep.
    #[cold]
    fn sweep(&mut self, invalidations: &Invalidations) {
        let (mut patterns, mut visits) = (Patterns::default(), 0);
        self.open.retain(|reference| {
            let object = self.objects.get_mut(reference).expect("a removed object is not open");
            let cells = object.made_blocks().map(|(_, block)| block.sweep(&mut patterns, invalidations));
            let cells: usize = cells.sum();
            object.is_open = cells > 0;
            visits += if object.is_open { cells + object.blocks.len() } else { 0 };
            object.is_open
        });
        self.open.shrink_to(2 * self.open.len());
        self.work_until_sweep = LEAST_WORK.max(visits / VISITS_PER_WORK);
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
