//! What the checker finds.

use std::fmt;

/// The conditions on a well-formed execution that a finite trace can break. WF-3 is not one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter)]
pub enum Rule {
    Wf1,
    Wf2,
    Wf4,
    Wf5,
    Wf6,
    Wf7,
    Wf8,
    Wf9,
    Wf10,
    Wf11,
    Wf12,
    Wf13,
    Wf14,
    Wf15,
    Wf16,
    Wf17,
    Wf18,
    Wf19,
    Wf20,
    Wfe1,
    Wfe2,
}

impl Rule {
    /// The paper's name for it, and what has gone wrong when it is broken.
    pub const fn text(self) -> (&'static str, &'static str) {
        match self {
            Rule::Wf1 => ("WF-1", "a read returns a value that no write accounts for"),
            Rule::Wf2 => ("WF-2", "a volatile variable is accessed as a plain one"),
            Rule::Wf4 => ("WF-4", "synchronization order departs from program order"),
            Rule::Wf5 => ("WF-5", "a monitor does not exclude other threads"),
            Rule::Wf6 => ("WF-6", "a thread does not see its own last write"),
            Rule::Wf7 => ("WF-7", "a volatile read misses the last write"),
            Rule::Wf8 => ("WF-8", "a read sees a write that happens-before order has replaced"),
            Rule::Wf9 => ("WF-9", "a thread acts outside its lifetime"),
            Rule::Wf10 => ("WF-10", "a core reads what it has neither fetched nor written"),
            Rule::Wf11 => ("WF-11", "a read uses a copy that was invalidated or replaced"),
            Rule::Wf12 => ("WF-12", "a variable is fetched before it was ever written back"),
            Rule::Wf13 => ("WF-13", "a core writes back what it did not write"),
            Rule::Wf14 => ("WF-14", "a write-back does not carry the core's last write"),
            Rule::Wf15 => ("WF-15", "a core invalidates what it has not cached"),
            Rule::Wf16 => ("WF-16", "a read sees another core's write with no write-back and fetch between"),
            Rule::Wf17 => ("WF-17", "a volatile write is not written back at once"),
            Rule::Wf18 => ("WF-18", "a volatile read has no fetch just before it"),
            Rule::Wf19 => ("WF-19", "an initialization does not come first, at the object's home"),
            Rule::Wf20 => ("WF-20", "two ordered writes are written back in the other order"),
            Rule::Wfe1 => ("WFE-1", "a thread reads a copy that is older than its arrival on the core"),
            Rule::Wfe2 => ("WFE-2", "a thread leaves a core before its writes are written back"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub rule: Rule,
    /// The variable, monitor or thread concerned.
    pub variable: String,
    /// The actions involved, ending with the one that broke the rule.
    pub actions: Vec<String>,
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (name, meaning) = self.rule.text();
        write!(out, "rule {name} is broken on {}: {meaning}", self.variable)?;
        self.actions.iter().try_for_each(|action| write!(out, "\n  {action}"))
    }
}

/// Why a trace cannot be followed further.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Broken(Box<Violation>),
    /// The record with this number, counted from 1, makes no sense.
    Malformed {
        record: u64,
        why: &'static str,
    },
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fault::Broken(violation) => violation.fmt(out),
            Fault::Malformed { record, why } => write!(out, "record {record} of the trace {why}"),
        }
    }
}

impl std::error::Error for Fault {}

/// Two accesses to one variable, at least one a write, that happens-before does not order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Race {
    pub variable: String,
    /// In the order of the trace.
    pub accesses: [String; 2],
}

impl fmt::Display for Race {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "data race on {}\n  {}\n  {}", self.variable, self.accesses[0], self.accesses[1])
    }
}
