//! Joins neighbouring instructions, and orders them so that the back end can join more.

use crate::flow::Flow;
use crate::ir::{Effect, Graph, Op, Safety, Value, Values};
use rookery_abi::isa::Opcode::*;

/// Bounds the search for the increments that an instruction needs.
const MAX_DELAYED: usize = 8;

pub fn fuse(graph: &mut Graph, flow: &Flow) {
    for &block in &flow.order {
        let mut insts = std::mem::take(&mut graph.blocks[block].insts);
        absorb_checks(graph, &mut insts);
        delay_increments(graph, &mut insts);
        graph.blocks[block].insts = insts;
    }
}

/// Drops a check if the next instruction that matters makes the same one and can fail in no other way. That
/// instruction takes the check's position, so stack traces stay as they were.
fn absorb_checks(graph: &mut Graph, insts: &mut Vec<Value>) {
    let mut at = 0;
    while at < insts.len() {
        let check = &graph[insts[at]];
        let mut rest = insts[at + 1..].iter().copied();
        let is_pure = |value: &Value| graph[*value].effect() == Effect::Pure;
        let heir = match check.op {
            Op::Row(NullCheck) => (rest.find(|it| !is_pure(it))).filter(|&it| {
                graph[it].only_checks_null() && graph[it].dereferenced() == Some(check.args[0])
            }),
            Op::Row(Initialize) => (rest.find(|it| !is_pure(it)))
                .filter(|&it| graph[it].initialized_class() == check.initialized_class()),
            _ => None,
        };
        let Some(heir) = heir else {
            at += 1;
            continue;
        };
        let (position, guard) = (check.position, check.guard);
        let heir = &mut graph[heir];
        (heir.position, heir.guard, heir.safety) = (position, guard, Safety::MayThrow);
        insts.remove(at);
    }
}

/// In `a[i++]` the old and new `i` can share a register only if the addition comes last.
fn delay_increments(graph: &Graph, insts: &mut [Value]) {
    let mut delayed = Values::new();
    let mut done = 0;
    for at in 0..insts.len() {
        let value = insts[at];
        let takes_all = at == insts.len() - 1 || delayed.len() == MAX_DELAYED;
        delayed.retain(|increment| {
            let is_due = takes_all || graph[value].args.contains(increment);
            if is_due {
                insts[done] = *increment;
                done += 1;
            }
            !is_due
        });
        if graph[value].op == Op::Row(AddImm) {
            delayed.push(value);
        } else {
            insts[done] = value;
            done += 1;
        }
    }
}
