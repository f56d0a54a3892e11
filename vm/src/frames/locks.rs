//! The monitors that a thread holds, in the order that it entered them.

use crate::base::{Block, Memory, assert_layout};
use bytemuck::{Pod, Zeroable};
use core::cell::Cell;
use rookery_abi::compiled::layout::{MANAGED_TENURE, PRIVATE_TENURE};
use rookery_abi::object::Ref;

/// A thread looks for a re-entry among this many of its latest monitors. The manager notices any other.
pub const FEW_LOCKS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tenure {
    /// No manager knows of it, since the object has not escaped.
    Private,
    /// An earlier entry holds it.
    Reentered,
    /// A manager has granted it, or will have before the thread runs again.
    Managed,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Held {
    object: u32,
    tenure: u32,
}

const HELD_BYTES: u32 = size_of::<Held>() as u32;

impl Held {
    #[inline(always)]
    pub fn new(object: Ref, tenure: Tenure) -> Held {
        Held { object: object.0, tenure: tenure as u32 }
    }

    pub fn object(self) -> Ref {
        Ref(self.object)
    }

    #[inline(always)]
    pub fn is(self, tenure: Tenure) -> bool {
        self.tenure == tenure as u32
    }
}

/// A stack of [`Held`] in a pinned block, which is empty until the first is needed.
#[derive(Default)]
#[repr(C)]
pub struct Locks {
    start: Cell<u32>,
    top: Cell<u32>,
    end: Cell<u32>,
}

assert_layout!(Locks { start: LOCKS_START, top: LOCKS_TOP, end: LOCKS_END });
assert_layout!(Held[HELD_BYTES] { object: HELD_OBJECT, tenure: HELD_TENURE });
const _: () = assert!(Tenure::Private as i32 == PRIVATE_TENURE && Tenure::Managed as i32 == MANAGED_TENURE);

impl Locks {
    pub fn block(&self) -> Block {
        Block { start: self.start.get(), bytes: self.end.get() - self.start.get() }
    }

    pub fn used(&self) -> Block {
        Block { start: self.start.get(), bytes: self.top.get() - self.start.get() }
    }

    pub fn are_many(&self) -> bool {
        self.used().bytes > FEW_LOCKS as u32 * HELD_BYTES
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.top.get() == self.end.get()
    }

    /// Continues in `block`, to which the caller has copied the entries.
    pub fn move_to(&self, block: Block) {
        self.top.set(block.start + self.used().bytes);
        self.start.set(block.start);
        self.end.set(block.end());
    }

    /// False if there is no room.
    #[inline(always)]
    pub fn push(&self, memory: Memory, held: Held) -> bool {
        let (top, has_room) = (self.top.get(), !self.is_full());
        if has_room {
            self.top.set(top + HELD_BYTES);
            memory.set(top, held);
        }
        has_room
    }

    /// Leaves the monitor entered last, if it is the object's and no manager need hear of it.
    #[inline(always)]
    pub fn pop_unmanaged(&self, memory: Memory, object: Ref) -> bool {
        let top = self.top.get();
        let matches = |held: Held| held.object == object.0 && !held.is(Tenure::Managed);
        let popped = top != self.start.get() && matches(memory.get(top - HELD_BYTES));
        if popped {
            self.top.set(top - HELD_BYTES);
        }
        popped
    }

    /// Each entry with its offset, the earliest first.
    pub fn iter(&self, memory: Memory) -> impl DoubleEndedIterator<Item = (u32, Held)> + use<> {
        let used = self.used();
        (0..used.bytes / HELD_BYTES)
            .map(move |index| used.start + index * HELD_BYTES)
            .map(move |at| (at, memory.get(at)))
    }

    /// The latest entry for an object.
    pub fn find(&self, memory: Memory, object: Ref) -> Option<(u32, Held)> {
        self.iter(memory).rfind(|(_, held)| held.object == object.0)
    }

    pub fn remove(&self, memory: Memory, at: u32) {
        self.top.update(|top| top - HELD_BYTES);
        if at != self.top.get() {
            memory.copy_within(at + HELD_BYTES, at, self.top.get() - at);
        }
    }
}
