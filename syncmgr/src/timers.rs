//! Deadlines, earliest first, in a pairing heap: it needs no memory but its own records.

use crate::records::{Id, Records};

#[derive(Clone, Copy)]
pub struct Timer {
    /// High word first.
    deadline: [u32; 2],
    /// Equal deadlines ring in the order in which they were set.
    serial: u32,
    /// The word that its owner knows it by.
    alarm: u32,
    child: Option<Id<Timer>>,
    sibling: Option<Id<Timer>>,
    /// The sibling before it, or else its parent.
    before: Option<Id<Timer>>,
}

#[derive(Default)]
pub struct Timers {
    root: Option<Id<Timer>>,
    serial: u32,
}

impl Timers {
    /// The caller has seen that there is room.
    pub fn set(&mut self, records: &mut Records, deadline: u64, alarm: u32) -> Id<Timer> {
        self.serial = self.serial.wrapping_add(1);
        let (deadline, serial) = ([(deadline >> 32) as u32, deadline as u32], self.serial);
        let id = records.add(Timer { deadline, serial, alarm, child: None, sibling: None, before: None });
        self.root = meld(records, self.root, Some(id));
        id
    }

    pub fn cancel(&mut self, records: &mut Records, id: Id<Timer>) {
        let Timer { child, sibling, before, .. } = records.remove(id);
        match before {
            None => self.root = None,
            Some(parent) if records[parent].child == Some(id) => records[parent].child = sibling,
            Some(elder) => records[elder].sibling = sibling,
        }
        if let Some(sibling) = sibling {
            records[sibling].before = before;
        }
        let children = meld_all(records, child);
        self.root = meld(records, self.root, children);
    }

    /// The first deadline, with its alarm.
    #[inline(always)]
    pub fn earliest(&self, records: &Records) -> Option<(u64, u32)> {
        let Timer { deadline: [high, low], alarm, .. } = records[self.root?];
        Some((u64::from(high) << 32 | u64::from(low), alarm))
    }
}

/// Joins two roots.
fn meld(records: &mut Records, one: Option<Id<Timer>>, other: Option<Id<Timer>>) -> Option<Id<Timer>> {
    let (Some(one), Some(other)) = (one, other) else { return one.or(other) };
    let rank = |id: Id<Timer>| (records[id].deadline[0], records[id].deadline[1], records[id].serial);
    let (root, child) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
    let sibling = records[root].child.replace(child);
    (records[child].sibling, records[child].before) = (sibling, Some(root));
    if let Some(sibling) = sibling {
        records[sibling].before = Some(child);
    }
    Some(root)
}

/// Joins siblings in pairs, and then the pairs from last to first, which keeps the heap shallow.
fn meld_all(records: &mut Records, mut siblings: Option<Id<Timer>>) -> Option<Id<Timer>> {
    let take_first = |records: &mut Records, list: &mut Option<Id<Timer>>| {
        let first = (*list)?;
        (*list, records[first].before) = (records[first].sibling.take(), None);
        Some(first)
    };
    let mut pairs = None;
    while let first @ Some(_) = take_first(records, &mut siblings) {
        let second = take_first(records, &mut siblings);
        let pair = meld(records, first, second)?;
        records[pair].sibling = pairs.replace(pair);
    }
    let mut root = None;
    while let pair @ Some(_) = take_first(records, &mut pairs) {
        root = meld(records, root, pair);
    }
    root
}

#[test]
fn alarms_ring_by_deadline_and_then_in_the_order_set() {
    let (records, mut timers) = (&mut Records::for_test(500), Timers::default());
    let deadline = |alarm: u32| u64::from(alarm.wrapping_mul(0x9E37_79B1) >> 26) << 29;
    let ids: alloc::vec::Vec<_> = (0..500).map(|alarm| timers.set(records, deadline(alarm), alarm)).collect();
    let mut expected: alloc::vec::Vec<_> = (0..500).map(|alarm| (deadline(alarm), alarm)).collect();
    expected.sort();
    while !expected.is_empty() {
        assert_eq!(timers.earliest(records), Some(expected[0]));
        let place = if expected.len() % 2 == 0 { 0 } else { expected.len() * 5 / 8 };
        timers.cancel(records, ids[expected.remove(place).1 as usize]);
    }
    assert_eq!(timers.earliest(records), None);
}
