//! Tells the host where time goes and, when a run is stopped, where each thread stands.
//!
//! The interpreter knows nothing of this. An observed turn is handed to it in small portions of fuel, and the
//! slow paths each test one flag.

mod describe;
mod dump;
mod profile;
mod stale;

use crate::Worker;
use crate::interpreter::Pause;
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
    pub is_on: bool,
    /// The `is_dumped` of a `ToWorker::Signal` that waits for the end of a turn.
    pub signal: Option<bool>,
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
        Observer { is_on, until_switch, ..Observer::default() }
    }

    #[inline(always)]
    pub fn count_lookup(&mut self, is_hit: bool) {
        if self.is_counting {
            *if is_hit { &mut self.hits } else { &mut self.misses } += 1;
        }
    }
}

impl<B: Board> Worker<B> {
    /// Tells the host if the heap is smaller than `-Xmx` asked.
    pub(crate) fn report_small_heap(&mut self) {
        if self.heap.capacity() < self.config.heap_bytes {
            self.board.report(Event::SmallHeap { bytes: self.heap.capacity() });
        }
    }

    /// The start of something that [`Worker::end_span`] will report.
    #[inline(always)]
    pub(crate) fn begin_span(&mut self) -> u64 {
        if self.observer.is_on { self.board.cycles() } else { 0 }
    }

    /// The core has done nothing else since `start`.
    #[inline(always)]
    pub(crate) fn end_span(&mut self, start: u64, activity: Activity, object: Ref, bytes: u32) {
        if self.observer.is_on {
            self.report_stall(start, activity, object, bytes);
        }
    }

    #[cold]
    fn report_stall(&mut self, start: u64, activity: Activity, object: Ref, bytes: u32) {
        let end = self.board.cycles();
        if activity == Activity::GlobalCollection {
            self.observer.known = Default::default();
        }
        if self.config.spans {
            let subject = self.subject(object);
            self.board.report(Event::Span { activity, thread: Ref::NULL, subject, start, end, bytes });
        }
        self.profile_stall(activity, start, end);
    }

    /// Reports the wait that the running thread has just come out of.
    #[cold]
    pub(crate) fn report_waking(&mut self) {
        let thread = self.thread;
        if thread.wakeup.get().activity() != Activity::Running {
            let (activity, subject, cycles) = self.report_blocked(thread);
            self.profile_blocked(activity, subject, cycles);
        }
    }

    fn report_blocked(&mut self, thread: &crate::Thread) -> (Activity, Subject, u64) {
        let (start, end) = (thread.blocked_since.get(), self.board.cycles());
        let (activity, subject) = (thread.wakeup.get().activity(), self.awaited_by(thread));
        if self.config.spans {
            self.board.report(Event::Span {
                activity,
                thread: thread.id.get(),
                subject,
                start,
                end,
                bytes: 0,
            });
        }
        (activity, subject, end.saturating_sub(start))
    }

    /// Does what [`Worker::interpret`] does.
    #[cold]
    pub(crate) fn interpret_observed(&mut self) -> Pause {
        let start = self.board.cycles();
        self.observer.turn = Some(start);
        self.observer.sampler.resume(start);
        let pause = loop {
            let until_switch = if self.config.lookups { self.observer.until_switch } else { u32::MAX };
            let portion = until_switch.min(self.branches_before_sample()).saturating_sub(1);
            let reserve = (self.fuel.max(0) as u32).saturating_sub(portion) as i32;
            let branches = self.thread.branches.get();
            self.fuel -= reserve;
            let pause = self.interpret();
            let has_yielded = pause == Pause::Preempted && self.fuel >= 0;
            self.fuel += if has_yielded { 0 } else { reserve };
            self.profile_running();
            self.pace_counting(self.thread.branches.get().wrapping_sub(branches));
            if pause != Pause::Preempted || has_yielded || self.fuel < 0 {
                break pause;
            }
        };
        self.end_turn(pause != Pause::Preempted);
        pause
    }

    fn pace_counting(&mut self, branches: u32) {
        let observer = &mut self.observer;
        observer.until_switch = observer.until_switch.saturating_sub(branches);
        if self.config.lookups && observer.until_switch == 0 {
            observer.is_counting = !observer.is_counting;
            observer.until_switch = if observer.is_counting {
                COUNTED_BRANCHES
            } else {
                1 + self.random.below(2 * UNCOUNTED_BRANCHES)
            };
            self.runs_in_full = observer.is_counting || self.config.trace;
        }
    }

    /// Reports the running thread's turn, if it is being observed. The core may have no other if `is_last`.
    pub(crate) fn end_turn(&mut self, is_last: bool) {
        let Some(start) = self.observer.turn.take() else { return };
        let end = self.board.cycles();
        self.thread.blocked_since.set(end);
        if self.config.spans {
            let thread =
                if self.thread.is_named.get() { self.thread.id.get() } else { self.name(self.thread) };
            let (activity, subject) = (Activity::Running, Subject::default());
            self.board.report(Event::Span { activity, thread, subject, start, end, bytes: 0 });
        }
        let Observer { hits, misses, .. } = self.observer;
        if hits + misses >= if is_last { 1 } else { LOOKUPS_PER_EVENT } {
            self.board.report(Event::Lookups { hits, misses });
            (self.observer.hits, self.observer.misses) = (0, 0);
        }
    }
}
