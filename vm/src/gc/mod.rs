//! Garbage collection. `docs/collector.md` gives the invariants.

mod exchange;
mod global;
mod local;
mod marking;
mod policy;
mod references;

use crate::header::Worklist;
use exchange::Exchange;
use global::Progress;
use policy::Pressure;
use rookery_abi::object::Ref;

#[derive(Default)]
pub struct Collector {
    /// Objects that are marked but not yet traced.
    pending: Worklist,
    /// Live `Reference`s whose referents may have died.
    discovered: Worklist,
    /// Cleared `Reference`s that no thread has yet been started for, linked through a field of theirs.
    cleared: Ref,
    clears_soft: bool,
    kept_soft: bool,
    /// How many survivors have been written to. Past the table's size, the next collection is a full one.
    remembered: u32,
    /// A root for an array that is still being put together.
    held: Ref,
    pressure: Pressure,
    progress: Progress,
    pub exchange: Exchange,
}

impl Collector {
    pub fn hold(&mut self, object: Ref) {
        self.held = object;
    }

    /// Some survivors are no longer watched, so the next local collection must be a full one.
    pub fn forget_stores(&mut self) {
        self.remembered = u32::MAX / 2;
    }
}
