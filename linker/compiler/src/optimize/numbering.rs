//! Removes computations, checks and tests that repeat one which dominates them.

use super::memory::Memory;
use super::{decide, simplify};
use crate::Word;
use crate::flow::Flow;
use crate::ir::{BlockId, Effect, Graph, Inst, Op, Safety, Test, Value, Values, Words};
use crate::model::{Condition, Kind};
use rookery_abi::isa::Opcode;
use rustc_hash::FxHashMap;

#[derive(PartialEq, Eq, Hash)]
enum Fact {
    Computed(Op, Values, Words, Option<Kind>),
    Holds(Test, Value, Value),
    NotNull(Value),
    /// It is null or belongs to the class with this selector.
    Castable(Value, Word),
    Initialized(Word),
}

struct Numbering<'n> {
    graph: &'n mut Graph,
    flow: &'n Flow,
    /// Where each fact was last established, and by what. Since blocks come in the order of the dominator
    /// tree, an entry that does not dominate the block at hand is of no more use.
    facts: FxHashMap<Fact, (BlockId, Value)>,
    block: BlockId,
}

/// True if it changed the shape of the graph.
pub fn remove_repeats(graph: &mut Graph, flow: &Flow) -> bool {
    let mut memories: Vec<Memory> = vec![Memory::default(); graph.blocks.len()];
    let facts = FxHashMap::with_capacity_and_hasher(graph.size(), Default::default());
    let mut numbering = Numbering { graph, flow, facts, block: 0 };
    let mut settled_any = false;
    for block in flow.dominator_order() {
        numbering.block = block;
        let mut memory = Memory::default();
        if !numbering.graph.is_handler(block) {
            memory = Memory::common(flow.predecessors(block).iter().map(|&from| &memories[from]));
        }
        numbering.learn_from_branch();
        let mut insts = std::mem::take(&mut numbering.graph.blocks[block].insts);
        insts.retain(|&value| numbering.is_needed(value, &mut memory));
        numbering.graph.blocks[block].insts = insts;
        memories[block] = memory;
        if let Some(successor) = numbering.only_way_out() {
            numbering.graph.settle(block, successor);
            settled_any = true;
        }
    }
    settled_any
}

impl Numbering<'_> {
    fn find(&self, fact: &Fact) -> Option<Value> {
        self.facts.get(fact).filter(|entry| self.flow.dominates(entry.0, self.block)).map(|entry| entry.1)
    }

    /// Yields what established the fact before, if anything did.
    fn establish(&mut self, fact: Fact, by: Value) -> Option<Value> {
        let entry = self.facts.entry(fact).or_insert((self.block, by));
        if !self.flow.dominates(entry.0, self.block) {
            *entry = (self.block, by);
        }
        Some(entry.1).filter(|&earlier| earlier != by)
    }

    fn is_not_null(&self, value: Value) -> bool {
        self.graph.is_never_null(value) || self.find(&Fact::NotNull(value)).is_some()
    }

    fn learn_from_branch(&mut self) {
        let &[from] = self.flow.predecessors(self.block) else { return };
        let branch = self.graph.terminator(from);
        let (Op::Branch(test), &[a, b]) = (self.graph[branch].op, &self.graph[branch].args[..]) else {
            return;
        };
        let test = if self.graph.blocks[from].successors[0] == self.block { test } else { test.negated() };
        self.establish(Fact::Holds(test, a, b), branch);
        if test != Test::of_words(Condition::Ne) || self.graph.known(b) != Some(0) {
            return;
        }
        let tested = &self.graph[a];
        if tested.op == Op::Row(Opcode::InstanceOf) {
            let (object, selector) = (tested.args[0], tested.immediates[0]);
            self.establish(Fact::NotNull(object), branch);
            self.establish(Fact::Castable(object, selector), branch);
        } else if tested.kind == Some(Kind::Ref) {
            self.establish(Fact::NotNull(a), branch);
        }
    }

    fn is_needed(&mut self, value: Value, memory: &mut Memory) -> bool {
        self.graph.resolve_args(value);
        let earlier = self.simplified(value).or_else(|| memory.recall(self.graph, value));
        if let Some(earlier) = earlier.or_else(|| self.computed_before(value)) {
            self.graph.replace(value, earlier);
            return false;
        }
        if self.were_checks_made(value) {
            if matches!(
                self.graph[value].op,
                Op::Row(Opcode::NullCheck | Opcode::CheckCast | Opcode::Initialize)
            ) {
                return false;
            }
            self.graph[value].mark_safe(Safety::SafeHere);
        }
        memory.record(self.graph, value);
        true
    }

    fn simplified(&mut self, value: Value) -> Option<Value> {
        self.graph[value].kind?;
        self.editing(value, simplify).map(|same| self.graph.resolve(same))
    }

    /// Lets `edit` change an instruction while it has the use of the graph.
    fn editing<R>(&mut self, value: Value, edit: impl FnOnce(&mut Graph, &mut Inst) -> R) -> R {
        let mut inst = std::mem::replace(&mut self.graph[value], Inst::new(Op::Parameter, &[], &[], None));
        let result = edit(self.graph, &mut inst);
        self.graph[value] = inst;
        result
    }

    fn computed_before(&mut self, value: Value) -> Option<Value> {
        let inst = &self.graph[value];
        if inst.kind.is_none() || !matches!(inst.effect(), Effect::Pure | Effect::Idempotent) {
            return None;
        }
        let (args, immediates) = (Values::from_slice(&inst.args), Words::from_slice(&inst.immediates));
        self.establish(Fact::Computed(inst.op, args, immediates, inst.kind), value)
    }

    /// Notes what the instruction checks. True if all of that is known to pass.
    fn were_checks_made(&mut self, value: Value) -> bool {
        let inst = &self.graph[value];
        if !inst.may_throw() {
            return false;
        }
        if let Some(object) = inst.dereferenced() {
            let only_checks_null = inst.only_checks_null();
            let passes =
                self.graph.is_never_null(object) || self.establish(Fact::NotNull(object), value).is_some();
            return passes && only_checks_null;
        }
        match (inst.op, inst.initialized_class()) {
            (_, Some(class)) => self.establish(Fact::Initialized(class), value).is_some(),
            (Op::Row(Opcode::CheckCast), _) => {
                let (object, class) = (&self.graph[inst.args[0]], inst.immediates[1]);
                object.op == Op::Row(Opcode::New) && object.immediates[0] == class
                    || self.establish(Fact::Castable(inst.args[0], inst.immediates[0]), value).is_some()
            }
            (Op::Row(Opcode::Div | Opcode::Rem | Opcode::LongDiv | Opcode::LongRem), _) => {
                self.graph.known(inst.args[1]).is_some_and(|divisor| divisor != 0)
            }
            _ => false,
        }
    }

    fn only_way_out(&mut self) -> Option<usize> {
        let end = self.graph.terminator(self.block);
        if let Some(successor) = self.editing(end, |graph, inst| decide(graph, inst)) {
            return Some(successor);
        }
        let (Op::Branch(test), &[a, b]) = (self.graph[end].op, &self.graph[end].args[..]) else {
            return None;
        };
        if self.graph[a].kind == Some(Kind::Ref) && self.graph.known(b) == Some(0) && self.is_not_null(a) {
            return Some(usize::from(!test.condition.holds(1, 0)));
        }
        [test, test.negated()].into_iter().position(|test| self.find(&Fact::Holds(test, a, b)).is_some())
    }
}
