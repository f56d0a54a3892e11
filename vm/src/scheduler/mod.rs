//! The threads on this core: whose turn it is, and what the core tells the manager that places them.
//!
//! ```text
//!   Run, Offer --> ready <---- pre-empted ---- running ----> ended
//!                    |  \------- its turn ------^  |
//!       migrated <---+   ^                         | asks a manager
//!                        +----- Reply -- blocked <-+
//! ```
//!
//! Threads that were just woken, perhaps as a monitor's owner, go first. They share one slice, and then one
//! of the others has a slice, so that neither kind starves.

mod records;
#[cfg(test)]
mod tests;

pub use records::{Start, trim_stack, trim_suspended};

use crate::base::Block;
use crate::frames::{Queue, Roster, Thread};
use crate::heap::Heap;
use crate::post::Post;
use crate::tile::Tile;
use rookery_abi::message::ToManager;
use rookery_kernel::Board;

/// The taken branches and calls in a time slice. The mailbox is looked at after each slice.
const SLICE: u32 = 256;
/// How long all of a core's threads must be blocked before it asks for another. That doubles, so many times at
/// most, whenever one of them goes on soon afterwards: hundreds of cores at a barrier would keep a manager busy.
const STALL_CYCLES: u64 = 50_000;
const MOST_DOUBLINGS: u32 = 3;
/// How many slices in a row must be shared before it offers a thread.
const CROWDED_SLICES: u32 = 4;
/// How far down the queue to look for the thread that would leave least behind.
const CANDIDATES: usize = 16;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Load {
    #[default]
    Busy,
    /// No thread has been able to run since this time.
    Stalled(u64),
    /// And the placing manager knows.
    Idle(u64),
}

/// What a core with nothing to run does next.
pub enum Rest {
    /// It waits for a message, up to a deadline if it has one.
    Until(Option<u64>),
    LookAgain,
}

#[derive(Default)]
pub struct Scheduler {
    all: Roster,
    waiting: Queue,
    serving_woken: bool,
    load: Load,
    doublings: u32,
    /// Slices that were shared since the last donation. It stays at the limit while an offer stands.
    shared_slices: u32,
    /// An idle worker that is owed a thread.
    beneficiary: Option<u32>,
    /// The placing manager takes this worker to be short of room.
    has_refused: bool,
    /// The stack that a thread gets unless it asks.
    allowance: u32,
    /// Room for a thread that the placing manager may promise; empty once that is used.
    spare: Block,
    /// Whether it has started a thread in a spare since the last global collection.
    has_started_early: bool,
    /// The starts that the placing manager has promised it.
    promises: u32,
}

impl Scheduler {
    /// Every thread here, the newest first.
    pub fn threads<B>(&self, tile: &Tile<B>) -> impl Iterator<Item = &'static Thread> + Clone + use<B> {
        self.all.iter(tile.memory)
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline(always)]
    pub fn ready(&self, post: &mut Post) -> u32 {
        post.woken().len() + self.waiting.len()
    }

    /// Whether no thread is running or ready.
    pub fn is_idle(&self, post: &mut Post) -> bool {
        self.ready(post) == 0 && (self.all.is_empty() || self.load != Load::Busy)
    }

    /// Picks the next thread, and gives the tile its fuel.
    #[inline(always)]
    pub fn next(&mut self, tile: &mut Tile<impl Board>, post: &mut Post) -> Option<&'static Thread> {
        let (memory, is_spent) = (tile.memory, tile.fuel <= 0);
        let woken = if is_spent && self.serving_woken { None } else { post.woken().pop(memory) };
        self.serving_woken = woken.is_some();
        let thread = woken.or_else(|| self.waiting.pop(memory)).or_else(|| post.woken().pop(memory))?;
        if is_spent || woken.is_none() {
            tile.fuel = match tile.config.seed {
                _ if !tile.config.stress.is_empty() => 1 + tile.random.below(SLICE / 2),
                0 => SLICE,
                _ => 1 + tile.random.below(2 * SLICE),
            } as i32;
        }
        if let Load::Idle(since) = core::mem::take(&mut self.load) {
            let was_brief = woken.is_some() && tile.board.cycles() - since < STALL_CYCLES << MOST_DOUBLINGS;
            self.doublings = if was_brief { (self.doublings + 1).min(MOST_DOUBLINGS) } else { 0 };
            post.tell_scheduler(tile, ToManager::Busy { core: tile.core });
        }
        Some(thread)
    }

    /// Queues a thread whose slice is over.
    #[inline(always)]
    pub fn preempt(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, thread: &Thread) {
        if self.shared_slices < CROWDED_SLICES {
            let others = self.ready(post);
            self.shared_slices = if others == 0 { 0 } else { self.shared_slices + 1 };
            if self.shared_slices == CROWDED_SLICES {
                post.tell_scheduler(tile, ToManager::Crowded { core: tile.core, runnable: others + 1 });
            }
        }
        self.requeue(tile, thread);
    }

    #[inline(always)]
    pub fn requeue<B>(&mut self, tile: &Tile<B>, thread: &Thread) {
        self.waiting.push(tile.memory, thread);
    }

    pub fn dequeue<B>(&mut self, tile: &Tile<B>, thread: &Thread) {
        self.waiting.remove(tile.memory, thread);
    }

    /// The waiting thread that would leave least behind if it moved.
    pub fn most_movable<B>(&self, tile: &Tile<B>) -> Option<&'static Thread> {
        let candidates = self.waiting.iter(tile.memory).take(CANDIDATES);
        candidates.filter(|thread| thread.may_move()).min_by_key(|thread| thread.allocated.get())
    }

    pub fn note_beneficiary(&mut self, worker: u32) {
        self.beneficiary = Some(worker);
    }

    #[inline(always)]
    pub fn take_beneficiary(&mut self) -> Option<u32> {
        let worker = self.beneficiary?;
        (self.beneficiary, self.shared_slices) = (None, 0);
        Some(worker)
    }

    pub fn note_early_start(&mut self, promises: u32) {
        (self.has_started_early, self.promises) = (true, self.promises + promises);
    }

    pub fn use_promise(&mut self) -> bool {
        let has_one = self.promises > 0;
        if has_one {
            (self.has_started_early, self.promises) = (true, self.promises - 1);
        }
        has_one
    }

    pub fn take_early_starts(&mut self) -> bool {
        core::mem::take(&mut self.has_started_early)
    }

    pub fn note_refusal(&mut self) {
        self.has_refused = true;
    }

    /// After a collection: tells the placing manager if a refusal no longer holds.
    pub fn offer_room(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, heap: &Heap) {
        if self.has_refused && heap.is_roomy() {
            self.has_refused = false;
            post.tell_scheduler(tile, ToManager::Roomy { core: tile.core });
        }
    }

    #[inline(always)]
    pub fn rest(&mut self, tile: &mut Tile<impl Board>, post: &mut Post) -> Rest {
        if self.all.is_empty() || matches!(self.load, Load::Idle(_)) {
            return Rest::Until(None);
        }
        let now = tile.board.cycles();
        let since = if let Load::Stalled(since) = self.load { since } else { now };
        let deadline = since + (STALL_CYCLES << self.doublings);
        if now < deadline {
            self.load = Load::Stalled(since);
            return Rest::Until(Some(deadline));
        }
        self.load = Load::Idle(since);
        post.tell_scheduler(tile, ToManager::Idle { core: tile.core });
        Rest::LookAgain
    }
}
