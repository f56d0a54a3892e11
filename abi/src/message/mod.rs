//! What cores say to each other. Order holds only between one sender and one receiver.
//!
//! A thread is named by the reference to its `Thread`, which stays the same when it moves.

pub mod event;
mod words;

use crate::access::{Kind, Operation};
use crate::config::Config;
use crate::object::Ref;
pub use words::{Batch, Words};
use words::{Field, messages};

/// A timeout, in cycles, that never passes.
pub const FOREVER: u64 = u64::MAX;

/// Where a [`ToWorker::Reply`] goes: to a blocked thread's record, or to a core that waits in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket(Ref);

impl Ticket {
    pub const fn for_core(core: u32) -> Ticket {
        Ticket(Ref::heap(core, 0))
    }

    pub const fn for_thread(core: u32, record: u32) -> Ticket {
        Ticket(Ref::heap(core, record))
    }

    /// Never 0, and unlike those of any other request that is pending.
    pub const fn bits(self) -> u32 {
        self.0.0
    }

    pub const fn core(self) -> u32 {
        self.0.home()
    }

    pub const fn thread_record(self) -> Option<u32> {
        match self.0.offset() {
            0 => None,
            record => Some(record),
        }
    }
}

/// A field or element of an object in a scratchpad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub object: Ref,
    pub offset: u32,
    pub kind: Kind,
}

impl Variable {
    /// Names the eight bytes around it, so that overlapping variables meet at one manager.
    pub const fn cell(self) -> Ref {
        Ref(self.object.0 + self.offset / 8)
    }
}

/// The manager of an object's monitor, a thread's sleep or a [`Variable::cell`].
pub const fn manager_of(key: Ref, config: &Config) -> u32 {
    config.workers() + (key.scramble() >> 16) % config.managers
}

/// The manager that also places threads.
pub const fn scheduler(config: &Config) -> u32 {
    config.cores - 1
}

/// The replies to [`ToManager::State`], as `Native::ThreadState` returns them.
pub mod thread_state {
    pub const RUNNABLE: u64 = 0;
    pub const BLOCKED: u64 = 1;
    pub const WAITING: u64 = 2;
    pub const TIMED_WAITING: u64 = 3;
}

/// The replies to [`ToWorker::Run`], [`ToWorker::Lease`] and [`ToWorker::Offer`], beside a lease's value.
pub mod verdict {
    pub const REFUSED: u64 = 0;
    pub const ACCEPTED: u64 = 1;
    /// A global collection is under way: ask again after it.
    pub const COLLECTING: u64 = 2;
    /// From the placing manager, which has nobody left to ask.
    pub const WORKERS_FULL: u64 = 3;
    pub const MANAGERS_FULL: u64 = 4;
    /// From the placing manager too: the thread is sure to start. The high word promises as much for that many
    /// [`ToManager::SpawnPromised`](super::ToManager).
    pub const UNDER_WAY: u64 = 5;
}

/// The replies that wake a thread from [`ToManager::Enter`], `Wait`, `Sleep` and `Park`.
pub mod waking {
    pub const PLAIN: u64 = 0;
    pub const INTERRUPTED: u64 = 1;
    /// The thread owned the monitor already.
    pub const REENTERED: u64 = 2;
    /// The manager cannot record the request, and has changed nothing.
    pub const NO_ROOM: u64 = 3;
    /// The thread has the monitor, and need not give it back before a [`ToWorker::Recall`](super::ToWorker).
    pub const KEPT: u64 = 4;
}

/// A step that worker 0 sends down the tree of workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u32)]
pub enum Phase {
    Stop,
    Mark,
    Sweep,
    Resume,
}

