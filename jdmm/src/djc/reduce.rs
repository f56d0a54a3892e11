//! Picks the few moves of a state that can change which outcomes are reached.
//!
//! Steps that no other thread can notice are taken at once, copies are kept only while a thread may read them,
//! and threads do not migrate, which would only force write-backs and invalidations that are possible anyway.

use super::Rule;
use super::global::{Machine, Move, Step};
use super::state::State;
use super::syntax::{Expr, Name, Operation, Program, Reference};
use std::collections::BTreeSet;

pub struct Reducer<'a> {
    machine: Machine<'a>,
    /// Fields that one method assigns and nothing reads, so that only their last value matters.
    outputs: BTreeSet<Name>,
    interrupts: bool,
    calls: bool,
    /// Whether a new thread may be put on a core that has one already.
    shares_cores: bool,
}

impl<'a> Reducer<'a> {
    pub fn new(machine: Machine<'a>, shares_cores: bool) -> Self {
        let program = machine.program;
        let (mut assigned, mut contested, mut interrupts) = (BTreeSet::new(), BTreeSet::new(), false);
        let mut reused = BTreeSet::new();
        for body in program.classes.iter().flat_map(|class| class.bodies()) {
            body.operations(&mut |operation| match operation {
                Operation::Call(name) | Operation::New(name) => drop(reused.insert(name)),
                Operation::Read(field) => drop(contested.insert(field)),
                Operation::Interrupt | Operation::Interrupted => interrupts = true,
                _ => {}
            });
        }
        for (index, class) in program.classes.iter().enumerate() {
            let instances = program.objects.iter().filter(|&&(_, of)| of == index).count();
            let once = instances == 1 && !reused.contains(&class.name) && !reused.contains(&program.run);
            let sole_run = class.method(program.run).filter(|_| once).map(|run| &run.body);
            for body in class.bodies() {
                let mut own = BTreeSet::new();
                body.operations(&mut |operation| {
                    if let Operation::Assign(field) = operation {
                        own.insert(field);
                    }
                });
                let in_one_thread = sole_run.is_some_and(|run| std::ptr::eq(run, body));
                contested.extend(own.into_iter().filter(|&field| !assigned.insert(field) || !in_one_thread));
            }
        }
        Reducer {
            machine,
            outputs: &assigned - &contested,
            interrupts,
            calls: !reused.is_empty(),
            shares_cores,
        }
    }

    pub fn steps(&self, state: &State) -> Vec<Step> {
        let mut steps = Vec::new();
        for thread in state.running() {
            let step = |next| self.machine.step(state, thread, next);
            let core = state.core_of(thread);
            let neighbours =
                || state.running().filter(|other| state.threads[other].core == state.threads[&thread].core);
            let useful = |object| neighbours().any(|other| self.may_read_cached(state, other, object));
            let field_name = |object: Reference, field: usize| {
                self.machine.program.classes[state.heap[object].class].fields[field].name
            };
            let advance = step(Move::Advance);
            let unseen = advance.clone().filter(|step| self.commutes(step.rules[0]));
            let spawn = self.spawn(state, thread);
            let unseen = unseen.or_else(|| spawn.clone().filter(|_| !self.shares_cores));
            let unseen = unseen
                .or_else(|| step(Move::Invalidate(*core.cache.keys().find(|&&object| !useful(object))?)));
            let unseen = unseen.or_else(|| {
                let output =
                    core.buffer.keys().find(|&&(r, field)| self.outputs.contains(&field_name(r, field)));
                step(Move::WriteBack(*output?))
            });
            if let Some(step) = unseen {
                return vec![step];
            }
            steps.extend(advance);
            if let Some(alone) = spawn {
                steps.extend((0..state.cores.len()).filter_map(|to| step(Move::Spawn { to })).chain([alone]));
            }
            steps.extend(core.buffer.keys().filter_map(|&variable| step(Move::WriteBack(variable))));
            let differs = |&object: &Reference| core.cache.get(&object) != Some(&state.heap[object].fields);
            let fetches = (0..state.heap.len()).filter(differs).filter(|&object| useful(object));
            steps.extend(fetches.filter_map(|object| step(Move::Fetch(object))));
            if advance_may_acquire(state, thread) || neighbours().count() > 1 {
                steps.extend(core.cache.keys().next().and_then(|&object| step(Move::Invalidate(object))));
            }
        }
        steps
    }

    /// Whether no other thread can tell when a step by this rule is taken. A call that may be recursive
    /// does not count, or a thread that loops by itself would hide the others.
    fn commutes(&self, rule: Rule) -> bool {
        use Rule::*;
        match rule {
            IfTrue | IfFalse | Let | Operator | Start | Join => true,
            Call => !self.calls,
            Finish => !self.interrupts,
            _ => false,
        }
    }

    fn spawn(&self, state: &State, thread: Reference) -> Option<Step> {
        let Expr::Apply(Operation::Start, _) = state.threads[&thread].body.as_ref()?.redex() else {
            return None;
        };
        let mut roomier = state.clone();
        roomier.cores.push(Default::default());
        self.machine.step(&roomier, thread, Move::Spawn { to: state.cores.len() })
    }

    /// Whether the thread may yet read a plain field of `object` from a copy that it has now.
    fn may_read_cached(&self, state: &State, thread: Reference, object: Reference) -> bool {
        let Some(body) = &state.threads[&thread].body else { return false };
        let program = self.machine.program;
        let class = &program.classes[state.heap[object].class];
        let mut reads = false;
        reachable_operations(program, body, &mut |operation| {
            if let Operation::Read(name) = operation {
                reads |= class.field(name).is_some_and(|field| !class.fields[field].volatile);
            }
        });
        reads && !self.must_acquire(state, body)
    }

    fn must_acquire(&self, state: &State, body: &Expr) -> bool {
        let Expr::Apply(operation, operands) = body.redex() else { return false };
        let Some(super::Value::Ref(object)) = operands.first().and_then(Expr::value) else { return false };
        let class = &self.machine.program.classes[state.heap[object].class];
        match *operation {
            Operation::Join => true,
            Operation::Read(name) => class.field(name).is_some_and(|field| class.fields[field].volatile),
            _ => false,
        }
    }
}

/// Whether the next step is an acquire in some states and not in others.
fn advance_may_acquire(state: &State, thread: Reference) -> bool {
    let redex = state.threads[&thread].body.as_ref().map(Expr::redex);
    matches!(redex, Some(Expr::Apply(Operation::MonitorEnter | Operation::Interrupted, _)))
}

/// Visits the operations of `body` and of the methods and constructors that it may come to call.
fn reachable_operations(program: &Program, body: &Expr, visit: &mut impl FnMut(Operation)) {
    let mut pending = vec![body];
    let mut followed = BTreeSet::new();
    while let Some(body) = pending.pop() {
        body.operations(&mut |operation| {
            visit(operation);
            match operation {
                Operation::Call(name) if followed.insert((name, true)) => {
                    pending
                        .extend(program.classes.iter().filter_map(|class| Some(&class.method(name)?.body)));
                }
                Operation::New(name) if followed.insert((name, false)) => {
                    pending.extend(program.class(name).map(|class| &program.classes[class].constructor));
                }
                _ => {}
            }
        });
    }
}
