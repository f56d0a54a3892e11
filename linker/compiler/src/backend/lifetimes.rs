//! Where each value must be in its register.
//!
//! Blocks are numbered through in reverse postorder. An instruction at `p` reads at `p` and writes at `p + 1`.

use crate::flow::Flow;
use crate::ir::{BlockId, Graph, Op, Value};
use smallvec::SmallVec;
use std::ops::Range;

/// Disjoint spans, in ascending order.
#[derive(Clone, Default)]
pub struct Lifetime(SmallVec<[(u32, u32); 2]>);

impl Lifetime {
    pub fn start(&self) -> Option<u32> {
        self.0.first().map(|span| span.0)
    }

    pub fn overlaps(&self, other: &Lifetime) -> bool {
        let (few, many) =
            if self.0.len() < other.0.len() { (&self.0, &other.0) } else { (&other.0, &self.0) };
        few.iter().any(|&(start, end)| {
            many.get(many.partition_point(|it| it.1 <= start)).is_some_and(|it| it.0 < end)
        })
    }

    /// `other` must not overlap it.
    pub fn absorb(&mut self, other: &Lifetime) {
        for &span in &other.0 {
            self.0.insert(self.0.partition_point(|it| it.0 < span.0), span);
        }
    }
}

/// The lifetime of each value; empty for those that need no register.
pub fn lifetimes(graph: &Graph, flow: &Flow) -> Vec<Lifetime> {
    let mut extents: Vec<Range<u32>> = vec![0..0; graph.blocks.len()];
    let mut lifetimes = vec![Lifetime::default(); graph.size()];
    let mut homes = vec![0; graph.size()];
    let mut uses: Vec<(Value, BlockId, u32)> = Vec::with_capacity(graph.size());
    // For each guard, the end of the last instruction that it guards in each block.
    let mut guarded: Vec<SmallVec<[(BlockId, u32); 1]>> = vec![SmallVec::new(); graph.blocks.len()];
    let mut at = 0;
    for &block in &flow.order {
        let start = at;
        let mut define = |value: Value, at: u32| {
            lifetimes[value.index()].0.push((at, at + 1));
            homes[value.index()] = block;
        };
        graph.blocks[block].parameters.iter().for_each(|&parameter| define(parameter, start));
        at += 2;
        for &value in &graph.blocks[block].insts {
            let inst = &graph[value];
            let in_registers = inst.args.iter().filter(|&&arg| graph[arg].op != Op::Constant);
            uses.extend(in_registers.map(|&arg| (arg, block, at + 1)));
            if let Some(guard) = inst.guard {
                guarded[guard].retain(|earlier| earlier.0 != block);
                guarded[guard].push((block, at + 1));
            }
            if inst.kind.is_some() {
                define(value, at + 1);
            }
            at += 2;
        }
        extents[block] = start..at;
    }

    uses.sort_unstable_by_key(|it| it.0);
    // How far into each block the value at hand is needed; 0 if not at all.
    let mut needed_until = vec![0; graph.blocks.len()];
    let (mut pending, mut touched) = (Vec::new(), Vec::new());
    for uses in uses.chunk_by(|a, b| a.0 == b.0) {
        let value = uses[0].0.index();
        pending.extend(uses.iter().map(|it| (it.1, it.2)));
        while let Some((block, until)) = pending.pop() {
            let before = needed_until[block];
            needed_until[block] = before.max(until);
            if before != 0 {
                continue;
            }
            touched.push(block);
            if block != homes[value] {
                pending.extend(flow.predecessors(block).iter().map(|&from| (from, extents[from].end)));
                if graph.is_handler(block) {
                    pending.extend_from_slice(&guarded[flow.predecessors(block)[0]]);
                }
            }
        }
        touched.sort_unstable_by_key(|&block| extents[block].start);
        let spans = &mut lifetimes[value].0;
        let defined = spans.pop().expect("a value that is used is defined").0;
        for block in touched.drain(..) {
            let start = if block == homes[value] { defined } else { extents[block].start };
            let end = std::mem::take(&mut needed_until[block]);
            match spans.last_mut() {
                Some(last) if last.1 == start => last.1 = end,
                _ => spans.push((start, end)),
            }
        }
    }
    lifetimes
}
