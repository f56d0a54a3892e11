//! One run of the program, a step at a time.
//!
//! A thread stands before an action that other threads could notice. A *step* makes that action, and runs the thread
//! up to its next. Everything between commutes with the other threads' steps, or else is found to race.

mod accesses;
mod blocking;
mod failure;
mod footprint;
pub mod journal;
mod memory;
mod moves;
mod names;
mod natives;
mod sites;
mod spin;
mod steps;
mod time;
mod timeline;
mod world;

pub use failure::{Failure, Trouble};
pub use footprint::{Footprint, Mode};
pub use moves::{How, Move};
pub use sites::Sites;

use crate::outside::{self, Board, Exited, Outside};
use crate::quarry::Quarry;
use crate::schedule::{Id, Pick, Schedule, Turn};
use journal::Journal;
use rookery_vm::{Snapshot, Steered};
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use world::World;

/// How much work passes between looks at the host's clock, and for a deadlock that other threads outlive.
const WORK_BETWEEN_LOOKS: u64 = 1 << 11;

/// Chooses among this many options within a step.
pub type Picker<'p> = &'p mut dyn FnMut(u32) -> u32;

#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    Clean,
    Failed(Failure),
    Trouble(Trouble),
    /// It did more work than it was allowed.
    Cut,
    /// The hunt is over.
    Overdue,
}

pub struct Run<'a> {
    pub quarry: &'a Quarry<'a>,
    pub sites: Sites<'a>,
    vm: Steered<Board>,
    outside: Rc<RefCell<Outside>>,
    world: World,
    start: Option<(Snapshot<Board>, World, outside::State)>,

    /// The plain accesses that are steps, and those that this run has found should be.
    racy: FxHashSet<u32>,
    pub newly_racy: BTreeSet<u32>,
    work_limit: u64,
    next_look: u64,
    /// What can happen next. Those that make a thread run come first.
    pub moves: Vec<Move>,

    // What is kept only on request.
    pub schedule: Option<Schedule>,
    pub footprint: Footprint,
    pub journal: Option<Journal>,
}

impl<'a> Run<'a> {
    /// Boots, and runs the program for as long as there is nothing to choose. Each run starts from there.
    pub fn new(quarry: &'a Quarry<'a>, journal: Option<Journal>) -> Run<'a> {
        let (board, outside) = outside::open(quarry);
        let mut run = Run {
            quarry,
            sites: Sites::new(quarry.run.program),
            vm: Steered::boot(board),
            outside,
            world: World::new(quarry),
            start: None,
            racy: FxHashSet::default(),
            newly_racy: BTreeSet::new(),
            work_limit: u64::MAX,
            next_look: 0,
            moves: Vec::new(),
            schedule: None,
            footprint: Footprint::default(),
            journal,
        };
        run.guarded(|run| {
            run.welcome_newcomers(None);
            run.list_moves();
            while run.world.ending.is_none() && run.moves.len() == 1 && !run.is_about_to_spawn() {
                run.make(run.moves[0], &mut |_| 0);
            }
        });
        if run.world.threads.len() == 1 {
            run.world.memory.forget_accesses();
        }
        run.world.work = 0;
        let state = run.outside.borrow().state.clone();
        run.start = Some((run.vm.snapshot(), run.world.clone(), state));
        run
    }

    /// Goes back to the start, and lets `drive` make moves for as long as there are any.
    pub fn play(&mut self, racy: &[u32], work_limit: u64, drive: impl FnOnce(&mut Self)) -> Ending {
        let (snapshot, world, state) = self.start.as_ref().expect("`new` has taken the snapshot");
        // SAFETY: it is this worker's, and the board keeps its memories for life.
        unsafe { self.vm.restore(snapshot) };
        self.world.clone_from(world);
        let mut outside = self.outside.borrow_mut();
        outside.state.clone_from(state);
        outside.files.reset();
        outside.escaped_locks.clear();
        if self.journal.is_none() {
            outside.records.clear();
        }
        drop(outside);
        self.racy.clear();
        self.racy.extend(racy);
        self.newly_racy.clear();
        (self.work_limit, self.next_look) = (work_limit, 0);
        if let Some(schedule) = &mut self.schedule {
            *schedule = Schedule { racy: racy.into(), ..Schedule::default() };
        }
        self.list_moves();
        self.guarded(drive);
        self.world.ending.clone().unwrap_or(Ending::Cut)
    }

    fn guarded(&mut self, work: impl FnOnce(&mut Self)) {
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| work(self))) {
            if !payload.is::<Exited>() {
                panic::resume_unwind(payload);
            }
            // Not even the main thread's own handler had room to run.
            self.world.ending = Some(self.out_of_memory());
        }
    }

    /// Makes one of [`Run::moves`], and lists the next. There are none once the run is over.
    pub fn make(&mut self, chosen: Move, pick: Picker) {
        let (thread, step) = (chosen.thread, self.steps_of(chosen.thread));
        let mut option = 0;
        self.footprint.clear();
        match chosen.how {
            How::Run => self.step(thread, &mut |count| {
                option = pick(count).min(count - 1);
                option
            }),
            How::TimeOut => self.time_out(thread),
            How::WakeSpuriously => self.wake_spuriously(thread),
        }
        self.world.oddities += u32::from(option != 0);
        self.world.work += 1;
        if self.world.work >= self.next_look {
            self.next_look = self.world.work + WORK_BETWEEN_LOOKS;
            if self.quarry.is_overdue() {
                self.finish(Ending::Overdue);
            } else if self.world.work > WORK_BETWEEN_LOOKS && self.has_lock_cycle() {
                self.finish(Ending::Failed(Failure::LockCycle));
            }
        }
        if self.world.work > self.work_limit {
            self.finish(Ending::Cut);
        }
        self.list_moves();
        self.record(chosen, Pick { thread, step, option });
    }

    fn record(&mut self, chosen: Move, pick: Pick) {
        let Some(Schedule { turns, picks, .. }) = &mut self.schedule else { return };
        picks.extend((pick.option != 0).then_some(pick));
        let thread = chosen.thread;
        if chosen.how == How::Run {
            turns.pop_if(|last| matches!(*last, Turn::Run { thread: same, .. } if same == thread));
        }
        turns.push(match chosen.how {
            How::Run => Turn::Run { thread, until: self.moves.contains(&chosen).then_some(pick.step + 1) },
            How::TimeOut => Turn::TimeOut(thread),
            How::WakeSpuriously => Turn::WakeSpuriously(thread),
        });
    }

    /// The first ending counts.
    fn finish(&mut self, ending: Ending) {
        self.world.ending.get_or_insert(ending);
    }

    pub fn has_ended(&self) -> bool {
        self.world.ending.is_some()
    }

    pub fn steps_of(&self, thread: Id) -> u32 {
        self.world.threads.get(thread as usize).map_or(0, |thread| thread.steps)
    }

    pub fn threads(&self) -> usize {
        self.world.threads.len()
    }

    /// In steps, or what takes about as long.
    pub fn work(&self) -> u64 {
        self.world.work
    }

    /// How often something unusual has been chosen: an early timeout, a spurious wake-up, a later waiter or a stale value.
    pub fn oddities(&self) -> u32 {
        self.world.oddities
    }

    pub fn console(&self) -> outside::State {
        self.outside.borrow().state.clone()
    }
}
