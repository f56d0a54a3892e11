//! Lays out vtables, and packs the rows of the dispatch table into one another's gaps.

use super::Emitter;
use crate::compile::{Code, uses_rows};
use crate::names::descriptor_of;
use crate::reach::Reach;
use crate::symbols::{OrderedMap, OrderedSet, Selector};
use crate::universe::{ClassId, MethodId, Universe};
use rookery_abi::program::{Class, Dispatch, Table};
use rustc_hash::FxHashMap;

const ENTRY_BYTES: u32 = size_of::<Dispatch>() as u32;
/// How far back from the last row a new one is tried, in entries. It keeps packing linear.
const SEARCH_WINDOW: usize = 1 << 15;

/// Only methods that are called virtually have slots.
pub struct Vtables {
    slots: FxHashMap<MethodId, u32>,
    lengths: FxHashMap<ClassId, u32>,
    /// The class, the resolved method, and the method that the class runs.
    entries: Vec<(ClassId, MethodId, MethodId)>,
}

impl Vtables {
    pub fn new(reach: &Reach, code: &Code) -> Vtables {
        let universe = &reach.lowerer.universe;
        let (mut declared, mut entries) = (FxHashMap::<ClassId, OrderedSet<MethodId>>::default(), Vec::new());
        for call @ &(_, resolved) in code.dispatched.iter().filter(|&&call| !uses_rows(universe, call)) {
            declared.entry(universe[resolved].class).or_default().insert(resolved);
            entries.extend(reach.targets[call].iter().map(|(&class, &target)| (class, resolved, target)));
        }
        let (mut slots, mut lengths) = (FxHashMap::default(), FxHashMap::default());
        for &class in reach.classes.keys() {
            let inherited = universe[class].superclass.map_or(0, |superclass| lengths[&superclass]);
            let own = declared.remove(&class).unwrap_or_default();
            lengths.insert(class, inherited + own.len() as u32);
            slots.extend(own.into_iter().zip(inherited..));
        }
        Vtables { slots, lengths, entries }
    }

    pub fn bytes(&self, class: ClassId) -> u32 {
        4 * self.lengths[&class]
    }

    /// The offset from a class record.
    pub fn slot(&self, method: MethodId) -> u32 {
        size_of::<Class>() as u32 + 4 * self.slots[&method]
    }
}

pub struct Rows {
    /// A selector's index is its column. The first column is unused.
    columns: OrderedSet<Selector>,
    /// Each class's columns, and the methods in them.
    rows: OrderedMap<ClassId, Vec<(usize, Option<MethodId>)>>,
    /// The entry at which each row starts.
    starts: FxHashMap<ClassId, usize>,
}

impl Rows {
    pub fn new(reach: &Reach, code: &Code) -> Rows {
        let universe = &reach.lowerer.universe;
        let mut columns = OrderedSet::default();
        let mut column = |selector| columns.insert_full(selector).0 + 1;
        let mut rows = OrderedMap::<ClassId, Vec<_>>::default();
        for &class in reach.classes.keys() {
            let supertypes =
                supertypes(universe, class).into_iter().filter(|it| reach.classes.contains_key(it));
            rows.insert(
                class,
                supertypes.map(|supertype| (column(Selector::Type(supertype)), None)).collect(),
            );
        }
        for call @ &(_, resolved) in code.dispatched.iter().filter(|&&call| uses_rows(universe, call)) {
            let column = column(Selector::Method(resolved));
            reach.targets[call].iter().for_each(|(class, &target)| rows[class].push((column, Some(target))));
        }
        // The fullest rows go first, while there is room.
        rows.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
        let mut packing = Packing::default();
        let starts = rows
            .iter()
            .map(|(&class, row)| (class, packing.place(row.iter().map(|entry| entry.0))))
            .collect();
        Rows { columns, rows, starts }
    }

    pub fn selector(&self, selector: Selector) -> u32 {
        self.columns.get_index_of(&selector).map_or(0, |index| (index as u32 + 1) * ENTRY_BYTES)
    }

    /// The offset of a class's row from the table's start.
    pub fn offset(&self, class: ClassId) -> u32 {
        self.starts[&class] as u32 * ENTRY_BYTES
    }
}

/// Includes, for an array, those arrays of its component's supertypes that have been loaded.
fn supertypes(universe: &Universe, class: ClassId) -> Vec<ClassId> {
    let components =
        universe[class].component().map(|component| supertypes(universe, component)).unwrap_or_default();
    let arrays = components
        .into_iter()
        .filter_map(|it| universe.loaded(&format!("[{}", descriptor_of(&universe[it].name))));
    arrays.filter(|&array| array != class).chain(universe[class].supertypes.iter().copied()).collect()
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    /// The 64 bits from `index` on.
    fn window(&self, index: usize) -> u64 {
        let word = |at: usize| u128::from(self.0.get(at).copied().unwrap_or(0));
        ((word(index / 64) | word(index / 64 + 1) << 64) >> (index % 64)) as u64
    }

    fn set(&mut self, index: usize) {
        self.0.resize(self.0.len().max(index / 64 + 1), 0);
        self.0[index / 64] |= 1 << (index % 64);
    }
}

#[derive(Default)]
struct Packing {
    entries: Bits,
    starts: Bits,
    last_start: usize,
}

impl Packing {
    /// The first start that no row has, at which all the columns are free. Tries 64 starts at a time.
    fn place(&mut self, columns: impl Iterator<Item = usize> + Clone) -> usize {
        let mut base = self.last_start.saturating_sub(SEARCH_WINDOW);
        let start = loop {
            let free = columns.clone().try_fold(!self.starts.window(base), |free, column| {
                Some(free & !self.entries.window(base + column)).filter(|&free| free != 0)
            });
            match free {
                Some(free) if free != 0 => break base + free.trailing_zeros() as usize,
                _ => base += 64,
            }
        };
        self.starts.set(start);
        columns.for_each(|column| self.entries.set(start + column));
        self.last_start = self.last_start.max(start);
        start
    }
}

impl Emitter<'_, '_> {
    /// Fills the vtables too.
    pub(super) fn write_dispatch(&mut self) -> Table {
        for &(class, resolved, target) in &self.vtables.entries {
            self.out.write(self.places[&class].record + self.vtables.slot(resolved), &self.code[&target]);
        }
        let Rows { columns, rows, starts } = &self.rows;
        let mut entries = vec![Dispatch::default(); starts.values().max().unwrap_or(&0) + columns.len() + 1];
        for (class, row) in rows {
            for &(column, target) in row {
                let code = target.map_or(0, |target| self.code[&target]);
                entries[starts[class] + column] = Dispatch { selector: column as u32 * ENTRY_BYTES, code };
            }
        }
        self.out.table(&entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn rows_interleave_without_sharing_a_start_or_an_entry() {
        let mut packing = Packing::default();
        let (mut starts, mut entries) = (BTreeSet::new(), BTreeSet::new());
        for row in 0..3000 {
            let columns = [1, 2 + row % 7, 10 + row % 190, 200 + row];
            let start = packing.place(columns.into_iter());
            assert!(starts.insert(start));
            assert!(columns.iter().all(|column| entries.insert(start + column)));
        }
        assert!(entries.last() < Some(&(2 * entries.len())));
    }
}
