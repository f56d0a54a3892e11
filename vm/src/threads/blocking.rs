//! Threads that wait for a manager's reply.
//!
//! A blocked thread stays at its instruction, whose inputs so stay alive. The instruction is completed when
//! the thread next runs, which is also when it acquires.

use super::Thread;
use crate::Worker;
use crate::interpreter::Then;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{FOREVER, Ticket, ToManager, manager_of, scheduler, thread_state, waking};
use rookery_abi::natives::Shortage;
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::Board;

/// What is left to do before a thread runs again.
#[derive(Clone, Copy, Default)]
pub struct Wakeup {
    /// Where it goes on; 0 for where it is.
    code: u32,
    /// The register for the reply, and whether that is 64 bits.
    result: Option<(u16, bool)>,
    /// The monitor that the reply grants, or null.
    monitor: Ref,
    activity: Activity,
    acquires: bool,
    is_soon: bool,
}

impl Wakeup {
    pub fn value(dst: u16, wide: bool) -> Wakeup {
        Wakeup { result: Some((dst, wide)), ..Wakeup::default() }
    }

    pub fn acquiring(self) -> Wakeup {
        Wakeup { acquires: true, ..self }
    }

    pub fn owning(self, monitor: Ref) -> Wakeup {
        Wakeup { monitor, ..self }
    }

    /// The reply usually takes one round trip, so the core had better wait than start on another thread.
    pub fn soon(self) -> Wakeup {
        Wakeup { is_soon: true, ..self }
    }

    pub fn is_soon(self) -> bool {
        self.is_soon
    }

    /// What the thread waits for; `Running` if nothing.
    pub fn activity(self) -> Activity {
        self.activity
    }

    pub fn monitor(self) -> Ref {
        self.monitor
    }

    pub fn going_on_at(self, code: u32) -> Wakeup {
        Wakeup { code, ..self }
    }
}

impl<B: Board> Worker<B> {
    /// Gives the ticket for the request that the running thread is about to block on.
    pub(crate) fn prepare_to_block(&mut self, activity: Activity, wakeup: Wakeup) -> Ticket {
        self.charge_for_synchronizing();
        self.thread.wakeup.set(Wakeup { activity, ..wakeup });
        Ticket::for_thread(self.core, self.memory.offset_of_record(self.thread))
    }

    pub(crate) fn wake(&mut self, thread: &Thread, reply: u64) {
        thread.reply.set(reply);
        self.scheduler.woken.push(self.memory, thread);
    }

    pub(super) fn finish_waking(&mut self) {
        let Wakeup { code, result, monitor, acquires, activity, .. } = self.thread.wakeup.take();
        if acquires {
            self.acquire();
        }
        let reply = self.thread.reply.get();
        if activity == Activity::Lock && reply != waking::PLAIN {
            self.revise_entry(monitor, reply);
        } else if !monitor.is_null() {
            self.record_action(Action::Lock, monitor);
        }
        // A park may end for no reason, and an error there would leave its synchroniser's queue broken.
        if reply == waking::NO_ROOM
            && matches!(activity, Activity::Lock | Activity::Wait | Activity::TimedWait | Activity::Sleep)
        {
            let error = self.out_of_memory(Shortage::Records);
            return self.raise(error);
        }
        if let Some((dst, wide)) = result {
            self.frame().set_value(dst, wide, reply);
        }
        if code != 0 {
            self.thread.code.set(code);
        }
    }

    /// Sleeping orders nothing, so it does not acquire. It releases only so that stores do not linger.
    pub(crate) fn sleep(&mut self, timeout: u64, dst: u16) -> Then {
        self.release();
        let (thread, ticket) =
            (self.thread.id.get(), self.prepare_to_block(Activity::Sleep, Wakeup::value(dst, false)));
        self.tell(manager_of(thread, &self.config), ToManager::Sleep { thread, timeout, ticket });
        Then::Block
    }

    pub(crate) fn park(&mut self, permit: u32, timeout: u64) -> Then {
        self.release();
        let activity = if timeout == FOREVER { Activity::Park } else { Activity::TimedPark };
        let (thread, ticket) =
            (self.thread.id.get(), self.prepare_to_block(activity, Wakeup::default().acquiring()));
        self.tell(manager_of(thread, &self.config), ToManager::Park { thread, permit, timeout, ticket });
        Then::Block
    }

    /// A thread whose object is private has not started.
    pub(crate) fn unpark(&mut self, thread: Ref, permit: u32) {
        if self.private(thread).is_none() {
            self.release();
            self.ask(
                manager_of(thread, &self.config),
                ToManager::Unpark { thread, permit, ticket: self.own_ticket() },
            );
        }
    }

    /// A waiting thread is known only to its monitor's manager, which could be any.
    pub(crate) fn interrupt(&mut self, thread: Ref) {
        if self.private(thread).is_none() {
            self.config
                .manager_cores()
                .for_each(|manager| self.tell(manager, ToManager::Interrupt { thread }));
        }
    }

    pub(crate) fn state_of(&mut self, thread: Ref) -> u64 {
        let request = ToManager::State { thread, ticket: self.own_ticket() };
        let mut states = self.config.manager_cores().map(|manager| self.ask(manager, request));
        states.find(|&state| state != thread_state::RUNNABLE).unwrap_or(thread_state::RUNNABLE)
    }

    pub(crate) fn await_last_thread(&mut self) -> Then {
        self.release();
        let ticket = self.prepare_to_block(Activity::AwaitLast, Wakeup::default().acquiring());
        self.tell(scheduler(&self.config), ToManager::AwaitLast { ticket });
        Then::Block
    }
}
