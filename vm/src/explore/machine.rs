//! A machine of coroutines on which the caller chooses what happens next.
//!
//! Starting a transfer or a message is no choice, since its arrival can be put off at will. A core whose wait is
//! over goes on at once, up to its next wait or the next word that another core could be changing.

use super::board::{Fabric, ModelBoard, Wait, pause};
use crate::base::Memory;
use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult};
use rookery_abi::config::Config;
use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::vec::Vec;

#[derive(Clone, Copy, Debug)]
pub enum Choice {
    Run(usize),
    /// By their places among those in flight.
    Land(usize),
    Deliver(usize),
}

/// What is costly to make, and so serves one run after another.
pub struct Hardware {
    pub memories: Vec<Memory>,
    stacks: Vec<DefaultStack>,
}

impl Hardware {
    pub fn new(config: &Config) -> Hardware {
        Hardware {
            memories: (0..config.cores).map(|_| Memory::for_test(config.scratchpad_bytes as usize)).collect(),
            stacks: (0..config.cores).map(|_| DefaultStack::default()).collect(),
        }
    }
}

pub struct Machine {
    fabric: Rc<RefCell<Fabric>>,
    cores: Vec<Coroutine<(), Wait, ()>>,
    pub waits: Vec<Wait>,
}

impl Machine {
    /// Runs each core up to its first wait.
    pub fn boot<F: FnOnce() + 'static>(
        hardware: &mut Hardware,
        config: Config,
        mut firmware: impl FnMut(ModelBoard) -> F,
    ) -> Machine {
        let fabric = Rc::new(RefCell::new(Fabric::new(&hardware.memories)));
        let cores = (0..).zip(hardware.stacks.drain(..)).map(|(core, stack)| {
            let run = firmware(ModelBoard::new(core, config, &fabric));
            Coroutine::with_stack(stack, move |yielder, ()| super::board::enter(yielder, run))
        });
        let (cores, waits) = (cores.collect(), std::vec![Wait::Moment; config.cores as usize]);
        let mut machine = Machine { fabric, cores, waits };
        (0..config.cores as usize).for_each(|core| machine.take(Choice::Run(core)));
        machine
    }

    /// Whether cores pause at the words that others could be changing.
    pub fn set_interleaving(&self, is_on: bool) {
        Memory::before_each_race(is_on.then_some(|| pause(Wait::Moment)));
    }

    /// All but those for cores that are between operations.
    pub fn choices(&self) -> Vec<Choice> {
        let running = (0..self.waits.len()).filter(|&core| self.waits[core] == Wait::Moment).map(Choice::Run);
        running.chain(self.fabric.borrow().arrivals()).collect()
    }

    pub fn take(&mut self, choice: Choice) {
        let core = match choice {
            Choice::Run(core) => core,
            Choice::Land(place) => self.fabric.borrow_mut().land(place),
            Choice::Deliver(place) => self.fabric.borrow_mut().deliver(place),
        };
        if matches!(choice, Choice::Run(_)) || self.fabric.borrow().has_ended(core, self.waits[core]) {
            self.fabric.borrow_mut().wake(core);
            let CoroutineResult::Yield(wait) = self.cores[core].resume(()) else {
                unreachable!("firmware runs for ever")
            };
            self.waits[core] = wait;
        }
    }

    /// Equal for two machines that will behave alike.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.fabric.borrow().hash(&mut hasher);
        hasher.finish()
    }

    pub fn dismantle(self, hardware: &mut Hardware) {
        self.set_interleaving(false);
        for mut core in self.cores {
            core.force_unwind();
            hardware.stacks.push(core.into_stack());
        }
    }
}
