//! Monitors that a thread keeps between its uses of them. To the manager it is the owner all that time, so it enters
//! with no message and no acquire, and leaves with no release.
//!
//! ```text
//!              entered again and again           the manager too has seen only this core
//!   counting ---------------------------> asked -----------------------------------------> kept
//!      ^                                    |                                                |
//!      +------------------------------------+------------------------------------------------+
//!         a recall, `wait`, the thread's end or move, a global collection, or a rival for its place
//! ```
//!
//! If the thread is inside at that moment, its exit is an ordinary one. Otherwise the core releases and exits for it.

use super::Objects;
use crate::frames::{Held, Tenure, Thread};
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::{ToManager, manager_of};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

const PLACES: usize = 8;
/// The entries in a row that come before the first request, and those to other monitors that end a place's use.
const PATIENCE: u32 = 8;
const RIVAL_ENTRIES: u32 = 256;

#[derive(Clone, Copy, Default)]
struct Place {
    object: Ref,
    /// The offsets of the records of the threads that keep it and that have asked to, or 0.
    keeper: u32,
    asker: u32,
    entries: u32,
}

#[derive(Default)]
pub struct KeptMonitors([Place; PLACES]);

#[inline(always)]
fn index_of(object: Ref) -> usize {
    (object.0.wrapping_mul(0x9E37_79B1) >> (32 - PLACES.ilog2())) as usize
}

impl<B: Board> Objects<B> {
    /// Whether the running thread keeps the monitor.
    #[inline(always)]
    pub fn keeps_monitor(&self, object: Ref) -> bool {
        let place = &self.monitors.0[index_of(object)];
        place.object == object && place.keeper == self.tile.memory.offset_of_record(self.tile.thread)
    }

    /// Counts an entry that needs the manager, and returns whether the running thread should ask to keep it.
    #[inline(always)]
    pub fn count_entry(&mut self, object: Ref) -> bool {
        let place = &mut self.monitors.0[index_of(object)];
        place.entries += 1;
        if place.keeper != 0 {
            if place.entries > RIVAL_ENTRIES {
                self.give_back(index_of(object));
            }
        } else if place.object != object {
            *place = Place { object, ..Place::default() };
        } else if place.entries >= PATIENCE && self.tile.config.mechanisms.contains(Mechanisms::KEPT_MONITORS)
        {
            (place.asker, place.entries) = (self.tile.memory.offset_of_record(self.tile.thread), PATIENCE);
            return true;
        }
        false
    }

    /// The manager has agreed. Its recall may have been handled already, and the monitor is then an ordinary one.
    pub fn keep_monitor(&mut self, object: Ref) {
        let place = &mut self.monitors.0[index_of(object)];
        if place.object == object && place.asker == self.tile.memory.offset_of_record(self.tile.thread) {
            (place.keeper, place.asker, place.entries) = (place.asker, 0, 0);
        }
    }

    #[inline]
    pub fn give_back_monitor(&mut self, object: Ref) {
        if self.monitors.0[index_of(object)].object == object {
            self.give_back(index_of(object));
        }
    }

    /// Those of one thread, or of all.
    pub fn give_back_monitors(&mut self, thread: Option<&Thread>) {
        let record = thread.map(|thread| self.tile.memory.offset_of_record(thread));
        for index in 0..PLACES {
            let Place { keeper, asker, .. } = self.monitors.0[index];
            if record.is_none_or(|record| record == keeper || record == asker) {
                self.give_back(index);
            }
        }
    }

    #[inline(never)]
    fn give_back(&mut self, index: usize) {
        let Place { object, keeper, .. } = core::mem::take(&mut self.monitors.0[index]);
        if keeper == 0 {
            return;
        }
        let (memory, mut tenure) = (self.tile.memory, Tenure::Managed);
        for (at, _) in
            memory.record::<Thread>(keeper).locks.iter(memory).filter(|(_, held)| held.object() == object)
        {
            memory.set(at, Held::new(object, core::mem::replace(&mut tenure, Tenure::Reentered)));
        }
        if tenure == Tenure::Managed {
            if !self.tile.has_fault(Fault::RecallWithoutRelease) {
                self.release();
            }
            self.tell(manager_of(object, &self.tile.config), ToManager::Exit { object });
        }
    }
}
