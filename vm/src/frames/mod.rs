//! Threads as data: their records, frames and monitors, and how an instruction ends. Any engine shares these.

mod alarms;
mod control;
mod frame;
mod locks;
mod queue;
mod spin;
mod stack;
mod thread;
mod wakeup;

pub use alarms::Alarms;
pub use control::{Pause, Raise, Ran, Then, non_null};
pub use frame::{Arguments, Cursor, Frame, Link};
pub use locks::{FEW_LOCKS, Held, Tenure};
pub use queue::{Queue, Roster};
pub use stack::{BOTTOM, HEADROOM, LARGE_STACK_BYTES, USUAL_REQUEST, allowance};
pub use thread::{RECORD_BYTES, Role, Suspension, Thread};
pub use wakeup::Wakeup;
