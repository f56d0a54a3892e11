//! Tells the host what a core does: memory-model actions, where time goes, and who is who.
//!
//! An engine knows nothing of this. An observed turn is handed to it in small portions of fuel, and the slow
//! paths each test one flag.

mod describe;
mod profile;
mod trace;

pub use describe::report_with_stack;
pub use trace::Trace;

use crate::frames::Thread;
use crate::tile::Tile;
use profile::Sampler;
use rookery_abi::config::Config;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Only the full tier counts hits, so this many branches in a row run there, and then
/// about `UNCOUNTED_BRANCHES` run as usual.
const COUNTED_BRANCHES: u32 = 8;
const UNCOUNTED_BRANCHES: u32 = 256;
const LOOKUPS_PER_EVENT: u32 = 64;

#[derive(Default)]
pub struct Observer {
    is_on: bool,
    /// Whether instructions that touch the heap must skip the fast tiers, to be traced or counted.
    runs_in_full: bool,
    /// When the running thread's turn began, if there is one.
    turn: Option<u64>,
    sampler: Sampler,
    is_counting: bool,
    /// Branches until counting starts or stops.
    until_switch: u32,
    hits: u32,
    misses: u32,
    /// Remote objects whose classes were looked up lately.
    known: [Subject; 8],
}

impl Observer {
    pub fn new(config: &Config, core: u32) -> Observer {
        let is_on = config.spans || config.lookups || config.profile_period != 0;
        // Cores that run the same short thread count different parts of it.
        let until_switch = 1 + (Ref(core).scramble() >> 16) % UNCOUNTED_BRANCHES;
        Observer { is_on, runs_in_full: config.trace, until_switch, ..Observer::default() }
    }

    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    #[inline(always)]
    pub fn runs_in_full(&self) -> bool {
        self.runs_in_full
    }

    /// For when addresses may have been reused.
    pub fn forget_objects(&mut self) {
        self.known = Default::default();
    }

    #[inline(always)]
    pub fn count_lookup(&mut self, is_hit: bool) {
        if self.is_counting {
            *if is_hit { &mut self.hits } else { &mut self.misses } += 1;
        }
    }

    /// The start of something that [`Observer::end_span`] will report.
    #[inline(always)]
    pub fn begin_span(&self, tile: &mut Tile<impl Board>) -> u64 {
        if self.is_on { tile.board.cycles() } else { 0 }
    }

    /// The core has done nothing else since `start`.
    #[inline(always)]
    pub fn end_span(
        &mut self,
        tile: &mut Tile<impl Board>,
        start: u64,
        activity: Activity,
        object: Ref,
        bytes: u32,
    ) {
        if self.is_on {
            self.report_stall(tile, start, activity, object, bytes);
        }
    }

    #[cold]
    fn report_stall(
        &mut self,
        tile: &mut Tile<impl Board>,
        start: u64,
        activity: Activity,
        object: Ref,
        bytes: u32,
    ) {
        let end = tile.board.cycles();
        if activity == Activity::GlobalCollection {
            self.forget_objects();
        }
        if tile.config.spans {
            let subject = self.subject(tile, object);
            tile.board.report(Event::Span { activity, thread: Ref::NULL, subject, start, end, bytes });
        }
        self.profile_stall(tile, activity, start, end);
    }

    /// Reports the wait that the running thread has just come out of.
    #[cold]
    pub fn report_waking(&mut self, tile: &mut Tile<impl Board>) {
        let thread = tile.thread;
        if thread.wakeup.get().activity != Activity::Running {
            let (activity, subject, cycles) = self.report_blocked(tile, thread);
            self.profile_blocked(tile, activity, subject, cycles);
        }
    }

    /// Reports a thread's wait so far.
    pub fn report_blocked(
        &mut self,
        tile: &mut Tile<impl Board>,
        record: &Thread,
    ) -> (Activity, Subject, u64) {
        let end = tile.board.cycles();
        let (start, thread) = (record.blocked_since.replace(end), record.id.get());
        let (activity, subject) = (record.wakeup.get().activity, self.awaited_by(tile, record));
        if tile.config.spans {
            tile.board.report(Event::Span { activity, thread, subject, start, end, bytes: 0 });
        }
        (activity, subject, end.saturating_sub(start))
    }

    pub fn begin_turn(&mut self, tile: &mut Tile<impl Board>) {
        let start = tile.board.cycles();
        self.turn = Some(start);
        self.sampler.resume(start);
    }

    /// The fuel after which the engine must pause, for [`Observer::end_portion`].
    pub fn portion(&self, tile: &Tile<impl Board>) -> u32 {
        let until_switch = if tile.config.lookups { self.until_switch } else { u32::MAX };
        until_switch.min(self.branches_before_sample(tile)).saturating_sub(1)
    }

    pub fn end_portion(&mut self, tile: &mut Tile<impl Board>, branches: u32) {
        self.profile_running(tile);
        self.until_switch = self.until_switch.saturating_sub(branches);
        if tile.config.lookups && self.until_switch == 0 {
            self.is_counting = !self.is_counting;
            self.until_switch = if self.is_counting {
                COUNTED_BRANCHES
            } else {
                1 + tile.random.below(2 * UNCOUNTED_BRANCHES)
            };
            self.runs_in_full = self.is_counting || tile.config.trace;
        }
    }

    /// Reports the running thread's turn, if it is being observed. The core may have no other if `is_last`.
    pub fn end_turn(&mut self, tile: &mut Tile<impl Board>, is_last: bool) {
        let Some(start) = self.turn.take() else { return };
        let (end, record) = (tile.board.cycles(), tile.thread);
        record.blocked_since.set(end);
        if tile.config.spans {
            let thread = if record.is_named.get() { record.id.get() } else { self.name(tile, record) };
            let (activity, subject) = (Activity::Running, Subject::default());
            tile.board.report(Event::Span { activity, thread, subject, start, end, bytes: 0 });
        }
        let Observer { hits, misses, .. } = *self;
        if hits + misses >= if is_last { 1 } else { LOOKUPS_PER_EVENT } {
            tile.board.report(Event::Lookups { hits, misses });
            (self.hits, self.misses) = (0, 0);
        }
    }
}
