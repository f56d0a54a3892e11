//! Trying schedules until one fails.
//!
//! Runs are numbered, and made in rounds. What a run does depends only on the seed, its number and what earlier rounds
//! have taught, and the failure with the lowest number counts. So the answer does not depend on the host's processors.

mod exhaustive;
mod random;
mod shrink;

use crate::quarry::Quarry;
use crate::run::{Ending, Run, Trouble};
use crate::schedule::Schedule;
use exhaustive::Tree;
use random::Walk;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

const FIRST_ROUND: u64 = 4;
const LONGEST_ROUND: u64 = 4096;
/// A run is cut short after this much work, or a few times as much as any has needed to end.
const LEAST_WORK_LIMIT: u64 = 400_000;
const REPORTS_APART: Duration = Duration::from_millis(100);

pub struct Limits {
    pub runs: Option<u64>,
    pub threads: usize,
    pub is_exhaustive: bool,
    pub is_random: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub runs: u64,
    /// Those that were given up as too long.
    pub cut: u64,
}

pub enum Outcome {
    /// The last of the runs failed. The schedule has been shrunk.
    Found(Schedule),
    /// No schedule is left that could end differently.
    Exhausted,
    Stopped,
}

/// What earlier rounds have taught.
#[derive(Clone, Default)]
struct Lore {
    racy: Vec<u32>,
    /// The most work that a run needed to end, and the most steps of the user's in one.
    work: u64,
    steps: u64,
    /// For one run of the round, in case all are longer than the usual limit.
    long_work_limit: u64,
}

struct Round {
    lore: Lore,
    /// The exhaustive search, and the numbers of its runs. The random ones follow.
    tree: Mutex<Option<Tree>>,
    exhaustive: Range<u64>,
    random: Range<u64>,
    next: AtomicU64,
    /// No run of a higher number matters any more.
    last: AtomicU64,
    done: AtomicU64,
}

/// What one of the host's threads has found in a round.
#[derive(Default)]
struct Findings {
    end: Option<(u64, Result<Outcome, Trouble>)>,
    tree: Option<Tree>,
    racy: BTreeSet<u32>,
    work: u64,
    steps: u64,
    cut: Vec<u64>,
}

/// `report` hears now and then how many runs there have been.
pub fn search(quarry: &Quarry, limits: &Limits, report: &dyn Fn(u64)) -> Result<(Outcome, Tally), Trouble> {
    let (outcome, tally) = std::thread::scope(|scope| {
        let (findings, gathered) = mpsc::channel();
        let hire = |_| {
            let ((rounds, work), findings) = (mpsc::channel::<Arc<Round>>(), findings.clone());
            scope.spawn(move || {
                let mut run = None;
                for round in work {
                    let found = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                        round.take_part(quarry, &mut run)
                    }));
                    findings.send(found).ok();
                }
            });
            rounds
        };
        let crew: Vec<_> = (0..limits.threads).map(hire).collect();
        lead(quarry, limits, |round, before| {
            crew.iter().for_each(|member| _ = member.send(round.clone()));
            let mut all = Vec::new();
            while all.len() < crew.len() {
                match gathered.recv_timeout(REPORTS_APART) {
                    Ok(found) => all.push(found.unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
                    Err(_) => report(before + round.done.load(Relaxed)),
                }
            }
            report(before + round.done.load(Relaxed));
            all
        })
    })?;
    Ok(match outcome {
        Outcome::Found(schedule) => (Outcome::Found(shrink::shrink(quarry, schedule)), tally),
        other => (other, tally),
    })
}

