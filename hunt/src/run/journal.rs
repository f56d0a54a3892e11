//! What threads have done, in words, for the one run that is shown.

use super::Run;
use super::footprint::Key;
use super::sites::{Purpose, Spot};
use super::timeline::Timeline;
use super::world::Cause;
use crate::schedule::Id;
use rookery_abi::message::Variable;
use rookery_abi::object::{Ref, statics};
use rookery_jdmm::places::{Place, Standing};
use rookery_jdmm::symbols::Frame;
use std::collections::VecDeque;
use std::time::Duration;

/// The last so many are kept.
const MOST_ENTRIES: usize = 100_000;

pub enum What {
    Accesses {
        variable: Variable,
        read: Option<u64>,
        written: Option<u64>,
        is_stale: bool,
    },
    Locks(Ref),
    Unlocks(Ref),
    Blocks(Cause),
    Notifies(Ref, Vec<Id>),
    Starts(Id),
    TimesOut(Duration),
    WakesSpuriously,
    Dies(String),
    /// Something else in the library.
    Calls,
}

#[derive(Clone)]
pub struct Entry {
    pub thread: Id,
    /// `Main.java:7`, or empty.
    pub line: String,
    pub text: String,
    pub topic: Topic,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Topic {
    /// The story makes no sense without it.
    Vital,
    /// A link is a reference that is not null.
    Access {
        key: Key,
        writes: bool,
        is_link: bool,
    },
    Start(Id),
    Other,
}

#[derive(Default)]
pub struct Journal {
    names: Vec<String>,
    pub entries: VecDeque<Entry>,
    pub timeline: Timeline,
}

impl Journal {
    pub fn name(&self, id: Id) -> &str {
        self.names.get(id as usize).map_or("", |name| name)
    }
}

/// As in `ReentrantLock.lock`.
fn short(frame: &Frame) -> String {
    let class = frame.class.rsplit(['.', '$']).next().unwrap_or_default();
    if frame.method == "<init>" { format!("new {class}") } else { format!("{class}.{}", frame.method) }
}

/// Empty unless a reader would call the place the program's own.
fn line_of(place: &Place) -> String {
    const TEST_MACHINERY: [&str; 4] = ["org.junit.", "junit.", "org.opentest4j.", "RookeryTestDriver"];
    let is_own = |user: &&Frame| {
        user.flags.is_empty()
            && !TEST_MACHINERY.iter().any(|name| user.class.starts_with(name) || user.file.starts_with(name))
    };
    match place.user.as_ref().filter(is_own) {
        Some(user) if user.line < 0 => short(user),
        Some(user) => format!("{}:{}", user.file, user.line),
        None => String::new(),
    }
}

impl Run<'_> {
    /// Notes what a thread does at the place of its step.
    #[inline]
    pub(super) fn note(&mut self, id: Id, what: What) {
        if self.journal.is_some() {
            self.note_at(id, self.world[id].spot, what);
        }
    }

    /// Notes what the running thread does where it is.
    #[inline]
    pub(super) fn note_here(&mut self, id: Id, what: What) {
        if self.journal.is_some() {
            let spot = self.sites.spot(self.vm.site());
            self.note_at(id, spot, what);
        }
    }

    /// The running thread is new, or has got its name.
    pub(super) fn note_start(&mut self, parent: Option<Id>, id: Id) {
        if self.journal.is_some() {
            self.note_name(id);
            parent.into_iter().for_each(|parent| self.note(parent, What::Starts(id)));
        }
    }

    pub(super) fn note_name(&mut self, id: Id) {
        let name = self.name_of(id);
        self.vm.report_name();
        if let Some(Journal { names, .. }) = &mut self.journal {
            names.resize(names.len().max(id as usize + 1), String::new());
            names[id as usize] = name;
        }
    }

