//! A model check of the protocol, over the real code of three workers and a manager. It tries every order of their
//! steps, transfers and messages, and compares the outcomes with those of sequential consistency.

mod board;
mod machine;
mod scenarios;
mod steps;

use crate::worker::Worker;
use board::{ModelBoard, Wait, pause};
use machine::{Choice, Hardware, Machine};
use rookery_abi::config::Config;
use rookery_abi::faults::Fault;
use rookery_kernel::Board;
use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;
use std::vec::Vec;
use steps::{Ideal, Outcome, Step, make_objects};

const WORKERS: usize = 3;

pub struct Scenario {
    /// Steps of the given cores, one after another, which lead to the state worth exploring.
    prelude: Vec<(usize, Step)>,
    /// A thread for each core. No plain access whose result counts is in a race.
    threads: [&'static [Step]; WORKERS],
}

/// What the threads have seen, and how many of them have ended.
type Progress = Rc<RefCell<(Outcome, usize)>>;

fn firmware(board: ModelBoard, prelude: &[Step], steps: &[Step], progress: &Progress) {
    let core = board.core() as usize;
    if core == WORKERS {
        rookery_syncmgr::run(board);
    }
    let worker = &mut Worker::new(board);
    make_objects(worker.tile());
    for step in prelude {
        pause(Wait::Turn);
        step.run(worker, None);
    }
    pause(Wait::Turn);
    for step in steps {
        pause(Wait::Moment);
        worker.serve_messages();
        let last = progress.borrow().0[core].last().copied();
        let result = step.run(worker, last);
        progress.borrow_mut().0[core].extend(result);
    }
    progress.borrow_mut().1 += 1;
    loop {
        worker.await_message(None);
    }
}

impl Scenario {
    fn allowed(&self) -> BTreeSet<Outcome> {
        let (mut ideal, mut all) = (Ideal::default(), BTreeSet::new());
        self.prelude.iter().for_each(|&(_, step)| _ = ideal.take(step, None));
        ideal.outcomes(&self.threads, &std::vec![Vec::new(); WORKERS], &mut all);
        all
    }

    fn start(&self, hardware: &mut Hardware, config: Config, progress: &Progress) -> Machine {
        let mut machine = Machine::boot(hardware, config, |board| {
            let (core, progress) = (board.core() as usize, progress.clone());
            let prelude: Vec<_> =
                self.prelude.iter().filter(|step| step.0 == core).map(|step| step.1).collect();
            let steps = self.threads.get(core).copied().unwrap_or_default();
            move || firmware(board, &prelude, steps, &progress)
        });
        for &(core, _) in &self.prelude {
            machine.take(Choice::Run(core));
            while let Some(&choice) = machine.choices().first() {
                machine.take(choice);
            }
        }
        (0..WORKERS).for_each(|core| machine.take(Choice::Run(core)));
        machine.set_interleaving(true);
        machine
    }

    /// Every outcome and the number of states, or the first run that hangs or has an outcome that is not allowed.
    /// A coroutine cannot be copied, so each path is replayed from the start.
    fn explore(&self, fault: Option<Fault>) -> Result<(BTreeSet<Outcome>, usize), (Outcome, Vec<Choice>)> {
        let fault = fault.map_or(0, |fault| fault as u32);
        let config = Config {
            cores: WORKERS as u32 + 1,
            managers: 1,
            scratchpad_bytes: 2 << 20,
            fault,
            ..Config::default()
        };
        let (allowed, hardware) = (self.allowed(), &mut Hardware::new(&config));
        let (mut paths, mut states, mut outcomes) = (std::vec![Vec::new()], HashSet::new(), BTreeSet::new());
        while let Some(mut path) = paths.pop() {
            let progress = Rc::new(RefCell::new((std::vec![Vec::new(); WORKERS], 0)));
            let mut machine = self.start(hardware, config, &progress);
            path.iter().for_each(|&choice| machine.take(choice));
            let mut has_ended = false;
            while !has_ended && states.insert(machine.fingerprint()) {
                let mut choices = machine.choices();
                let first = choices.pop();
                paths.extend(choices.into_iter().map(|other| [&path[..], &[other]].concat()));
                path.extend(first.inspect(|&choice| machine.take(choice)));
                has_ended = first.is_none();
            }
            machine.dismantle(hardware);
            let (outcome, threads_ended) = progress.take();
            if has_ended && (threads_ended < WORKERS || !allowed.contains(&outcome)) {
                return Err((outcome, path));
            }
            outcomes.extend(has_ended.then_some(outcome));
        }
        Ok((outcomes, states.len()))
    }

    /// The protocol gives exactly the outcomes allowed, and with each of the faults some other.
    pub fn check(&self, faults: &[Fault]) {
        let (outcomes, states) = self.explore(None).expect("an outcome that is allowed");
        std::println!("{states} states");
        assert_eq!(outcomes, self.allowed());
        for &fault in faults {
            assert!(self.explore(Some(fault)).is_err(), "{fault:?} goes unnoticed");
        }
    }
}
