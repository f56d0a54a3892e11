//! A compact form, without loss, for the cells of a block that is not in use.
//!
//! A cell is a *pattern* (which threads did what to it, and where) and some numbers (values, times and epochs).
//! A loop leaves one pattern on many cells, with numbers that differ little from one cell to the next.

use crate::cell::Cell;
use crate::numbers::Numbers;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Cells whose numbers are all zero, for blocks to share.
#[derive(Default)]
pub struct Patterns(FxHashSet<Rc<Cell>>);

impl Patterns {
    fn share(&mut self, pattern: Cell) -> Rc<Cell> {
        self.0.get(&pattern).cloned().unwrap_or_else(|| {
            let shared = Rc::new(pattern);
            self.0.insert(shared.clone());
            shared
        })
    }
}

#[derive(Default)]
pub struct Packed {
    /// Patterns, each with the number of cells in a row that have it.
    runs: Box<[(Rc<Cell>, usize)]>,
    /// How each number differs from the same one of the cell before, as integers of varying length.
    differences: Box<[u8]>,
}

/// The numbers of the cell before.
#[derive(Default)]
struct Previous(Vec<u64>);

impl Previous {
    /// Replaces each number of `cell` by what `map` makes of it and its predecessor, which `map` updates.
    fn step(&mut self, cell: &mut Cell, mut map: impl FnMut(u64, &mut u64) -> u64) {
        let mut index = 0;
        cell.map_numbers(&mut |number| {
            index += 1;
            self.0.resize(self.0.len().max(index), 0);
            map(number, &mut self.0[index - 1])
        });
    }
}

impl Packed {
    pub fn new(cells: Vec<Cell>, patterns: &mut Patterns) -> Packed {
        let (mut runs, mut differences) = (Vec::<(Rc<Cell>, usize)>::new(), Vec::new());
        let mut previous = Previous::default();
        for mut cell in cells {
            previous.step(&mut cell, |number, before| {
                differences.push(number.wrapping_sub(std::mem::replace(before, number)) as i64);
                0
            });
            match runs.last_mut() {
                Some((pattern, length)) if **pattern == cell => *length += 1,
                _ => runs.push((patterns.share(cell), 1)),
            }
        }
        let differences = postcard::to_stdvec(&differences).expect("integers can be encoded");
        // Copies have the exact size, where shrinking would leave splinters among the free memory.
        Packed { runs: runs[..].into(), differences: differences[..].into() }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn unpack(&self) -> Vec<Cell> {
        let differences: Vec<i64> = postcard::from_bytes(&self.differences).expect("`new` encoded them");
        let (mut differences, mut previous) = (differences.into_iter(), Previous::default());
        let mut cells = Vec::with_capacity(self.runs.iter().map(|run| run.1).sum());
        for (pattern, length) in &self.runs {
            cells.extend(std::iter::repeat_n(Cell::clone(pattern), *length));
        }
        for cell in &mut cells {
            previous.step(cell, |_, before| {
                *before = before.wrapping_add_signed(differences.next().expect("each number has one"));
                *before
            });
        }
        cells
    }
}
