//! What a core says when a run is stopped or interrupted: every thread, where it is, and its monitors.

use crate::Worker;
use crate::heap::Claim;
use crate::threads::{Role, Tenure, Thread};
use rookery_abi::message::event::{Activity, Event, MAX_ENTRIES, Subject};
use rookery_abi::natives::Hook;
use rookery_abi::object::{Ref, statics};
use rookery_kernel::{Board, MESSAGE_WORDS, log};

/// Long enough for the other cores, which stop at the same time, to write back.
const SETTLING_CYCLES: u64 = 200_000;

impl<B: Board> Worker<B> {
    /// It may interrupt an instruction, so no Java code runs afterwards.
    #[cold]
    pub(crate) fn dump(&mut self) -> ! {
        self.dump_then_settle(|worker, settled| {
            worker.board.wait(Some(settled));
            worker.board.receive(&mut [0; MESSAGE_WORDS]);
        });
        self.board.retire()
    }

    /// Between turns, where a dump disturbs nothing.
    #[cold]
    pub(crate) fn heed_signal(&mut self, is_dumped: bool) {
        self.observer.signal = None;
        if !is_dumped {
            self.dump_then_settle(|worker, settled| worker.await_message(Some(settled)));
            self.board.report(Event::Resumed {});
        } else if self.core == 0 && !self.start_thread(Hook::Signal, Ref::NULL, Role::Internal, Claim::Vital)
        {
            log!(self.board, Warn, "no room to start the shutdown hooks");
        }
    }

    /// `wait` lets some time pass, up to a deadline.
    fn dump_then_settle(&mut self, wait: fn(&mut Self, u64)) {
        self.board.report(Event::Stopping {});
        self.observer.known = Default::default();
        self.end_turn(true);
        self.release();
        let is_javas = |thread: &&Thread| thread.role.get() != Role::Internal;
        for thread in self.scheduler.all.iter(self.memory).filter(is_javas) {
            if thread.wakeup.get().activity() != Activity::Running && self.config.spans {
                self.report_blocked(thread);
                thread.blocked_since.set(self.board.cycles());
            }
            self.dump_thread(thread, false);
        }
        // These have their replies, and the later word on a thread counts.
        for thread in self.scheduler.woken().iter(self.memory).filter(is_javas) {
            self.dump_thread(thread, true);
        }
        self.board.report(Event::Dumped {});
        if !self.scheduler.all.is_empty() {
            let settled = self.board.cycles() + SETTLING_CYCLES;
            while self.board.cycles() < settled {
                wait(self, settled);
            }
            self.report_stale_copies();
        }
    }

    fn dump_thread(&mut self, record: &Thread, is_woken: bool) {
        let (thread, awaited) = (self.name(record), record.wakeup.get().activity());
        let (activity, subject) =
            if is_woken { Default::default() } else { (awaited, self.awaited_by(record)) };
        let (owner, daemon) = (self.owner_of(subject, activity), record.role.get() == Role::Daemon);
        self.report_with_stack(Event::Thread { thread, daemon, activity, subject, owner }, record);
        let mut last = Ref::NULL;
        for (index, (_, held)) in record.locks.iter(self.memory).rev().enumerate() {
            // Deep recursion enters a monitor over and over.
            if index < MAX_ENTRIES || !held.is(Tenure::Reentered) && held.object() != last {
                last = held.object();
                let (monitor, is_entering) = (self.subject(last), index == 0 && awaited == Activity::Lock);
                self.board.report(Event::Holds { thread, monitor, is_entering });
            }
        }
    }

    /// The thread that initialises a class, or owns a lock of `java.util.concurrent`.
    fn owner_of(&mut self, subject: Subject, activity: Activity) -> Ref {
        match activity {
            _ if subject.is_statics => Ref(self.word_of(subject.object, statics::STATUS) & !statics::AWAITED),
            Activity::Park | Activity::TimedPark => Ref(self.field(subject.object, "exclusiveOwnerThread")),
            _ => Ref::NULL,
        }
    }
}
