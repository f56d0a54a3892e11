//! Follows a trace, record by record.

mod describe;
mod memory;
mod threads;

use crate::clock::Clock;
use crate::heap::Heap;
use crate::known::KnownRaces;
use crate::order::{Order, Stamp, Thread};
use crate::places::Places;
use crate::report::{Fault, Race};
use crate::rules::{Breach, Invalidations};
use crate::symbols::{Layout, Symbols};
use rookery_abi::config::MAX_CORES;
use rookery_abi::object::Ref;
use rookery_abi::trace::{self, Action, Record};
use rookery_abi::trace::{Head, Manner};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A thread that reads this many outdated values without synchronizing is taken to wait for a new one.
const STUCK_AFTER: u32 = 100_000;

/// Why a record stops the checker.
enum Stop {
    /// With the object and offset concerned, if they are not the record's own.
    Breach(Box<Breach>, Option<(Ref, u32)>),
    Malformed(&'static str),
}

impl From<Box<Breach>> for Stop {
    fn from(breach: Box<Breach>) -> Stop {
        Stop::Breach(breach, None)
    }
}

type Followed<T = ()> = Result<T, Stop>;

/// A monitor that a thread has entered `count` times.
struct Held {
    owner: Stamp,
    count: u64,
}

/// Its memory follows the live variables, monitors and threads, not the number of records.
pub struct Checker<'a> {
    symbols: &'a dyn Symbols,
    /// The number of the record being read, from 1.
    now: u64,
    heap: Heap,
    layouts: FxHashMap<(u32, bool), Rc<Layout>>,
    places: Places,
    order: Order,
    invalidations: Invalidations,
    monitors: FxHashMap<Ref, Held>,
    /// The thread behind each ticket that a manager may still act on.
    tickets: FxHashMap<u32, u32>,
    /// What each variable had released before the volatile writes that are now on their way to it.
    unlanded: FxHashMap<(Ref, u32), Clock>,
    /// The volatile read that each core is fetching for itself, and whether the fetch has happened.
    looking: FxHashMap<u16, (Head, bool)>,
    /// The cores whose next fetch fills no cache.
    peeking: FxHashSet<u16>,
    /// A variable of which a thread goes on reading an outdated value, and where.
    stuck: Option<(String, Stamp)>,
    /// Pairs of places already judged, with the class and offset of the field.
    judged: FxHashSet<([u32; 2], *const Layout, u32)>,
    /// Pairs of lines already reported, with the variable's name.
    reported: FxHashSet<([u32; 2], String)>,
    races: Vec<Race>,
    /// The races not to report, and whether there has been one.
    pub known: KnownRaces,
    has_known_race: bool,
}

impl<'a> Checker<'a> {
    pub fn new(symbols: &'a dyn Symbols) -> Self {
        Checker {
            symbols,
            now: 0,
            heap: Heap::default(),
            layouts: FxHashMap::default(),
            places: Places::default(),
            order: Order::default(),
            invalidations: Invalidations::default(),
            monitors: FxHashMap::default(),
            tickets: FxHashMap::default(),
            unlanded: FxHashMap::default(),
            looking: FxHashMap::default(),
            peeking: FxHashSet::default(),
            stuck: None,
            judged: FxHashSet::default(),
            reported: FxHashSet::default(),
            races: Vec::new(),
            known: KnownRaces::default(),
            has_known_race: false,
        }
    }

    /// Takes the next record. After a fault, later records may be judged wrongly.
    pub fn feed(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.now += 1;
        let Some(record) = Record::parse(bytes) else {
            return Err(Fault::Malformed { record: self.now, why: "is cut short or of an unknown kind" });
        };
        self.heap.note_work(1 + record.data.len() / 4, &self.invalidations);
        self.follow(&record).map_err(|stop| match stop {
            Stop::Malformed(why) => Fault::Malformed { record: self.now, why },
            Stop::Breach(breach, variable) => {
                Fault::Broken(self.violation(&record, *breach, variable).into())
            }
        })
    }

    /// The races found so far: one for each variable and pair of lines.
    pub fn races(&self) -> &[Race] {
        &self.races
    }

    /// Whether there has been a race, reported or not.
    pub fn has_raced(&self) -> bool {
        self.has_known_race || !self.races.is_empty()
    }

    /// Whether [`Checker::stuck`] has something to say.
    pub fn is_stuck(&self) -> bool {
        self.stuck.is_some()
    }

    /// How many objects it is following.
    pub fn objects(&self) -> usize {
        self.heap.objects.len()
    }

    pub fn records(&self) -> u64 {
        self.now
    }

    #[inline]
    fn follow(&mut self, record: &Record) -> Followed {
        let head = &record.head;
        if u32::from(head.core) >= MAX_CORES {
            return Err(Stop::Malformed("names a core that no machine has"));
        }
        match record.action {
            Action::Begin if head.detail != trace::VERSION => Err(Stop::Malformed("is of another version")),
            Action::Begin => Ok(()),
            _ if self.now == 1 => Err(Stop::Malformed("is not the beginning of a trace")),
            Action::Read | Action::Write => self.plain_access(record),
            Action::VolatileRead | Action::VolatileWrite if head.detail & Manner::OWN.bits() != 0 => {
                self.own_access(record)
            }
            Action::Look => self.look(head),
            Action::VolatileRead | Action::VolatileWrite => self.volatile_access(record),
            Action::Share | Action::ShareStatics => self.share(head, record.action == Action::ShareStatics),
            Action::Leaf => self.leaf(head),
            Action::Contents => self.contents(record),
            Action::Free => {
                self.free(head);
                Ok(())
            }
            Action::Fetch => self.fetch(head),
            Action::Peek => {
                self.peeking.insert(head.core);
                Ok(())
            }
            Action::WriteBack => self.write_back(record),
            Action::Invalidate => self.invalidate(head),
            Action::InvalidateAll => {
                self.invalidations.note(head.core, self.now);
                self.order.threads.get_mut(&head.thread).map(Thread::fence);
                Ok(())
            }
            Action::Start => self.start(head),
            Action::Request
            | Action::Lock
            | Action::Unlock
            | Action::Spawn
            | Action::Finish
            | Action::Join
            | Action::Interrupt
            | Action::InterruptSeen
            | Action::ClassSeen
            | Action::Migrate => self.synchronize(record),
        }
    }
}
