//! The rules about single variables: what each core's copy holds, and what a read may therefore see.
//!
//! Time is the number of a record. A fetch copies nothing here: it notes its time, and the copy's value is
//! whatever the variable's [`History`] had at home then.

mod copies;
mod history;
mod writes;

pub use copies::{Copies, Invalidations};
pub use history::History;
pub use writes::Version;

use crate::order::{Stamp, Thread};
use crate::report::Rule;

/// A broken rule, and the earlier actions that help to explain it.
pub struct Breach {
    pub rule: Rule,
    pub evidence: Vec<Evidence>,
}

pub enum Evidence {
    /// A write or an initialization.
    Written(Version),
    /// Something that a thread did.
    Done(&'static str, Stamp),
    /// Something that the acting core did, and when.
    Earlier(&'static str, u64),
}

impl Breach {
    #[cold]
    pub fn new(rule: Rule, evidence: impl IntoIterator<Item = Evidence>) -> Box<Breach> {
        Box::new(Breach { rule, evidence: evidence.into_iter().collect() })
    }
}

pub type Checked<T = ()> = Result<T, Box<Breach>>;

/// Who acts, and when.
pub struct Actor<'a> {
    pub now: u64,
    pub core: u16,
    pub at_home: bool,
    /// `None` if the VM acts for itself.
    pub thread: Option<&'a Thread>,
    pub place: u32,
    pub invalidations: &'a Invalidations,
}
