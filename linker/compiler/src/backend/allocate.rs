//! Gives each value a place in the frame. There are registers enough, so the aims are few moves and a small frame.

use super::lifetimes::{Lifetime, lifetimes};
use crate::Error;
use crate::flow::Flow;
use crate::ir::{Graph, Op, Value};
use std::cmp::Reverse;
use std::ops::Range;

pub const FRAME_TOO_LARGE: Error = Error::TooLarge("its variables need more than 64 KiB");
const MAX_REGISTERS: usize = 1 << 14;

/// Registers here count words, not bytes.
pub struct Registers {
    first: Vec<u32>,
    pub count: u32,
}

impl Registers {
    pub fn of(&self, value: Value) -> u32 {
        self.first[value.index()]
    }

    pub fn span(&self, graph: &Graph, value: Value) -> Range<u32> {
        self.of(value)..self.of(value) + words(graph, value) as u32
    }

    /// Places a value made after allocation.
    pub fn place(&mut self, graph: &Graph, value: Value, register: u32) {
        self.first.resize(graph.size(), 0);
        self.first[value.index()] = register;
        self.count = self.count.max(self.span(graph, value).end);
    }
}

fn words(graph: &Graph, value: Value) -> usize {
    graph[value].kind.map_or(0, |kind| kind.words())
}

/// Values that share a register. One of each group holds the lifetime of all.
struct Groups {
    leaders: Vec<Option<Value>>,
    lifetimes: Vec<Lifetime>,
}

impl Groups {
    fn leader(&self, mut value: Value) -> Value {
        while let Some(leader) = self.leaders[value.index()] {
            value = leader;
        }
        value
    }

    /// The earlier value leads, so a method's parameter always does.
    fn try_join(&mut self, a: Value, b: Value) {
        let (a, b) = (self.leader(a), self.leader(b));
        let (leader, follower) = (a.min(b), a.max(b));
        if a != b && !self.lifetimes[a.index()].overlaps(&self.lifetimes[b.index()]) {
            let absorbed = std::mem::take(&mut self.lifetimes[follower.index()]);
            self.lifetimes[leader.index()].absorb(&absorbed);
            self.leaders[follower.index()] = Some(leader);
        }
    }
}

pub fn allocate(graph: &Graph, flow: &Flow) -> Result<Registers, Error> {
    let groups = coalesce(graph, flow);
    let mut first = vec![0; graph.size()];
    let mut occupied: Vec<Lifetime> = Vec::new();
    let arguments = &graph.blocks[0].parameters;
    for &argument in arguments {
        first[argument.index()] = occupied.len() as u32;
        occupied
            .extend(std::iter::repeat_n(groups.lifetimes[argument.index()].clone(), words(graph, argument)));
    }
    let blocks = flow.order.iter().map(|&block| &graph.blocks[block]);
    let values = blocks.flat_map(|block| block.parameters.iter().chain(&block.insts)).skip(arguments.len());
    for &value in values.clone() {
        let (lifetime, words) = (&groups.lifetimes[value.index()], words(graph, value));
        if lifetime.start().is_none() {
            continue;
        }
        let is_free = |&at: &usize| occupied.iter().skip(at).take(words).all(|it| !it.overlaps(lifetime));
        let register = (0..MAX_REGISTERS).find(is_free).ok_or(FRAME_TOO_LARGE)?;
        occupied.resize_with(occupied.len().max(register + words), Lifetime::default);
        occupied[register..][..words].iter_mut().for_each(|it| it.absorb(lifetime));
        first[value.index()] = register as u32;
    }
    values.for_each(|&value| first[value.index()] = first[groups.leader(value).index()]);
    Ok(Registers { first, count: occupied.len() as u32 })
}

/// Joins parameters with what is passed to them, innermost loops first.
fn coalesce(graph: &Graph, flow: &Flow) -> Groups {
    let mut groups = Groups { leaders: vec![None; graph.size()], lifetimes: lifetimes(graph, flow) };
    let mut jumps = flow.order.clone();
    jumps.retain(|&block| graph[graph.terminator(block)].op == Op::Jump);
    jumps.sort_by_key(|&block| Reverse(flow.loop_depth(block)));
    for block in jumps {
        let parameters = &graph.blocks[graph.blocks[block].successors[0]].parameters;
        for (&parameter, &arg) in parameters.iter().zip(&graph[graph.terminator(block)].args) {
            if graph[arg].op != Op::Constant {
                groups.try_join(parameter, arg);
            }
        }
    }
    groups
}
