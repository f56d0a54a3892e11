//! Branches, loops and handlers.
//!
//! Blocks are taken in reverse postorder, so all paths but those that loop have arrived by a block's turn. Only
//! in a cycle with two entrances can one come later, and then the block is simply translated again.

use super::state::{Arrival, State};
use super::{Frame, MAX_VALUES, unsafe_code};
use crate::ir::{BlockId, Inst, Op, Test, Value, Values, Words};
use crate::model::{Condition, Insn, Kind, Label, Switch, return_type};
use crate::optimize::decide;
use crate::{Error, Word};
use rookery_abi::isa::Opcode;
use smallvec::SmallVec;

/// Bounds how many tests in a row a path can pass without waiting for others.
const MAX_SHORTCUT_STACK: usize = 4;

/// A translated block that paths may still come back to.
pub struct Header {
    block: BlockId,
    /// The slot that each parameter stands for.
    passed: Vec<usize>,
    slots: usize,
}

impl Frame<'_, '_> {
    pub(super) fn run_all(&mut self) -> Result<(), Error> {
        self.enter(0)?;
        while let Some((rank, arrivals)) = self.pending.pop_first() {
            if self.unit.graph.size() > MAX_VALUES {
                return Err(Error::TooLarge("its control flow is too intricate"));
            }
            self.state = self.unit.merge(arrivals)?;
            self.enter(self.flow.order[rank])?;
        }
        Ok(())
    }

    fn enter(&mut self, block: usize) -> Result<(), Error> {
        if self.flow.is_reentered(block) {
            self.open_loop(block);
        }
        self.run(block, self.blocks.range(block).start)
    }

    /// Translates a block from one of its instructions on.
    pub(super) fn run(&mut self, block: usize, from: usize) -> Result<(), Error> {
        (self.block, self.guard) = (block, None);
        for at in from..self.blocks.range(block).end {
            self.at = at;
            if self.step()?.is_break() {
                return Ok(());
            }
        }
        self.go_to(block + 1)
    }

    /// Starts a block with a parameter for each slot that may differ when control comes back.
    fn open_loop(&mut self, header: usize) {
        let natural = self.flow.innermost_loop(header).filter(|_| !self.flow.is_irreducible);
        let blocks = natural.map_or(&self.flow.order, |it| &it.blocks);
        let insns = blocks.iter().flat_map(|&block| &self.code.insns[self.blocks.range(block)]);
        let stored = insns.flat_map(|insn| match *insn {
            Insn::Store(kind, local) => usize::from(local)..usize::from(local) + kind.words(),
            Insn::Increment(local, _) => usize::from(local)..usize::from(local) + 1,
            _ => 0..0,
        });
        let graph = &mut self.unit.graph;
        let mut passed: Vec<usize> = stored.chain(self.state.locals.len()..self.state.slots()).collect();
        passed.sort_unstable();
        passed.dedup();
        let block = graph.add_block();
        let mut args = Values::new();
        passed.retain(|&slot| {
            let value = self.state.slot(slot);
            let Some(kind) = graph[value].kind else { return false };
            args.push(value);
            self.state.set_slot(slot, graph.add_parameter(block, kind));
            true
        });
        graph.end_with_jump(self.unit.current, block, &args);
        self.unit.current = block;
        self.headers.insert(header, Header { block, passed, slots: self.state.slots() });
    }

    pub(super) fn go_to(&mut self, block: usize) -> Result<(), Error> {
        if block == self.blocks.count() {
            return Err(unsafe_code("control runs past the last instruction"));
        }
        let start = self.blocks.range(block).start;
        if !self.flow.is_reentered(block) && self.is_shortcut(start, self.state.stack.last().copied()) {
            return self.run(block, start);
        }
        let state = std::mem::take(&mut self.state);
        self.arrive(block, Arrival { block: self.unit.current, state })
    }

    /// Whether a path with `top` on its stack does better to run an instruction alone than to merge first.
    pub(super) fn is_shortcut(&self, at: usize, top: Option<Value>) -> bool {
        self.unit.options.optimize
            && self.state.stack.len() <= MAX_SHORTCUT_STACK
            && match self.code.insns[at] {
                Insn::Return(kind) => kind.is_some(),
                Insn::If(..) => top.is_some_and(|top| self.unit.graph[top].op == Op::Constant),
                _ => false,
            }
    }

