//! Expands `jsr` and `ret`, with which compilers before Java 6 shared `finally` blocks.
//!
//! Each call gets its own copy of the subroutine. An instruction that a subroutine and one of its callers
//! can both reach belongs to the caller: going there, by a jump or an exception, leaves the subroutine.

use crate::Error;
use crate::model::{Catch, Code, Constant, Insn, Kind, Label};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::iter::successors;
use std::rc::Rc;

/// Nested subroutines multiply, so this bounds the instructions and handlers of all the copies.
const MAX_EXPANDED: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subroutine {
    Call,
    /// Returns to the address in a local.
    Return(u16),
}

pub type Notes = FxHashMap<Label, Subroutine>;

/// The method itself, or a subroutine as called from one place.
struct Instance {
    entry: Label,
    reach: Rc<BTreeSet<Label>>,
    /// The calling instance and its `jsr`.
    caller: Option<(usize, Label)>,
}

struct Expansion<'c> {
    old: &'c Code,
    notes: &'c Notes,
    instances: Vec<Instance>,
    reaches: FxHashMap<Label, Rc<BTreeSet<Label>>>,
    new: Code,
    /// Until the end, the labels in `new` are indices into this list of instances and their instructions.
    places: Vec<(usize, Label)>,
    placed: FxHashMap<(usize, Label), Label>,
}

pub fn expand(old: &Code, notes: &Notes) -> Result<Code, Error> {
    let (instances, reaches, new, places, placed) = Default::default();
    let mut expansion = Expansion { old, notes, instances, reaches, new, places, placed };
    expansion.instantiate(0, None)?;
    let (mut next, mut work) = (0, 0);
    while let Some(instance) = expansion.instances.get(next) {
        let reach = instance.reach.clone();
        work += reach.len();
        for &at in reach.iter() {
            if expansion.owner(next, at) == next {
                expansion.copy(next, at)?;
            }
            if work + expansion.new.catches.len() + expansion.places.len() > MAX_EXPANDED {
                return Err(Error::TooLarge("its subroutines expand to too much code"));
            }
        }
        next += 1;
    }
    let Expansion { mut new, places, placed, .. } = expansion;
    let handlers = new.catches.iter_mut().map(|catch| &mut catch.handler);
    for label in new.insns.iter_mut().flat_map(Insn::labels_mut).chain(handlers) {
        *label = *placed.get(&places[*label as usize]).ok_or_else(|| misuse("returns to nowhere"))?;
    }
    Ok(new)
}

fn misuse(how: &str) -> Error {
    Error::Unsafe(format!("a subroutine {how}"))
}

impl Expansion<'_> {
    fn callers(&self, instance: usize) -> impl Iterator<Item = usize> {
        successors(Some(instance), |&it| self.instances[it].caller.map(|caller| caller.0))
    }

    fn owner(&self, instance: usize, at: Label) -> usize {
        self.callers(instance).filter(|&it| self.instances[it].reach.contains(&at)).last().unwrap_or(instance)
    }

    fn place(&mut self, instance: usize, at: Label) -> Label {
        self.places.push((self.owner(instance, at), at));
        self.places.len() as Label - 1
    }

    fn instantiate(&mut self, entry: Label, caller: Option<(usize, Label)>) -> Result<usize, Error> {
        if caller.is_some_and(|(from, _)| self.callers(from).any(|it| self.instances[it].entry == entry)) {
            return Err(misuse("calls itself"));
        }
        let reach = self.reaches.entry(entry).or_insert_with(|| Rc::new(reach(self.old, self.notes, entry)));
        self.instances.push(Instance { entry, reach: reach.clone(), caller });
        Ok(self.instances.len() - 1)
    }

    fn emit(&mut self, insn: Insn, line: i32) {
        self.new.insns.push(insn);
        self.new.lines.push(line);
    }

    fn copy(&mut self, instance: usize, at: Label) -> Result<(), Error> {
        let old = self.old;
        let (mut insn, line) = (old.insns[at as usize].clone(), old.lines[at as usize]);
        let start = self.new.insns.len() as Label;
        self.placed.insert((instance, at), start);
        match (self.notes.get(&at), &mut insn) {
            (Some(Subroutine::Call), Insn::Goto(target)) => {
                let callee = self.instantiate(*target, Some((instance, at)))?;
                *target = self.place(callee, *target);
                // Stands for the return address, which the subroutine will store.
                self.emit(Insn::Push(Constant::Null), line);
            }
            (Some(&Subroutine::Return(local)), _) => {
                let saves_there = |&it: &usize| {
                    old.insns[self.instances[it].entry as usize] == Insn::Store(Kind::Ref, local)
                };
                let returning = self.callers(instance).find(saves_there).unwrap_or(instance);
                let (caller, call) =
                    self.instances[returning].caller.ok_or_else(|| misuse("was never called"))?;
                insn = Insn::Goto(self.place(caller, call + 1));
            }
            _ => insn.labels_mut().for_each(|label| *label = self.place(instance, *label)),
        }
        let runs_off = insn.falls_through()
            && (at as usize + 1 == old.insns.len() || self.owner(instance, at + 1) != instance);
        self.emit(insn, line);
        if runs_off {
            let next = self.place(instance, at + 1);
            self.emit(Insn::Goto(next), line);
        }
        for catch in old.catches.iter().filter(|catch| catch.covers(at)) {
            let handler = self.place(instance, catch.handler);
            self.new.catches.push(Catch { start, end: start + 1, handler, class: catch.class.clone() });
        }
        Ok(())
    }
}

/// The instructions reached from `entry` if calls of subroutines are stepped over.
fn reach(code: &Code, notes: &Notes, entry: Label) -> BTreeSet<Label> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![entry];
    while let Some(at) = pending.pop() {
        let Some(insn) = code.insns.get(at as usize).filter(|_| reached.insert(at)) else { continue };
        match notes.get(&at) {
            Some(Subroutine::Call) => pending.push(at + 1),
            _ => pending.extend(insn.labels().chain(insn.falls_through().then_some(at + 1))),
        }
        pending.extend(code.catches.iter().filter(|catch| catch.covers(at)).map(|catch| catch.handler));
    }
    reached
}