    #[cold]
    pub(super) fn note_at(&mut self, id: Id, spot: Spot, what: What) {
        if self.threads() == 1 && matches!(what, What::Accesses { .. } | What::Locks(_) | What::Unlocks(_)) {
            return;
        }
        let place = self.sites.place(spot.place);
        let line = line_of(place);
        let (callee, is_atomic_class) = match &place.callee {
            Some(callee) => (short(callee), callee.class.starts_with("java.util.concurrent.atomic.Atomic")),
            None => (String::new(), false),
        };
        let is_own = spot.standing == Standing::User;
        let mut topic = Topic::Other;
        let text = match what {
            What::Dies(class) => {
                topic = Topic::Vital;
                format!("dies of {class}")
            }
            What::TimesOut(time) => {
                topic = Topic::Vital;
                format!("wakes after its {time:?}, though other threads could still run")
            }
            What::WakesSpuriously => {
                topic = Topic::Vital;
                format!("returns from {callee} spuriously")
            }
            _ if line.is_empty() => return,
            What::Starts(child) => {
                topic = Topic::Start(child);
                format!("starts {:?}", self.name_of(child))
            }
            _ if matches!(spot.purpose, Purpose::Starting | Purpose::Census) => return,
            What::Accesses { variable, read, written, .. }
                if variable.offset == statics::STATUS && self.vm.subject(variable.object).is_statics =>
            {
                let class = self.class_name(variable.object);
                let is_librarys =
                    ["java.", "jdk.", "sun.", "rookery."].iter().any(|it| class.starts_with(it));
                if is_librarys || read != Some(statics::FRESH.into()) || written.is_none() {
                    return;
                }
                format!("begins to initialise {class}")
            }
            What::Accesses { variable, read, written, is_stale }
                if spot.standing.is_users_atomic() || is_atomic_class =>
            {
                let is_link =
                    read.is_some_and(|it| it != 0) && matches!(self.descriptor(variable), Some('L' | '['));
                topic = if is_stale {
                    Topic::Vital
                } else {
                    Topic::Access { key: Key::variable(variable), writes: written.is_some(), is_link }
                };
                let name = self.describe_variable(variable);
                let name = if name.starts_with("java.") {
                    name.splitn(name.matches('.').count(), '.').last().unwrap_or_default()
                } else {
                    &name
                };
                let via = if callee.is_empty() || callee.starts_with("Unsafe") {
                    String::new()
                } else {
                    format!(", in {callee}")
                };
                match [read, written].map(|value| value.map(|value| self.describe_value(variable, value))) {
                    [Some(old), Some(new)] => format!("changes {name} from {old} to {new}{via}"),
                    [Some(value), _] if is_stale => format!("reads {name} = {value}, which is stale{via}"),
                    [Some(value), _] => format!("reads {name} = {value}{via}"),
                    [_, value] => format!("writes {name} = {}{via}", value.unwrap_or_default()),
                }
            }
            What::Locks(object) if is_own => format!("locks {}", self.describe_object(object)),
            What::Unlocks(object) if is_own => format!("unlocks {}", self.describe_object(object)),
            What::Blocks(Cause::Wait(object)) if spot.purpose == Purpose::Waiting => {
                format!("waits on {}", self.describe_object(object))
            }
            What::Blocks(Cause::Sleep) => "sleeps".into(),
            What::Blocks(_) if callee.is_empty() => "waits for another thread to initialise a class".into(),
            What::Blocks(_) => {
                let call = format!("calls {callee}");
                self.journal
                    .iter_mut()
                    .for_each(|it| _ = it.entries.pop_back_if(|last| last.thread == id && last.text == call));
                format!("blocks in {callee}")
            }
            What::Notifies(object, woken) if callee.starts_with("Object.") => {
                let names: Vec<_> = woken.into_iter().map(|id| format!("{:?}", self.name_of(id))).collect();
                let names = if names.is_empty() { "nobody".into() } else { names.join(", ") };
                format!("notifies {}, which wakes {names}", self.describe_object(object))
            }
            _ if callee.is_empty() => return,
            _ => format!("calls {callee}"),
        };
        self.add_entry(Entry { thread: id, line, text, topic });
    }

    fn add_entry(&mut self, entry: Entry) {
        let Some(Journal { entries, .. }) = &mut self.journal else { return };
        if entries.back().is_some_and(|last| {
            (last.thread, &last.line, &last.text) == (entry.thread, &entry.line, &entry.text)
        }) {
            return;
        }
        if entries.len() == MOST_ENTRIES {
            entries.pop_front();
        }
        entries.push_back(entry);
    }

    /// Adds the monitors that threads still want, at a deadlock.
    pub fn note_entrants(&mut self) {
        for id in self.world.live.clone() {
            if let Some((monitor, owner)) = self.world.obstacle(id) {
                let line = line_of(self.sites.place(self.world[id].spot.place));
                let text = format!(
                    "cannot lock {}, which {:?} holds",
                    self.describe_object(monitor),
                    self.name_of(owner)
                );
                self.add_entry(Entry { thread: id, line, text, topic: Topic::Vital });
            }
        }
    }
}
