//! Searching a program's executions.

use super::global::{Machine, Step};
use super::parse::MAX_DEPTH;
use super::reduce::Reducer;
use super::state::{Event, State};
use super::syntax::{Program, Value};
use super::{Rule, records};
use crate::Fault;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::fmt;

/// The most states that a search keeps.
const MAX_STATES: usize = 200_000;
/// The most actions in one execution.
const MAX_ACTIONS: usize = 4_000;

/// The last values of the observed fields.
pub type Outcome = Vec<Value>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// Each thread has a core to itself, and moves that cannot matter are left out.
    OwnCores,
    /// The same, but a thread may start on a core that has others, and share its cache.
    SharedCores,
    /// Every rule is tried in every state, on this many cores. Only for the smallest programs.
    Complete { cores: usize },
}

#[derive(Clone, Debug, Default)]
pub struct Exploration {
    /// Of the executions in which every thread finishes.
    pub outcomes: BTreeSet<Outcome>,
    pub states: usize,
    /// How many traces the checker read.
    pub traces: usize,
    /// The rules that were used.
    pub rules: BTreeSet<Rule>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    TooLarge,
    /// An execution of the calculus broke a rule of the model, which the paper proves cannot happen.
    Unsound(Fault),
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::TooLarge => write!(
                out,
                "the program is too large to explore: it has over {MAX_STATES} states, or recurses or allocates \
                 without end; use fewer threads and accesses"
            ),
            Failure::Unsound(fault) => write!(out, "in an execution of the calculus, {fault}"),
        }
    }
}

impl std::error::Error for Failure {}

impl Exploration {
    fn take(&mut self, step: &Step, events: &mut Vec<Event>) -> Result<(), Failure> {
        let State { heap, threads, .. } = &step.next;
        events.extend(&step.events);
        self.rules.extend(&step.rules);
        let deep = threads
            .values()
            .filter_map(|thread| thread.body.as_ref())
            .any(|body| body.depth() > 2 * MAX_DEPTH);
        let large =
            heap.len() > records::MAX_OBJECTS || events.len() > MAX_ACTIONS || self.states > MAX_STATES;
        if deep || large { Err(Failure::TooLarge) } else { Ok(()) }
    }

    /// Checks an execution that is followed no further, and notes its outcome if it is complete.
    fn end(&mut self, program: &Program, events: &[Event], last: &State) -> Result<(), Failure> {
        if last.running().next().is_none() {
            let observe = |&(object, field): &(usize, usize)| last.heap[object].fields[field];
            self.outcomes.insert(program.observed.iter().map(observe).collect());
        }
        self.traces += 1;
        records::check(program, events, last).map_err(Failure::Unsound)
    }
}

/// Visits every state once, depth first. Each path is checked up to where it ends or joins an earlier one, so
/// every transition is in a checked trace.
pub fn explore(program: &Program, search: Search) -> Result<Exploration, Failure> {
    let machine = Machine { program, cores: if let Search::Complete { cores } = search { cores } else { 1 } };
    let reducer = Reducer::new(machine, search == Search::SharedCores);
    let steps = |state: &State| match search {
        Search::Complete { .. } => machine
            .moves(state)
            .into_iter()
            .filter_map(|(thread, next)| machine.step(state, thread, next))
            .collect(),
        _ => reducer.steps(state),
    };
    let (mut found, mut seen, mut events) = (Exploration::default(), FxHashSet::default(), Vec::new());
    let mut pending: Vec<(usize, Step)> =
        steps(&machine.initial()).into_iter().map(|step| (0, step)).collect();
    while let Some((prefix, step)) = pending.pop() {
        events.truncate(prefix);
        found.take(&step, &mut events)?;
        let onward = if seen.contains(&step.next) { Vec::new() } else { steps(&step.next) };
        if onward.is_empty() {
            found.end(program, &events, &step.next)?;
        }
        pending.extend(onward.into_iter().map(|step| (events.len(), step)));
        seen.insert(step.next);
        found.states = seen.len();
    }
    Ok(found)
}

/// Runs whole executions at random under all the rules, parallel steps and migration included, and checks each.
pub fn walk(machine: Machine, executions: usize, seed: u64) -> Result<Exploration, Failure> {
    const MAX_TRIES: usize = 3_000;
    let (mut found, mut random) = (Exploration::default(), fastrand::Rng::with_seed(seed));
    for _ in 0..executions {
        let (mut state, mut events) = (machine.initial(), Vec::new());
        for _ in 0..MAX_TRIES {
            let mut moves = machine.moves(&state);
            // An acquire needs an empty cache, which it would seldom find if fetches were always on offer.
            if random.u8(..4) > 0 {
                moves.retain(|(_, next)| !matches!(next, super::global::Move::Fetch(_)));
            }
            let Some((&first, &second)) = random.choice(&moves).zip(random.choice(&moves)) else { break };
            let step =
                machine.in_parallel(&state, first, second).or_else(|| machine.step(&state, first.0, first.1));
            if let Some(step) = step {
                found.take(&step, &mut events)?;
                state = step.next;
            }
        }
        found.end(machine.program, &events, &state)?;
    }
    Ok(found)
}
