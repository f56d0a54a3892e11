//! The ways in which a run goes wrong.

use super::journal::What;
use super::memory::Mark;
use super::{Ending, Run};
use crate::schedule::Id;
use rookery_abi::message::Variable;
use rookery_abi::object::Ref;
use rookery_jdmm::Race;
use std::fmt;

/// How much work a thread gets in which to print its exception.
const LAST_WORDS: u64 = 2_000_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Uncaught {
        class: String,
        message: Option<String>,
        thread: String,
    },
    Status(u8),
    Deadlock,
    /// While other threads go on.
    LockCycle,
    EndlessSpin,
    Race(Race),
}

/// What says nothing against the program, but ends the hunt.
#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    OutOfMemory {
        heap_bytes: u32,
    },
    /// The message of the exception.
    Unsupported(String),
}

impl Failure {
    /// Whether it seems to be the same bug.
    pub(crate) fn resembles(&self, other: &Failure) -> bool {
        match (self, other) {
            (Failure::Uncaught { class, .. }, Failure::Uncaught { class: other, .. }) => class == other,
            (Failure::Race(race), Failure::Race(other)) => race.variable == other.variable,
            _ => self == other,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Uncaught { class, message, thread } => {
                write!(out, "uncaught {class} in thread {thread:?}")?;
                message
                    .iter()
                    .try_for_each(|message| write!(out, ": {}", message.replace(char::is_control, " ")))
            }
            Failure::Status(status) => write!(out, "the program exits with status {status}"),
            Failure::Deadlock => write!(out, "deadlock: no thread can ever run again"),
            Failure::LockCycle => write!(out, "deadlock: some threads wait for each other's monitors"),
            Failure::EndlessSpin => {
                write!(out, "deadlock: the threads that can run spin on what none will change")
            }
            Failure::Race(race) => race.fmt(out),
        }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Trouble::OutOfMemory { heap_bytes } => write!(
                out,
                "the program needs more than the one heap of {} MiB that a hunt has for all threads; give it less data",
                heap_bytes >> 20
            ),
            Trouble::Unsupported(message) => write!(out, "the program cannot be hunted: {message}"),
        }
    }
}

impl std::error::Error for Trouble {}

impl Run<'_> {
    pub(super) fn out_of_memory(&self) -> Ending {
        Ending::Trouble(Trouble::OutOfMemory { heap_bytes: self.vm.heap_bytes() })
    }

    pub(super) fn fail_uncaught(&mut self, id: Id) {
        if self.has_ended() {
            return;
        }
        let (thrown, site) = self.vm.thrown;
        let (class, message) = (self.class_name(thrown), self.message_of(thrown));
        let causes = std::iter::successors(Some(thrown), |&it| {
            Some(Ref(self.vm.field(it, "cause"))).filter(|it| !it.is_null())
        });
        let ending =
            causes.take(8).collect::<Vec<_>>().into_iter().find_map(|cause| self.trouble_behind(cause));
        if self.journal.is_some() {
            let spot = self.sites.spot(site);
            self.note_at(id, spot, What::Dies(class.clone()));
        }
        let failure = Failure::Uncaught { class, message, thread: self.name_of(id) };
        self.finish(ending.unwrap_or(Ending::Failed(failure)));
        self.world.dying = Some(id);
    }

    fn message_of(&mut self, thrown: Ref) -> Option<String> {
        let message = Ref(self.vm.field(thrown, "detailMessage"));
        self.string(message)
    }

    fn trouble_behind(&mut self, thrown: Ref) -> Option<Ending> {
        let message = self.message_of(thrown)?;
        match self.class_name(thrown).as_str() {
            "java.lang.OutOfMemoryError"
                if ["Java heap space", "unable to create "].iter().any(|it| message.starts_with(it)) =>
            {
                Some(self.out_of_memory())
            }
            "java.lang.UnsupportedOperationException"
                if message.contains("Rookery") || message.contains("--keep") =>
            {
                Some(Ending::Trouble(Trouble::Unsupported(message)))
            }
            _ => None,
        }
    }

    /// Lets a thread that an exception has ended print it, and whichever has a monitor that it needs get out of its way.
    pub fn hear_last_words(&mut self) {
        let (journal, limit) = (self.journal.take(), self.world.work + LAST_WORDS);
        self.guarded(|run| {
            while let Some(dying) = run.world.dying.filter(|_| run.world.work < limit) {
                let id = run.world.obstacle(dying).map_or(dying, |(_, owner)| owner);
                if !run.can_run(id) {
                    break;
                }
                run.world.dying = Some(id);
                run.step(id, &mut |_| 0);
                run.world.dying = run.world.dying.map(|_| dying);
                run.world.work += 1;
            }
        });
        self.journal = journal;
    }

    pub(super) fn note_race(&mut self, variable: Variable, marks: [Mark; 2]) {
        let Some(variable) = self.name_unless_known(variable, marks) else {
            let plain = marks.iter().filter(|mark| !mark.is_atomic && !self.racy.contains(&mark.code));
            return self.newly_racy.extend(plain.map(|mark| mark.code));
        };
        let accesses = marks.map(|mark| {
            let manner = if mark.is_atomic { "volatile " } else { "" };
            let (action, thread) = (if mark.writes { "write" } else { "read" }, self.name_of(mark.thread));
            format!("{manner}{action} by thread {thread:?} at {}", self.sites.place(mark.place).text)
        });
        self.finish(Ending::Failed(Failure::Race(Race { variable, accesses })));
    }

    fn name_unless_known(&mut self, variable: Variable, marks: [Mark; 2]) -> Option<String> {
        let (subject, places) = (self.vm.subject(variable.object), marks.map(|mark| mark.place));
        let judged = (places, subject.class, variable.offset);
        if self.sites.known_races.contains(&judged) {
            return None;
        }
        let name = self.describe_variable(variable);
        if self.quarry.known_races.covers(&name, places.map(|place| self.sites.place(place))) {
            self.sites.known_races.insert(judged);
            return None;
        }
        Some(name)
    }
}
