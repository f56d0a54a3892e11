//! A thread's record.

use super::locks::Locks;
use super::spin::Spin;
use super::wakeup::Wakeup;
use crate::base::{Block, Memory};
use core::cell::Cell;
use rookery_abi::object::Ref;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Role {
    /// It keeps the program alive.
    #[default]
    User,
    Daemon,
    /// The VM's own: it never moves, and the placing manager does not know of it.
    Internal,
}

/// `threads::suspension` draws these. Only a free thread may move to another core.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Suspension {
    #[default]
    Free,
    Anchored,
    Suspended,
    /// Suspended, with a deadline.
    Alarmed,
    /// Resumed before it was suspended.
    Resumed,
}

/// A thread's record, in a pinned block of the heap. It holds no pointer, so another core can copy it.
#[derive(Default)]
pub struct Thread {
    /// Its `java.lang.Thread`, which has escaped.
    pub id: Cell<Ref>,
    pub role: Cell<Role>,
    /// The instruction that it is at. An engine keeps this and `frame` to itself while it runs fast.
    pub code: Cell<u32>,
    /// The offset of its top frame within `stack`.
    pub frame: Cell<u32>,
    pub stack: Cell<Block>,
    /// How many more bytes of frames it may have, beside those that it has spilled.
    pub allowance: Cell<u32>,
    /// The last segment of frames that it spilled, and one that it is making; or null.
    pub spilled: Cell<Ref>,
    pub spilling: Cell<Ref>,
    pub locks: Locks,
    pub wakeup: Cell<Wakeup>,
    /// The value of the reply that last woke it; or its deadline, while it has an alarm.
    pub reply: Cell<u64>,
    pub suspension: Cell<Suspension>,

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
    pub(super) next_ready: Cell<u32>,
    pub(super) older: Cell<u32>,
    pub(super) newer: Cell<u32>,
    /// The one before it in a list of alarms, which counts as its queue.
    pub(super) previous_alarm: Cell<u32>,
}

pub const RECORD_BYTES: u32 = size_of::<Thread>().next_multiple_of(8) as u32;

impl Thread {
    pub fn may_move(&self) -> bool {
        self.role.get() != Role::Internal && self.suspension.get() == Suspension::Free
    }

    /// The pinned blocks that it takes, some of which may be empty.
    pub fn blocks(&self, memory: Memory) -> [Block; 3] {
        let record = Block { start: memory.offset_of_record(self), bytes: RECORD_BYTES };
        [record, self.stack.get(), self.locks.block()]
    }
}
