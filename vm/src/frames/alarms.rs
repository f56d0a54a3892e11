//! The deadlines of suspended threads, in a radix heap that needs no memory but their records.
//!
//! A thread is in the list of the highest bit in which its deadline differs from the time that the heap has reached.
//! When that bit turns, the list is dealt out to lower ones, so a thread moves at most once for each bit.

use super::thread::Thread;
use crate::base::Memory;

/// A tick is 2 to this power of cycles, which leaves deadlines 54 bits.
const TICK_BITS: u32 = 10;
const LISTS: usize = (u64::BITS - TICK_BITS) as usize + 1;

pub struct Alarms {
    /// A bit for each list that has a thread. List 0 holds those that are due.
    occupied: u64,
    /// In ticks.
    reached: u64,
    firsts: [u32; LISTS],
}

impl Default for Alarms {
    fn default() -> Alarms {
        Alarms { occupied: 0, reached: 0, firsts: [0; LISTS] }
    }
}

impl Alarms {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// Both times are in cycles.
    pub fn set(&mut self, memory: Memory, thread: &Thread, now: u64, deadline: u64) {
        if self.is_empty() {
            self.reached = now >> TICK_BITS;
        }
        thread.reply.set(deadline.div_ceil(1 << TICK_BITS).min(u64::MAX >> TICK_BITS));
        self.insert(memory, thread);
    }

    fn list_of(&self, thread: &Thread) -> usize {
        (u64::BITS - (thread.reply.get() ^ self.reached).leading_zeros()) as usize
    }

    fn insert(&mut self, memory: Memory, thread: &Thread) {
        let (list, record) = (self.list_of(thread), memory.offset_of_record(thread));
        let next = core::mem::replace(&mut self.firsts[list], record);
        thread.next_ready.set(next);
        thread.previous_alarm.set(0);
        if next != 0 {
            memory.record::<Thread>(next).previous_alarm.set(record);
        }
        self.occupied |= 1 << list;
    }

    pub fn cancel(&mut self, memory: Memory, thread: &Thread) {
        self.unlink(memory, self.list_of(thread), thread);
    }

    fn unlink(&mut self, memory: Memory, list: usize, thread: &Thread) {
        let (previous, next) = (thread.previous_alarm.get(), thread.next_ready.get());
        match previous {
            0 => self.firsts[list] = next,
            _ => memory.record::<Thread>(previous).next_ready.set(next),
        }
        if next != 0 {
            memory.record::<Thread>(next).previous_alarm.set(previous);
        } else if previous == 0 {
            self.occupied &= !(1 << list);
        }
    }

    /// The cycle at which [`Alarms::take_due`] next has work. No deadline is earlier.
    pub fn next_turn(&self) -> Option<u64> {
        let turn = match (!self.is_empty()).then(|| self.occupied.trailing_zeros())? {
            0 => self.reached,
            list => (self.reached >> (list - 1) | 1) << (list - 1),
        };
        Some(turn << TICK_BITS)
    }

    /// The thread with the earliest deadline, if that has come.
    pub fn take_due(&mut self, memory: Memory, now: u64) -> Option<&'static Thread> {
        loop {
            self.reached = self.next_turn().filter(|&turn| turn <= now)? >> TICK_BITS;
            let list = self.occupied.trailing_zeros() as usize;
            while self.firsts[list] != 0 {
                let thread: &Thread = memory.record(self.firsts[list]);
                self.unlink(memory, list, thread);
                if list == 0 {
                    return Some(thread);
                }
                self.insert(memory, thread);
            }
        }
    }
}

#[test]
fn alarms_ring_in_order_and_on_time_unless_cancelled() {
    extern crate std;
    use super::RECORD_BYTES;
    let (memory, mut alarms) = (Memory::for_test(301 * RECORD_BYTES as usize), Alarms::default());
    let thread = |index: u32| (1 + index) * RECORD_BYTES;
    let deadline = |index: u32| u64::from(5 + index.wrapping_mul(0x9E37_79B1) / 97) << TICK_BITS;
    for index in 0..300 {
        alarms.set(memory, memory.place(thread(index), Thread::default()), 4321, deadline(index));
    }
    let mut expected: std::vec::Vec<_> = (0..300).map(|index| (deadline(index), thread(index))).collect();
    expected.sort_unstable();
    while !expected.is_empty() {
        let (due, first) = expected.remove(0);
        assert!(alarms.take_due(memory, due - 1).is_none() && alarms.next_turn() <= Some(due));
        assert_eq!(alarms.take_due(memory, due).map(|it| memory.offset_of_record(it)), Some(first));
        if expected.len() % 3 == 1 {
            alarms.cancel(memory, memory.record(expected.remove(expected.len() / 2).1));
        }
    }
    assert!(alarms.is_empty());
}
