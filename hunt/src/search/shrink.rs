//! Looking for a schedule that fails in the same way with fewer switches.

use crate::follow::follow;
use crate::quarry::Quarry;
use crate::run::{Ending, Failure, Run};
use crate::schedule::{Schedule, Turn};

/// All the work that shrinking may do, and what a run counts for beside its own. A time would not repeat.
const BUDGET: u64 = 3_000_000;
const WORK_OF_A_RESET: u64 = 200;

struct Shrinker<'a> {
    run: Run<'a>,
    failure: Failure,
    best: Schedule,
    /// Unusual choices, turns, and work.
    cost: (u32, usize, u64),
    budget: u64,
}

pub fn shrink(quarry: &Quarry, schedule: Schedule) -> Schedule {
    let quarry = &Quarry {
        deadline: None,
        input: quarry.input.clone(),
        known_races: quarry.known_races.clone(),
        ..*quarry
    };
    let mut run = Run::new(quarry, None);
    let mut best = match follow(&mut run, &schedule, u64::MAX) {
        Ending::Failed(failure) => {
            let cost = (run.oddities(), schedule.turns.len(), run.work());
            let mut shrinker = Shrinker { run, failure, best: schedule, cost, budget: BUDGET };
            while shrinker.pass() {}
            shrinker.best
        }
        _ => schedule,
    };
    [best.program, best.settings] = quarry.fingerprints();
    best
}

impl Shrinker<'_> {
    /// Returns whether it has gained anything.
    fn pass(&mut self) -> bool {
        let before = self.cost;
        self.attempt(|schedule| schedule.picks.clear());
        self.attempt(|schedule| schedule.turns.retain(|turn| matches!(turn, Turn::Run { .. })));
        let mut size = self.best.turns.len();
        while size > 0 {
            // From the end, so that what is still to be tried stays where it is.
            for start in (0..self.best.turns.len()).step_by(size).rev() {
                self.attempt(|it| {
                    _ = it.turns.drain(start.min(it.turns.len())..it.turns.len().min(start + size))
                });
            }
            if size == self.best.turns.len().min(16) || size == 1 {
                self.drop_threads();
            }
            size /= 2;
        }
        for index in 0..self.best.turns.len() {
            while self.attempt(|schedule| join_with_next(&mut schedule.turns, index)) {}
            self.attempt(|schedule| schedule.turns.get_mut(index).into_iter().for_each(prolong));
        }
        for index in (0..self.best.picks.len()).rev() {
            self.attempt(|it| _ = it.picks.drain(index.min(it.picks.len())..it.picks.len().min(index + 1)));
        }
        self.cost < before
    }

    fn drop_threads(&mut self) {
        let threads: std::collections::BTreeSet<_> =
            self.best.turns.iter().map(|turn| turn.thread()).collect();
        for thread in threads {
            self.attempt(|schedule| schedule.turns.retain(|turn| turn.thread() != thread));
        }
    }

    fn attempt(&mut self, change: impl FnOnce(&mut Schedule)) -> bool {
        if self.budget == 0 {
            return false;
        }
        let mut changed = self.best.clone();
        change(&mut changed);
        if changed == self.best {
            return false;
        }
        self.run.schedule = Some(Schedule::default());
        let limit = 4 * self.cost.2 + 10_000;
        let ending = follow(&mut self.run, &changed, limit);
        self.budget = self.budget.saturating_sub(self.run.work() + WORK_OF_A_RESET);
        let taken = self.run.schedule.take().unwrap_or_default();
        let cost = (self.run.oddities(), taken.turns.len(), self.run.work());
        let is_better =
            cost < self.cost && matches!(ending, Ending::Failed(failure) if failure.resembles(&self.failure));
        if is_better {
            (self.best, self.cost) = (taken, cost);
        }
        is_better
    }
}

/// Has a thread do in this turn what it did in its next.
fn join_with_next(turns: &mut Vec<Turn>, index: usize) {
    let Some(&Turn::Run { thread, .. }) = turns.get(index) else { return };
    let is_next = |turn: &Turn| matches!(*turn, Turn::Run { thread: same, .. } if same == thread);
    if let Some(distance) = turns[index + 1..].iter().position(is_next) {
        turns[index] = turns.remove(index + 1 + distance);
    }
}

fn prolong(turn: &mut Turn) {
    if let Turn::Run { until, .. } = turn {
        *until = None;
    }
}
