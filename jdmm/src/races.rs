//! Data races: for each variable, the accesses that a later one could still be unordered with.

use crate::clock::Edges;
use crate::numbers::Numbers;
use crate::order::{Stamp, Thread};
use smallvec::SmallVec;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub writes: bool,
    pub volatile: bool,
}

impl Kind {
    pub const fn name(self) -> &'static str {
        match (self.volatile, self.writes) {
            (false, false) => "read",
            (false, true) => "write",
            (true, false) => "volatile read",
            (true, true) => "volatile write",
        }
    }

    fn conflicts_with(self, other: Kind) -> bool {
        (self.writes || other.writes) && !(self.volatile && other.volatile)
    }

    /// Whether whatever conflicts with `other` conflicts with this.
    fn covers(self, other: Kind) -> bool {
        (self.writes || !other.writes) && (!self.volatile || other.volatile)
    }
}

/// A stamp with a [`Kind`] in the top bits of its place, since there is one for every array element.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Access(Stamp);

impl Access {
    const WRITES: u32 = 1 << 31;
    const VOLATILE: u32 = 1 << 30;

    fn tag(place: u32, kind: Kind) -> u32 {
        place | (u32::from(kind.writes) * Self::WRITES) | (u32::from(kind.volatile) * Self::VOLATILE)
    }

    pub fn kind(&self) -> Kind {
        Kind { writes: self.0.place & Self::WRITES != 0, volatile: self.0.place & Self::VOLATILE != 0 }
    }

    pub fn stamp(&self) -> Stamp {
        Stamp { place: self.0.place & (Self::VOLATILE - 1), ..self.0.clone() }
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Accesses(SmallVec<[Access; 2]>);

impl Numbers for Accesses {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.0.iter_mut().for_each(|access| access.0.map_numbers(map));
    }
}

impl Accesses {
    /// Adds an access, and hands `race` each earlier one that it races with.
    ///
    /// An earlier access is forgotten once a later one is ordered after it and would be in all its races. With
    /// `by_place`, a thread's accesses at different places are all kept, so that each gets its report.
    #[inline]
    pub fn add(
        &mut self,
        thread: &Thread,
        place: u32,
        kind: Kind,
        by_place: bool,
        mut race: impl FnMut(&Access),
    ) {
        let (tag, epoch) = (Access::tag(place, kind), thread.epoch());
        // A repeat has no race that its first time, or the other access, did not report.
        let repeated = |Access(earlier): &Access| {
            earlier.place == tag && earlier.epoch == epoch && Rc::ptr_eq(&earlier.thread, &thread.identity)
        };
        if let Some(index) = self.0.iter().position(repeated) {
            return self.0.swap(index, index / 2);
        }
        let (mut index, mut found) = (0, false);
        while let Some(earlier) = self.0.get_mut(index) {
            let own = Rc::ptr_eq(&earlier.0.thread, &thread.identity);
            let ordered = own || thread.clock.knows(&earlier.0, Edges::Promised);
            if !ordered && kind.conflicts_with(earlier.kind()) {
                race(earlier);
            }
            let replaced =
                ordered && kind.covers(earlier.kind()) && !(own && by_place && earlier.0.place != tag);
            if replaced && own && !found {
                (earlier.0.epoch, earlier.0.place, found) = (epoch, tag, true);
            } else if replaced {
                self.0.swap_remove(index);
                continue;
            }
            index += 1;
        }
        if !found {
            self.0.push(Access(thread.stamp(tag)));
        }
    }
}
