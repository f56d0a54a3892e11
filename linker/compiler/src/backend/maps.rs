//! Which registers hold references that will be used again.

use super::allocate::Registers;
use super::layout::Layout;
use crate::ir::{BlockId, Graph, Op, Value};
use crate::model::Kind;
use smallvec::{SmallVec, smallvec};

/// A set of registers, as [`ReferenceMap::bits`](crate::ReferenceMap) but of a fixed length.
#[derive(Clone, PartialEq, Eq)]
pub struct Live(SmallVec<[u32; 4]>);

impl Live {
    fn set(&mut self, register: u32, is_live: bool) {
        let (word, bit) = (&mut self.0[register as usize / 32], 1 << (register % 32));
        *word = if is_live { *word | bit } else { *word & !bit };
    }

    fn include(&mut self, other: &Live) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    pub fn bits(&self) -> &[u32] {
        &self.0[..self.0.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
    }
}

pub struct Maps<'m> {
    graph: &'m Graph,
    layout: &'m Layout,
    registers: &'m Registers,
    on_entry: Vec<Live>,
    none: Live,
}

impl<'m> Maps<'m> {
    pub fn new(graph: &'m Graph, layout: &'m Layout, registers: &'m Registers) -> Maps<'m> {
        let none = Live(smallvec![0; registers.count.div_ceil(32) as usize]);
        let mut maps =
            Maps { graph, layout, registers, on_entry: vec![none.clone(); graph.blocks.len()], none };
        let mut changed = layout.order.len() > 1;
        while std::mem::take(&mut changed) {
            for &block in layout.order.iter().rev() {
                let mut live = maps.on_exit(block);
                for &value in graph.blocks[block].insts.iter().rev() {
                    maps.undo_result(value, &mut live);
                    maps.undo_reads(value, &mut live);
                }
                changed |= live != maps.on_entry[block];
                maps.on_entry[block] = live;
            }
        }
        maps
    }

    /// For each instruction of a block, the references live before it and those live while it runs.
    pub fn within(&self, block: BlockId, sets: &mut Vec<(Live, Live)>) {
        sets.clear();
        let mut live = self.on_exit(block);
        for &value in self.graph.blocks[block].insts.iter().rev() {
            self.undo_result(value, &mut live);
            let across = live.clone();
            self.undo_reads(value, &mut live);
            sets.push((live.clone(), across));
        }
        sets.reverse();
    }

    fn on_exit(&self, block: BlockId) -> Live {
        let mut live = self.none.clone();
        self.graph.blocks[block].successors.iter().for_each(|&next| live.include(&self.on_entry[next]));
        live
    }

    /// An instruction that throws writes nothing, so its handlers may need what its result would replace.
    fn undo_result(&self, value: Value, live: &mut Live) {
        let inst = &self.graph[value];
        if inst.kind.is_some() {
            self.registers.span(self.graph, value).for_each(|register| live.set(register, false));
        }
        for landing in inst.guard.iter().flat_map(|guard| &self.layout.landings[guard]) {
            let mut needed = self.on_entry[landing.block].clone();
            needed.set(landing.register, false);
            live.include(&needed);
        }
    }

    fn undo_reads(&self, value: Value, live: &mut Live) {
        for &arg in &self.graph[value].args {
            if self.graph[arg].kind == Some(Kind::Ref) && self.graph[arg].op != Op::Constant {
                live.set(self.registers.of(arg), true);
            }
        }
    }
}
