//! Cuts a turn's fuel into portions, after each of which the observer can look at the thread.
//!
//! A portion is a rehearsal: it begins in an aside, and goes on into the engine. Where asides are undone, it
//! ends with the next one, and the core then does the same work again in one piece. Elsewhere it is the real thing.

use super::Observer;
use crate::tile::Tile;
use rookery_abi::message::event::Event;
use rookery_abi::object::Ref;
use rookery_kernel::{Board, Hint};

/// Only the full tier counts hits, so this many branches in a row run there, and then
/// about `UNCOUNTED_BRANCHES` run as usual.
const COUNTED_BRANCHES: u32 = 8;
const UNCOUNTED_BRANCHES: u32 = 256;
const LOOKUPS_PER_EVENT: u32 = 64;

pub struct Portion {
    /// The turn's fuel that is held back.
    reserve: i32,
    /// The thread's count at its start.
    branches: u32,
}

/// The sample of the cache's lookups.
pub struct Counting {
    is_due: bool,
    /// Branches until counting starts or stops.
    until_switch: u32,
    has_missed: bool,
    hits: u32,
    misses: u32,
}

impl Counting {
    pub fn new(core: u32) -> Counting {
        // Cores that run the same short thread count different parts of it.
        let until_switch = 1 + (Ref(core).scramble() >> 16) % UNCOUNTED_BRANCHES;
        Counting { is_due: false, until_switch, has_missed: false, hits: 0, misses: 0 }
    }

    pub fn report(&mut self, board: &mut impl Board, is_last: bool) {
        let Counting { hits, misses, .. } = *self;
        if hits + misses >= if is_last { 1 } else { LOOKUPS_PER_EVENT } {
            board.report(Event::Lookups { hits, misses });
            (self.hits, self.misses) = (0, 0);
        }
    }
}

impl Observer {
    #[inline(always)]
    pub fn count_lookup(&mut self, is_hit: bool) {
        if self.is_counting {
            let Counting { has_missed, hits, misses, .. } = &mut self.notes.counting;
            *if !core::mem::take(has_missed) && is_hit { hits } else { misses } += 1;
        }
    }

    /// The next lookup has missed already, whatever it finds.
    #[inline(always)]
    pub fn note_early_miss(&mut self) {
        if self.is_counting {
            self.notes.counting.has_missed = true;
        }
    }

    /// Finishes an aside: with a portion, if a thread is running and something is sampled.
    pub(super) fn begin_portion(&mut self, tile: &mut Tile<impl Board>) {
        if self.notes.turn.is_none() || !tile.config.lookups && tile.config.profile_period == 0 {
            return tile.board.end_aside(&mut self.notes);
        }
        let until_switch = if tile.config.lookups { self.notes.counting.until_switch } else { u32::MAX };
        let fuel = until_switch.min(self.branches_before_sample(tile)).saturating_sub(1);
        let reserve = (tile.fuel.max(0) as u32).saturating_sub(fuel) as i32;
        tile.fuel -= reserve;
        self.portion = Some(Portion { reserve, branches: tile.thread.branches.get() });
        self.is_counting = self.notes.counting.is_due;
        self.runs_in_full = self.is_counting || tile.config.trace;
        tile.board.keep(&raw mut self.notes);
        tile.board.hint(Hint::Rehearse);
    }

    /// Ends the portion, if there is one, and with it a rehearsal. The thread has run up to `time`.
    pub(super) fn end_portion(&mut self, tile: &mut Tile<impl Board>, time: u64) {
        if let Some(portion) = self.portion.take() {
            self.settle(tile, portion, time);
            tile.board.end_aside(&mut self.notes);
        }
    }

    /// Begins the next portion of a preempted thread, if it was only the last that ran out.
    pub(super) fn renew_portion(&mut self, tile: &mut Tile<impl Board>) -> bool {
        let Some(portion) = &mut self.portion else { return false };
        if tile.fuel >= 0 {
            // The thread has yielded the rest.
            portion.reserve = 0;
        }
        let Some(portion) =
            self.portion.take_if(|portion| portion.reserve > 0 && tile.fuel + portion.reserve >= 0)
        else {
            return false;
        };
        let now = tile.board.cycles();
        self.settle(tile, portion, now);
        self.begin_portion(tile);
        true
    }

    fn settle(&mut self, tile: &mut Tile<impl Board>, portion: Portion, time: u64) {
        tile.board.hint(Hint::Observe);
        tile.fuel += portion.reserve;
        self.profile_running(tile, time);
        let (counting, branches) =
            (&mut self.notes.counting, tile.thread.branches.get().wrapping_sub(portion.branches));
        counting.until_switch = counting.until_switch.saturating_sub(branches);
        if tile.config.lookups && counting.until_switch == 0 {
            counting.is_due = !counting.is_due;
            counting.until_switch = if counting.is_due {
                COUNTED_BRANCHES
            } else {
                1 + self.notes.random.below(2 * UNCOUNTED_BRANCHES)
            };
        }
    }
}
