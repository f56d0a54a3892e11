//! The strategies that sample schedules. Each gives every thread a priority, and the highest runs.

use crate::run::{How, Move, Run};
use crate::schedule::Id;
use fastrand::Rng;
use std::hash::BuildHasher;

/// Every so many steps, and as many again for each forty threads, all moves are equally likely for a while.
const STEPS_BETWEEN_FAIR_SPELLS: u64 = 4000;
const FAIR_SPELL: u64 = 256;

enum Strategy {
    /// PCT: priorities are fixed, but the running thread drops below all others at these of the user's steps.
    Priorities { drops: Vec<u64> },
    /// Partial-order sampling: a step's priority is drawn afresh when a conflicting one is taken.
    PartialOrder,
    /// With this chance at each step, any thread may be next.
    RandomWalk { chance: f32 },
    /// Priorities belong to lines of the source, so a hundred threads at one line weigh no more than one at another.
    /// With this chance at each step, they are drawn afresh.
    Lines { chance: f32 },
}

pub struct Walk {
    random: Rng,
    strategy: Strategy,
    priorities: Vec<u64>,
    /// Below every priority so far.
    floor: u64,
    salt: u64,
    /// Whether to stay with a thread while it is inside the library, and while it starts others.
    is_coarse: bool,
    starts_all: bool,
    /// The chances, at each opportunity, of an early timeout, a spurious wake-up, and a pick other than the usual.
    chances: [f32; 3],
    /// After this many steps in a row, a thread gives way.
    longest_turn: u32,
    /// The steps that were not inside the library.
    pub outer_steps: u64,
}

fn one_of<T: Copy>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())]
}

impl Walk {
    pub fn new(seed: u64, number: u64, expected_steps: u64) -> Walk {
        let hash = blake3::hash(bytemuck::bytes_of(&[seed, number]));
        let mut random = Rng::with_seed(bytemuck::pod_read_unaligned(&hash.as_bytes()[..8]));
        let expected_steps = expected_steps.max(8);
        let rare = 2.0 / expected_steps as f32;
        let strategy = match number % 5 {
            0 | 1 => {
                let drops = (0..one_of(&mut random, &[0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 6]))
                    .map(|_| random.u64(..expected_steps));
                Strategy::Priorities { drops: drops.collect() }
            }
            2 => Strategy::PartialOrder,
            3 => Strategy::RandomWalk { chance: one_of(&mut random, &[1.0, 0.5, 0.2, 2.0 * rare]) },
            _ => Strategy::Lines { chance: one_of(&mut random, &[0.0, 0.0, 1.0, 0.3, rare]) },
        };
        let mut chance = || one_of(&mut random, &[0.0, rare / 2.0, 0.1, 0.5]);
        Walk {
            chances: [chance(), chance(), one_of(&mut random, &[0.1, 0.5, 0.5])],
            strategy,
            priorities: Vec::new(),
            floor: 1 << 62,
            salt: random.u64(..),
            is_coarse: random.u8(..4) != 0,
            starts_all: random.bool(),
            longest_turn: one_of(&mut random, &[64, 512, 4096]),
            outer_steps: 0,
            random,
        }
    }

    pub fn drive(&mut self, run: &mut Run) {
        let (mut current, mut turn, mut steps) = (0, 0, 0);
        while !run.moves.is_empty() {
            while self.priorities.len() < run.threads() {
                self.priorities.push(self.random.u64(1 << 62..));
            }
            let period = STEPS_BETWEEN_FAIR_SPELLS * (1 + run.threads() as u64 / 40);
            steps = if steps > period + FAIR_SPELL + run.threads() as u64 { 0 } else { steps + 1 };
            let chosen = match steps > period {
                true => one_of(&mut self.random, &run.moves),
                false => self.odd_move(run).unwrap_or_else(|| self.usual_move(run, current, &mut turn)),
            };
            let offer = run.offer(chosen.thread);
            let (random, chance) = (&mut self.random, self.chances[2]);
            run.make(chosen, &mut |count| if random.f32() < chance { random.u32(1..count) } else { 0 });
            if chosen.how != How::Run {
                // Waking early is of use only if the thread then runs.
                self.priorities[chosen.thread as usize] = self.random.u64(7 << 61..);
            } else if !offer.is_inner && !offer.is_starting {
                self.outer_steps += 1;
                if matches!(&self.strategy, Strategy::Priorities { drops } if drops.contains(&(self.outer_steps - 1)))
                {
                    self.demote(chosen.thread);
                }
            }
            if matches!(self.strategy, Strategy::PartialOrder) {
                let rivals =
                    run.moves.iter().map(|it| it.thread).filter(|&it| run.offer(it).key == offer.key);
                for thread in rivals.chain([chosen.thread]) {
                    if let Some(priority) = self.priorities.get_mut(thread as usize) {
                        *priority = self.random.u64(1 << 62..);
                    }
                }
            }
            (turn, current) = (if chosen.thread == current { turn + 1 } else { 0 }, chosen.thread);
        }
    }

    fn demote(&mut self, thread: Id) {
        self.floor -= 1;
        self.priorities[thread as usize] = self.floor;
    }

    fn odd_move(&mut self, run: &Run) -> Option<Move> {
        let odd = &run.moves[run.moves.partition_point(|it| it.how == How::Run).max(1)..];
        let chosen = *odd.get(self.random.usize(..odd.len().max(1)))?;
        let chance = self.chances[usize::from(chosen.how == How::WakeSpuriously)];
        (self.random.f32() < chance).then_some(chosen)
    }

    fn usual_move(&mut self, run: &Run, current: Id, turn: &mut u32) -> Move {
        let ready = &run.moves[..run.moves.partition_point(|it| it.how == How::Run)];
        if ready.len() < 2 {
            return run.moves[0];
        }
        let (offer, can_stay) = (run.offer(current), ready.contains(&Move::run(current)));
        let gives_way = can_stay && (offer.yields || *turn > self.longest_turn && !offer.is_starting);
        if gives_way {
            self.demote(current);
            (self.salt, *turn) = (self.random.u64(..), 0);
        } else if can_stay && (self.is_coarse && offer.is_inner || self.starts_all && offer.is_starting) {
            return Move::run(current);
        }
        let others = ready.iter().copied().filter(|it| !gives_way || it.thread != current);
        let priority = |it: &Move| self.priorities[it.thread as usize];
        match self.strategy {
            Strategy::RandomWalk { chance } if can_stay && !gives_way && self.random.f32() >= chance => {
                Move::run(current)
            }
            Strategy::RandomWalk { .. } => one_of(&mut self.random, ready),
            Strategy::Lines { chance } => {
                if self.random.f32() < chance {
                    self.salt = self.random.u64(..);
                }
                let of_line = |it: &Move| {
                    Rng::with_seed(rustc_hash::FxBuildHasher.hash_one((self.salt, run.offer(it.thread).line)))
                        .u64(..)
                };
                others.max_by_key(|it| (of_line(it), priority(it))).unwrap_or(ready[0])
            }
            _ => others.max_by_key(priority).unwrap_or(ready[0]),
        }
    }
}