messages! {
    /// A request from a worker. Those with a ticket get one reply; the others get none.
    ToManager {
        /// From the host, when a run is stopped.
        Dump {}
        /// From the host, at Ctrl-C, and again once every core has described its threads.
        Signal { is_dumped: bool }
        /// Answered when the thread owns the monitor. Workers count re-entries themselves. A thread that
        /// `holds_many` does not get the manager's last records.
        Enter { object: Ref, thread: Ref, holds_many: bool, ticket: Ticket }
        /// The same, from a thread that keeps entering this monitor and would like to keep it.
        EnterAgain { object: Ref, thread: Ref, ticket: Ticket }
        Exit { object: Ref }
        /// Answered when the thread owns the monitor again.
        Wait { object: Ref, thread: Ref, timeout: u64, ticket: Ticket }
        Notify { object: Ref, all: bool }
        Sleep { thread: Ref, timeout: u64, ticket: Ticket }
        /// `permit` is the offset of an int in the thread's object.
        Park { thread: Ref, permit: u32, timeout: u64, ticket: Ticket }
        Unpark { thread: Ref, permit: u32, ticket: Ticket }
        /// The thread's interrupt flag may be set from now on.
        ExpectInterrupts { thread: Ref, ticket: Ticket }
        /// The thread's interrupt flag has been set.
        Interrupt { thread: Ref }
        /// Answered with a [`thread_state`]; `RUNNABLE` if the thread is not blocked here.
        State { thread: Ref, ticket: Ticket }
        Access { variable: Variable, operation: Operation, value: u64, expected: u64, ticket: Ticket }
        /// A volatile read whose answer may wait up to `patience` cycles for a value other than `seen`.
        Watch { variable: Variable, seen: u64, patience: u32, ticket: Ticket }
        /// Answered with a [`verdict`]. If it accepts, the manager zeroes the asking core's token before
        /// anybody next writes to the cell.
        Share { cell: Ref, ticket: Ticket }
        /// Blocks the thread if the int is `expected`, until a `WakeWord`, an interrupt or the timeout.
        AwaitWord { variable: Variable, expected: u32, thread: Ref, timeout: u64, ticket: Ticket }
        WakeWord { cell: Ref, count: u32 }
        /// Answered at once, so everything that the sender said before has been handled.
        Ping { ticket: Ticket }

        /// For the scheduler. Passed on as [`ToWorker::Run`], which that worker answers.
        /// `afresh` follows a global collection, after which earlier refusals mean nothing.
        Spawn { thread: Ref, daemon: bool, afresh: bool, ticket: Ticket }
        /// The same, against a promise, and so with no answer.
        SpawnPromised { thread: Ref, daemon: bool }
        /// The worker had no room for the thread of a [`ToWorker::Run`].
        Refused { core: u32, daemon: bool, eager: bool }
        /// It has room again.
        Roomy { core: u32 }
        /// A thread on `core` ended, or could not start there during a collection.
        /// If `has_spare`, the worker has set room aside for a [`ToWorker::RunInSpare`].
        Ended { core: u32, daemon: bool, has_spare: bool }
        /// Answered when only daemons are left.
        AwaitLast { ticket: Ticket }
        Moved { from: u32, to: u32 }
        /// The worker has threads, but none that can run.
        Idle { core: u32 }
        Busy { core: u32 }
        /// The worker has `runnable` threads taking turns. It says so once for each [`ToWorker::Donate`].
        Crowded { core: u32, runnable: u32 }
    }
}

messages! {
    /// What a worker receives.
    ToWorker {
        /// From the host, when a run is stopped.
        Dump {}
        /// From the host, at Ctrl-C, and again once every core has described its threads.
        Signal { is_dumped: bool }
        Reply { ticket: Ticket, value: u64 }
        /// If `eager`, no other worker has room to spare either.
        Run { thread: Ref, daemon: bool, eager: bool, ticket: Ticket }
        /// The same, but the worker cannot refuse, and does not answer.
        RunInSpare { thread: Ref, daemon: bool }
        /// Another thread wants this monitor, which one of the worker's may have kept.
        Recall { object: Ref }
        /// For `Native::Resume`: the offset of an anchored thread's record.
        Resume { record: u32 }
        /// Worker `to` is idle: give it a thread.
        Donate { to: u32 }
        /// Take the thread whose record lies at this offset on the asking core.
        Offer { record: u32, insist: bool, ticket: Ticket }
        /// Make up to `count` adjacent objects of one shape for the asking core. The reply has the number made
        /// in its high word and the first one's reference in its low word, or is a [`verdict`].
        Lease { class: u32, length: u32, spread: bool, count: u32, desperate: bool, ticket: Ticket }
        /// Answered with 1 if the thread is here, once its code addresses are in this int array.
        Trace { thread: Ref, codes: Ref, ticket: Ticket }

        /// For worker 0: begin a global collection, unless more than `completed` have begun.
        Collect { completed: u32 }
        Order { phase: Phase, value: u64 }
        /// A child's sum over its subtree, once all of that has finished the phase.
        Report { value: u64 }
        /// These objects of the receiver's are reachable.
        Mark { from: u32, batch: Batch }
        /// Answers this many `Mark`s.
        Marked { count: u32 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_survive_the_mailbox() {
        let variable = Variable { object: Ref::heap(511, 0xFF_FFF8), offset: 20, kind: Kind::I64 };
        let ticket = Ticket::for_thread(7, 4096);
        let operation = Operation::CompareAndSet;
        let access = ToManager::Access { variable, operation, value: 1 << 40, expected: u64::MAX, ticket };
        assert_eq!(ToManager::decode(access.encode().as_slice()), Some(access));

        let mut batch = Batch::default();
        while !batch.is_full() {
            batch.push(Ref::heap(3, 8 * batch.as_slice().len() as u32));
        }
        let mark = ToWorker::Mark { from: 9, batch };
        assert_eq!(mark.encode().as_slice().len(), 16);
        assert_eq!(ToWorker::decode(mark.encode().as_slice()), Some(mark));
    }

    #[test]
    fn the_hosts_dump_request_is_a_zero_word() {
        assert_eq!(ToManager::decode(&[0]), Some(ToManager::Dump {}));
        assert_eq!(ToWorker::decode(&[0]), Some(ToWorker::Dump {}));
    }

    #[test]
    fn both_roles_understand_the_notices_of_a_signal() {
        use crate::board::Notice;
        for (notice, is_dumped) in [(Notice::Interrupt, false), (Notice::Shutdown, true)] {
            assert_eq!(ToManager::decode(notice.message()), Some(ToManager::Signal { is_dumped }));
            assert_eq!(ToWorker::decode(notice.message()), Some(ToWorker::Signal { is_dumped }));
        }
    }

    #[test]
    fn short_and_unknown_messages_are_refused() {
        let whole = ToManager::Signal { is_dumped: true }.encode();
        assert_eq!(ToManager::decode(&whole.as_slice()[..1]), None);
        assert_eq!(ToWorker::decode(&[999]), None);
    }
}
