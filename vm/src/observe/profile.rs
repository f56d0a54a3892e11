//! Samples of the running thread's stack, one for about every period that passes in any activity.

use super::Observer;
use super::describe::report_with_stack;
use crate::tile::Tile;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_kernel::Board;

/// More than most code spends between branches, so that a portion ends before the next sample is due.
const CYCLES_PER_BRANCH: u32 = 128;

#[derive(Default)]
pub struct Sampler {
    /// Time is accounted for up to here.
    mark: u64,
    stalled_until: u64,
    /// Cycles until the next sample of running, and of all else; 0 before the first.
    due: [u32; 2],
}

impl Sampler {
    /// Leaves out the time up to `now`, which was not the thread's.
    pub fn resume(&mut self, now: u64) {
        self.mark = now;
    }
}

impl Observer {
    /// Portions shrink as a sample nears, so that it is taken at the first safepoint after it is due.
    pub(super) fn branches_before_sample(&self, tile: &Tile<impl Board>) -> u32 {
        if tile.config.profile_period == 0 { u32::MAX } else { self.notes.sampler.due[0] / CYCLES_PER_BRANCH }
    }

    pub(super) fn profile_running(&mut self, tile: &mut Tile<impl Board>, now: u64) {
        if tile.config.profile_period != 0 {
            self.account_until(tile, Activity::Running, now);
        }
    }

    pub(super) fn profile_stall(
        &mut self,
        tile: &mut Tile<impl Board>,
        activity: Activity,
        start: u64,
        end: u64,
    ) {
        if tile.config.profile_period != 0 {
            if self.notes.turn.is_some() {
                self.account_until(tile, Activity::Running, start);
            }
            // A rehearsal may have taken longer than the real thing, and one stall may hold another.
            let sampler = &mut self.notes.sampler;
            sampler.mark = start.max(core::mem::replace(&mut sampler.stalled_until, end));
            self.account_until(tile, activity, end);
        }
    }

    pub(super) fn profile_blocked(
        &mut self,
        tile: &mut Tile<impl Board>,
        activity: Activity,
        subject: Subject,
        cycles: u64,
    ) {
        use Activity::*;
        if tile.config.profile_period != 0 && matches!(activity, Watch | Lock | Park | TimedPark) {
            self.charge(tile, activity, subject, cycles, true);
        }
    }

    fn account_until(&mut self, tile: &mut Tile<impl Board>, activity: Activity, time: u64) {
        let sampler = &mut self.notes.sampler;
        let cycles = time.saturating_sub(sampler.mark);
        sampler.mark += cycles;
        self.charge(tile, activity, Subject::default(), cycles, self.notes.turn.is_some());
    }

    fn charge(
        &mut self,
        tile: &mut Tile<impl Board>,
        activity: Activity,
        subject: Subject,
        cycles: u64,
        has_stack: bool,
    ) {
        let period = tile.config.profile_period;
        let due = &mut self.notes.sampler.due[usize::from(activity != Activity::Running)];
        if *due == 0 {
            // At a random phase, cores that run for less than a period still add up to the truth.
            *due = 1 + self.notes.random.below(period);
        }
        let Some(beyond) = cycles.checked_sub((*due).into()) else { return *due -= cycles as u32 };
        // Periods vary a little, so that no loop keeps in step with them.
        let (whole, rest) = (beyond / u64::from(period), (beyond % u64::from(period)) as u32);
        *due = (period - rest + self.notes.random.below(period / 8)).saturating_sub(period / 16).max(1);

        let before = tile.board.cycles();
        let sample = Event::Sample { activity, subject, periods: 1 + whole as u32 };
        if has_stack {
            report_with_stack(tile, sample, tile.thread)
        } else {
            tile.board.report(sample)
        }
        self.notes.sampler.mark += tile.board.cycles() - before;
    }
}
