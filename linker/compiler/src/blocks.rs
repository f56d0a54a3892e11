//! The basic blocks of stack code.

use crate::Error;
use crate::model::{Code, Label};
use smallvec::SmallVec;
use std::ops::Range;

/// Bounds the pairs of a block and a handler that covers it, which can be the square of a method's size.
const MAX_EXCEPTION_EDGES: usize = 1_000_000;

/// A handler covers all of a block or none of it.
pub struct Blocks {
    /// The first instruction of each block, then the number of instructions.
    starts: Vec<Label>,
    /// For each block, indices into [`Code::catches`].
    catches: Vec<SmallVec<[u32; 4]>>,
}

impl Blocks {
    pub fn new(code: &Code) -> Result<Blocks, Error> {
        let mut starts = vec![0, code.insns.len() as Label];
        for (at, insn) in code.insns.iter().enumerate() {
            let before = starts.len();
            starts.extend(insn.labels());
            if starts.len() > before || !insn.falls_through() {
                starts.push(at as Label + 1);
            }
        }
        starts.extend(code.catches.iter().flat_map(|catch| [catch.start, catch.end, catch.handler]));
        starts.sort_unstable();
        starts.dedup();
        let mut blocks = Blocks { catches: vec![SmallVec::new(); starts.len() - 1], starts };
        let mut edges = 0;
        for (index, catch) in code.catches.iter().enumerate() {
            let covered = blocks.at(catch.start)..blocks.at(catch.end);
            edges += covered.len();
            if edges > MAX_EXCEPTION_EDGES {
                return Err(Error::TooLarge("it has too many overlapping exception handlers"));
            }
            covered.for_each(|block| blocks.catches[block].push(index as u32));
        }
        Ok(blocks)
    }

    pub fn count(&self) -> usize {
        self.catches.len()
    }

    /// The block that starts at a label; [`Blocks::count`] for the end of the code.
    pub fn at(&self, label: Label) -> usize {
        self.starts.partition_point(|&start| start < label)
    }

    pub fn range(&self, block: usize) -> Range<usize> {
        self.starts[block] as usize..self.starts[block + 1] as usize
    }

    pub fn catches(&self, block: usize) -> &[u32] {
        &self.catches[block]
    }

    pub fn handlers(&self, code: &Code, block: usize) -> impl Iterator<Item = usize> {
        self.catches[block].iter().map(|&index| self.at(code.catches[index as usize].handler))
    }

    /// Without the handlers, and without the end of the code.
    pub fn successors(&self, code: &Code, block: usize) -> impl Iterator<Item = usize> {
        let last = &code.insns[self.range(block).end - 1];
        let next = last.falls_through().then_some(block + 1);
        last.labels().map(|label| self.at(label)).chain(next).filter(|&it| it < self.count())
    }
}
