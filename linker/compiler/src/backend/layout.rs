//! Orders the blocks so that few jumps are executed.

use super::allocate::Registers;
use crate::flow::Flow;
use crate::ir::{BlockId, Graph, Op};
use crate::{Options, Word};
use rookery_abi::isa::Opcode;
use rustc_hash::FxHashMap;

/// The most instructions that are copied in place of a jump forwards, and of one back to a loop's test.
const MAX_COPIED: usize = 2;
const MAX_COPIED_TEST: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Landing {
    pub selector: Word,
    pub register: u32,
    pub block: BlockId,
}

pub struct Layout {
    pub order: Vec<BlockId>,
    /// Where exceptions go under each guard, in the order to try.
    pub landings: FxHashMap<BlockId, Vec<Landing>>,
}

pub fn lay_out(graph: &mut Graph, flow: &Flow, registers: &Registers, options: Options) -> Layout {
    let is_cold = find_cold(graph, flow);
    let mut landings = take_landings(graph, flow, registers);
    let bypasses = find_bypasses(graph, flow);
    let bypass = |block: &mut BlockId| *block = destination(&bypasses, *block);
    landings.values_mut().flatten().for_each(|landing| bypass(&mut landing.block));
    let mut order: Vec<BlockId> =
        flow.order.iter().copied().filter(|&block| bypasses[block] == block).collect();
    order.iter().for_each(|&block| graph.blocks[block].successors.iter_mut().for_each(bypass));
    if options.optimize {
        order[1..].sort_by_key(|&block| is_cold[block]);
        copy_short_targets(graph, flow, &order);
    }
    Layout { order, landings }
}

/// The blocks that only an exception leads to, and those that lead only to a throw.
fn find_cold(graph: &Graph, flow: &Flow) -> Vec<bool> {
    let mut is_cold = vec![false; graph.blocks.len()];
    for &block in &flow.order[1..] {
        let mut earlier = flow.predecessors(block).iter().filter(|&&from| flow.rank(from) < flow.rank(block));
        is_cold[block] = graph.is_handler(block) || earlier.all(|&from| is_cold[from]);
    }
    for &block in flow.order.iter().rev() {
        is_cold[block] |= match &graph.blocks[block].successors[..] {
            [] => graph[graph.terminator(block)].op == Op::Row(Opcode::Throw),
            successors => successors.iter().all(|&next| is_cold[next]),
        };
    }
    is_cold
}

/// Removes every `Try` and `Caught`, which take no code.
fn take_landings(graph: &mut Graph, flow: &Flow, registers: &Registers) -> FxHashMap<BlockId, Vec<Landing>> {
    let mut all = FxHashMap::default();
    for &guard in &flow.order {
        let end = graph.terminator(guard);
        if graph[end].op == Op::Try {
            let mut landings = Vec::new();
            for index in 0..graph[end].immediates.len() {
                let block = graph.blocks[guard].successors[index];
                let register = registers.of(graph.blocks[block].insts.remove(0));
                landings.push(Landing { selector: graph[end].immediates[index], register, block });
            }
            graph.settle(guard, landings.len());
            all.insert(guard, landings);
        }
    }
    all
}

/// For each block that only jumps, where to; for the others, the block itself.
fn find_bypasses(graph: &Graph, flow: &Flow) -> Vec<BlockId> {
    let mut bypasses: Vec<BlockId> = (0..graph.blocks.len()).collect();
    for &block in flow.order[1..].iter().rev() {
        if graph[graph.blocks[block].insts[0]].op == Op::Jump {
            bypasses[block] = destination(&bypasses, graph.blocks[block].successors[0]);
        }
    }
    bypasses
}

fn destination(bypasses: &[BlockId], mut block: BlockId) -> BlockId {
    while bypasses[block] != block {
        block = bypasses[block];
    }
    block
}

/// Replaces a jump to a short block by a copy of that block. This is what puts a loop's test at its bottom.
fn copy_short_targets(graph: &mut Graph, flow: &Flow, order: &[BlockId]) {
    for (index, &block) in order.iter().enumerate().rev() {
        if graph[graph.terminator(block)].op != Op::Jump {
            continue;
        }
        let target = graph.blocks[block].successors[0];
        let limit = if flow.rank(target) < flow.rank(block) { MAX_COPIED_TEST } else { MAX_COPIED };
        let is_worth_it = order.get(index + 1) != Some(&target)
            && graph.blocks[target].insts.len() <= limit
            && !matches!(graph[graph.terminator(target)].op, Op::Jump | Op::Switch);
        if is_worth_it {
            let copy = graph.blocks[target].clone();
            let block = &mut graph.blocks[block];
            block.insts.pop();
            block.insts.extend(copy.insts);
            block.successors = copy.successors;
        }
    }
}
