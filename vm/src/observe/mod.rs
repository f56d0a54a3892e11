//! Tells the host what a core does: memory-model actions, where time goes, and who is who.
//!
//! An engine knows nothing of this. The slow paths each test one flag, and all behind that test is an aside,
//! which the sim board undoes but for the [`Notes`]. So the path of an unobserved core must not depend on
//! anything that is observed.

mod describe;
mod portions;
mod profile;
mod trace;

pub use describe::report_with_stack;
pub use trace::Trace;

use crate::base::Random;
use crate::frames::{Pause, Thread};
use crate::tile::Tile;
use portions::{Counting, Portion};
use profile::Sampler;
use rookery_abi::config::Config;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

pub struct Observer {
    is_on: bool,
    /// Whether instructions that touch the heap must skip the fast tiers, to be traced or counted.
    runs_in_full: bool,
    is_counting: bool,
    portion: Option<Portion>,
    notes: Notes,
}

/// What outlasts an aside.
struct Notes {
    /// When the running thread's turn began, if there is one.
    turn: Option<u64>,
    sampler: Sampler,
    counting: Counting,
    /// Remote objects whose classes were looked up lately.
    known: [Subject; 8],
    /// Its own, so that a seed makes the same choices in an observed run.
    random: Random,
}

impl Observer {
    pub fn new(config: &Config, core: u32) -> Observer {
        let notes = Notes {
            turn: None,
            sampler: Sampler::default(),
            counting: Counting::new(core),
            known: Default::default(),
            random: Random::new(!config.seed, core),
        };
        // With no branch, this takes as long either way.
        let is_on = u32::from(config.spans) | u32::from(config.lookups) | config.profile_period != 0;
        Observer { is_on, runs_in_full: config.trace, is_counting: false, portion: None, notes }
    }

    #[inline(always)]
    pub fn runs_in_full(&self) -> bool {
        self.runs_in_full
    }

    /// For when addresses may have been reused.
    pub fn forget_objects(&mut self) {
        self.notes.known = Default::default();
    }

    /// The start of something that [`Observer::end_span`] will report.
    #[inline(always)]
    pub fn begin_span(&mut self, tile: &mut Tile<impl Board>) -> u64 {
        let mut start = 0;
        if tile.board.begin_aside(self.is_on) {
            self.note_start(tile, &mut start);
        }
        // SAFETY: it is a local. The compiler cannot know that an aside that was undone has set it.
        unsafe { (&raw const start).read_volatile() }
    }

    #[cold]
    fn note_start(&mut self, tile: &mut Tile<impl Board>, start: &mut u64) {
        *start = tile.board.cycles();
        self.end_portion(tile, *start);
        tile.board.end_aside(start);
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
        if tile.board.begin_aside(self.is_on) {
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
        self.end_portion(tile, start);
        if activity == Activity::GlobalCollection {
            self.forget_objects();
        }
        if tile.config.spans {
            let subject = self.subject(tile, object);
            tile.board.report(Event::Span { activity, thread: Ref::NULL, subject, start, end, bytes });
        }
        self.profile_stall(tile, activity, start, end);
        self.begin_portion(tile);
    }

    /// Reports the wait that the running thread has just come out of, if any.
    #[inline(always)]
    pub fn note_waking(&mut self, tile: &mut Tile<impl Board>) {
        if tile.board.begin_aside(self.is_on) {
            self.report_waking(tile);
        }
    }

    #[cold]
    fn report_waking(&mut self, tile: &mut Tile<impl Board>) {
        let thread = tile.thread;
        if thread.wakeup.get().activity != Activity::Running {
            let (activity, subject, cycles) = self.report_blocked(tile, thread);
            self.profile_blocked(tile, activity, subject, cycles);
        }
        tile.board.end_aside(&mut self.notes);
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

    #[inline(always)]
    pub fn begin_turn(&mut self, tile: &mut Tile<impl Board>) {
        if tile.board.begin_aside(self.is_on) {
            self.note_turn(tile);
        }
    }

    #[cold]
    fn note_turn(&mut self, tile: &mut Tile<impl Board>) {
        let start = tile.board.cycles();
        self.notes.turn = Some(start);
        self.notes.sampler.resume(start);
        self.begin_portion(tile);
    }

    /// Whether the engine's pause ends the turn, and not just a portion of it.
    #[inline(always)]
    pub fn ends_turn(&mut self, tile: &mut Tile<impl Board>, pause: Pause) -> bool {
        !tile.board.begin_aside(self.is_on) || self.note_pause(tile, pause)
    }

    #[cold]
    fn note_pause(&mut self, tile: &mut Tile<impl Board>, pause: Pause) -> bool {
        if pause == Pause::Preempted && self.renew_portion(tile) {
            return false;
        }
        self.report_turn(tile, pause != Pause::Preempted);
        true
    }

    /// For a core that is about to stop, perhaps in the middle of a turn.
    pub fn end_last_turn(&mut self, tile: &mut Tile<impl Board>) {
        if tile.board.begin_aside(self.is_on) {
            self.report_turn(tile, true);
        }
    }

    /// The core may have no other turn if `is_last`.
    #[cold]
    fn report_turn(&mut self, tile: &mut Tile<impl Board>, is_last: bool) {
        let (end, record) = (tile.board.cycles(), tile.thread);
        self.end_portion(tile, end);
        if let Some(start) = self.notes.turn {
            self.profile_running(tile, end);
            self.notes.turn = None;
            record.blocked_since.set(end);
            if tile.config.spans {
                let thread = if record.is_named.get() { record.id.get() } else { self.name(tile, record) };
                let (activity, subject) = (Activity::Running, Subject::default());
                tile.board.report(Event::Span { activity, thread, subject, start, end, bytes: 0 });
            }
            self.notes.counting.report(&mut tile.board, is_last);
            tile.board.keep(record.blocked_since.as_ptr());
            tile.board.keep(record.is_named.as_ptr());
        }
        tile.board.end_aside(&mut self.notes);
    }
}
