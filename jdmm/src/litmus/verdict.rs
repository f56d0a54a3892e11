//! Counting outcomes and judging them.

use super::{Outcome, Pattern, Test};
use crate::djc::{self, Failure, Search, Value};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Allowed,
    Weak,
    Forbidden,
    /// The test does not forbid it, but no execution of the calculus gives it.
    OutsideCalculus,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// As in `r0=1 r1=0`.
    pub outcome: String,
    pub count: u64,
    pub verdict: Verdict,
    /// The first seed that gave it.
    pub seed: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Judgement {
    /// What was observed, then what the test names or the calculus allows but was not.
    pub rows: Vec<Row>,
    /// How many outcomes the calculus has, if it can express the test and explore it.
    pub calculus_outcomes: Option<usize>,
}

impl Judgement {
    pub fn failures(&self) -> impl Iterator<Item = &Row> {
        let wrong = |row: &&Row| matches!(row.verdict, Verdict::Forbidden | Verdict::OutsideCalculus);
        self.rows.iter().filter(|row| row.count > 0).filter(wrong)
    }
}

/// For each test, how often each outcome came up and with which seed first.
pub struct Tally(Vec<BTreeMap<Outcome, (u64, u64)>>);

impl Tally {
    pub fn new(tests: &[Test]) -> Tally {
        Tally(vec![BTreeMap::new(); tests.len()])
    }

    /// Takes what the Java program printed. Returns how many tests reported, in order, from the first.
    pub fn add(&mut self, tests: &[Test], seed: u64, output: &str) -> usize {
        let mut reported = 0;
        for line in output.lines() {
            let Some(registers) = line.strip_prefix(&format!("#{reported} ")) else { continue };
            let outcome: Option<Outcome> = registers.split(' ').map(|value| value.parse().ok()).collect();
            let whole = |outcome: &Outcome| {
                tests.get(reported).is_some_and(|test| test.registers.len() == outcome.len())
            };
            if let Some(outcome) = outcome.filter(whole) {
                let (count, first) = self.0[reported].entry(outcome).or_insert((0, seed));
                (*count, *first) = (*count + 1, seed.min(*first));
                reported += 1;
            }
        }
        reported
    }

    /// Judges the test with this index. Fails if the calculus itself breaks a rule.
    pub fn judge(&self, index: usize, test: &Test) -> Result<Judgement, Failure> {
        let seen = &self.0[index];
        let mut possible = test.explore(Search::OwnCores)?;
        if possible.as_ref().is_some_and(|possible| seen.keys().any(|outcome| !possible.contains(outcome))) {
            possible = test.explore(Search::SharedCores)?.or(possible);
        }
        let row = |outcome: &Outcome| {
            let verdict = match test.verdict(outcome) {
                Verdict::Forbidden => Verdict::Forbidden,
                _ if possible.as_ref().is_some_and(|possible| !possible.contains(outcome)) => {
                    Verdict::OutsideCalculus
                }
                verdict => verdict,
            };
            let (count, seed) = seen.get(outcome).copied().unzip();
            Row {
                outcome: test.show(outcome.iter().copied().enumerate()),
                count: count.unwrap_or(0),
                verdict,
                seed,
            }
        };
        let outcomes: BTreeSet<&Outcome> = seen.keys().chain(possible.iter().flatten()).collect();
        let mut rows: Vec<Row> = outcomes.iter().copied().map(row).collect();
        for (patterns, verdict) in [(&test.weak, Verdict::Weak), (&test.forbidden, Verdict::Forbidden)] {
            for pattern in
                patterns.iter().filter(|pattern| !outcomes.iter().any(|outcome| fits(pattern, outcome)))
            {
                rows.push(Row { outcome: test.show(pattern.iter().copied()), count: 0, verdict, seed: None });
            }
        }
        Ok(Judgement { rows, calculus_outcomes: possible.map(|possible| possible.len()) })
    }
}

fn fits(pattern: &Pattern, outcome: &Outcome) -> bool {
    pattern.iter().all(|&(register, value)| outcome[register] == value)
}

impl Test<'_> {
    /// What the test itself says of an outcome.
    pub fn verdict(&self, outcome: &Outcome) -> Verdict {
        let any = |patterns: &[Pattern]| patterns.iter().any(|pattern| fits(pattern, outcome));
        if any(&self.forbidden) || !self.only.is_empty() && !any(&self.only) {
            Verdict::Forbidden
        } else if any(&self.weak) {
            Verdict::Weak
        } else {
            Verdict::Allowed
        }
    }

    /// The outcomes in the calculus; `None` if it cannot express the test, or the test is too large.
    pub fn explore(&self, search: Search) -> Result<Option<BTreeSet<Outcome>>, Failure> {
        let Some(program) = self.to_djc().and_then(|text| djc::parse(&text).ok()) else { return Ok(None) };
        let number = |value| if let Value::Nat(number) = value { number as i32 } else { -1 };
        match djc::explore(&program, search) {
            Ok(found) => Ok(Some(
                found.outcomes.into_iter().map(|values| values.into_iter().map(number).collect()).collect(),
            )),
            Err(Failure::TooLarge) => Ok(None),
            Err(unsound) => Err(unsound),
        }
    }
}
