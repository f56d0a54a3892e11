//! The run-time syntax: the heap, each core's cache and write buffer, and the threads.

use super::syntax::{Expr, Program, Reference, Value};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A field of an object: `r.f`, with the field's index in its class.
pub type Variable = (Reference, usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Life {
    Spawned,
    Started,
    Interrupted,
    Finished,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    pub class: usize,
    pub fields: Vec<Value>,
    /// For each field, the thread that holds its synthetic lock `r.f.l`.
    pub field_locks: Vec<Option<Reference>>,
    /// The monitor's owner and how often it has entered.
    pub monitor: Option<(Reference, u32)>,
    /// Set once `start()` has been called on it.
    pub life: Option<Life>,
}

impl Object {
    pub fn new(program: &Program, class: usize) -> Rc<Object> {
        let fields: Vec<Value> = program.classes[class].fields.iter().map(|field| field.default).collect();
        Rc::new(Object { class, field_locks: vec![None; fields.len()], fields, monitor: None, life: None })
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Core {
    pub cache: BTreeMap<Reference, Vec<Value>>,
    pub buffer: BTreeMap<Variable, Value>,
}

impl Core {
    pub fn can_release(&self) -> bool {
        self.buffer.is_empty()
    }

    pub fn can_acquire(&self) -> bool {
        self.buffer.is_empty() && self.cache.is_empty()
    }
}

/// `c<r, e>`, or `c<r, start>` while `body` is `None`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thread {
    pub core: usize,
    pub body: Option<Expr>,
}

/// A global configuration. Its parts are shared between states until they change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub heap: Vec<Rc<Object>>,
    pub cores: Vec<Rc<Core>>,
    pub threads: BTreeMap<Reference, Thread>,
}

impl State {
    pub fn object_mut(&mut self, object: Reference) -> &mut Object {
        Rc::make_mut(&mut self.heap[object])
    }

    /// The core that a thread is on.
    pub fn core_of(&self, thread: Reference) -> &Core {
        &self.cores[self.threads[&thread].core]
    }

    pub fn core_of_mut(&mut self, thread: Reference) -> &mut Core {
        Rc::make_mut(&mut self.cores[self.threads[&thread].core])
    }

    pub fn running(&self) -> impl Iterator<Item = Reference> {
        self.threads.keys().copied().filter(|&thread| self.heap[thread].life != Some(Life::Finished))
    }
}

/// What a step does that the memory model has a word for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Initialize(Reference),
    Read(Variable, Value),
    Write(Variable, Value),
    VolatileRead(Variable, Value),
    VolatileWrite(Variable, Value),
    Fetch(Reference),
    WriteBack(Variable, Value),
    Invalidate(Reference),
    Lock(Reference),
    Unlock(Reference),
    Spawn(Reference),
    Start,
    Finish,
    Join(Reference),
    Interrupt(Reference),
    InterruptSeen(Reference),
    Migrate { to: usize },
}

/// An action, and who performed it.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub core: usize,
    pub thread: Reference,
    pub action: Action,
}
