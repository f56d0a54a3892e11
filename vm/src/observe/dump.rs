//! A core's last words, when the board stops a run: every thread, where it is, and its monitors.

use crate::Worker;
use crate::threads::{Role, Tenure, Thread};
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::{Ref, statics};
use rookery_kernel::Board;

impl<B: Board> Worker<B> {
    /// It may interrupt an instruction, so no Java code runs afterwards.
    #[cold]
    pub(crate) fn dump(&mut self) -> ! {
        self.board.report(Event::Stopping {});
        self.end_turn(true);
        self.release();
        // These have their replies.
        self.scheduler.woken().iter(self.memory).for_each(|thread| _ = thread.wakeup.take());
        for thread in
            self.scheduler.all.iter(self.memory).filter(|thread| thread.role.get() != Role::Internal)
        {
            self.dump_thread(thread);
        }
        self.board.report(Event::Dumped {});
        if !self.scheduler.all.is_empty() {
            self.report_stale_copies();
        }
        self.board.retire()
    }

    fn dump_thread(&mut self, record: &Thread) {
        let (thread, activity) = (self.name(record), record.wakeup.get().activity());
        if activity != Activity::Running && self.config.spans {
            self.report_blocked(record);
        }
        let (subject, daemon) = (self.awaited_by(record), record.role.get() == Role::Daemon);
        let owner = self.owner_of(subject, activity);
        self.report_with_stack(Event::Thread { thread, daemon, activity, subject, owner }, record);
        let mut last = Ref::NULL;
        for (_, held) in record.locks.iter(self.memory).rev().filter(|(_, held)| !held.is(Tenure::Reentered))
        {
            // Deep recursion enters a private monitor over and over.
            if core::mem::replace(&mut last, held.object()) != held.object() {
                let monitor = self.subject(held.object());
                self.board.report(Event::Holds { thread, monitor });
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
