//! The rules for a whole machine: lifting a thread's step, spawning, migrating and stepping in parallel.

use super::Rule;
use super::local::{Local, require};
use super::state::{Action, Event, Life, Object, State, Thread, Variable};
use super::syntax::{Expr, Operation, Program, Reference, Value};

/// Something that a thread, or the VM beneath it, may try next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The thread starts, finishes or reduces its expression.
    Advance,
    Spawn {
        to: usize,
    },
    Migrate {
        to: usize,
    },
    Fetch(Reference),
    WriteBack(Variable),
    Invalidate(Reference),
}

/// A transition, with the rules of its derivation from the leaf to the root.
#[derive(Clone, Debug)]
pub struct Step {
    pub rules: Vec<Rule>,
    pub events: Vec<Event>,
    pub next: State,
}

/// A program on a number of cores.
#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub program: &'a Program,
    pub cores: usize,
}

impl Machine<'_> {
    /// The declared objects, and the main thread about to start on core 0.
    pub fn initial(&self) -> State {
        let mut state = State {
            heap: self.program.objects.iter().map(|&(_, class)| Object::new(self.program, class)).collect(),
            cores: vec![Default::default(); self.cores],
            threads: [(self.program.main, Thread { core: 0, body: None })].into(),
        };
        state.object_mut(self.program.main).life = Some(Life::Spawned);
        state
    }

    /// Every move whose premises might hold.
    pub fn moves(&self, state: &State) -> Vec<(Reference, Move)> {
        let of_thread = |thread| {
            let core = state.core_of(thread);
            let placements = (0..state.cores.len()).flat_map(|to| [Move::Spawn { to }, Move::Migrate { to }]);
            let fetches = (0..state.heap.len()).map(Move::Fetch);
            let write_backs = core.buffer.keys().copied().map(Move::WriteBack);
            let invalidations = core.cache.keys().copied().map(Move::Invalidate);
            let moves = [Move::Advance].into_iter().chain(placements).chain(fetches).chain(write_backs);
            moves.chain(invalidations).map(move |next| (thread, next))
        };
        state.running().flat_map(of_thread).collect()
    }

    /// One thread moves while the others are blocked.
    pub fn step(&self, state: &State, thread: Reference, next: Move) -> Option<Step> {
        let mut step = self.alone(state, thread, next)?;
        if state.threads.len() > 1 {
            step.rules.extend([Rule::Blocked, Rule::ParG]);
        }
        Some(step)
    }

    /// Two threads on different cores move at once from one heap, which only the first may change.
    pub fn in_parallel(
        &self,
        state: &State,
        first: (Reference, Move),
        second: (Reference, Move),
    ) -> Option<Step> {
        let cores = |(thread, next): (Reference, Move)| match next {
            Move::Spawn { to } | Move::Migrate { to } => [state.threads[&thread].core, to],
            _ => [state.threads[&thread].core; 2],
        };
        require(!cores(first).iter().any(|core| cores(second).contains(core)))?;
        let reader = self.alone(state, second.0, second.1).filter(|step| step.next.heap == state.heap)?;
        let writer = self.alone(&reader.next, first.0, first.1)?;
        let rules = [reader.rules, writer.rules, vec![Rule::ParG]].concat();
        Some(Step { rules, events: [reader.events, writer.events].concat(), next: writer.next })
    }

    fn alone(&self, state: &State, thread: Reference, next: Move) -> Option<Step> {
        let mut after = state.clone();
        let mut local = Local { program: self.program, state: &mut after, thread };
        let lifted = |(rule, action)| (vec![rule, Rule::Lift], Some(action));
        let (rules, action) = match next {
            Move::Advance => advance(&mut local)?,
            Move::Fetch(object) => lifted(local.fetch(object)?),
            Move::WriteBack(variable) => lifted(local.write_back(variable)?),
            Move::Invalidate(object) => lifted(local.invalidate(object)?),
            Move::Spawn { to } => (vec![Rule::Spawn], Some(self.spawn(&mut after, thread, to)?)),
            Move::Migrate { to } => (vec![Rule::Migrate], Some(migrate(&mut after, thread, to)?)),
        };
        let core = state.threads[&thread].core;
        let events = action.map(|action| Event { core, thread, action }).into_iter().collect();
        Some(Step { rules, events, next: after })
    }

    fn spawn(&self, state: &mut State, thread: Reference, to: usize) -> Option<Action> {
        let body = state.threads[&thread].body.clone()?;
        let Expr::Apply(Operation::Start, operands) = body.redex() else { return None };
        let Value::Ref(child) = operands[0].value()? else { return None };
        self.program.classes[state.heap[child].class].method(self.program.run)?;
        require(state.heap[child].life.is_none() && state.core_of(thread).can_release())?;
        state.object_mut(child).life = Some(Life::Spawned);
        state.threads.get_mut(&thread)?.body = Some(body.plug(Expr::Value(Value::Unit)));
        state.threads.insert(child, Thread { core: to, body: None });
        Some(Action::Spawn(child))
    }
}

fn advance(local: &mut Local) -> Option<(Vec<Rule>, Option<Action>)> {
    let body = local.state.threads[&local.thread].body.clone();
    let (rule, action, result) = match &body {
        None => local.start()?,
        Some(Expr::Value(_)) => local.finish()?,
        Some(body) => local.reduce(body.redex())?,
    };
    let (rules, body) = match body {
        Some(body) if !std::ptr::eq(body.redex(), &body) => {
            (vec![rule, Rule::CtxStep, Rule::Lift], body.plug(result))
        }
        _ => (vec![rule, Rule::Lift], result),
    };
    local.state.threads.get_mut(&local.thread)?.body = Some(body);
    Some((rules, action))
}

fn migrate(state: &mut State, thread: Reference, to: usize) -> Option<Action> {
    let Thread { core: from, body: Some(_) } = state.threads[&thread] else { return None };
    require(from != to && state.cores[from].can_release() && state.cores[to].can_acquire())?;
    state.threads.get_mut(&thread)?.core = to;
    Some(Action::Migrate { to })
}
