//! Happens-before, by vector clocks.
//!
//! A thread's *epoch* counts its releases. A clock has a slot for each thread, and a new thread takes over the
//! slot of one that its parent knows to be over, so clocks are as long as the threads are many at one time.

use crate::places::Standing;
use rookery_abi::object::Ref;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// The rules are checked against the edges that the Java Memory Model defines. Races are judged against those
/// and the edges that `java.util.concurrent` promises but makes from plain reads and fences.
#[derive(Clone, Copy)]
pub enum Edges {
    Defined,
    Promised,
}

/// For each slot, the latest epoch known by either kind of [`Edges`].
#[derive(Clone, Default)]
pub struct Clock(Vec<[u32; 2]>);

impl Clock {
    #[inline]
    pub fn knows(&self, stamp: &Stamp, edges: Edges) -> bool {
        self.epoch(stamp.thread.slot, edges) >= stamp.epoch
    }

    #[inline]
    fn epoch(&self, slot: usize, edges: Edges) -> u32 {
        self.0.get(slot).map_or(0, |epochs| epochs[edges as usize])
    }

    pub fn join(&mut self, other: &Clock) {
        self.reach(other.0.len());
        for (own, other) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *own = (*own).max(*other);
        }
    }

    pub fn join_promised(&mut self, other: &Clock) {
        self.reach(other.0.len());
        for ([_, own], [_, other]) in self.0.iter_mut().zip(&other.0) {
            *own = (*own).max(*other);
        }
    }

    fn reach(&mut self, slots: usize) {
        self.0.resize(self.0.len().max(slots), [0; 2]);
    }
}

/// What stamps keep alive of a thread.
pub struct Identity {
    pub slot: usize,
    pub name: String,
    /// How many of its bytes may be waiting for a write-back.
    pub dirty: Cell<u64>,
    /// Whether its last volatile write has yet to land.
    pub publishing: Cell<bool>,
}

/// When and where a thread acted.
#[derive(Clone)]
pub struct Stamp {
    pub thread: Rc<Identity>,
    pub epoch: u32,
    pub place: u32,
}

pub struct Thread {
    pub identity: Rc<Identity>,
    pub clock: Clock,
    /// `None` until it starts.
    pub core: Option<u16>,
    /// The numbers of the records in which it last migrated and last synchronized.
    pub migrated_at: u64,
    pub synchronized_at: u64,
    /// The place of the volatile access that it is waiting for.
    pub awaits: Option<(u32, Standing)>,
    /// Between a `StampedLock`'s optimistic read and its validation.
    pub optimistic: bool,
    /// The last epoch in which it made an access that could be in a race or a rule.
    pub last_access: u32,
    /// How many outdated values it has read since it last synchronized.
    pub stale_reads: Cell<u32>,
}

impl Thread {
    #[inline]
    pub fn stamp(&self, place: u32) -> Stamp {
        Stamp { thread: self.identity.clone(), epoch: self.epoch(), place }
    }

    #[inline]
    pub fn epoch(&self) -> u32 {
        self.clock.epoch(self.identity.slot, Edges::Defined)
    }

    /// The start of a synchronizes-with edge.
    pub fn release(&mut self, into: &mut Clock) {
        into.join(&self.clock);
        self.clock.0[self.identity.slot] = [self.epoch().saturating_add(1); 2];
    }
}

/// Something that edges pass through.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Channel {
    Monitor,
    /// The end of the thread whose object this is.
    End,
    Volatile {
        offset: u32,
    },
}

#[derive(Default)]
pub struct Released {
    pub clock: Clock,
    /// The number of the record that last released into it.
    pub at: u64,
}

struct FreeSlot {
    slot: usize,
    last_access: u32,
    last_epoch: u32,
}

#[derive(Default)]
pub struct Order {
    /// Threads that have been spawned and have not finished.
    pub threads: FxHashMap<u32, Thread>,
    pub channels: FxHashMap<Ref, FxHashMap<Channel, Released>>,
    slots: usize,
    free_slots: Vec<FreeSlot>,
}

impl Order {
    /// Adds a thread that knows what `clock` knows.
    pub fn add(&mut self, thread: u32, name: String, mut clock: Clock) {
        let over = |free: &FreeSlot| clock.epoch(free.slot, Edges::Defined) >= free.last_access;
        let (slot, epoch) = match self.free_slots.iter().rposition(over) {
            Some(index) => {
                let free = self.free_slots.swap_remove(index);
                (free.slot, free.last_epoch.saturating_add(1))
            }
            None => {
                self.slots += 1;
                (self.slots - 1, 1)
            }
        };
        clock.reach(slot + 1);
        clock.0[slot] = [epoch; 2];
        let identity = Identity { slot, name, dirty: Cell::new(0), publishing: Cell::new(false) };
        let state = Thread {
            identity: Rc::new(identity),
            clock,
            core: None,
            migrated_at: 0,
            synchronized_at: 0,
            awaits: None,
            optimistic: false,
            last_access: 0,
            stale_reads: Cell::new(0),
        };
        self.threads.insert(thread, state);
    }

    pub fn remove(&mut self, thread: u32) {
        if let Some(gone) = self.threads.remove(&thread) {
            let (slot, last_access, last_epoch) = (gone.identity.slot, gone.last_access, gone.epoch());
            self.free_slots.push(FreeSlot { slot, last_access, last_epoch });
        }
    }

    pub fn released(&self, object: Ref, channel: Channel) -> Option<&Released> {
        self.channels.get(&object)?.get(&channel)
    }

    pub fn release(&mut self, thread: u32, object: Ref, channel: Channel, now: u64) {
        let released = self.channels.entry(object).or_default().entry(channel).or_default();
        released.at = now;
        if let Some(thread) = self.threads.get_mut(&thread) {
            thread.release(&mut released.clock);
        }
    }

    pub fn acquire(&mut self, thread: u32, object: Ref, channel: Channel, edges: Edges) {
        let released = self.channels.get(&object).and_then(|channels| channels.get(&channel));
        if let Some((thread, released)) =
            released.and_then(|released| Some((self.threads.get_mut(&thread)?, released)))
        {
            match edges {
                Edges::Defined => thread.clock.join(&released.clock),
                Edges::Promised => thread.clock.join_promised(&released.clock),
            }
        }
    }
}
