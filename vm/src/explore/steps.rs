//! What the threads of a scenario do: by the worker's own code, and as Java defines it.

use super::board::ModelBoard;
use crate::base::header::{ESCAPED, Shape};
use crate::frames::Then;
use crate::threads::{blocking, monitors, resume};
use crate::tile::Tile;
use crate::tile::testing::{INTS, NODE, UNMANAGED};
use crate::worker::Worker;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::message::{FOREVER, Variable};
use rookery_abi::object::Ref;
use std::collections::{BTreeMap, BTreeSet};
use std::vec::Vec;

const ARRAY_LENGTH: u32 = 100;

/// An int, as its home and which of that core's objects holds it. The last of them is an array, and
/// higher numbers are its further elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Int(pub u32, pub u32);
pub const ARRAY: u32 = 3;
/// This one stands for a reference that is written directly.
pub const ENTRY: Int = Int(1, 2);

impl Int {
    fn variable<B>(self, tile: &Tile<B>) -> Variable {
        Variable {
            object: Ref::heap(self.0, tile.plan.heap.end() - 512 * (self.1.min(ARRAY) + 1)),
            offset: 16 + 4 * self.1.saturating_sub(ARRAY),
            kind: if self == ENTRY { Kind::Ref } else { Kind::I32 },
        }
    }
}

pub fn make_objects(tile: &Tile<ModelBoard>) {
    for index in 0..=ARRAY {
        let shape = match Int(tile.core, index) {
            Int(_, ARRAY) => Shape::array(INTS, ARRAY_LENGTH),
            ENTRY => Shape::instance(UNMANAGED),
            _ => Shape::instance(NODE),
        };
        let start = Int(tile.core, index).variable(tile).object.offset();
        tile.memory.clear(start, 512);
        shape.format(tile.memory, tile.program.class(shape.class), start, ESCAPED);
    }
    tile.thread.id.set(Ref::heap(tile.core, tile.plan.heap.start));
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Volatile. These two have results, and the others but `Increment` and `ReadAfter` have none.
    Load(Int),
    Add(Int),
    Set(Int),
    /// Plain, and so are the next three. It only fills the cache, since it may race.
    Glance(Int),
    Write(Int),
    Increment(Int),
    /// A read, if the last result was this one.
    ReadAfter(Int, u64),
    Lock(Int),
    Unlock(Int),
    /// Blocks while the int is zero.
    Await(Int),
    Wake(Int),
    Acquire,
    /// What a core does as it stops for a global collection.
    Forget,
}

/// Each thread's results.
pub type Outcome = Vec<Vec<u64>>;

impl Step {
    pub fn run(self, worker: &mut Worker<ModelBoard>, last: Option<u64>) -> Option<u64> {
        let objects = &mut worker.objects;
        let (Step::Load(int)
        | Step::Add(int)
        | Step::Set(int)
        | Step::Glance(int)
        | Step::Write(int)
        | Step::Increment(int)
        | Step::ReadAfter(int, _)
        | Step::Lock(int)
        | Step::Unlock(int)
        | Step::Await(int)
        | Step::Wake(int)) = self
        else {
            if matches!(self, Step::Forget) {
                objects.forget_all()
            } else {
                objects.acquire()
            }
            return None;
        };
        let at = int.variable(&objects.tile);
        let then = match self {
            Step::Load(_) => {
                return objects
                    .try_first_read(at)
                    .or_else(|| objects.synchronize(at, Operation::Load, [0; 2]).ok());
            }
            Step::Add(_) => return objects.synchronize(at, Operation::Add, [1, 0]).ok(),
            Step::ReadAfter(_, sign) => return (last == Some(sign)).then(|| objects.read(at)),
            Step::Increment(_) => return objects.apply_plainly(at, Operation::Add, [1, 0]).ok(),
            Step::Set(_) => objects.synchronize(at, Operation::Store, [1, 0]).map(|_| Then::Next),
            Step::Write(_) => objects.write(at, 1).map(|()| Then::Next),
            Step::Lock(_) => monitors::enter(worker, at.object),
            Step::Unlock(_) => monitors::exit(objects, at.object).map(|()| Then::Next),
            Step::Await(_) => blocking::await_word(objects, at, 0, FOREVER),
            Step::Wake(_) => {
                blocking::wake_word(objects, at, 1);
                Ok(Then::Next)
            }
            Step::Glance(_) | Step::Acquire | Step::Forget => {
                objects.read(at);
                Ok(Then::Next)
            }
        };
        if then.ok().expect("no step throws") == Then::Block {
            while worker.objects.post.woken().pop(worker.objects.tile.memory).is_none() {
                worker.await_message(None);
            }
            resume(worker);
        }
        None
    }
}

/// One memory, on which threads take whole steps in turn.
#[derive(Clone, Default)]
pub struct Ideal {
    values: BTreeMap<Int, u64>,
    locked: BTreeSet<Int>,
}

impl Ideal {
    /// The step's result, unless it must wait.
    pub fn take(&mut self, step: Step, last: Option<u64>) -> Option<Option<u64>> {
        let value = |int| self.values.get(&int).copied().unwrap_or(0);
        Some(match step {
            Step::Load(int) => Some(value(int)),
            Step::ReadAfter(int, sign) => (last == Some(sign)).then(|| value(int)),
            Step::Add(int) | Step::Increment(int) => self.values.insert(int, value(int) + 1).or(Some(0)),
            Step::Set(int) | Step::Write(int) => self.values.insert(int, 1).and(None),
            Step::Lock(int) => self.locked.insert(int).then_some(None)?,
            Step::Unlock(int) => self.locked.take(&int).and(None),
            Step::Await(int) => (value(int) != 0).then_some(None)?,
            Step::Glance(_) | Step::Wake(_) | Step::Acquire | Step::Forget => None,
        })
    }

    /// Adds those of every interleaving of what the threads have left.
    pub fn outcomes(&self, threads: &[&[Step]], so_far: &Outcome, all: &mut BTreeSet<Outcome>) {
        if threads.iter().all(|steps| steps.is_empty()) {
            all.insert(so_far.clone());
        }
        for (thread, steps) in threads.iter().enumerate().filter(|(_, steps)| !steps.is_empty()) {
            let (mut next, mut rest, mut results) = (self.clone(), threads.to_vec(), so_far.clone());
            if let Some(result) = next.take(steps[0], so_far[thread].last().copied()) {
                results[thread].extend(result);
                rest[thread] = &steps[1..];
                next.outcomes(&rest, &results, all);
            }
        }
    }
}
