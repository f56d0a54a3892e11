//! Telling for certain that a thread only spins: it is back where it was, with the same frames, and nothing has
//! been written since. It is then *idle*, and running it is of no use until something changes.

use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::Hasher;

/// The most steps in one turn of a loop.
pub const LONGEST_LOOP: usize = 16;

#[derive(Clone, Default)]
pub struct Spin {
    /// Hashes of where it has stopped since the world's count of changes became `changes`.
    stops: SmallVec<[u64; 4]>,
    changes: u64,
    has_repeated: bool,
}

impl Spin {
    pub fn forget(&mut self) {
        self.stops.clear();
        self.has_repeated = false;
    }

    pub fn note_stop(&mut self, changes: u64, code: u32, frames: &[u8]) {
        if std::mem::replace(&mut self.changes, changes) != changes {
            return self.forget();
        }
        let mut hasher = FxHasher::with_seed(code as usize);
        hasher.write(frames);
        self.has_repeated = self.stops.contains(&hasher.finish());
        if !self.has_repeated {
            if self.stops.len() == LONGEST_LOOP {
                self.stops.remove(0);
            }
            self.stops.push(hasher.finish());
        }
    }

    pub fn is_idle(&self, changes: u64) -> bool {
        self.has_repeated && self.changes == changes
    }
}
