//! Removes the code that constants make unreachable, so that the linker never looks at it.

use crate::blocks::Blocks;
use crate::evaluate::{bits, evaluate};
use crate::model::{Code, Constant, FieldOp, Insn, Kind, Label, Signature};
use rookery_abi::isa::Opcode;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// Keeps the state of a block small, however many locals a method has.
const MAX_KNOWN_LOCALS: usize = 32;

/// What the linker puts in place of an instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Its result. The operands are dropped.
    Constant(Constant),
    /// A sequence as for [`Code::rewrite`], with the same effect on the stack.
    Code(Vec<Insn>),
}

#[derive(Clone, PartialEq)]
enum Fact {
    Unknown,
    Known(Constant),
    NotNull,
}

impl Fact {
    fn constant(&self) -> Option<Constant> {
        if let Fact::Known(constant) = self { Some(constant.clone()) } else { None }
    }

    fn bits(&self) -> Option<i64> {
        if let Fact::Known(constant) = self { bits(constant) } else { None }
    }

    fn is_object(&self) -> bool {
        use Constant::{Class, LinkedRef, String};
        matches!(self, Fact::NotNull | Fact::Known(String(_) | Class(_) | LinkedRef(_)))
    }
}

#[derive(Clone, Default)]
struct State {
    locals: Vec<(u16, Fact)>,
    /// Both slots of a long or double hold its fact.
    stack: Vec<Fact>,
}

impl State {
    fn local(&self, local: u16) -> Fact {
        self.locals.iter().find(|it| it.0 == local).map_or(Fact::Unknown, |it| it.1.clone())
    }

    fn set_local(&mut self, local: u16, fact: Fact) {
        self.locals.retain(|it| it.0 != local);
        if fact != Fact::Unknown && self.locals.len() < MAX_KNOWN_LOCALS {
            self.locals.push((local, fact));
        }
    }
}

struct Analysis<'c, O> {
    code: &'c Code,
    blocks: Blocks,
    oracle: O,
    answers: FxHashMap<usize, Answer>,
    entries: Vec<Option<State>>,
    pending: BTreeSet<usize>,
    /// For each branch that always goes the same way, where to.
    decided: FxHashMap<usize, Label>,
}

/// Propagates constants through locals and the stack, and deletes the branches, code and handlers that they
/// rule out. Code that makes no sense is left for [`compile`](crate::compile) to refuse.
///
/// `oracle` is asked about each static field access and `Invoke` that is reached, with each operand that is
/// constant, from the deepest. It is asked again when less is known, and its last answer stands.
pub fn prune(code: &mut Code, oracle: impl FnMut(&Insn, &[Option<Constant>]) -> Option<Answer>) {
    let Some(blocks) = Blocks::new(code).ok().filter(|blocks| blocks.count() > 0) else { return };
    let (answers, pending, decided) = Default::default();
    let entries = vec![None; blocks.count()];
    let mut analysis = Analysis { code, blocks, oracle, answers, entries, pending, decided };
    if analysis.run().is_none() {
        return;
    }
    let Analysis { blocks, mut answers, entries, decided, .. } = analysis;
    if answers.is_empty() && decided.is_empty() && entries.iter().all(Option::is_some) {
        return;
    }
    let pops = |insn: &Insn| Insn::Pop(insn.signature().popped_words() as u8);
    let mut popped_first = FxHashMap::default();
    for (&at, &to) in &decided {
        popped_first.insert(at, pops(&code.insns[at]));
        code.insns[at] = Insn::Goto(to);
    }
    let mut reached = vec![false; code.insns.len()];
    (0..blocks.count()).for_each(|block| reached[blocks.range(block)].fill(entries[block].is_some()));
    code.edit(|at, insn| match answers.remove(&at) {
        _ if !reached[at] => (Vec::new(), false),
        Some(Answer::Code(sequence)) => (sequence, false),
        Some(Answer::Constant(constant)) if pops(insn) == Insn::Pop(0) => (vec![Insn::Push(constant)], false),
        Some(Answer::Constant(constant)) => (vec![pops(insn), Insn::Push(constant)], false),
        None => (popped_first.remove(&at).into_iter().collect(), true),
    });
}

