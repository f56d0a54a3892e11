//! Deadlines, earliest first.

use alloc::collections::BTreeMap;
use rookery_abi::message::Ticket;
use rookery_abi::object::Ref;

#[derive(Clone, Copy)]
pub enum Alarm {
    /// A wait, sleep or park times out.
    Thread(Ref),
    /// A watcher of this cell runs out of patience.
    Watcher(Ref, Ticket),
}

/// Names a pending alarm. Equal deadlines ring in the order they were set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timer {
    deadline: u64,
    serial: u32,
}

#[derive(Default)]
pub struct Timers {
    pending: BTreeMap<Timer, Alarm>,
    /// No later than the first deadline. It is not moved on a cancellation, which so stays cheap.
    earliest: Option<u64>,
    serial: u32,
}

impl Timers {
    pub fn set(&mut self, deadline: u64, alarm: Alarm) -> Timer {
        self.serial = self.serial.wrapping_add(1);
        let timer = Timer { deadline, serial: self.serial };
        self.pending.insert(timer, alarm);
        self.earliest = Some(self.earliest.map_or(deadline, |earliest| earliest.min(deadline)));
        timer
    }

    pub fn cancel(&mut self, timer: Timer) {
        self.pending.remove(&timer);
        if self.pending.is_empty() {
            self.earliest = None;
        }
    }

    #[inline]
    pub fn earliest(&self) -> Option<u64> {
        self.earliest
    }

    #[inline]
    pub fn take_due(&mut self, now: u64) -> Option<Alarm> {
        if self.earliest? > now {
            return None;
        }
        let due = self
            .pending
            .first_entry()
            .filter(|first| first.key().deadline <= now)
            .map(|first| first.remove());
        self.earliest = self.pending.first_key_value().map(|(timer, _)| timer.deadline);
        due
    }
}
