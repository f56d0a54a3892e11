//! Loads into registers the constants that no instruction could take as an immediate.

use super::hoist::{MAX_HOISTED, better_place};
use crate::Options;
use crate::flow::Flow;
use crate::ir::{BlockId, Domain, Graph, Op, Test, Value};
use crate::model::Kind;
use rookery_abi::isa::Opcode;
use std::collections::VecDeque;

/// How many loads are remembered for reuse. More would make frames larger.
const REMEMBERED: usize = 16;

struct Load {
    constant: Value,
    block: BlockId,
    value: Value,
}

pub fn load_constants(graph: &mut Graph, flow: &Flow, options: Options) {
    let mut recent = VecDeque::<Load>::new();
    let mut hoisted = vec![0; graph.blocks.len()];
    for block in flow.dominator_order() {
        let mut insts = std::mem::take(&mut graph.blocks[block].insts);
        let mut at = 0;
        while let Some(&user) = insts.get(at) {
            for index in 0..graph[user].args.len() {
                let constant = graph[user].args[index];
                if graph[constant].op != Op::Constant || is_encodable(graph, user, index, options) {
                    continue;
                }
                let usable = |load: &&Load| load.constant == constant && flow.dominates(load.block, block);
                if let Some(load) = recent.iter().find(usable) {
                    graph[user].args[index] = load.value;
                    continue;
                }
                let mut load = graph[constant].clone();
                load.op =
                    Op::Row(if load.kind == Some(Kind::Wide) { Opcode::Const64 } else { Opcode::Const });
                load.position = graph[user].position;
                let value = graph.add(load);
                graph[user].args[index] = value;
                let mut place = block;
                while let Some(around) = flow.innermost_loop(place).filter(|_| options.optimize)
                    && let Some(before) = better_place(graph, flow, around, place)
                    && hoisted[before] < MAX_HOISTED
                {
                    place = before;
                }
                if place == block {
                    insts.insert(at, value);
                    at += 1;
                } else {
                    graph.insert_before_end(place, value);
                    hoisted[place] += 1;
                }
                recent.truncate(REMEMBERED - 1);
                recent.push_front(Load { constant, block: place, value });
            }
            at += 1;
        }
        graph.blocks[block].insts = insts;
    }
}

fn is_encodable(graph: &Graph, user: Value, index: usize, options: Options) -> bool {
    match graph[user].op {
        Op::Jump => true,
        Op::Branch(Test { domain: Domain::Word, .. }) => {
            // The back end may need to adjust the bound by one.
            let has_neighbours = |bound: i64| i64::from(i32::MIN) < bound && bound < i32::MAX.into();
            options.optimize && index == 1 && graph.known(graph[user].args[1]).is_some_and(has_neighbours)
        }
        _ => false,
    }
}
