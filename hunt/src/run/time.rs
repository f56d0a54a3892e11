//! The program's clock, in nanoseconds. Java promises no speed, but a timeout of many seconds that passed in a
//! moment's work would be of no interest, so the clock is put forward only within bounds.

use super::Run;
use super::footprint::{Key, Mode};
use super::journal::What;
use super::world::{Blocked, Cause};
use crate::schedule::Id;
use std::time::Duration;

const STEP_NANOS: u64 = 200;
const BRANCH_NANOS: u64 = 10;
/// Threads that have worked for this many steps, while another sleeps, may be working until it wakes.
const PATIENT_STEPS: u32 = 2000;
/// What a step then takes if that is soon, and if it is not.
const HURRIED_NANOS: u64 = 100_000;
const BRISK_NANOS: u64 = 10_000;
/// A thread that reads the clock this often, and changes nothing, is waiting for it.
const POLLS: u32 = 32;

#[derive(Clone, Copy)]
pub struct Timer {
    pub deadline: u64,
    pub nanos: u64,
}

#[derive(Clone)]
pub struct Time {
    pub now: u64,
    /// The longest timeout that may pass while other threads could run, and what is left of that in all.
    slowness: u64,
    slack: u64,
    /// No timer ends before this.
    next_deadline: u64,
    steps_since_timeout: u32,
    /// The readings of the clock since the count of changes was last different.
    polls: (u32, u64),
}

impl Time {
    pub fn new(slowness: Duration) -> Time {
        let slowness = slowness.as_nanos().try_into().unwrap_or(u64::MAX);
        Time {
            now: 0,
            slowness,
            slack: slowness,
            next_deadline: u64::MAX,
            steps_since_timeout: 0,
            polls: (0, 0),
        }
    }

    /// A negative timeout is none.
    pub fn set(&mut self, nanos: i64) -> Option<Timer> {
        let nanos = u64::try_from(nanos).ok()?;
        let deadline = self.now.saturating_add(nanos);
        self.next_deadline = self.next_deadline.min(deadline);
        Some(Timer { deadline, nanos })
    }

    pub fn may_end_early(&self, timer: Timer) -> bool {
        timer.nanos <= self.slowness && timer.deadline.saturating_sub(self.now) <= self.slack
    }
}

impl Run<'_> {
    /// Puts the clock forward to the end of a thread's timeout.
    pub(super) fn time_out(&mut self, id: Id) {
        let is_early = !self.is_at_rest();
        let timer = self.world.blocked().find_map(|(other, blocked)| blocked.timer.filter(|_| other == id));
        let (timer, time) = (timer.expect("the move was offered"), &mut self.world.time);
        let skipped = timer.deadline.saturating_sub(time.now);
        time.now += skipped;
        if is_early {
            time.slack = time.slack.saturating_sub(skipped);
            self.world.oddities += 1;
            self.note(id, What::TimesOut(Duration::from_nanos(timer.nanos)));
        } else {
            self.footprint.follows_all = true;
        }
        self.ring_alarms();
    }

    /// Charges for a step that took this many branches.
    pub(super) fn pass_time(&mut self, branches: u64) {
        let time = &mut self.world.time;
        time.now = time.now.saturating_add(STEP_NANOS + branches * BRANCH_NANOS);
        if time.next_deadline == u64::MAX {
            return;
        }
        time.steps_since_timeout += 1;
        if time.steps_since_timeout > PATIENT_STEPS {
            let slowness = time.slowness;
            let is_soon = |blocked: Blocked| blocked.timer.is_some_and(|timer| timer.nanos <= slowness);
            if self.world.blocked().any(|(_, blocked)| is_soon(blocked)) && self.has_time_to_spare() {
                self.world.time.now += HURRIED_NANOS;
            } else if self.world.blocked().any(|(_, blocked)| blocked.cause == Cause::Sleep) {
                self.world.time.now += BRISK_NANOS;
            }
        }
        if self.world.time.now >= self.world.time.next_deadline {
            self.ring_alarms();
        }
    }

    /// Whether every long timeout still has half its time left.
    fn has_time_to_spare(&self) -> bool {
        let Time { now, slowness, .. } = self.world.time;
        let mut timers = self.world.blocked().filter_map(|(_, blocked)| blocked.timer);
        timers.all(|timer| timer.nanos <= slowness || timer.deadline.saturating_sub(now) > timer.nanos / 2)
    }

    /// Counts a reading of the clock, and tells whether threads seem to be waiting for it.
    pub(super) fn is_polling_clock(&mut self) -> bool {
        let (polls, changes) = &mut self.world.time.polls;
        *polls =
            if std::mem::replace(changes, self.world.changes) == self.world.changes { *polls + 1 } else { 0 };
        *polls > POLLS
    }

    pub(super) fn read_clock(&mut self, id: Id) -> u64 {
        self.footprint.add(Key::CLOCK, Mode::Read);
        let all_wait = || self.runnable().all(|other| self.world[other].yields || self.world.is_idle(other));
        if self.world[id].yields && all_wait() {
            self.world.time.now += if self.has_time_to_spare() { HURRIED_NANOS } else { BRISK_NANOS };
        }
        self.world.time.now
    }

    fn ring_alarms(&mut self) {
        let now = self.world.time.now;
        let deadlines: Vec<_> =
            self.world.blocked().filter_map(|(id, it)| Some((id, it.timer?.deadline))).collect();
        self.world.time.next_deadline = u64::MAX;
        for (id, deadline) in deadlines {
            if deadline <= now {
                self.footprint.add(Key::CLOCK, Mode::Write);
                self.wake(id, false);
                self.world.time.steps_since_timeout = 0;
            } else {
                self.world.time.next_deadline = self.world.time.next_deadline.min(deadline);
            }
        }
    }
}
