//! A depth-first search of all schedules, with dynamic partial-order reduction by source sets and sleep sets.
//!
//! After each step it looks for earlier ones that conflict with it and that nothing else orders before it. Only such
//! a pair is worth trying the other way round.

use crate::follow::Rota;
use crate::run::{Ending, Footprint, How, Mode, Move, Run};
use smallvec::SmallVec;

/// Beyond any of these the program is not small.
const MOST_STEPS: usize = 1500;
const MOST_THREADS: usize = 12;
const MOST_RUNS: u64 = 100_000;
const MOST_WORK: u64 = 1_000_000;

/// For each thread, how many of the first steps of the run hold all of its that come before a given one.
type Past = [u16; MOST_THREADS];

/// A point of choice on the present path.
struct Node {
    offered: SmallVec<[Move; 4]>,
    /// Those that must be tried here, or have been.
    wanted: SmallVec<[Move; 4]>,
    /// Those that need not be, each with what it would touch.
    asleep: Vec<(Move, Footprint)>,
    taken: Move,
    /// Which option its pick takes, of how many.
    pick: (u32, u32),
    footprint: Footprint,
    /// What it has touched with any of the options.
    all_footprints: Footprint,
    past: Past,
}

#[derive(Default)]
pub struct Tree {
    path: Vec<Node>,
    runs: u64,
    pub is_abandoned: bool,
}

impl Tree {
    pub fn is_complete(&self) -> bool {
        self.runs > 0 && self.path.is_empty() && !self.is_abandoned
    }

    /// Whether it may well end soon.
    pub fn is_promising(&self) -> bool {
        self.runs < MOST_RUNS / 10 && self.path.len() < MOST_STEPS / 5
    }

    /// Makes the next run.
    pub fn explore(&mut self, run: &mut Run, racy: &[u32]) -> Ending {
        let mut is_redundant = false;
        let ending = run.play(racy, MOST_WORK, |run| is_redundant = !self.descend(run));
        self.runs += 1;
        self.is_abandoned |= self.runs >= MOST_RUNS || ending != Ending::Clean && !is_redundant;
        self.backtrack();
        ending
    }

    /// False if it stops where all that is left has been tried in another order.
    fn descend(&mut self, run: &mut Run) -> bool {
        let known = self.path.len().saturating_sub(1);
        for node in &self.path[..known] {
            if !run.moves.contains(&node.taken) {
                // Time is up, or the program reads something that has changed.
                self.is_abandoned = true;
                return true;
            }
            run.make(node.taken, &mut |_| node.pick.0);
        }
        let (mut depth, mut rota) =
            (known, Rota::after(self.path.last().map_or(0, |node| node.taken.thread)));
        while !run.moves.is_empty() {
            if depth == self.path.len() && !self.extend(run, &mut rota) {
                self.race_entries(run);
                return false;
            }
            let node = &mut self.path[depth];
            if depth == MOST_STEPS || run.threads() > MOST_THREADS || !run.moves.contains(&node.taken) {
                self.is_abandoned = true;
                return true;
            }
            run.make(node.taken, &mut |count| {
                node.pick.1 = count;
                node.pick.0
            });
            node.footprint = run.footprint.clone();
            if node.footprint.touches_all {
                node.wanted = node.offered.clone();
            }
            self.path[depth].past = self.race(depth, self.path[depth].taken, &run.footprint);
            depth += 1;
        }
        self.race_entries(run);
        true
    }

    fn extend(&mut self, run: &Run, rota: &mut Rota) -> bool {
        let asleep: Vec<_> = self.path.last().map_or_else(Vec::new, |parent| {
            let sleeps_on = |(it, footprint): &&(Move, Footprint)| {
                it.thread != parent.taken.thread && footprint.commutes_with(&parent.footprint)
            };
            parent.asleep.iter().filter(sleeps_on).cloned().collect()
        });
        let Some(taken) = rota.choose(run, |it| !asleep.iter().any(|(other, _)| *other == it)) else {
            return false;
        };
        let wanted = run.moves.iter().copied().filter(|it| *it == taken || it.how != How::Run).collect();
        let (footprint, all_footprints, past) = Default::default();
        self.path.push(Node {
            offered: run.moves[..].into(),
            wanted,
            asleep,
            taken,
            pick: (0, 1),
            footprint,
            all_footprints,
            past,
        });
        true
    }

