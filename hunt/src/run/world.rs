//! All that a run knows beside the worker's own state.

use super::Ending;
use super::memory::Memory;
use super::sites::Spot;
use super::spin::Spin;
use super::time::{Time, Timer};
use crate::quarry::Quarry;
use crate::schedule::Id;
use rookery_abi::natives::Native;
use rookery_abi::object::Ref;
use rookery_vm::{Access, Strand};
use rustc_hash::FxHashMap;

/// In one run, for each thread. Without bounds no search could end, and no spin either.
const SPURIOUS_WAKE_UPS: u32 = 1;
const STALE_READS: u32 = 3;

#[derive(Clone)]
pub struct World {
    pub threads: Vec<Thread>,
    /// Those that have not ended, in order.
    pub live: Vec<Id>,
    /// How many of them keep the program alive.
    pub users: u32,
    pub ids: FxHashMap<Ref, Id>,
    pub owners: FxHashMap<Ref, Id>,
    pub memory: Memory,
    pub time: Time,
    /// Counts whatever could end a spin.
    pub changes: u64,
    /// The steps in a row that spinning threads have taken, since no other could.
    pub idle_steps: u32,
    pub work: u64,
    pub oddities: u32,
    pub ending: Option<Ending>,
    /// The thread that is still to print the exception that ended the run.
    pub dying: Option<Id>,
}

#[derive(Clone)]
pub struct Thread {
    pub strand: Strand,
    pub object: Ref,
    pub is_user: bool,
    pub next: Next,
    pub spot: Spot,
    /// Where its present call into the library first stopped.
    pub first_stop: u32,
    /// Whether it is past that.
    pub is_inside_call: bool,
    /// Whether it seems to be waiting for others.
    pub yields: bool,
    pub steps: u32,
    pub spin: Spin,
    pub has_permit: bool,
    /// Whether its next suspension has been ended already.
    pub is_resumed: bool,
    pub spurious_wake_ups: u32,
    pub stale_reads: u32,
}

/// What a thread does in its next step.
#[derive(Clone, Copy)]
pub enum Next {
    Access(Access),
    Lock(Ref),
    Native(Native),
    Go,
    /// Nothing, until something wakes it.
    Blocked(Blocked),
    /// It returns this answer from where it was blocked, once it has the monitor, if that is not null.
    Wake {
        monitor: Ref,
        answer: bool,
    },
    AwaitLast,
    Ended,
}

#[derive(Clone, Copy)]
pub struct Blocked {
    pub cause: Cause,
    pub timer: Option<Timer>,
    pub since: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Wait(Ref),
    /// On a cell of eight bytes.
    Word(Ref),
    Park,
    Sleep,
    /// Of a virtual thread, which no interrupt ends.
    Suspension,
}

impl World {
    pub fn new(quarry: &Quarry) -> World {
        World {
            threads: Vec::new(),
            live: Vec::new(),
            users: 0,
            ids: FxHashMap::default(),
            owners: FxHashMap::default(),
            memory: Memory::default(),
            time: Time::new(quarry.slowness),
            changes: 0,
            idle_steps: 0,
            work: 0,
            oddities: 0,
            ending: None,
            dying: None,
        }
    }

    pub fn add(&mut self, strand: Strand, object: Ref, is_user: bool) -> Id {
        let id = self.threads.len() as Id;
        self.threads.push(Thread {
            strand,
            object,
            is_user,
            next: Next::Go,
            spot: Spot::NOWHERE,
            first_stop: 0,
            is_inside_call: false,
            yields: false,
            steps: 0,
            spin: Spin::default(),
            has_permit: false,
            is_resumed: false,
            spurious_wake_ups: SPURIOUS_WAKE_UPS,
            stale_reads: STALE_READS,
        });
        self.live.push(id);
        self.ids.insert(object, id);
        self.users += u32::from(is_user);
        self.changes += 1;
        id
    }

    pub fn remove(&mut self, id: Id) {
        self[id].next = Next::Ended;
        self.live.retain(|&other| other != id);
        self.ids.remove(&self.threads[id as usize].object);
        self.users -= u32::from(self[id].is_user);
        self.changes += 1;
    }

    /// The blocked threads.
    pub fn blocked(&self) -> impl Iterator<Item = (Id, Blocked)> {
        self.live.iter().filter_map(|&id| {
            if let Next::Blocked(blocked) = self[id].next { Some((id, blocked)) } else { None }
        })
    }

    /// The monitor that a thread needs for its next step, and its owner.
    pub fn obstacle(&self, id: Id) -> Option<(Ref, Id)> {
        let (Next::Lock(monitor) | Next::Wake { monitor, .. }) = self[id].next else { return None };
        Some((monitor, *self.owners.get(&monitor)?))
    }

    pub fn is_idle(&self, id: Id) -> bool {
        self[id].spin.is_idle(self.changes)
    }
}

impl std::ops::Index<Id> for World {
    type Output = Thread;

    fn index(&self, id: Id) -> &Thread {
        &self.threads[id as usize]
    }
}

impl std::ops::IndexMut<Id> for World {
    fn index_mut(&mut self, id: Id) -> &mut Thread {
        &mut self.threads[id as usize]
    }
}
