//! The values in the locals and on the stack, and how those of several paths merge.

use super::{Unit, unsafe_code};
use crate::Error;
use crate::ir::{BlockId, Graph, Value, Values};
use crate::model::Kind;
use std::rc::Rc;

/// A long or double is in the lower of its two slots.
#[derive(Clone, Default)]
pub struct State {
    /// Shared between paths until one of them stores.
    pub locals: Rc<Vec<Value>>,
    pub stack: Vec<Value>,
}

/// A path that waits for the others, in a block that has no terminator yet.
pub struct Arrival {
    pub block: BlockId,
    pub state: State,
}

impl State {
    pub fn on_entry(graph: &Graph, args: &[Value], locals: usize) -> State {
        let mut passed = State { locals: Rc::default(), stack: Vec::with_capacity(locals + 2) };
        args.iter().for_each(|&arg| passed.push(graph, arg));
        passed.stack.resize(locals, Value::UNDEFINED);
        State { locals: Rc::new(passed.stack), stack: Vec::with_capacity(8) }
    }

    pub fn push(&mut self, graph: &Graph, value: Value) {
        self.stack.push(value);
        if graph[value].kind == Some(Kind::Wide) {
            self.stack.push(Value::UNDEFINED);
        }
    }

    /// `kinds` and the result are listed from the deepest.
    pub fn pop(&mut self, graph: &Graph, kinds: &[Kind]) -> Result<Values, Error> {
        let words: usize = kinds.iter().map(|kind| kind.words()).sum();
        let base = self.stack.len().checked_sub(words).ok_or_else(|| unsafe_code("the stack underflows"))?;
        let (mut slot, mut values) = (base, Values::new());
        for &kind in kinds {
            values.push(of_kind(graph, self.stack[slot], kind)?);
            slot += kind.words();
        }
        self.stack.truncate(base);
        Ok(values)
    }

    pub fn load(&self, graph: &Graph, local: u16, kind: Kind) -> Result<Value, Error> {
        of_kind(graph, self.locals[usize::from(local)], kind)
    }

    pub fn store(&mut self, local: u16, kind: Kind, value: Value) {
        let slots = &mut Rc::make_mut(&mut self.locals)[usize::from(local)..][..kind.words()];
        slots.copy_from_slice(&[value, Value::UNDEFINED][..kind.words()]);
    }

    /// Slots number the locals, then the stack.
    pub fn slots(&self) -> usize {
        self.locals.len() + self.stack.len()
    }

    pub fn slot(&self, slot: usize) -> Value {
        *self.locals.get(slot).unwrap_or_else(|| &self.stack[slot - self.locals.len()])
    }

    pub fn set_slot(&mut self, slot: usize, value: Value) {
        match slot.checked_sub(self.locals.len()) {
            Some(depth) => self.stack[depth] = value,
            None => Rc::make_mut(&mut self.locals)[slot] = value,
        }
    }

    pub fn expect_slots(&self, slots: usize) -> Result<(), Error> {
        if self.slots() == slots {
            Ok(())
        } else {
            Err(unsafe_code("paths meet with stacks of different depths"))
        }
    }
}

fn of_kind(graph: &Graph, value: Value, kind: Kind) -> Result<Value, Error> {
    if graph[value].kind == Some(kind) {
        Ok(value)
    } else {
        Err(unsafe_code("an operand is unset or of the wrong type"))
    }
}

impl Unit<'_> {
    /// Continues where at least one path arrives, with a parameter for each slot in which they differ.
    pub fn merge(&mut self, mut arrivals: Vec<Arrival>) -> Result<State, Error> {
        if arrivals.len() == 1 {
            let only = arrivals.remove(0);
            self.current = only.block;
            return Ok(only.state);
        }
        self.current = self.graph.add_block();
        let mut merged = arrivals[0].state.clone();
        arrivals.iter().try_for_each(|arrival| arrival.state.expect_slots(merged.slots()))?;
        let same_locals = arrivals.iter().all(|arrival| Rc::ptr_eq(&arrival.state.locals, &merged.locals));
        let mut passed = Vec::new();
        for slot in if same_locals { merged.locals.len() } else { 0 }..merged.slots() {
            let first = merged.slot(slot);
            let mut values = arrivals.iter().map(|arrival| arrival.state.slot(slot));
            if values.clone().all(|value| value == first) {
                continue;
            }
            match self.graph[first].kind.filter(|&kind| values.all(|it| self.graph[it].kind == Some(kind))) {
                Some(kind) => {
                    merged.set_slot(slot, self.graph.add_parameter(self.current, kind));
                    passed.push(slot);
                }
                None => merged.set_slot(slot, Value::UNDEFINED),
            }
        }
        for Arrival { block, state } in arrivals {
            let args: Values = passed.iter().map(|&slot| state.slot(slot)).collect();
            self.graph.end_with_jump(block, self.current, &args);
        }
        Ok(merged)
    }
}