    /// A thread that never got its monitor might have, earlier.
    fn race_entries(&mut self, run: &Run) {
        for (entry, footprint) in
            run.unfinished_entries().into_iter().filter(|_| run.threads() <= MOST_THREADS)
        {
            self.race(self.path.len(), entry, &footprint);
        }
    }

    /// Plans the reversal of each race of the step at `depth`, and returns its past.
    fn race(&mut self, depth: usize, taken: Move, footprint: &Footprint) -> Past {
        let own = self.path[..depth].iter().rfind(|node| node.taken.thread == taken.thread);
        let own = own.map_or(Past::default(), |node| node.past);
        let (mut past, mut races) = (own, SmallVec::<[usize; 4]>::new());
        for (index, node) in self.path[..depth].iter().enumerate().rev() {
            if usize::from(past[node.taken.thread as usize]) > index {
                continue;
            }
            let is_forced = footprint.follows_all || node.footprint.follows_all;
            let mut is_ordered = is_forced || footprint.touches_all || node.footprint.touches_all;
            races.extend((is_ordered && !is_forced).then_some(index));
            for (_, mode) in node.footprint.conflicts(footprint) {
                is_ordered = true;
                races.extend(
                    (!is_forced && !matches!(mode, Mode::Follow | Mode::Acquire | Mode::Release))
                        .then_some(index),
                );
            }
            if is_ordered {
                past.iter_mut().zip(node.past).for_each(|(own, other)| *own = other.max(*own));
            }
        }
        // An entry comes after the last exit, but may change places with the last entry.
        for entry in footprint.touches.iter().filter(|(_, mode)| *mode == Mode::Acquire) {
            let last = self.path[..depth].iter().rposition(|node| node.footprint.touches.contains(entry));
            races.extend(
                last.filter(|&index| usize::from(own[self.path[index].taken.thread as usize]) <= index),
            );
        }
        past[taken.thread as usize] = depth as u16 + 1;
        races.into_iter().for_each(|index| self.reverse(index, depth, (taken, past)));
        past
    }

    /// Sees to it that a run will take the later step before the one at `index`. Such a run starts with one of the
    /// steps between them that depend neither on that one nor on each other.
    fn reverse(&mut self, index: usize, depth: usize, later: (Move, Past)) {
        let first = self.path[index].taken.thread as usize;
        let between = self.path[index + 1..depth].iter().map(|node| (node.taken, node.past));
        let free = between.filter(|(_, past)| usize::from(past[first]) <= index);
        let (mut starts, mut earliest) = (SmallVec::<[Move; 4]>::new(), [u16::MAX; MOST_THREADS]);
        for (taken, past) in free.chain([later]) {
            if past.iter().zip(earliest).all(|(&known, earliest)| known < earliest) {
                starts.push(taken);
            }
            let thread = taken.thread as usize;
            earliest[thread] = earliest[thread].min(past[thread]);
        }
        let node = &mut self.path[index];
        if !starts.iter().any(|start| node.wanted.contains(start)) {
            match starts.iter().find(|start| node.offered.contains(start)) {
                Some(&start) => node.wanted.push(start),
                None => node.wanted = node.offered.clone(),
            }
        }
    }

    /// Leaves the path at the last node that has something new to try, with that as taken.
    fn backtrack(&mut self) {
        while let Some(node) = self.path.last_mut() {
            node.all_footprints.merge(&node.footprint);
            node.pick.0 += 1;
            if node.pick.0 < node.pick.1 {
                return;
            }
            node.asleep.push((node.taken, std::mem::take(&mut node.all_footprints)));
            if let Some(&next) =
                node.wanted.iter().find(|&&it| !node.asleep.iter().any(|(other, _)| *other == it))
            {
                (node.taken, node.pick) = (next, (0, 1));
                return;
            }
            self.path.pop();
        }
    }
}