    fn arrive(&mut self, block: usize, arrival: Arrival) -> Result<(), Error> {
        let Some(header) = self.headers.get(&block) else {
            self.pending.entry(self.flow.rank(block)).or_default().push(arrival);
            return Ok(());
        };
        arrival.state.expect_slots(header.slots)?;
        let graph = &mut self.unit.graph;
        let pass = |(&slot, &parameter): (&usize, &Value)| {
            let value = arrival.state.slot(slot);
            if graph[value].kind == graph[parameter].kind { value } else { Value::UNDEFINED }
        };
        let args: Values =
            header.passed.iter().zip(&graph.blocks[header.block].parameters).map(pass).collect();
        graph.end_with_jump(arrival.block, header.block, &args);
        Ok(())
    }

    pub(super) fn branch(&mut self, condition: Condition, args: &[Value], to: Label) -> Result<(), Error> {
        let inst = Inst::new(Op::Branch(Test::of_words(condition)), args, &[], None);
        self.fork(inst, &[self.blocks.at(to), self.block + 1])
    }

    pub(super) fn switch(&mut self, key: Value, switch: &Switch) -> Result<(), Error> {
        let cases = switch.cases.iter().filter(|case| case.1 != switch.default);
        let keys: Words = cases.clone().map(|case| Word::Known(case.0)).collect();
        let labels = cases.map(|case| case.1).chain([switch.default]);
        let targets: Vec<usize> = labels.map(|label| self.blocks.at(label)).collect();
        self.fork(Inst::new(Op::Switch, &[key], &keys, None), &targets)
    }

    /// Ends the current block with an instruction that chooses among blocks of stack code.
    fn fork(&mut self, mut inst: Inst, targets: &[usize]) -> Result<(), Error> {
        let mut distinct = SmallVec::<[usize; 2]>::from_slice(targets);
        distinct.sort_unstable();
        distinct.dedup();
        if distinct.len() == 1 {
            return self.go_to(targets[0]);
        }
        if self.unit.options.optimize
            && let Some(successor) = decide(&self.unit.graph, &mut inst)
        {
            return self.go_to(targets[successor]);
        }
        self.emit(inst)?;
        let graph = &mut self.unit.graph;
        let first_edge = graph.blocks.len();
        graph.blocks.resize_with(first_edge + distinct.len(), Default::default);
        let edge = |target: &usize| first_edge + distinct.partition_point(|it| it < target);
        graph.blocks[self.unit.current].successors = targets.iter().map(edge).collect();
        let state = std::mem::take(&mut self.state);
        for (index, &target) in distinct.iter().enumerate() {
            (self.unit.current, self.state) = (first_edge + index, state.clone());
            self.go_to(target)?;
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, result: Option<Value>) -> Result<(), Error> {
        let kind = result.and_then(|value| self.unit.graph[value].kind);
        if kind != Kind::of(return_type(&self.body.descriptor)) {
            return Err(unsafe_code("it returns a value of the wrong type"));
        }
        if let Some(object) = self.receiver.filter(|_| self.body.freezes) {
            let class = self.unit.world.class(&self.body.class).address;
            self.emit(Inst::row(Opcode::Freeze, &[object], &[class], None))?;
        }
        if self.site.position.is_some() {
            self.exits.push((self.unit.current, result));
            return Ok(());
        }
        let opcode = match kind {
            None => Opcode::Return,
            Some(Kind::Wide) => Opcode::Return64,
            Some(_) => Opcode::Return32,
        };
        self.emit(Inst::row(opcode, result.as_slice(), &[], None)).map(drop)
    }

    /// The `Try` for an instruction here that may throw. Making one starts a new block.
    pub(super) fn guard(&mut self) -> Result<Option<BlockId>, Error> {
        if self.blocks.catches(self.block).is_empty() || self.guard.is_some() {
            return Ok(self.guard.or(self.site.guard));
        }
        let guard = self.unit.current;
        let mut selectors = Words::new();
        for index in SmallVec::<[u32; 4]>::from_slice(self.blocks.catches(self.block)) {
            let catch = &self.code.catches[index as usize];
            selectors
                .push(catch.class.as_ref().map_or(Word::Known(0), |it| self.unit.world.class(it).selector));
            let graph = &mut self.unit.graph;
            let landing = graph.add_block();
            graph.blocks[guard].successors.push(landing);
            let caught = graph.append(landing, Inst::new(Op::Caught, &[], &[], Some(Kind::Ref)));
            let state = State { locals: self.state.locals.clone(), stack: vec![caught] };
            self.arrive(self.blocks.at(catch.handler), Arrival { block: landing, state })?;
            if catch.class.is_none() {
                break;
            }
        }
        let graph = &mut self.unit.graph;
        graph.append(guard, Inst::new(Op::Try, &[], &selectors, None));
        self.unit.current = graph.add_block();
        graph.blocks[guard].successors.push(self.unit.current);
        self.guard = Some(guard);
        Ok(self.guard)
    }
}
