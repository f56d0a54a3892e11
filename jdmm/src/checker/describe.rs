//! Putting records, violations and races into words.

use super::{Checker, STUCK_AFTER};
use crate::block::little_endian;
use crate::order::Stamp;
use crate::places::Standing;
use crate::races::Kind;
use crate::report::{Race, Violation};
use crate::rules::{Breach, Evidence, Version};
use crate::symbols::{read_string, read_word};
use rookery_abi::object::Ref;
use rookery_abi::trace::{Action, Record};
use std::fmt::Write;
use std::rc::Rc;

const THREAD_FIELDS: &str = "java.lang.Thread.";

impl Checker<'_> {
    /// Says which thread seems to wait for ever on an outdated copy, if one does.
    pub fn stuck(&self) -> Option<String> {
        let (variable, stamp) = self.stuck.as_ref()?;
        Some(self.done(&format!("{STUCK_AFTER} reads of an outdated {variable}"), stamp))
    }

    /// One line about the record that [`Checker::feed`] is about to be given.
    pub fn describe(&mut self, bytes: &[u8]) -> String {
        match Record::parse(bytes) {
            Some(record) => self.sentence(&record, self.now + 1),
            None => format!("#{} is malformed", self.now + 1),
        }
    }

    fn sentence(&mut self, record: &Record, number: u64) -> String {
        let Record { action, head, data } = *record;
        let subject = self.subject(record, None);
        let meant = thread_action(record, &subject).unwrap_or(action);
        let mut text = format!("#{number} core {}: {}", head.core, <&str>::from(meant));
        if meant != action {
            let _ = write!(text, " by {}", <&str>::from(action));
        }
        if !subject.is_empty() {
            let _ = write!(text, " {subject}");
        }
        let _ = match data.len() {
            0 if action == Action::Migrate => write!(text, " to core {}", head.detail),
            0 if action == Action::Begin => write!(text, " a trace of version {}", head.detail),
            0 => Ok(()),
            1..=8 => write!(text, " = {}", show(little_endian(data))),
            length => write!(text, ", {length} bytes"),
        };
        let by_ticket = matches!(action, Action::VolatileRead | Action::VolatileWrite);
        let thread =
            if by_ticket { self.tickets.get(&head.thread).copied().unwrap_or(0) } else { head.thread };
        if thread != 0 {
            let known = self.order.threads.get(&thread);
            let own = self.places.find(head.site, self.symbols).0;
            let place =
                known.and_then(|thread| thread.awaits).filter(|_| by_ticket).map_or(own, |awaited| awaited.0);
            let name =
                known.map_or_else(|| self.thread_name(Ref(thread)), |thread| thread.identity.name.clone());
            let _ = write!(text, " {}", self.by(&name, place));
        }
        text
    }

    /// The variable, monitor or thread that a record is about.
    fn subject(&self, Record { action, head, .. }: &Record, variable: Option<(Ref, u32)>) -> String {
        let object = Ref(head.object);
        let class = || match (self.heap.objects.get(&object), self.symbols.class_of(object)) {
            (Some(known), _) => known.layout.name.clone(),
            (_, Some(class)) => self.symbols.layout(class, false).name,
            _ => "an object".into(),
        };
        let named = |(object, offset)| Some(self.heap.objects.get(&object)?.variable(offset));
        if let Some(name) = variable.and_then(named) {
            return name;
        }
        match action {
            Action::Begin | Action::Start | Action::Finish | Action::Migrate => String::new(),
            Action::Peek | Action::InvalidateAll => String::new(),
            Action::Lock | Action::Unlock => format!("the monitor of {}@{:x}", class(), object.0),
            Action::Share | Action::ShareStatics => {
                format!("{}@{:x}", self.symbols.layout(head.detail, false).name, object.0)
            }
            Action::ClassSeen | Action::Leaf => class(),
            Action::Spawn | Action::Join | Action::Interrupt | Action::InterruptSeen => {
                format!("thread {}", self.thread_name(object))
            }
            _ => {
                let first = self.heap.overlapping(object, head.offset..head.offset + head.bytes).last();
                let offset = u64::from(object.offset()) + u64::from(head.offset);
                let address = || format!("offset {offset:#x} of core {}", object.home());
                first.and_then(|(object, range)| named((object, range.start))).unwrap_or_else(address)
            }
        }
    }

    /// A thread's name in quotes, read from the checker's own picture of the heap.
    pub(super) fn thread_name(&self, thread: Ref) -> String {
        let byte = |object: Ref, offset| match self.heap.objects.get(&object) {
            Some(known) => known.byte(offset),
            None => self.symbols.byte(object, offset),
        };
        let field = |name: &str| {
            let fields = &self.heap.objects.get(&thread)?.layout.fields;
            let field = fields.iter().find(|field| field.name.strip_prefix(THREAD_FIELDS) == Some(name))?;
            read_word(thread, field.offset, &byte)
        };
        let name = field("name").and_then(|name| match name {
            0 => Some(format!("Thread-{}", field("number")?)),
            given => read_string(Ref(given), &byte),
        });
        name.map_or_else(|| format!("@{:x}", thread.0), |name| format!("{name:?}"))
    }

    fn by(&self, thread: &str, place: u32) -> String {
        match self.places.get(place).text.as_str() {
            "" => format!("by thread {thread}"),
            place => format!("by thread {thread} at {place}"),
        }
    }

    fn done(&self, what: &str, stamp: &Stamp) -> String {
        format!("{what} {}", self.by(&stamp.thread.name, stamp.place))
    }

    pub(super) fn violation(
        &mut self,
        record: &Record,
        breach: Breach,
        variable: Option<(Ref, u32)>,
    ) -> Violation {
        let explain = |evidence: &Evidence| match evidence {
            Evidence::Written(Version { stamp: None, value, .. }) => {
                format!("initial value {}", show(*value))
            }
            Evidence::Written(Version { stamp: Some(stamp), value, landed_at }) => {
                let write = self.done(&format!("write of {}", show(*value)), stamp);
                match landed_at {
                    0 => format!("{write}, not written back"),
                    _ => format!("{write}, home since #{landed_at}"),
                }
            }
            Evidence::Done(what, stamp) => self.done(what, stamp),
            Evidence::Earlier(what, number) => format!("#{number}: {what}"),
        };
        let mut actions: Vec<String> = breach.evidence.iter().map(explain).collect();
        actions.push(self.sentence(record, self.now));
        let mut variable = self.subject(record, variable);
        if variable.is_empty() {
            variable = format!("thread {}", self.thread_name(Ref(record.head.thread)));
        }
        Violation { rule: breach.rule, variable, actions }
    }

    pub(super) fn note_race(&mut self, object: Ref, offset: u32, accesses: [(Kind, Stamp); 2]) {
        let Some(object) = self.heap.objects.get(&object) else { return };
        let is_array = object.layout.element_bytes.is_some();
        let places = [accesses[0].1.place, accesses[1].1.place];
        if !self.judged.insert((places, Rc::as_ptr(&object.layout), if is_array { 0 } else { offset })) {
            return;
        }
        let places = places.map(|place| self.places.get(place));
        let mut lines = places.map(|place| place.line);
        lines.sort_unstable();
        // One misuse of a collection races on many of its fields, and one loop on many elements.
        let variable = object.variable(offset);
        if self.known.covers(&variable, places) {
            self.has_known_race = true;
            return;
        }
        let subject = match is_array {
            _ if places.iter().all(|place| place.standing == Standing::OnBehalf) => String::new(),
            true => object.layout.name.clone(),
            false => variable.clone(),
        };
        if self.reported.insert((lines, subject)) {
            let accesses = accesses.map(|(kind, stamp)| self.done(kind.name(), &stamp));
            self.races.push(Race { variable, accesses });
        }
    }
}

/// The runtime joins and interrupts threads through two volatile fields. This names the accesses that do.
fn thread_action(record: &Record, variable: &str) -> Option<Action> {
    const ENDED: u64 = 2;
    match (record.action, variable.strip_prefix(THREAD_FIELDS)?, little_endian(record.data)) {
        (Action::VolatileRead, "phase", ENDED) => Some(Action::Join),
        (Action::VolatileWrite, "interrupted", 1) => Some(Action::Interrupt),
        (Action::VolatileRead, "interrupted", 1) => Some(Action::InterruptSeen),
        _ => None,
    }
}

/// Small numbers in decimal; references and the bits of floats in hexadecimal.
fn show(value: u64) -> String {
    if value < 1 << 24 { value.to_string() } else { format!("{value:#x}") }
}
