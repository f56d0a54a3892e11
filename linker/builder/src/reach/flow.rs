//! Follows a method's control flow, and stops where nothing found so far could pass.
//!
//! A call needs a receiver, a handler an exception and `instanceof` an instance. Each is a *gate*: the walk
//! resumes there if the gate ever opens, and otherwise the code behind it is cut out at the end.

use super::Reach;
use crate::symbols::{Gate, Symbol};
use crate::universe::{Linkable, MethodId};
use rookery_compiler::model::{Code, Condition, Constant, Insn, Invoke, Kind, Label};

/// How far the walks of a method have come.
pub struct Progress {
    visited: Vec<bool>,
    /// For each catch, whether code that it covers has been visited.
    is_armed: Vec<bool>,
    /// Whether the code asks if a gate is open.
    asks: bool,
}

impl Reach<'_> {
    /// Fails only if glue names something that the library lacks.
    pub(super) fn walk(&mut self, method: MethodId, start: Label) -> Linkable<()> {
        let body = self.lowerer.body(method);
        let code = &body.code;
        let mut progress = self.progress.remove(&method).unwrap_or_else(|| Progress {
            visited: vec![false; code.insns.len()],
            is_armed: vec![false; code.catches.len()],
            asks: false,
        });
        self.mention(self.lowerer.universe[method].class);
        self.is_own(self.lowerer.universe[method].class);
        let mut pending = vec![start];
        while let Some(at) = pending.pop() {
            let Some(insn) = code.insns.get(at as usize).filter(|_| !progress.visited[at as usize]) else {
                continue;
            };
            progress.asks |= self.asked_gate(insn).is_some();
            if let Some((gate, otherwise)) = self.gate_at(code, at).filter(|(gate, _)| !self.is_open(gate)) {
                self.waiting.entry(gate).or_default().push((method, at));
                pending.extend(otherwise);
                if matches!(insn, Insn::Invoke(Invoke::Interface, _)) {
                    self.scan(insn)?;
                }
                continue;
            }
            progress.visited[at as usize] = true;
            self.scan(insn)?;
            self.note_names(method, insn, &code.insns[..at as usize]);
            self.note_reflection(method, &code.insns, at as usize);
            pending.extend(insn.labels().chain(insn.falls_through().then_some(at + 1)));
        }
        for (catch, is_armed) in code.catches.iter().zip(&mut progress.is_armed) {
            if !*is_armed && progress.visited[catch.start as usize..catch.end as usize].contains(&true) {
                *is_armed = true;
                match catch.class.as_ref().and_then(|class| self.instance_gate(class)) {
                    Some(gate) if !self.is_open(&gate) => {
                        self.waiting.entry(gate).or_default().push((method, catch.handler))
                    }
                    _ => self.pending.push_back((method, catch.handler)),
                }
            }
        }
        self.progress.insert(method, progress);
        Ok(())
    }

    /// The gate before an instruction, and where control goes while it is closed.
    fn gate_at(&mut self, code: &Code, at: Label) -> Option<(Gate, Option<Label>)> {
        let if_false = || match code.insns.get(at as usize + 1)? {
            Insn::If(Kind::Word, Condition::Eq, to) => Some(*to),
            Insn::If(Kind::Word, Condition::Ne, _) => Some(at + 2),
            _ => None,
        };
        match &code.insns[at as usize] {
            Insn::Invoke(how, member) if *how != Invoke::Static => {
                Some((self.instance_gate(&member.class)?, None))
            }
            Insn::InstanceOf(class) => Some((self.instance_gate(class)?, Some(if_false()?))),
            insn => Some((self.asked_gate(insn)?.clone(), Some(if_false()?))),
        }
    }

    fn instance_gate(&mut self, class: &str) -> Option<Gate> {
        self.lowerer.universe.load(class).ok().filter(|_| !class.starts_with('[')).map(Gate::Instance)
    }

    fn asked_gate(&self, insn: &Insn) -> Option<&Gate> {
        let Insn::Push(Constant::LinkedInt(symbol)) = insn else { return None };
        if let Symbol::IsOpen(gate) = self.lowerer.symbols.get(*symbol) { Some(gate) } else { None }
    }

    pub(super) fn is_open(&self, gate: &Gate) -> bool {
        match gate {
            Gate::Instance(class) => self.classes.get(class).is_some_and(|facts| !facts.instances.is_empty()),
            Gate::Method(class, name) => self
                .lowerer
                .universe
                .methods_named(*class, name)
                .iter()
                .any(|method| self.methods.contains_key(method)),
            Gate::Locales | Gate::Mention(_) | Gate::Used(_) => self.naming.gates.contains(gate),
            Gate::DateFormat => self.reflection.clues.formats_dates,
        }
    }

    pub(super) fn open(&mut self, gate: &Gate) {
        self.pending.extend(self.waiting.remove(gate).into_iter().flatten());
    }

    /// Removes from a method what no walk came to.
    pub(super) fn cut(&mut self, method: MethodId) {
        let Some(Progress { visited, is_armed, asks }) = self.progress.remove(&method) else { return };
        let body = self.lowerer.body(method);
        let mut catches = Vec::new();
        for (catch, _) in body.code.catches.iter().zip(is_armed).filter(|&(_, is_armed)| is_armed) {
            let gate = catch.class.as_ref().and_then(|class| self.instance_gate(class));
            catches.extend(gate.is_none_or(|gate| self.is_open(&gate)).then(|| catch.clone()));
        }
        if !asks && catches.len() == body.code.catches.len() && !visited.contains(&false) {
            return;
        }
        let mut code = Code { catches, ..body.code.clone() };
        let answer = |is_open: bool| Insn::Push(Constant::Int(is_open.into()));
        code.rewrite(|at, insn| match (self.asked_gate(insn), insn) {
            (Some(gate), _) => Some(vec![answer(self.is_open(gate))]),
            _ if visited[at] => None,
            (_, Insn::InstanceOf(_)) => Some(vec![Insn::Pop(1), answer(false)]),
            (_, Insn::If(..)) => None,
            // It throws for null, or for a receiver that lacks the interface.
            (_, Insn::Invoke(Invoke::Interface, _)) => {
                Some(vec![insn.clone(), Insn::Push(Constant::Null), Insn::Throw])
            }
            // What can still get here is a call whose receiver must be null.
            _ => Some(vec![Insn::Push(Constant::Null), Insn::Throw]),
        });
        self.lowerer.replace_code(method, code);
    }
}
