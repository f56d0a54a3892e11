//! Moves out of loops what would yield the same on every turn.

use crate::flow::{Flow, Loop};
use crate::ir::{BlockId, Effect, Graph, Inst, Op, Place, Safety, Value};
use rustc_hash::FxHashSet;

/// Each hoisted value takes a register for the whole loop.
pub const MAX_HOISTED: usize = 48;
/// In a loop of no more blocks than this, even one that some turns skip is taken to run often.
const SMALL_LOOP: usize = 16;

/// The block just before a loop, if work in `block` is better done there.
pub fn better_place(graph: &Graph, flow: &Flow, around: &Loop, block: BlockId) -> Option<BlockId> {
    let before = flow.immediate_dominator(around.header);
    let runs_often =
        around.blocks.len() <= SMALL_LOOP || around.latches.iter().all(|&latch| flow.dominates(block, latch));
    (runs_often && graph[graph.terminator(before)].op == Op::Jump).then_some(before)
}

/// True if anything moved.
pub fn hoist_invariants(graph: &mut Graph, flow: &Flow) -> bool {
    let mut moved_any = false;
    // For each value, the header of the last loop that it was found to vary in.
    let mut varies_in = vec![None; if flow.loops.is_empty() { 0 } else { graph.size() }];
    for around in &flow.loops {
        let header = Some(around.header);
        for block in around.blocks.iter().map(|&block| &graph.blocks[block]) {
            block.parameters.iter().chain(&block.insts).for_each(|value| varies_in[value.index()] = header);
        }
        let written = written_places(graph, around).filter(|written| {
            !waits_for_others(graph, around, written, |value| varies_in[value.index()] == header)
        });
        let mut room = MAX_HOISTED;
        for &block in &around.blocks {
            let Some(before) = better_place(graph, flow, around, block) else { continue };
            // Until the first turn has done something visible, it may as well throw before the loop.
            let (mut is_first, mut has_read) = (block == around.header, false);
            let mut insts = std::mem::take(&mut graph.blocks[block].insts);
            insts.retain(|&value| {
                let inst = &graph[value];
                let moves = room > 0
                    && inst.args.iter().all(|arg| varies_in[arg.index()] != header)
                    && is_invariant(inst, written.as_deref())
                    && !(has_read && inst.may_change_any_variable())
                    && (is_first || inst.effect() == Effect::Pure || inst.safety == Safety::SafeAnywhere);
                is_first &= moves || inst.is_silent();
                has_read |= !moves && inst.effect() == Effect::Read;
                if moves {
                    graph.insert_before_end(before, value);
                    varies_in[value.index()] = None;
                    room -= 1;
                }
                !moves
            });
            graph.blocks[block].insts = insts;
        }
        moved_any |= room < MAX_HOISTED;
    }
    moved_any
}

fn is_invariant(inst: &Inst, written: Option<&[Place]>) -> bool {
    match inst.effect() {
        Effect::Pure | Effect::Idempotent => true,
        Effect::Read => written.zip(inst.place()).is_some_and(|(written, place)| !written.contains(&place)),
        _ => false,
    }
}

/// Whether only another thread's write could end the loop. Its reads then stay in it, where the user expects
/// them, and where `check` can see that they go on returning an outdated value.
fn waits_for_others(
    graph: &Graph,
    around: &Loop,
    written: &[Place],
    is_inside: impl Fn(Value) -> bool,
) -> bool {
    if around.blocks.len() > SMALL_LOOP {
        return false;
    }
    let leaves =
        |block: &BlockId| graph.blocks[*block].successors.iter().any(|next| !around.blocks.contains(next));
    let tests = around.blocks.iter().copied().filter(leaves).map(|block| graph.terminator(block));
    let mut inputs: Vec<Value> = tests.flat_map(|test| graph[test].args.iter().copied()).collect();
    let mut seen = FxHashSet::default();
    while let Some(value) = inputs.pop() {
        if is_inside(value) && seen.insert(value) {
            if graph[value].op == Op::Parameter || !is_invariant(&graph[value], Some(written)) {
                return false;
            }
            inputs.extend(graph[value].args.iter().copied());
        }
    }
    true
}

/// None if the loop may change any variable.
fn written_places(graph: &Graph, around: &Loop) -> Option<Vec<Place>> {
    let mut places = Vec::new();
    for &value in around.blocks.iter().flat_map(|&block| &graph.blocks[block].insts) {
        let inst = &graph[value];
        // What ran before a throw need not be among the loop's blocks.
        if inst.may_change_any_variable() || inst.op == Op::Caught {
            return None;
        }
        if inst.effect() == Effect::Write {
            places.extend(inst.place().filter(|place| !places.contains(place)));
        }
    }
    Some(places)
}
