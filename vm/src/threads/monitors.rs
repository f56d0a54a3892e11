//! The worker's side of monitors: it counts re-entries, and goes to a manager only for escaped objects.

use super::{Held, Tenure, Thread, Wakeup};
use crate::Worker;
use crate::interpreter::{Raise, Then};
use rookery_abi::faults::Fault;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{FOREVER, ToManager, manager_of, waking};
use rookery_abi::natives::{Hook, Shortage};
use rookery_abi::object::Ref;
use rookery_abi::trace::Action;
use rookery_kernel::Board;

const FIRST_LOCKS_BYTES: u32 = 64;
/// A thread looks for a re-entry among this many of its latest monitors. The manager notices any other.
const FEW_LOCKS: usize = 16;
/// What `Native::Wait` returns without the monitor.
const NOT_OWNER: u32 = 2;

impl<B: Board> Worker<B> {
    pub(crate) fn enter_monitor(&mut self, object: Ref) -> Result<Then, Raise> {
        if self.thread.locks.is_full() {
            self.grow_locks()?;
        }
        let tenure = match self.private(object) {
            Some(_) => Tenure::Private,
            None if self
                .thread
                .locks
                .iter(self.memory)
                .rev()
                .take(FEW_LOCKS)
                .any(|(_, held)| held.object() == object) =>
            {
                Tenure::Reentered
            }
            None => Tenure::Managed,
        };
        self.thread.locks.push(self.memory, Held::new(object, tenure));
        if tenure != Tenure::Managed {
            return Ok(Then::Next);
        }
        // The cache is dropped at the grant: until then, other threads of this core may refill it.
        let mut wakeup = Wakeup::default().soon().owning(object);
        if self.has_fault(Fault::InvalidateAtRequest) {
            self.acquire();
        } else {
            wakeup = wakeup.acquiring();
        }
        let ticket = self.prepare_to_block(Activity::Lock, wakeup);
        let (thread, holds_many) = (self.thread.id.get(), self.thread.locks.count() > FEW_LOCKS);
        self.tell(manager_of(object, &self.config), ToManager::Enter { object, thread, holds_many, ticket });
        Ok(Then::Block)
    }

    /// Corrects the running thread's last entry, for a request that was not granted.
    #[cold]
    pub(super) fn revise_entry(&mut self, object: Ref, reply: u64) {
        let locks = &self.thread.locks;
        locks.remove(self.memory, locks.iter(self.memory).next_back().expect("the entry was made").0);
        if reply == waking::REENTERED {
            locks.push(self.memory, Held::new(object, Tenure::Reentered));
        }
    }

    pub(crate) fn exit_monitor(&mut self, object: Ref) -> Result<(), Raise> {
        let (at, held) = self.thread.locks.find(self.memory, object).ok_or(Hook::IllegalMonitorState)?;
        self.thread.locks.remove(self.memory, at);
        if held.is(Tenure::Managed) {
            self.release();
            self.record_action(Action::Unlock, object);
            self.tell(manager_of(object, &self.config), ToManager::Exit { object });
        }
        Ok(())
    }

    pub(crate) fn holds(&self, object: Ref) -> bool {
        self.thread.locks.find(self.memory, object).is_some()
    }

    /// The thread's entries for the monitor stay as they are, since it comes back as the owner.
    pub(crate) fn wait_on(&mut self, object: Ref, timeout: u64, dst: u16) -> Result<Then, Raise> {
        if !self.holds(object) {
            self.frame().set(dst, NOT_OWNER);
            return Ok(Then::Next);
        }
        // Managers keep the time and hear of interrupts, so even a private object needs one now.
        self.escape(object)?;
        self.release();
        self.record_action(Action::Unlock, object);
        let activity = if timeout == FOREVER { Activity::Wait } else { Activity::TimedWait };
        let ticket = self.prepare_to_block(activity, Wakeup::value(dst, false).acquiring().owning(object));
        let request = ToManager::Wait { object, thread: self.thread.id.get(), timeout, ticket };
        self.tell(manager_of(object, &self.config), request);
        Ok(Then::Block)
    }

    /// False without the monitor.
    pub(crate) fn notify(&mut self, object: Ref, all: bool) -> bool {
        let holds = self.holds(object);
        if holds && self.private(object).is_none() {
            self.tell(manager_of(object, &self.config), ToManager::Notify { object, all });
        }
        holds
    }

    /// Tells managers of the thread's monitors whose objects have just escaped. It waits for their answers,
    /// because another core's request, made once the reference has left, could overtake a mere message.
    /// False if one has no room.
    pub(crate) fn register_escaped_locks(&mut self, owner: &Thread) -> bool {
        let (thread, holds_many) = (owner.id.get(), owner.locks.count() > FEW_LOCKS);
        for (at, held) in owner.locks.iter(self.memory) {
            let object = held.object();
            if !held.is(Tenure::Private) || self.private(object).is_some() {
                continue;
            }
            let request = ToManager::Enter { object, thread, holds_many, ticket: self.own_ticket() };
            let is_forgotten = self.has_fault(Fault::EscapeForgetsLock);
            match if is_forgotten {
                waking::PLAIN
            } else {
                self.ask(manager_of(object, &self.config), request)
            } {
                waking::NO_ROOM => return false,
                waking::REENTERED => self.memory.set(at, Held::new(object, Tenure::Reentered)),
                _ => {
                    self.memory.set(at, Held::new(object, Tenure::Managed));
                    self.record_escaped_lock(Action::Lock, owner, object);
                }
            }
        }
        true
    }

    /// Takes back what was registered for objects that have become private again.
    #[cold]
    pub(crate) fn withdraw_private_locks(&mut self, owner: &Thread) {
        for (at, held) in owner.locks.iter(self.memory) {
            let object = held.object();
            if self.private(object).is_some() {
                self.memory.set(at, Held::new(object, Tenure::Private));
                if held.is(Tenure::Managed) {
                    self.record_escaped_lock(Action::Unlock, owner, object);
                    self.tell(manager_of(object, &self.config), ToManager::Exit { object });
                }
            }
        }
    }

    #[cold]
    fn grow_locks(&mut self) -> Result<(), Raise> {
        let old = self.thread.locks.block();
        let block = self
            .pinned_block((2 * old.bytes).max(FIRST_LOCKS_BYTES))
            .ok_or_else(|| self.out_of_memory(Shortage::Heap))?;
        self.memory.copy_within(old.start, block.start, old.bytes);
        self.thread.locks.move_to(block);
        self.heap.release(old);
        Ok(())
    }
}
