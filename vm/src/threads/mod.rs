//! Green threads: their records, stacks and monitors, taking turns on a core, and moving between cores.
//!
//! ```text
//!   Run, Offer --> ready <---- pre-empted ---- running ----> ended
//!                    |  \------- its turn ------^  |
//!       migrated <---+   ^                         | asks a manager
//!                        +----- Reply -- blocked <-+
//! ```

mod blocking;
mod lifecycle;
mod locks;
mod migrate;
mod monitors;
mod queue;
mod scheduler;
mod spill;
mod stack;

use crate::memory::Block;
use crate::objects::Spin;
pub use blocking::Wakeup;
use core::cell::Cell;
use locks::Locks;
pub use locks::{Held, Tenure};
use rookery_abi::object::Ref;
pub use scheduler::Scheduler;
pub use stack::allowance;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    /// It keeps the program alive.
    #[default]
    User,
    Daemon,
    /// The VM's own: it never moves, and the placing manager does not know of it.
    Internal,
}

/// A thread's record, in a pinned block of the heap. It holds no pointer, so another core can copy it.
#[derive(Default)]
pub struct Thread {
    /// Its `java.lang.Thread`, which has escaped.
    pub id: Cell<Ref>,
    pub role: Cell<Role>,
    /// The instruction that it is at. The interpreter keeps this and `frame` to itself while it runs fast.
    pub code: Cell<u32>,
    /// The offset of its top frame within `stack`.
    pub frame: Cell<u32>,
    pub stack: Cell<Block>,
    /// How many more bytes of frames it may have, beside those that it has spilled.
    pub allowance: Cell<u32>,
    /// The last segment of frames that it spilled, and one that it is making; or null.
    spilled: Cell<Ref>,
    spilling: Cell<Ref>,
    pub locks: Locks,
    pub wakeup: Cell<Wakeup>,
    /// The value of the reply that last woke it.
    pub reply: Cell<u64>,

    /// A class that it is known to be initialising, or 0.
    pub initializing: Cell<u32>,
    /// While it makes an `OutOfMemoryError` or a `StackOverflowError`: the one to throw if that fails.
    pub exhaustion: Cell<Ref>,
    /// How many branches and calls it has taken.
    pub branches: Cell<u32>,
    pub spin: Spin,
    /// Roughly the bytes that it has allocated here, which would be remote if it moved.
    pub allocated: Cell<u32>,
    /// Whether it keeps making objects for which this core has no room.
    pub is_cramped: Cell<bool>,
    /// Whether its stack may have changed since the last collection.
    pub has_run: Cell<bool>,
    /// Kept only while the run is observed: whether the host knows its name, and when its last turn ended.
    pub is_named: Cell<bool>,
    pub blocked_since: Cell<u64>,

    /// The offsets of records: the next in its queue, and its neighbours among all this core's threads.
    next_ready: Cell<u32>,
    older: Cell<u32>,
    newer: Cell<u32>,
}

pub const RECORD_BYTES: u32 = size_of::<Thread>().next_multiple_of(8) as u32;