impl<O: FnMut(&Insn, &[Option<Constant>]) -> Option<Answer>> Analysis<'_, O> {
    fn run(&mut self) -> Option<()> {
        self.flow(0, &[], &[])?;
        while let Some(block) = self.pending.pop_first() {
            let mut state = self.entries[block].clone()?;
            let range = self.blocks.range(block);
            let mut way = None;
            for at in range.clone() {
                if at == range.start
                    || matches!(self.code.insns[at - 1], Insn::Store(..) | Insn::Increment(..))
                {
                    for handler in self.blocks.handlers(self.code, block).collect::<SmallVec<[_; 4]>>() {
                        self.flow(handler, &state.locals, &[Fact::NotNull])?;
                    }
                }
                way = self.step(at, &mut state)?;
            }
            let successors: SmallVec<[usize; 4]> = match way {
                Some(label) => {
                    self.decided.insert(range.end - 1, label);
                    [self.blocks.at(label)].into_iter().collect()
                }
                None => {
                    self.decided.remove(&(range.end - 1));
                    self.blocks.successors(self.code, block).collect()
                }
            };
            for next in successors {
                self.flow(next, &state.locals, &state.stack)?;
            }
        }
        Some(())
    }

    fn flow(&mut self, block: usize, locals: &[(u16, Fact)], stack: &[Fact]) -> Option<()> {
        let changed = match self.entries.get_mut(block)? {
            Some(state) if state.stack.len() != stack.len() => return None,
            Some(state) => {
                let known = state.locals.len();
                state.locals.retain(|it| locals.contains(it));
                let differing = state.stack.iter_mut().zip(stack).filter(|(old, new)| old != new);
                let lost = differing.map(|(old, _)| std::mem::replace(old, Fact::Unknown));
                lost.filter(|old| *old != Fact::Unknown).count() > 0 || state.locals.len() < known
            }
            entry => entry.replace(State { locals: locals.to_vec(), stack: stack.to_vec() }).is_none(),
        };
        if changed {
            self.pending.insert(block);
        }
        Some(())
    }

    /// Yields where a branch goes, if that is known.
    fn step(&mut self, at: usize, state: &mut State) -> Option<Option<Label>> {
        let insn = &self.code.insns[at];
        if matches!(insn, Insn::Pop(_) | Insn::Dup { .. } | Insn::Swap) {
            return insn.shuffle(&mut state.stack).then_some(None);
        }
        let signature = insn.signature();
        let mut inputs = SmallVec::<[Fact; 4]>::new();
        for kind in signature.pops.iter().rev() {
            let below = state.stack.len().checked_sub(kind.words())?;
            inputs.insert(0, state.stack[below].clone());
            state.stack.truncate(below);
        }
        let result = match insn {
            Insn::Push(constant) => Fact::Known(constant.clone()),
            Insn::Load(_, local) => state.local(*local),
            Insn::Store(_, local) => {
                state.set_local(*local, inputs.remove(0));
                Fact::Unknown
            }
            Insn::Increment(local, by) => {
                state.set_local(*local, compute(Opcode::Add, &[state.local(*local)], (*by).into()));
                Fact::Unknown
            }
            Insn::Compute(opcode) => compute(*opcode, &inputs, 0),
            Insn::ComputeWith(opcode, immediate) => compute(*opcode, &inputs, *immediate),
            Insn::If(_, condition, to) | Insn::IfCompare(_, condition, to) => {
                let other = inputs.get(1).map_or(Some(0), Fact::bits);
                let (a, b) = match (inputs[0].bits(), other) {
                    (Some(a), Some(b)) => (a, b),
                    (Some(0), _) | (_, Some(0)) if inputs.iter().any(Fact::is_object) => (1, 0),
                    _ => return Some(None),
                };
                return Some(Some(if condition.holds(a, b) { *to } else { at as Label + 1 }));
            }
            Insn::Switch(switch) => {
                let Some(key) = inputs[0].bits() else { return Some(None) };
                return Some(Some(switch.target(key as i32)));
            }
            Insn::CheckCast(_) => inputs.remove(0),
            Insn::InstanceOf(_) if inputs[0].bits() == Some(0) => Fact::Known(Constant::Int(0)),
            Insn::New(_) | Insn::NewArray(_) => Fact::NotNull,
            Insn::Field(FieldOp::GetStatic | FieldOp::PutStatic, _) | Insn::Invoke(..) => {
                let operands: SmallVec<[_; 4]> = inputs.iter().map(Fact::constant).collect();
                self.answers.remove(&at);
                self.answers.extend((self.oracle)(insn, &operands).map(|answer| (at, answer)));
                match self.answers.get(&at) {
                    Some(Answer::Constant(constant)) => Fact::Known(constant.clone()),
                    _ => Fact::Unknown,
                }
            }
            _ => Fact::Unknown,
        };
        state.stack.extend(std::iter::repeat_n(result, signature.pushes.map_or(0, |kind| kind.words())));
        Some(None)
    }
}

/// Floats come out as the ints that hold their bits.
fn compute(opcode: Opcode, inputs: &[Fact], immediate: i32) -> Fact {
    let operands: Option<SmallVec<[i64; 3]>> =
        inputs.iter().map(Fact::bits).chain([Some(immediate.into())]).collect();
    match operands.and_then(|operands| evaluate(opcode, &operands)) {
        Some(bits) if Signature::of_row(opcode).pushes == Some(Kind::Wide) => {
            Fact::Known(Constant::Long(bits))
        }
        Some(bits) => Fact::Known(Constant::Int(bits as i32)),
        None => Fact::Unknown,
    }
}
