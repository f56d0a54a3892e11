//! Cuts a method into blocks, finds the cold ones, and unrolls the smallest loops.

use super::{Block, Operation};
use rookery_abi::isa::Opcode;
use rookery_abi::program::Handler;
use smallvec::smallvec;

/// A loop of one block is repeated until a turn takes about this many instructions, to spread the cost of fuel.
const UNROLLED_WORK: u32 = 40;
const MOST_COPIES: u32 = 4;

pub fn split(operations: Vec<Operation>, handlers: &[Handler]) -> Vec<Block> {
    let mut starts: Vec<u32> =
        handlers.iter().map(|handler| handler.code).chain([operations[0].address]).collect();
    for operation in &operations {
        starts.extend(&operation.targets);
        starts.extend(
            (!operation.targets.is_empty() || !operation.falls_through()).then_some(operation.following),
        );
    }
    starts.sort_unstable();
    starts.dedup();
    let block_at = |address: &u32| 1 + starts.partition_point(|start| start < address);

    let mut blocks = Vec::with_capacity(starts.len() + 1);
    blocks.push(Block { address: starts[0], successors: smallvec![1], ..Block::default() });
    for operation in operations {
        if starts.get(blocks.len() - 1) == Some(&operation.address) {
            blocks.push(Block { address: operation.address, ..Block::default() });
        }
        blocks.last_mut().expect("there is an entry").operations.push(operation);
    }
    for block in &mut blocks[1..] {
        let last = block.operations.last().expect("a block has an instruction");
        block.successors = last
            .targets
            .iter()
            .chain(last.falls_through().then_some(&last.following))
            .map(block_at)
            .collect();
    }
    blocks
}

pub fn find_cold(blocks: &mut [Block]) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for block in (0..blocks.len()).rev() {
            let Block { operations, successors, is_cold: false, .. } = &blocks[block] else { continue };
            if operations.last().is_some_and(|last| last.opcode == Opcode::Throw)
                || !successors.is_empty() && successors.iter().all(|&next| blocks[next].is_cold)
            {
                (blocks[block].is_cold, has_changed) = (true, true);
            }
        }
    }
}

/// The last is the one that is best placed next.
pub fn warm_successors(blocks: &[Block], block: usize) -> impl Iterator<Item = usize> {
    blocks[block].successors.iter().copied().filter(|&next| !blocks[next].is_cold)
}

pub fn unroll(blocks: &mut Vec<Block>) {
    for first in 0..blocks.len() {
        let block = &blocks[first];
        let Some(back) = block.successors.iter().position(|&next| next == first) else { continue };
        if block.successors.len() != 2 || block.has_call() {
            continue;
        }
        let (original, mut last) = (block.clone(), first);
        for _ in 1..(UNROLLED_WORK / original.work()).min(MOST_COPIES) {
            blocks[last].successors[back] = blocks.len();
            last = blocks.len();
            blocks.push(original.clone());
        }
    }
}
