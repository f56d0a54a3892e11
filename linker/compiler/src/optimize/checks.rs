//! Drops a check if the next instruction that matters makes the same one and can fail in no other way. That
//! instruction takes the check's position, so stack traces stay as they were, and keeps its own for race reports.

use crate::flow::Flow;
use crate::ir::{Effect, Graph, Inst, Op, Safety};
use rookery_abi::isa::Opcode;

pub fn absorb_checks(graph: &mut Graph, flow: &Flow) {
    for &block in &flow.order {
        let mut at = 0;
        while let Some(&check) = graph.blocks[block].insts.get(at) {
            at += 1;
            let check = &graph[check];
            if !matches!(check.op, Op::Row(Opcode::NullCheck | Opcode::Initialize)) {
                continue;
            }
            let next = graph.blocks[block].insts[at..].iter().find(|&&it| graph[it].effect() != Effect::Pure);
            if let Some(&heir) = next.filter(|&&next| repeats(&graph[next], check)) {
                let inherited = (check.position, check.guard, Safety::MayThrow);
                let heir = &mut graph[heir];
                heir.own_position = heir.position;
                (heir.position, heir.guard, heir.safety) = inherited;
                at -= 1;
                graph.blocks[block].insts.remove(at);
            }
        }
    }
}

fn repeats(inst: &Inst, check: &Inst) -> bool {
    match check.initialized_class() {
        None => inst.only_checks_null() && inst.dereferenced() == check.dereferenced(),
        class => inst.initialized_class() == class,
    }
}
