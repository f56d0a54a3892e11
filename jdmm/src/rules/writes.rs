//! What is kept of a write, at its variable's home and elsewhere.

use super::copies::{Copies, Invalidations};
use crate::clock::{Clock, Edges};
use crate::numbers::Numbers;
use crate::order::Stamp;
use smallvec::SmallVec;

/// A write.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Version {
    /// `None` for the initialization and for the VM's own writes.
    pub stamp: Option<Stamp>,
    pub value: u64,
    /// When it reached the home; 0 if it has not, or has been there from the start.
    pub landed_at: u64,
}

/// Writes that happen after a given one. A thread that knows of any must no longer see the given one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Successors(pub SmallVec<[Stamp; 1]>);

impl Successors {
    /// Adds `later`, whose thread has `clock`, if it follows `write` and says something new.
    pub fn note(&mut self, write: &Version, later: &Stamp, clock: &Clock) {
        let known = |stamp: &Stamp| clock.knows(stamp, Edges::Defined);
        if write.stamp.as_ref().map_or(write.landed_at == 0, known) && !self.0.iter().any(known) {
            self.0.push(later.clone());
        }
    }
}

/// A write that has left the home but may live on in copies fetched before `until`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Older {
    pub write: Version,
    pub successors: Successors,
    pub until: u64,
}

/// The last write made on a core other than the home.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Local {
    pub core: u16,
    pub write: Version,
    pub successors: Successors,
    /// Writes merged into it, less write-backs. A put may carry a value newer than the write that caused it,
    /// and the next put then repeats that value.
    pub credit: u32,
    pub volatile: bool,
    /// A write that happens after this one and is home already.
    pub overtaken_by: Option<Stamp>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Elsewhere {
    /// Those of the write at home.
    pub successors: Successors,
    pub older: Vec<Older>,
    /// The length of `older` at which to look for entries that no copy needs.
    prune_at: usize,
    pub locals: SmallVec<[Local; 1]>,
}

impl Local {
    pub fn no_longer_dirty(&self, bytes: u32) {
        if let Some(Stamp { thread, .. }) = self.write.stamp.as_ref().filter(|_| self.write.landed_at == 0) {
            thread.dirty.set(thread.dirty.get().saturating_sub(bytes.into()));
            thread.publishing.set(thread.publishing.get() && !self.volatile);
        }
    }
}

impl Elsewhere {
    pub fn is_empty(&self) -> bool {
        self.older.is_empty() && self.locals.is_empty() && self.successors.0.is_empty()
    }

    /// Forgets the writes that have gone home from cores that have since dropped their caches.
    pub fn prune_locals(&mut self, invalidations: &Invalidations) {
        let cached = |local: &Local| local.write.landed_at > invalidations.last(local.core);
        self.locals.retain(|local| local.write.landed_at == 0 || cached(local));
    }

    /// Forgets the older writes that no copy holds. `times` are when the valid copies were fetched, in order.
    pub fn prune_older(&mut self, times: &[u64]) {
        self.older.retain(|older| {
            let first = times.partition_point(|&time| time < older.write.landed_at);
            times.get(first).is_some_and(|&time| time < older.until)
        });
        self.prune_at = self.older.len() * 2;
    }

    pub fn add_older(&mut self, older: Older, copies: &Copies, invalidations: &Invalidations) {
        // Most variables never have a second.
        self.older.reserve_exact(usize::from(self.older.is_empty()));
        self.older.push(older);
        if self.older.len() > self.prune_at {
            self.prune_older(&copies.valid_times(invalidations));
        }
    }
}

impl Numbers for Version {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        (self.value, self.landed_at) = (map(self.value), map(self.landed_at));
        self.stamp.iter_mut().for_each(|stamp| stamp.map_numbers(map));
    }
}

impl Numbers for Successors {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.0.iter_mut().for_each(|stamp| stamp.map_numbers(map));
    }
}

impl Numbers for Elsewhere {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.successors.map_numbers(map);
        for older in &mut self.older {
            older.write.map_numbers(map);
            older.successors.map_numbers(map);
            older.until = map(older.until);
        }
        for local in &mut self.locals {
            local.write.map_numbers(map);
            local.successors.map_numbers(map);
            local.credit = map(local.credit.into()) as u32;
        }
    }
}
