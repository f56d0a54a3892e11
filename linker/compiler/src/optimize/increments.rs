//! Moves each increment down to its first use. In `a[i++]` the old and new `i` can then share a register, and
//! a loop's step comes next to its test.

use crate::flow::Flow;
use crate::ir::{Graph, Op, Values};
use rookery_abi::isa::Opcode;

/// Bounds the search for the increments that an instruction needs.
const MAX_DELAYED: usize = 8;

pub fn delay_increments(graph: &mut Graph, flow: &Flow) {
    for &block in &flow.order {
        let mut insts = std::mem::take(&mut graph.blocks[block].insts);
        let (mut delayed, mut done) = (Values::new(), 0);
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
            if graph[value].op == Op::Row(Opcode::AddImm) {
                delayed.push(value);
            } else {
                insts[done] = value;
                done += 1;
            }
        }
        graph.blocks[block].insts = insts;
    }
}
