//! Removes parameters, instructions and handlers that make no difference.

use crate::flow::Flow;
use crate::ir::{BlockId, Effect, Graph, Inst, Op, Value};
use crate::{Error, Options};
use rookery_abi::isa::Opcode;

/// Replaces each parameter that is only ever passed one value, or itself. True if there was one.
pub fn remove_needless_parameters(graph: &mut Graph, flow: &Flow) -> bool {
    let mut removed_any = false;
    loop {
        let mut removed = false;
        for &block in &flow.order[1..] {
            for index in 0..graph.blocks[block].parameters.len() {
                let parameter = graph.blocks[block].parameters[index];
                let jumps = flow.predecessors(block).iter().map(|&from| &graph[graph.terminator(from)]);
                let mut passed =
                    jumps.map(|jump| graph.resolve(jump.args[index])).filter(|&it| it != parameter);
                if graph[parameter].op == Op::Parameter
                    && let Some(first) = passed.next()
                    && passed.all(|other| other == first)
                {
                    graph.replace(parameter, first);
                    removed = true;
                }
            }
        }
        if !removed {
            return removed_any;
        }
        removed_any = true;
    }
}

/// Also resolves every alias that is left.
pub fn remove_dead_code(graph: &mut Graph, flow: &mut Flow, options: Options) -> Result<(), Error> {
    loop {
        let live = find_live(graph, flow, options);
        if live[Value::UNDEFINED.index()] {
            return Err(Error::Unsafe("a loop reads a variable that changes its type".into()));
        }
        sweep(graph, flow, &live);
        if !remove_idle_guards(graph, flow) {
            return Ok(());
        }
        *flow = graph.flow();
    }
}

/// The new object that an instruction only fills in.
fn filled_object(graph: &Graph, inst: &Inst) -> Option<Value> {
    let fills =
        inst.op == Op::Row(Opcode::Freeze) || inst.effect() == Effect::Write && inst.only_checks_null();
    inst.args.last().copied().filter(|&object| fills && graph[object].op == Op::Row(Opcode::New))
}

fn find_live(graph: &mut Graph, flow: &Flow, options: Options) -> Vec<bool> {
    let mut pending = Vec::new();
    // Pairs of a value and one that is live if it is, beyond its arguments.
    let mut implied: Vec<(Value, Value)> = Vec::new();
    for &block in &flow.order {
        for index in 0..graph.blocks[block].insts.len() {
            let value = graph.blocks[block].insts[index];
            graph.resolve_args(value);
            let inst = &graph[value];
            if inst.op == Op::Jump {
                let parameters = &graph.blocks[graph.blocks[block].successors[0]].parameters;
                implied.extend(parameters.iter().copied().zip(inst.args.iter().copied()));
            } else if let Some(object) = filled_object(graph, inst).filter(|_| options.optimize) {
                implied.push((object, value));
            } else if !(inst.is_silent() || options.optimize && inst.op == Op::Row(Opcode::New)) {
                pending.push(value);
            }
        }
    }
    implied.sort_unstable();
    let mut live = vec![false; graph.size()];
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut live[value.index()], true) {
            pending.extend_from_slice(&graph[value].args);
            let from_here = &implied[implied.partition_point(|pair| pair.0 < value)..];
            pending.extend(from_here.iter().take_while(|pair| pair.0 == value).map(|pair| pair.1));
        }
    }
    live
}

fn sweep(graph: &mut Graph, flow: &Flow, live: &[bool]) {
    for &block in &flow.order {
        let end = graph.terminator(block);
        graph.blocks[block].insts.retain(|&value| live[value.index()] || value == end);
        if graph[end].op == Op::Jump {
            let mut args = std::mem::take(&mut graph[end].args);
            let mut parameters = graph.blocks[graph.blocks[block].successors[0]].parameters.iter();
            args.retain(|_| parameters.next().is_some_and(|parameter| live[parameter.index()]));
            graph[end].args = args;
        }
    }
    for &block in &flow.order[1..] {
        graph.blocks[block].parameters.retain(|parameter| live[parameter.index()]);
    }
}

/// True if some `Try` had nothing left to guard.
fn remove_idle_guards(graph: &mut Graph, flow: &Flow) -> bool {
    let is_try = |block: &BlockId| graph[graph.terminator(*block)].op == Op::Try;
    let mut idle: Vec<BlockId> = flow.order.iter().copied().filter(is_try).collect();
    if !idle.is_empty() {
        let mut is_used = vec![false; graph.blocks.len()];
        let insts = flow.order.iter().flat_map(|&block| &graph.blocks[block].insts);
        insts.filter_map(|&value| graph[value].guard).for_each(|guard| is_used[guard] = true);
        idle.retain(|&block| !is_used[block]);
    }
    for &block in &idle {
        graph.settle(block, graph.blocks[block].successors.len() - 1);
    }
    !idle.is_empty()
}
