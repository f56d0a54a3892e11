//! Happens-before, by vector clocks.
//!
//! A thread's *epoch* counts its releases.

use crate::clock::{Clock, Edges};
use crate::numbers::Numbers;
use crate::places::Standing;
use crate::slots::{Slot, Slots};
use rookery_abi::object::Ref;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// What stamps keep alive of a thread.
pub struct Identity {
    pub slot: Slot,
    pub name: String,
    /// How many of its bytes may be waiting for a write-back.
    pub dirty: Cell<u64>,
    /// Whether its last volatile write has yet to land.
    pub publishing: Cell<bool>,
}

impl PartialEq for Identity {
    fn eq(&self, other: &Identity) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Identity {}

impl Hash for Identity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

/// When and where a thread acted.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub thread: Rc<Identity>,
    pub epoch: u32,
    pub place: u32,
}

impl Numbers for Stamp {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.epoch = map(self.epoch.into()) as u32;
    }
}

impl Clock {
    #[inline]
    pub fn knows(&self, stamp: &Stamp, edges: Edges) -> bool {
        self.epoch(stamp.thread.slot.index, edges) >= stamp.epoch
    }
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
    /// What it knew at its last fence, which opaque writes pass on, and what opaque reads leave for its next.
    pub fenced: Clock,
    pub unfenced: Clock,
}

impl Thread {
    #[inline]
    pub fn stamp(&self, place: u32) -> Stamp {
        Stamp { thread: self.identity.clone(), epoch: self.epoch(), place }
    }

    #[inline]
    pub fn epoch(&self) -> u32 {
        self.clock.epoch(self.identity.slot.index, Edges::Defined)
    }

    /// The start of a synchronizes-with edge.
    pub fn release(&mut self, into: &mut Clock) {
        into.join(&self.clock, Edges::Defined);
        self.begin_epoch();
    }

    /// A volatile or opaque write.
    pub fn publish(&mut self, into: &mut Clock, is_opaque: bool) {
        if !is_opaque {
            return self.release(into);
        }
        into.join(&self.clock, Edges::Incidental);
        into.join(&self.fenced, Edges::Defined);
        self.begin_epoch();
    }

    /// A volatile or opaque read of what has been published.
    pub fn learn(&mut self, from: &Clock, is_opaque: bool) {
        self.clock.join(from, if is_opaque { Edges::Incidental } else { Edges::Defined });
        if is_opaque {
            self.unfenced.join(from, Edges::Defined);
        }
    }

    pub fn fence(&mut self) {
        self.clock.join(&std::mem::take(&mut self.unfenced), Edges::Defined);
        self.fenced = self.clock.clone();
        self.begin_epoch();
    }

    fn begin_epoch(&mut self) {
        self.clock.set(self.identity.slot.index, self.epoch().saturating_add(1));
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

#[derive(Default)]
pub struct Order {
    /// Threads that have been spawned and have not finished.
    pub threads: FxHashMap<u32, Thread>,
    pub channels: FxHashMap<Ref, FxHashMap<Channel, Released>>,
    slots: Slots,
}

impl Order {
    /// Adds a thread that knows what `clock` knows.
    pub fn add(&mut self, thread: u32, name: String, mut clock: Clock) {
        let (slot, last_access, epoch) = self.slots.take(&clock);
        clock.set(slot.index, epoch);
        let identity = Identity { slot, name, dirty: Cell::new(0), publishing: Cell::new(false) };
        let state = Thread {
            identity: Rc::new(identity),
            clock,
            core: None,
            migrated_at: 0,
            synchronized_at: 0,
            awaits: None,
            optimistic: false,
            last_access,
            stale_reads: Cell::new(0),
            fenced: Clock::default(),
            unfenced: Clock::default(),
        };
        self.threads.insert(thread, state);
    }

    pub fn remove(&mut self, thread: u32) {
        if let Some(gone) = self.threads.remove(&thread) {
            self.slots.give_back(gone.identity.slot.clone(), gone.last_access, gone.epoch());
        }
    }

    pub fn released(&self, object: Ref, channel: Channel) -> Option<&Released> {
        self.channels.get(&object)?.get(&channel)
    }

    pub fn release(&mut self, thread: u32, object: Ref, channel: Channel, now: u64) {
        self.publish(thread, (object, channel), now, false);
    }

    pub fn publish(&mut self, thread: u32, (object, channel): (Ref, Channel), now: u64, is_opaque: bool) {
        let released = self.channels.entry(object).or_default().entry(channel).or_default();
        released.at = now;
        if let Some(thread) = self.threads.get_mut(&thread) {
            thread.publish(&mut released.clock, is_opaque);
        }
    }

    pub fn acquire(&mut self, thread: u32, object: Ref, channel: Channel, edges: Edges) {
        let released = self.channels.get(&object).and_then(|channels| channels.get(&channel));
        if let Some((thread, released)) =
            released.and_then(|released| Some((self.threads.get_mut(&thread)?, released)))
        {
            thread.clock.join(&released.clock, edges);
        }
    }
}
