//! Replaces an instruction and the one that takes its result by a row that does the work of both.

use crate::flow::Flow;
use crate::ir::{Effect, Graph, Op, Value};
use crate::model::Kind;
use rookery_abi::isa::Opcode::{self, Const};

pub fn fuse_pairs(graph: &mut Graph, flow: &Flow) {
    let mut uses = vec![0u32; graph.size()];
    let insts = flow.order.iter().flat_map(|&block| &graph.blocks[block].insts);
    insts.flat_map(|&value| &graph[value].args).for_each(|arg| uses[arg.index()] += 1);
    // For each value that has been passed and not absorbed, its block.
    let mut homes = vec![None; graph.size()];
    for &block in &flow.order {
        let mut insts = std::mem::take(&mut graph.blocks[block].insts);
        let mut last_with_effect = None;
        for &value in &insts {
            let is_pure = |value: Value| graph[value].effect() == Effect::Pure;
            // An access may move down past arithmetic only.
            let can_move = |arg: Value| {
                (uses[arg.index()], homes[arg.index()]) == (1, Some(block))
                    && (is_pure(arg) || last_with_effect == Some(arg) && is_pure(value))
            };
            let fused = graph[value].args.iter().enumerate().find_map(|(slot, &arg)| {
                let is_constant = graph[arg].op == Op::Constant && graph[arg].kind != Some(Kind::Wide);
                let first = if is_constant { Const } else { graph[arg].opcode()? };
                let opcode = first.fused_with(graph[value].opcode()?, slot)?;
                (is_constant || can_move(arg)).then_some((opcode, slot, arg))
            });
            if let Some((opcode, slot, first)) = fused {
                absorb(graph, value, opcode, slot);
                homes[first.index()] = None;
            }
            homes[value.index()] = Some(block);
            if graph[value].effect() != Effect::Pure {
                last_with_effect = Some(value);
            }
        }
        insts.retain(|value| homes[value.index()].is_some());
        graph.blocks[block].insts = insts;
    }
}

fn absorb(graph: &mut Graph, second: Value, opcode: Opcode, slot: usize) {
    let first = graph[second].args.remove(slot);
    let first = graph[first].clone();
    let inst = &mut graph[second];
    inst.op = Op::Row(opcode);
    inst.args.insert_from_slice(0, &first.args);
    inst.immediates.insert_from_slice(0, &first.immediates);
    if first.effect() != Effect::Pure {
        (inst.position, inst.guard, inst.safety) = (first.position, first.guard, first.safety);
        inst.own_position = first.own_position;
    }
}
