//! The trace of a DJC execution, in the records that the firmware makes.
//!
//! DJC's heap is on no core, so every object is given a home on which no thread runs.

use super::state::{Action, Event, State, Variable};
use super::syntax::{Program, Reference, Value};
use crate::symbols::{Field, Layout, Symbols};
use crate::{Checker, Fault};
use rookery_abi::config::MAX_CORES;
use rookery_abi::object::{FIELDS, Ref};
use rookery_abi::trace::{self, Head};

pub const HOME: u32 = MAX_CORES - 1;
/// The room given to each object. Offset 0 stands for its interrupt flag.
const OBJECT_BYTES: u32 = 4096;
pub const MAX_FIELDS: usize = (OBJECT_BYTES / 8 - 1) as usize;
pub const MAX_OBJECTS: usize = 256;

impl Symbols for Program {
    fn layout(&self, class: u32, _statics: bool) -> Layout {
        let class = &self.classes[class as usize];
        let name = self.names[class.name].clone();
        let fields = class.fields.iter().enumerate().map(|(index, field)| Field {
            name: format!("{name}.{}", self.names[field.name]),
            offset: offset(index),
            volatile: field.volatile,
        });
        Layout { fields: fields.collect(), name, element_bytes: None }
    }
}

fn reference(object: Reference) -> Ref {
    Ref::heap(HOME, (object as u32 + 1) * OBJECT_BYTES)
}

fn offset(field: usize) -> u32 {
    FIELDS + 8 * field as u32
}

fn bits(value: Value) -> [u8; 8] {
    let (kind, payload) = match value {
        Value::Nat(number) => (0, number),
        Value::Bool(truth) => (1, truth.into()),
        Value::Unit => (2, 0),
        Value::Ref(object) => (3, object as u32),
    };
    (kind << 32 | u64::from(payload)).to_le_bytes()
}

/// Has the checker read the events that led to `last`.
pub fn check(program: &Program, events: &[Event], last: &State) -> Result<(), Fault> {
    let mut writer = Writer { program, last, checker: Checker::new(program), verdict: Ok(()) };
    writer.say(Head::new(trace::Action::Begin, HOME).with(trace::VERSION));
    (0..program.objects.len()).for_each(|object| writer.initialize(object));
    events.iter().for_each(|&event| writer.event(event));
    writer.verdict
}

struct Writer<'a> {
    program: &'a Program,
    last: &'a State,
    checker: Checker<'a>,
    verdict: Result<(), Fault>,
}

impl Writer<'_> {
    fn event(&mut self, Event { core, thread, action }: Event) {
        use trace::Action as Traced;
        let head = |action| Head::new(action, core as u32).by(reference(thread));
        let whole = |action, object| {
            head(action).on(reference(object), 0, offset(self.last.heap[object].fields.len()))
        };
        let field = |action, (object, field): Variable| head(action).on(reference(object), offset(field), 8);
        match action {
            Action::Initialize(object) => self.initialize(object),
            Action::Read(variable, value) => self.say_value(field(Traced::Read, variable), value),
            Action::Write(variable, value) => self.say_value(field(Traced::Write, variable), value),
            Action::WriteBack(variable, value) => self.say_value(field(Traced::WriteBack, variable), value),
            // A volatile access goes straight to the heap, which the model counts as these steps in one.
            Action::VolatileRead(variable, value) => {
                self.say(field(Traced::Request, variable).with(reference(thread).0));
                self.say(field(Traced::Fetch, variable));
                self.say_value(field(Traced::VolatileRead, variable), value);
                self.say(field(Traced::Invalidate, variable));
            }
            Action::VolatileWrite(variable, value) => {
                self.say(field(Traced::Request, variable).with(reference(thread).0));
                self.say_value(field(Traced::VolatileWrite, variable), value);
                self.say_value(field(Traced::WriteBack, variable), value);
            }
            Action::Fetch(object) => self.say(whole(Traced::Fetch, object)),
            Action::Invalidate(object) => self.say(whole(Traced::Invalidate, object)),
            Action::Lock(object) => self.say(whole(Traced::Lock, object)),
            Action::Unlock(object) => self.say(whole(Traced::Unlock, object)),
            Action::Spawn(other) => self.say(whole(Traced::Spawn, other)),
            Action::Join(other) => self.say(whole(Traced::Join, other)),
            Action::Interrupt(other) => self.say(whole(Traced::Interrupt, other)),
            Action::InterruptSeen(other) => self.say(whole(Traced::InterruptSeen, other)),
            Action::Start => self.say(head(Traced::Start).with(if thread == self.program.main {
                trace::BY_THE_VM
            } else {
                0
            })),
            Action::Finish => self.say(head(Traced::Finish)),
            Action::Migrate { to } => self.say(head(Traced::Migrate).with(to as u32)),
        }
    }

    fn initialize(&mut self, object: Reference) {
        let class = self.last.heap[object].class;
        let fields = &self.program.classes[class].fields;
        let at_home = |action, offset, bytes| Head::new(action, HOME).on(reference(object), offset, bytes);
        self.say(at_home(trace::Action::Share, 0, offset(fields.len())).with(class as u32));
        for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.default != Value::Nat(0)) {
            self.say_value(at_home(trace::Action::Contents, offset(index), 8), field.default);
        }
    }

    fn say(&mut self, head: Head) {
        head.emit(|record| self.feed(record));
    }

    fn say_value(&mut self, head: Head, value: Value) {
        head.emit_data(&bits(value), |record| self.feed(record));
    }

    fn feed(&mut self, record: &[u8]) {
        if self.verdict.is_ok() {
            self.verdict = self.checker.feed(record);
        }
    }
}
