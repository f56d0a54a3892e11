//! Whose turn it is on this core, and what the core tells the manager that places threads.

use super::Thread;
use super::queue::{Queue, Roster};
use crate::Worker;
use crate::interpreter::Pause;
use rookery_abi::message::ToManager;
use rookery_kernel::Board;

/// The taken branches and calls in a time slice. The mailbox is looked at after each slice.
const SLICE: u32 = 256;
/// The fuel that going to a manager burns.
const SYNCHRONIZING_FUEL: i32 = 8;
/// How many cycles the core waits for a reply that should come soon.
const LINGER_CYCLES: u64 = 600;
/// How long all of a core's threads must be blocked before it asks for another.
const STALL_CYCLES: u64 = 50_000;
/// How many slices in a row must be shared before it offers a thread.
const CROWDED_SLICES: u32 = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Load {
    #[default]
    Busy,
    /// No thread has been able to run since this time.
    Stalled(u64),
    /// And the placing manager knows.
    Idle,
}

/// Threads that were just woken, perhaps as a monitor's owner, go first. They share one slice, and then
/// one of the others has a slice, so that neither kind starves.
#[derive(Default)]
pub struct Scheduler {
    pub all: Roster,
    pub(super) woken: Queue,
    pub(super) waiting: Queue,
    serving_woken: bool,
    load: Load,
    /// Slices that were shared since the last donation. It stays at the limit while an offer stands.
    shared_slices: u32,
    /// An idle worker that is owed a thread.
    beneficiary: Option<u32>,
    /// The placing manager takes this worker to be short of room; and a sweep may have changed that.
    pub(super) has_refused: bool,
    has_swept: bool,
}

impl Scheduler {
    pub fn ready(&self) -> u32 {
        self.woken.len() + self.waiting.len()
    }

    /// Whether no thread is running or ready.
    pub fn is_idle(&self) -> bool {
        self.ready() == 0 && (self.all.is_empty() || self.load != Load::Busy)
    }

    pub fn woken(&self) -> &Queue {
        &self.woken
    }

    pub fn note_swept(&mut self) {
        self.has_swept = self.has_refused;
    }

    pub fn note_beneficiary(&mut self, worker: u32) {
        self.beneficiary = Some(worker);
    }
}

impl<B: Board> Worker<B> {
    pub(crate) fn schedule(&mut self) -> ! {
        loop {
            self.join_collection_if_ordered();
            if self.scheduler.has_swept {
                self.offer_room();
            } else if let Some(worker) = self.scheduler.beneficiary.take() {
                self.donate(worker);
            } else if let Some(is_dumped) = self.observer.signal {
                self.heed_signal(is_dumped);
            } else if let Some(thread) = self.next_thread() {
                self.take_turn(thread);
            } else if !self.collector.is_ordered() {
                self.idle();
            }
        }
    }

    #[cold]
    fn offer_room(&mut self) {
        self.scheduler.has_swept = false;
        if self.heap.is_roomy() {
            self.scheduler.has_refused = false;
            self.tell_scheduler(ToManager::Roomy { core: self.core });
        }
    }

    /// Shortens the slice, so that a thread that mostly waits for managers still gives way in time.
    #[inline]
    pub(crate) fn charge_for_synchronizing(&mut self) {
        self.fuel = (self.fuel - SYNCHRONIZING_FUEL).max(0);
    }

    fn next_thread(&mut self) -> Option<&'static Thread> {
        let (scheduler, memory, is_spent) = (&mut self.scheduler, self.memory, self.fuel <= 0);
        let woken = if is_spent && scheduler.serving_woken { None } else { scheduler.woken.pop(memory) };
        scheduler.serving_woken = woken.is_some();
        let thread =
            woken.or_else(|| scheduler.waiting.pop(memory)).or_else(|| scheduler.woken.pop(memory))?;
        if is_spent || woken.is_none() {
            self.fuel = self.slice() as i32;
        }
        Some(thread)
    }

    fn slice(&mut self) -> u32 {
        match self.config.seed {
            _ if !self.config.stress.is_empty() => 1 + self.random.below(SLICE / 2),
            0 => SLICE,
            _ => 1 + self.random.below(2 * SLICE),
        }
    }

    fn take_turn(&mut self, thread: &'static Thread) {
        if core::mem::take(&mut self.scheduler.load) == Load::Idle {
            self.tell_scheduler(ToManager::Busy { core: self.core });
        }
        if self.caches_unfrozen && !core::ptr::eq(thread, self.thread) {
            self.acquire();
        }
        self.thread = thread;
        self.update_stack_limit();
        thread.has_run.set(true);
        let pause = if self.observer.is_on {
            self.report_waking();
            self.finish_waking();
            self.interpret_observed()
        } else {
            self.finish_waking();
            self.interpret()
        };
        match pause {
            Pause::Preempted => {
                self.serve_messages();
                self.note_crowding();
                self.scheduler.waiting.push(self.memory, thread);
                if thread.is_cramped.get() {
                    self.seek_room(thread);
                }
                if !self.config.stress.is_empty() {
                    self.disturb();
                }
            }
            Pause::Ended => self.end_thread(),
            Pause::Blocked if self.scheduler.ready() == 0 => {}
            Pause::Blocked => {
                if thread.wakeup.get().is_soon() && self.scheduler.woken.len() == 0 {
                    let deadline = self.board.cycles() + LINGER_CYCLES;
                    self.await_message(Some(deadline));
                }
                self.serve_messages();
            }
        }
    }

    /// Called as a thread is pre-empted, before it is queued again.
    fn note_crowding(&mut self) {
        let scheduler = &mut self.scheduler;
        if scheduler.shared_slices < CROWDED_SLICES {
            scheduler.shared_slices = if scheduler.ready() == 0 { 0 } else { scheduler.shared_slices + 1 };
            if scheduler.shared_slices == CROWDED_SLICES {
                let runnable = scheduler.ready() + 1;
                self.tell_scheduler(ToManager::Crowded { core: self.core, runnable });
            }
        }
    }

    fn donate(&mut self, worker: u32) {
        self.scheduler.shared_slices = 0;
        if self.scheduler.ready() < 2 || !self.give_thread(worker, false) {
            self.tell_scheduler(ToManager::Idle { core: worker });
        }
    }

    fn idle(&mut self) {
        if self.scheduler.all.is_empty() || self.scheduler.load == Load::Idle {
            return self.await_message(None);
        }
        let now = self.board.cycles();
        let since = if let Load::Stalled(since) = self.scheduler.load { since } else { now };
        if now - since < STALL_CYCLES {
            self.scheduler.load = Load::Stalled(since);
            self.await_message(Some(since + STALL_CYCLES));
        } else {
            self.scheduler.load = Load::Idle;
            self.tell_scheduler(ToManager::Idle { core: self.core });
        }
    }
}
