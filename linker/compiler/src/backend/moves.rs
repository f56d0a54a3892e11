//! Turns the arguments of jumps into moves. After this a value stands for its register.

use super::allocate::Registers;
use crate::flow::Flow;
use crate::ir::{BlockId, Graph, Inst, Op, Value};
use crate::model::Kind;
use rookery_abi::isa::Opcode;

pub fn pass_arguments(graph: &mut Graph, flow: &Flow, registers: &mut Registers) {
    let first_spare = registers.count;
    for &block in &flow.order {
        let jump = graph.terminator(block);
        if graph[jump].op != Op::Jump {
            continue;
        }
        let args = std::mem::take(&mut graph[jump].args);
        let parameters = &graph.blocks[graph.blocks[block].successors[0]].parameters;
        let (constants, mut moves): (Vec<_>, Vec<_>) = (parameters.iter().copied().zip(args))
            .filter(|&(to, from)| graph[from].op == Op::Constant || registers.of(to) != registers.of(from))
            .partition(|&(_, from)| graph[from].op == Op::Constant);
        let mut spare = first_spare;
        while !moves.is_empty() {
            // The other move, if any, that still has to read what a move would overwrite.
            let reader = |index: usize| {
                let to = registers.span(graph, moves[index].0);
                (0..moves.len()).find(|&other| {
                    let from = registers.span(graph, moves[other].1);
                    other != index && from.start < to.end && to.start < from.end
                })
            };
            if let Some(ready) = (0..moves.len()).find(|&index| reader(index).is_none()) {
                let (to, from) = moves.remove(ready);
                copy(graph, registers, block, registers.of(to), from);
            } else if let Some(blocker) = reader(0) {
                moves[blocker].1 = copy(graph, registers, block, spare, moves[blocker].1);
                spare = registers.span(graph, moves[blocker].1).end;
            }
        }
        for (to, constant) in constants {
            copy(graph, registers, block, registers.of(to), constant);
        }
    }
}

fn copy(graph: &mut Graph, registers: &mut Registers, block: BlockId, register: u32, from: Value) -> Value {
    let Inst { op, kind, ref immediates, .. } = graph[from];
    let inst = match (op, kind) {
        (Op::Constant, Some(Kind::Wide)) => Inst::row(Opcode::Const64, &[], immediates, kind),
        (Op::Constant, _) => Inst::row(Opcode::Const, &[], immediates, kind),
        (_, Some(Kind::Wide)) => Inst::row(Opcode::Move64, &[from], &[], kind),
        _ => Inst::row(Opcode::Move, &[from], &[], kind),
    };
    let value = graph.add(inst);
    graph.insert_before_end(block, value);
    registers.place(graph, value, register);
    value
}
