//! What a step has touched. Two steps that do not conflict give the same result in either order.

use crate::schedule::Id;
use rookery_abi::message::Variable;
use rookery_abi::object::Ref;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(Ref, u32);

impl Key {
    pub const CLOCK: Key = Key(Ref::NULL, u32::MAX);
    /// The numbering of threads.
    pub const STARTS: Key = Key(Ref::NULL, u32::MAX - 1);
    pub const HOST: Key = Key(Ref::NULL, u32::MAX - 2);

    pub fn variable(variable: Variable) -> Key {
        Key(variable.object, variable.offset)
    }

    pub fn monitor(object: Ref) -> Key {
        Key(object, u32::MAX)
    }

    pub fn waiters(object: Ref) -> Key {
        Key(object, u32::MAX - 1)
    }

    /// Whether the thread is blocked, and its permit.
    pub fn status(thread: Id) -> Key {
        Key(Ref::NULL, thread)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    /// Adds to a count, and does not look at it.
    Tally,
    Acquire,
    Release,
    /// It could not have come before the last write, which let its thread run.
    Follow,
}

#[derive(Clone, Default)]
pub struct Footprint {
    pub touches: SmallVec<[(Key, Mode); 4]>,
    /// Whether it could come only once no other thread could run, and whether it conflicts with every step.
    pub follows_all: bool,
    pub touches_all: bool,
}

impl Footprint {
    pub fn clear(&mut self) {
        self.touches.clear();
        (self.follows_all, self.touches_all) = (false, false);
    }

    pub fn add(&mut self, key: Key, mode: Mode) {
        if !self.touches.iter().rev().take(16).any(|&touch| touch == (key, mode)) {
            self.touches.push((key, mode));
        }
    }

    pub fn merge(&mut self, other: &Footprint) {
        other.touches.iter().for_each(|&(key, mode)| self.add(key, mode));
        self.touches_all |= other.touches_all;
    }

    /// Each key on which it conflicts with a later step, with that one's mode.
    pub fn conflicts<'a>(&'a self, later: &'a Footprint) -> impl Iterator<Item = (Key, Mode)> + 'a {
        use Mode::*;
        later.touches.iter().copied().filter(|&(key, second)| {
            let conflicts =
                |first| !matches!((first, second), (Read | Follow, Read | Follow) | (Tally, Tally));
            self.touches.iter().any(|&(other, first)| other == key && conflicts(first))
        })
    }

    pub fn commutes_with(&self, other: &Footprint) -> bool {
        !self.touches_all && !other.touches_all && self.conflicts(other).next().is_none()
    }
}
