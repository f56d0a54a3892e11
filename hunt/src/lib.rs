//! The search for a schedule under which a program fails. Internal to Rookery; `docs/hunt.md` explains it.
//!
//! Each module uses only those before it.

mod schedule;

mod quarry;

mod outside;

mod run;

mod follow;

mod search;

mod story;

pub use follow::{Shown, show};
pub use quarry::{Input, Quarry};
pub use run::{Failure, Trouble};
pub use schedule::{Schedule, Unreadable};
pub use search::{Limits, Outcome, Tally, search};
pub use story::tell;