fn lead(
    quarry: &Quarry,
    limits: &Limits,
    hold: impl Fn(&Arc<Round>, u64) -> Vec<Findings>,
) -> Result<(Outcome, Tally), Trouble> {
    let mut lore = Lore { long_work_limit: LEAST_WORK_LIMIT, ..Lore::default() };
    let plant = || limits.is_exhaustive.then(Tree::default);
    let (mut tree, mut tally, mut size) = (plant(), Tally::default(), FIRST_ROUND);
    let most = limits.runs.unwrap_or(u64::MAX);
    while tally.runs < most && !quarry.is_overdue() {
        let start = tally.runs;
        // One thread makes these, so the others would soon have to wait for it.
        let exhaustive = match &tree {
            None => 0,
            Some(_) if !limits.is_random => size,
            Some(tree) => size.div_ceil(if tree.is_promising() { 2 } else { 8 }),
        };
        let (middle, end) = (most.min(start + exhaustive), most.min(start + size));
        let round = Arc::new(Round {
            lore: lore.clone(),
            tree: Mutex::new(tree.take()),
            exhaustive: start..middle,
            random: middle..end,
            next: middle.into(),
            last: u64::MAX.into(),
            done: 0.into(),
        });
        let mut all = hold(&round, start);
        let first = all.iter_mut().filter_map(|found| found.end.take()).min_by_key(|(number, _)| *number);
        let last = first.as_ref().map_or(u64::MAX, |(number, _)| *number);
        tally.cut += all.iter().flat_map(|found| &found.cut).filter(|&&number| number <= last).count() as u64;
        if let Some((number, outcome)) = first {
            return outcome.map(|outcome| (outcome, Tally { runs: number + 1, ..tally }));
        }
        tally.runs += round.done.load(Relaxed);
        tree = all.iter_mut().find_map(|found| found.tree.take());
        let racy: BTreeSet<_> = all.iter().flat_map(|found| &found.racy).chain(&lore.racy).copied().collect();
        if racy.len() > lore.racy.len() {
            (lore.racy, tree) = (racy.into_iter().collect(), plant());
        }
        all.iter().for_each(|found| {
            (lore.work, lore.steps) = (lore.work.max(found.work), lore.steps.max(found.steps))
        });
        if lore.work == 0 {
            lore.long_work_limit = lore.long_work_limit.saturating_mul(8);
        }
        size = LONGEST_ROUND.min(2 * size);
    }
    Ok((Outcome::Stopped, tally))
}

impl Round {
    fn take_part<'a>(&self, quarry: &'a Quarry<'a>, run: &mut Option<Run<'a>>) -> Findings {
        let mut findings = Findings::default();
        let tree = self.tree.lock().unwrap_or_else(PoisonError::into_inner).take();
        let boot = || Run::new(quarry, None);
        if let Some(tree) = tree {
            self.explore(run.get_or_insert_with(boot), tree, &mut findings);
        }
        loop {
            let number = self.next.fetch_add(1, Relaxed);
            if number >= self.random.end || !self.is_wanted(quarry, number) {
                return findings;
            }
            self.sample(run.get_or_insert_with(boot), number, &mut findings);
        }
    }

    fn is_wanted(&self, quarry: &Quarry, number: u64) -> bool {
        number <= self.last.load(Relaxed) && !quarry.is_overdue()
    }

    /// Random runs take the numbers that are left if the tree turns out too large.
    fn explore(&self, run: &mut Run, mut tree: Tree, findings: &mut Findings) {
        for number in self.exhaustive.clone().take_while(|&number| self.is_wanted(run.quarry, number)) {
            if tree.is_abandoned {
                self.sample(run, number, findings);
                continue;
            }
            run.schedule = Some(Schedule::default());
            let ending = tree.explore(run, &self.lore.racy);
            self.note(run, number, ending, findings);
            if tree.is_complete() && findings.racy.is_empty() && !run.quarry.is_overdue() {
                self.end(number, Ok(Outcome::Exhausted), findings);
            }
            // With more accesses as steps, the next round starts it again.
            tree.is_abandoned |= !findings.racy.is_empty();
        }
        findings.tree = Some(tree).filter(|tree| !tree.is_abandoned);
    }

    fn sample(&self, run: &mut Run, number: u64, findings: &mut Findings) {
        let usual = LEAST_WORK_LIMIT.max(4 * self.lore.work);
        let limit = if number == self.random.start { usual.max(self.lore.long_work_limit) } else { usual };
        let mut play = |run: &mut Run| {
            let mut walk = Walk::new(run.quarry.run.config.seed, number, self.lore.steps);
            let ending = run.play(&self.lore.racy, limit, |run| walk.drive(run));
            findings.steps = findings.steps.max(if ending == Ending::Clean { walk.outer_steps } else { 0 });
            ending
        };
        run.schedule = None;
        let mut ending = play(run);
        if matches!(ending, Ending::Failed(_)) {
            run.schedule = Some(Schedule::default());
            ending = play(run);
        }
        findings.cut.extend((ending == Ending::Cut).then_some(number));
        self.note(run, number, ending, findings);
    }

    fn note(&self, run: &mut Run, number: u64, ending: Ending, findings: &mut Findings) {
        findings.racy.append(&mut run.newly_racy);
        match ending {
            Ending::Overdue => return,
            Ending::Cut => {}
            Ending::Clean => findings.work = findings.work.max(run.work()),
            Ending::Failed(_) => {
                self.end(number, Ok(Outcome::Found(run.schedule.take().unwrap_or_default())), findings)
            }
            Ending::Trouble(trouble) => self.end(number, Err(trouble), findings),
        }
        self.done.fetch_add(1, Relaxed);
    }

    fn end(&self, number: u64, outcome: Result<Outcome, Trouble>, findings: &mut Findings) {
        self.last.fetch_min(number, Relaxed);
        findings.end.get_or_insert((number, outcome));
    }
}
