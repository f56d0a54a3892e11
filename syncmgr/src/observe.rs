//! A manager's part in timelines and thread dumps.

use crate::Manager;
use crate::waiting::Reason;
use core::ops::Range;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// Requests that come closer together than this are reported as one span.
const BURST_GAP_CYCLES: u64 = 200;

impl<B: Board> Manager<B> {
    /// Adds the request that began at `start` to the current burst, or reports that and begins another.
    #[cold]
    pub(crate) fn note_served(&mut self, start: u64) {
        let now = self.board.cycles();
        if start - self.burst.end > BURST_GAP_CYCLES {
            self.report_burst();
            self.burst.start = start;
        }
        self.burst.end = now;
    }

    fn report_burst(&mut self) {
        let (Range { start, end }, subject) = (self.burst.clone(), Subject::default());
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
