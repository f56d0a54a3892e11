//! Happens-before, the races that it leaves, and the older values that a racing read may see.

use super::footprint::Key;
use crate::outside::Board;
use crate::schedule::Id;
use rookery_abi::counters::Counter;
use rookery_abi::object::Ref;
use rookery_jdmm::clock::{Clock, Edges};
use rookery_vm::Steered;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// How many of a variable's writes are remembered.
const VERSIONS: usize = 4;

#[derive(Clone, Default)]
pub struct Memory {
    views: Vec<View>,
    /// What has been released into each monitor and volatile.
    released: FxHashMap<Key, Clock>,
    marks: FxHashMap<Key, SmallVec<[Mark; 2]>>,
    versions: FxHashMap<Key, Vec<Version>>,
    writes: u64,
    /// Local and global ones.
    collections: [u64; 2],
}

/// What one thread knows.
#[derive(Clone, Default)]
struct View {
    clock: Clock,
    epoch: u32,
    /// What it knew at its last fence, and the count of writes then.
    fenced: Option<(Clock, u64)>,
    /// What opaque reads have left for its next fence.
    unfenced: Clock,
    /// Where small objects were being made when its epoch began.
    window: Range<u32>,
    classes: SmallVec<[Key; 8]>,
    is_optimistic: bool,
}

/// An access that a later one could race with.
#[derive(Clone, Copy)]
pub struct Mark {
    pub thread: Id,
    pub place: u32,
    pub code: u32,
    pub writes: bool,
    pub is_atomic: bool,
    pub epoch: u32,
}

#[derive(Clone)]
struct Version {
    value: u64,
    /// What its writer knew. The first version's epoch is 0, since all know of it.
    clock: Clock,
    thread: Id,
    epoch: u32,
    number: u64,
}

fn knows(clock: &Clock, thread: Id, epoch: u32) -> bool {
    clock.epoch(thread as usize, Edges::Defined) >= epoch
}

impl Memory {
    /// One with no parent is the VM's own, and knows all.
    pub fn add_thread(&mut self, parent: Option<Id>, window: Range<u32>) {
        let id = self.views.len() as Id;
        self.views.push(View::default());
        match parent {
            Some(parent) => {
                self.views[id as usize].clock = self.views[parent as usize].clock.clone();
                self.begin_epoch(parent, window.clone());
            }
            None => self.learn_everything(id),
        }
        self.begin_epoch(id, window);
    }

    pub fn learn_everything(&mut self, id: Id) {
        let mut clock = Clock::default();
        self.views.iter().for_each(|view| clock.join(&view.clock, Edges::Defined));
        self.views[id as usize].clock = clock;
    }

    fn begin_epoch(&mut self, id: Id, window: Range<u32>) {
        let view = &mut self.views[id as usize];
        (view.epoch, view.window) = (view.epoch + 1, window);
        view.clock.set(id as usize, view.epoch);
    }

    pub fn acquire(&mut self, id: Id, key: Key) {
        if let Some(released) = self.released.get(&key) {
            self.views[id as usize].clock.join(released, Edges::Defined);
        }
    }

    pub fn release(&mut self, id: Id, key: Key, window: Range<u32>) {
        self.released.entry(key).or_default().join(&self.views[id as usize].clock, Edges::Defined);
        self.begin_epoch(id, window);
    }

    /// Acquires at the thread's next fence.
    pub fn acquire_weakly(&mut self, id: Id, key: Key) {
        if let Some(released) = self.released.get(&key) {
            self.views[id as usize].unfenced.join(released, Edges::Defined);
        }
    }

    /// Releases what came before the thread's last fence.
    pub fn release_weakly(&mut self, id: Id, key: Key) {
        if let Some((fenced, _)) = &self.views[id as usize].fenced {
            self.released.entry(key).or_default().join(fenced, Edges::Defined);
        }
    }

    pub fn fence(&mut self, id: Id, window: Range<u32>) {
        let view = &mut self.views[id as usize];
        view.clock.join(&std::mem::take(&mut view.unfenced), Edges::Defined);
        view.fenced = Some((view.clock.clone(), self.writes));
        self.begin_epoch(id, window);
    }

