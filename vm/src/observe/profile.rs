//! Samples of the running thread's stack, one for about every period that passes in any activity.

use crate::Worker;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_kernel::Board;

/// More than most code spends between branches, so that a portion ends before the next sample is due.
const CYCLES_PER_BRANCH: u32 = 128;

#[derive(Default)]
pub struct Sampler {
    /// Time is accounted for up to here.
    mark: u64,
    /// Cycles until the next sample of running, and of all else; 0 before the first.
    due: [u32; 2],
}

impl Sampler {
    /// Leaves out the time up to `now`, which was not the thread's.
    pub fn resume(&mut self, now: u64) {
        self.mark = now;
    }
}

impl<B: Board> Worker<B> {
    /// Portions shrink as a sample nears, so that it is taken at the first safepoint after it is due.
    pub(super) fn branches_before_sample(&self) -> u32 {
        if self.config.profile_period == 0 {
            u32::MAX
        } else {
            self.observer.sampler.due[0] / CYCLES_PER_BRANCH
        }
    }

    pub(super) fn profile_running(&mut self) {
        if self.config.profile_period != 0 {
            let now = self.board.cycles();
            self.account_until(Activity::Running, now);
        }
    }

    pub(super) fn profile_stall(&mut self, activity: Activity, start: u64, end: u64) {
        if self.config.profile_period != 0 {
            match self.observer.turn {
                Some(_) => self.account_until(Activity::Running, start),
                None => self.observer.sampler.resume(start),
            }
            self.account_until(activity, end);
        }
    }

    pub(super) fn profile_blocked(&mut self, activity: Activity, subject: Subject, cycles: u64) {
        use Activity::*;
        if self.config.profile_period != 0 && matches!(activity, Watch | Lock | Park | TimedPark) {
            self.charge(activity, subject, cycles, true);
        }
    }

    fn account_until(&mut self, activity: Activity, time: u64) {
        let sampler = &mut self.observer.sampler;
        let cycles = time.saturating_sub(sampler.mark);
        sampler.mark += cycles;
        self.charge(activity, Subject::default(), cycles, self.observer.turn.is_some());
    }

    fn charge(&mut self, activity: Activity, subject: Subject, cycles: u64, has_stack: bool) {
        let period = self.config.profile_period;
        let due = &mut self.observer.sampler.due[usize::from(activity != Activity::Running)];
        if *due == 0 {
            // At a random phase, cores that run for less than a period still add up to the truth.
            *due = 1 + self.random.below(period);
        }
        let Some(beyond) = cycles.checked_sub((*due).into()) else { return *due -= cycles as u32 };
        // Periods vary a little, so that no loop keeps in step with them.
        let (whole, rest) = (beyond / u64::from(period), (beyond % u64::from(period)) as u32);
        *due = (period - rest + self.random.below(period / 8)).saturating_sub(period / 16).max(1);

        let before = self.board.cycles();
        let sample = Event::Sample { activity, subject, periods: 1 + whole as u32 };
        if has_stack {
            self.report_with_stack(sample, self.thread)
        } else {
            self.board.report(sample)
        }
        self.observer.sampler.mark += self.board.cycles() - before;
    }
}
