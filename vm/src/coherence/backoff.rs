//! Pausing after a lost race. A crowd that retries a compare-and-set at once fills its manager's mailbox with
//! requests that are outdated before their turn, so each success costs a failure of every rival.
//!
//! ```text
//!           a compare-and-set fails, though this core had just read what it expected
//!   calm --------------------------------------------------------------------------> pausing: at random, within a window
//!    ^                                                                                |  that each such failure doubles
//!    +------------------------ successes, or time without a failure -----------------+  and each success quarters
//! ```
//!
//! A failure on a value that the core never saw is no race, but an answer: a slot is taken, or a node was visited.

use super::Objects;
use rookery_abi::config::Mechanisms;
use rookery_abi::message::Variable;
use rookery_kernel::Board;

/// About the time from a read to the compare-and-set that follows it. The window grows to two of these for each worker.
const RACE_CYCLES: u32 = 1000;

#[derive(Default)]
pub struct Backoff {
    window: u32,
    /// When the last pause was to end.
    end: u64,
    is_due: bool,
}

impl<B: Board> Objects<B> {
    /// Follows a compare-and-set that a manager has made.
    #[inline(always)]
    pub(super) fn note_attempt(&mut self, variable: Variable, expected: u64, has_succeeded: bool) {
        if has_succeeded {
            self.backoff.window /= 4;
        } else if self.tile.config.mechanisms.contains(Mechanisms::BACKOFF)
            && self.take_reading(variable, expected)
        {
            self.lose_race();
        }
    }

    #[cold]
    fn lose_race(&mut self) {
        let Objects { tile, backoff, .. } = self;
        let now = tile.board.cycles();
        // A retry may have queued behind every other worker's.
        let largest = 2 * RACE_CYCLES * tile.config.workers();
        let is_recent = now.saturating_sub(backoff.end) < u64::from(largest + 4 * backoff.window);
        let window = if is_recent { 2 * backoff.window } else { 0 };
        backoff.window = window.clamp(RACE_CYCLES / 2, largest);
        backoff.end = now + u64::from(tile.random.below(backoff.window));
        backoff.is_due = true;
    }

    /// Whether the running thread should give way.
    #[inline(always)]
    pub fn must_pause(&self) -> bool {
        self.backoff.is_due
    }

    /// Until when the core should rest, if no other thread wants it.
    #[inline(always)]
    pub fn take_pause(&mut self) -> Option<u64> {
        self.must_pause().then(|| {
            self.backoff.is_due = false;
            self.backoff.end
        })
    }
}
