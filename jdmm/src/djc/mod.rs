//! Distributed Java Calculus (DJC), the paper's model of a JVM with software caches, made executable.
//!
//! [`parse`] reads a [`Program`]; [`Machine`] applies the [`Rule`]s to a [`State`]; [`explore`] lists every
//! outcome and has the checker read the traces that lead there.

mod explore;
mod global;
mod local;
mod parse;
mod records;
mod reduce;
mod state;
mod syntax;

pub use explore::{Exploration, Failure, Outcome, Search, explore, walk};
pub use global::{Machine, Step};
pub use parse::parse;
pub use state::State;
pub use syntax::{Program, Value};

/// The rules of the operational semantics, under the paper's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::EnumIter)]
pub enum Rule {
    CtxStep,
    IfTrue,
    IfFalse,
    Let,
    Call,
    Field,
    FieldDirty,
    Assign,
    New,
    /// Not in the paper, which has numbers but nothing to do with them: `+` and `==`.
    Operator,

    Fetch,
    WriteBack,
    Invalidate,
    Start,
    Finish,

    VolatileReadL,
    VolatileRead,
    VolatileWriteL,
    VolatileWrite,
    MonitorEnter,
    NestedMonitorEnter,
    MonitorExit,
    NestedMonitorExit,
    Join,
    Interrupt,
    InterruptedT,
    InterruptedF,

    Lift,
    Spawn,
    Migrate,
    Blocked,
    ParG,
}