    /// Returns whether it is the thread's first use, as far as it remembers.
    pub fn use_class(&mut self, id: Id, status: Key) -> bool {
        let classes = &mut self.views[id as usize].classes;
        let is_first = !classes.contains(&status);
        if is_first {
            if classes.len() == 32 {
                classes.clear();
            }
            classes.push(status);
            self.acquire(id, status);
        }
        is_first
    }

    /// Whether the thread is between a `StampedLock`'s optimistic read and its validation.
    pub fn is_optimistic(&mut self, id: Id) -> &mut bool {
        &mut self.views[id as usize].is_optimistic
    }

    /// Adds an access, and returns the earlier ones that it races with.
    pub fn mark(&mut self, key: Key, new: Mark) -> SmallVec<[Mark; 1]> {
        let (view, marks) = (&self.views[new.thread as usize], self.marks.entry(key).or_default());
        let mut races = SmallVec::new();
        marks.retain(|old| {
            let is_ordered = old.thread == new.thread || knows(&view.clock, old.thread, old.epoch);
            if !is_ordered && (old.writes || new.writes) && !(old.is_atomic && new.is_atomic) {
                races.push(*old);
            }
            !(is_ordered && (new.writes || !old.writes) && (!new.is_atomic || old.is_atomic))
        });
        marks.push(Mark { epoch: view.epoch, ..new });
        races
    }

    /// Remembers a plain write.
    pub fn add_version(&mut self, id: Id, key: Key, [old, value]: [u64; 2]) {
        let (view, versions) = (&self.views[id as usize], self.versions.entry(key).or_default());
        self.writes += 1;
        if versions.last().is_none_or(|last| last.value != old) {
            *versions = vec![Version { value: old, clock: Clock::default(), thread: 0, epoch: 0, number: 0 }];
        } else if versions.len() == VERSIONS {
            versions.remove(0);
        }
        versions.push(Version {
            value,
            clock: view.clock.clone(),
            thread: id,
            epoch: view.epoch,
            number: self.writes,
        });
    }

    pub fn forget_versions(&mut self, key: Key) {
        if !self.versions.is_empty() {
            self.versions.remove(&key);
        }
    }

    /// The values other than the current one that a read may see, the latest first. A write is hidden by one that
    /// happens after it and before the read. Java gives fences no exact meaning, so they are taken to hide all they can.
    pub fn stale_values(&self, id: Id, key: Key, current: u64) -> Vec<u64> {
        let (view, mut values) = (&self.views[id as usize], Vec::new());
        let versions =
            self.versions.get(&key).filter(|all| all.last().is_some_and(|last| last.value == current));
        let versions = versions.map_or(&[][..], |all| all);
        for (index, old) in versions.iter().enumerate().rev() {
            let hides = |later: &Version| {
                knows(&later.clock, old.thread, old.epoch) && knows(&view.clock, later.thread, later.epoch)
                    || view.fenced.as_ref().is_some_and(|&(_, writes)| later.number <= writes)
            };
            if old.value != current
                && !values.contains(&old.value)
                && !versions[index + 1..].iter().any(hides)
            {
                values.push(old.value);
            }
        }
        values
    }

    /// Whether the object was made in the thread's present epoch, so that no other thread knows of any write to it.
    pub fn is_fresh(&self, id: Id, object: Ref, window: Range<u32>) -> bool {
        let then = &self.views[id as usize].window;
        then.end == window.end && (then.start..window.start).contains(&object.offset())
    }

    pub fn forget_accesses(&mut self) {
        (self.marks, self.versions) = Default::default();
        if self.views.len() == 1 {
            self.released = Default::default();
        }
    }

    /// Addresses may have been reused. What was released there can only hide a race, and so may stay.
    #[inline]
    pub fn note_collections(&mut self, vm: &Steered<Board>) {
        let now = [Counter::LocalCollections, Counter::GlobalCollections].map(|counter| vm.counter(counter));
        let before = std::mem::replace(&mut self.collections, now);
        if before != now {
            self.views.iter_mut().for_each(|view| view.window = 0..0);
            if before[1] != now[1] {
                self.forget_accesses();
            }
        }
    }
}
