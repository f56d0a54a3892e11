//! Chooses what to compile. With no profile, the best guess is that what lies near the user's code in the call
//! graph is hot, the more so if loops lead to it.

use crate::generate::{Compiled, generate};
use crate::method::{Method, Operation};
use crate::place;
use crate::program::Program;
use rookery_abi::isa::Opcode;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The user's, or one that the VM calls.
    Root,
    Library,
    /// It runs once, so only its loops matter.
    Initializer,
}

pub struct Candidate {
    pub origin: Origin,
    /// For each call through a table, in order: an address within it, and its index among the families.
    pub dispatched: Vec<(u32, usize)>,
}

#[derive(Default)]
pub struct Hints {
    /// In the order of their code.
    pub methods: Vec<Candidate>,
    /// The code addresses that a call through a table may reach.
    pub families: Vec<Vec<u32>>,
}

/// Distances are in halvings of the guess at how often something runs.
const CALL: i32 = 5;
/// Where a method starts that only initialisers and throws lead to.
const FAR: i32 = 1 << 10;

pub fn compile_likeliest(
    program: &Program,
    Hints { methods, mut families }: Hints,
    mut room: usize,
) -> Vec<Compiled> {
    for family in &mut families {
        family.sort_unstable();
        family.dedup();
    }
    let mut distances: Vec<i32> =
        methods.iter().map(|it| if it.origin == Origin::Root { 0 } else { FAR }).collect();
    let mut queue: BinaryHeap<_> = distances.iter().copied().zip(0..).map(Reverse).collect();
    let mut family_distances = vec![i32::MAX; families.len()];
    let mut done = Vec::new();
    while let Some(Reverse((distance, number))) = queue.pop() {
        let is_current = std::mem::replace(&mut distances[number], i32::MIN) == distance;
        let Candidate { origin, dispatched } = &methods[number];
        let Some(method) = is_current.then(|| Method::analyse(program, number)).flatten() else { continue };
        if *origin != Origin::Initializer || !method.loops.is_empty() {
            let compiled = generate(program, &method, false);
            let Some(bytes) = place::bytes_for(&compiled) else { continue };
            let Some(left) = room.checked_sub(bytes) else { break };
            room = left;
            done.push(compiled);
        }
        for (call, frequency) in calls(&method) {
            let mut distance = distance + CALL - (frequency.log2() as i32).min(CALL - 1);
            let direct = [call.constants.first().map_or(0, |&code| code as u32)];
            let site = dispatched.get(dispatched.partition_point(|site| site.0 < call.address));
            let targets = match site.filter(|site| site.0 < call.following) {
                Some(&(_, family)) if distance < family_distances[family] => {
                    family_distances[family] = distance;
                    distance += families[family].len().max(1).ilog2() as i32;
                    &families[family][..]
                }
                None if call.opcode == Opcode::Call => &direct,
                _ => &[],
            };
            for target in targets.iter().filter_map(|&code| program.method_at(code)) {
                if distance < distances[target] {
                    distances[target] = distance;
                    queue.push(Reverse((distance, target)));
                }
            }
        }
    }
    done
}

fn calls(method: &Method) -> impl Iterator<Item = (&Operation, f32)> {
    let blocks = method.flow.order.iter().map(|&block| &method.blocks[block]);
    blocks.flat_map(|block| {
        block.operations.iter().filter(|it| it.is_call()).map(|call| (call, block.frequency))
    })
}
