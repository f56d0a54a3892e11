//! Lists of threads, linked through their records so that they never need memory.

use super::thread::Thread;
use crate::base::Memory;
use core::iter::successors;

fn thread_at(memory: Memory, record: u32) -> Option<&'static Thread> {
    (record != 0).then(|| memory.record(record))
}

/// Threads that can run, the longest waiting first.
#[derive(Default)]
pub struct Queue {
    first: u32,
    last: u32,
    length: u32,
}

impl Queue {
    pub fn len(&self) -> u32 {
        self.length
    }

    #[inline]
    pub fn push(&mut self, memory: Memory, thread: &Thread) {
        let record = memory.offset_of_record(thread);
        thread.next_ready.set(0);
        match self.length {
            0 => self.first = record,
            _ => memory.record::<Thread>(self.last).next_ready.set(record),
        }
        (self.last, self.length) = (record, self.length + 1);
    }

    #[inline]
    pub fn pop(&mut self, memory: Memory) -> Option<&'static Thread> {
        let thread = thread_at(memory, self.first)?;
        (self.first, self.length) = (thread.next_ready.get(), self.length - 1);
        Some(thread)
    }

    pub fn iter(&self, memory: Memory) -> impl Iterator<Item = &'static Thread> + use<> {
        successors(thread_at(memory, self.first), move |thread| thread_at(memory, thread.next_ready.get()))
    }

    /// Takes out a thread that is in the queue. Those before it go to the back.
    pub fn remove(&mut self, memory: Memory, wanted: &Thread) {
        while let Some(thread) = self.pop(memory).filter(|&thread| !core::ptr::eq(thread, wanted)) {
            self.push(memory, thread);
        }
    }
}

/// Every thread on a core, the newest first.
#[derive(Default)]
pub struct Roster {
    newest: u32,
}

impl Roster {
    pub fn is_empty(&self) -> bool {
        self.newest == 0
    }

    pub fn insert(&mut self, memory: Memory, thread: &Thread) {
        let record = memory.offset_of_record(thread);
        thread.newer.set(0);
        thread.older.set(self.newest);
        if let Some(older) = thread_at(memory, self.newest) {
            older.newer.set(record);
        }
        self.newest = record;
    }

    pub fn remove(&mut self, memory: Memory, thread: &Thread) {
        if let Some(older) = thread_at(memory, thread.older.get()) {
            older.newer.set(thread.newer.get());
        }
        match thread_at(memory, thread.newer.get()) {
            Some(newer) => newer.older.set(thread.older.get()),
            None => self.newest = thread.older.get(),
        }
    }

    pub fn iter(&self, memory: Memory) -> impl Iterator<Item = &'static Thread> + Clone + use<> {
        successors(thread_at(memory, self.newest), move |thread| thread_at(memory, thread.older.get()))
    }
}
