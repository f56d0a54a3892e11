//! A manager's part in timelines and thread dumps.

use crate::Manager;
use crate::waiting::Reason;
use core::ops::Range;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Requests that come closer together than this are reported as one span.
const BURST_GAP_CYCLES: u64 = 200;

/// All that observing changes.
#[derive(Default)]
pub struct Notes {
    request_start: u64,
    /// When the manager was last busy without a break.
    burst: Range<u64>,
}

impl<B: Board> Manager<B> {
    #[inline(always)]
    pub(crate) fn begin_request(&mut self) {
        if self.board.begin_aside(self.config.spans) {
            self.notes.request_start = self.board.cycles();
            self.board.end_aside(&mut self.notes);
        }
    }

    #[inline(always)]
    pub(crate) fn end_request(&mut self) {
        if self.board.begin_aside(self.config.spans) {
            self.note_served();
        }
    }

    /// Adds the request to the current burst, or reports that and begins another.
    #[cold]
    fn note_served(&mut self) {
        let (start, now) = (self.notes.request_start, self.board.cycles());
        if start - self.notes.burst.end > BURST_GAP_CYCLES {
            self.report_burst();
            self.notes.burst.start = start;
        }
        self.notes.burst.end = now;
        self.board.end_aside(&mut self.notes);
    }

    fn report_burst(&mut self) {
        let (Range { start, end }, subject) = (self.notes.burst.clone(), Subject::default());
        if start < end {
            let activity = Activity::Serving;
            self.board.report(Event::Span { activity, thread: Ref::NULL, subject, start, end, bytes: 0 });
        }
    }

    #[cold]
    pub(crate) fn dump(&mut self) -> ! {
        self.report_burst();
        self.report_entrants();
        self.board.retire()
    }

    #[cold]
    pub(crate) fn take_signal(&mut self, is_dumped: bool) {
        if !is_dumped {
            self.report_entrants();
            self.board.report(Event::Resumed {});
        }
    }

    fn report_entrants(&mut self) {
        self.board.report(Event::Stopping {});
        self.blocked.for_each(&mut self.records, |blocked| {
            if matches!(blocked.reason(), Reason::Entering { .. }) {
                self.board.report(Event::Entrant { thread: blocked.thread() });
            }
        });
        self.board.report(Event::Dumped {});
    }
}
