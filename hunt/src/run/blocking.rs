//! Waiting, sleeping and parking, and the ways in which they end.

use super::footprint::{Key, Mode};
use super::journal::What;
use super::world::{Blocked, Cause, Next};
use super::{Picker, Run};
use crate::schedule::Id;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Native;
use rookery_abi::object::Ref;
use rookery_abi::program::Header;

/// What `Native::Wait` returns without the monitor.
const NOT_OWNER: u64 = 2;
const FIRST_TICKET: Id = 2;

impl Run<'_> {
    pub(super) fn wait(&mut self, id: Id) {
        let (object, nanos) = (Ref(self.vm.argument(0)), self.vm.long_argument(1));
        if !self.vm.holds(object) {
            return self.vm.answer(NOT_OWNER);
        }
        self.vm.share(object);
        self.catch_up();
        if self.block(id, Cause::Wait(object), nanos) {
            self.leave_monitor(id, object);
        }
    }

    pub(super) fn sleep(&mut self, id: Id) {
        self.block(id, Cause::Sleep, self.vm.long_argument(0));
    }

    pub(super) fn park(&mut self, id: Id) {
        if std::mem::take(&mut self.world[id].has_permit) {
            self.footprint.add(Key::status(id), Mode::Write);
            self.world.changes += 1;
            return self.vm.answer(0);
        }
        self.block(id, Cause::Park, self.vm.long_argument(1));
    }

    /// Gives the thread's ticket.
    pub(super) fn anchor(&mut self, id: Id) -> u64 {
        self.world[id].is_resumed = false;
        (id + FIRST_TICKET).into()
    }

    pub(super) fn suspend(&mut self, id: Id) {
        if std::mem::take(&mut self.world[id].is_resumed) {
            self.footprint.add(Key::status(id), Mode::Write);
            return self.vm.answer(1);
        }
        self.block(id, Cause::Suspension, self.vm.long_argument(0));
    }

    pub(super) fn end_suspension(&mut self, id: Id) {
        let target = self.vm.argument(0) - FIRST_TICKET;
        self.world.changes += 1;
        self.footprint.add(Key::status(target), Mode::Write);
        self.note(id, What::Calls);
        match self.world[target].next {
            Next::Blocked(Blocked { cause: Cause::Suspension, .. }) => self.wake(target, true),
            _ => self.world[target].is_resumed = true,
        }
    }

    pub(super) fn await_word(&mut self, id: Id) {
        let word = self.word();
        self.vm.share(word.object);
        self.footprint.add(Key::variable(word), Mode::Read);
        if self.vm.peek(word) as u32 != self.vm.argument(2) {
            return self.vm.answer(0);
        }
        self.block(id, Cause::Word(word.cell()), self.vm.long_argument(3));
    }

    fn word(&self) -> Variable {
        Variable { object: Ref(self.vm.argument(0)), offset: self.vm.argument(1), kind: Kind::I32 }
    }

    /// False if it has been interrupted instead.
    fn block(&mut self, id: Id, cause: Cause, nanos: i64) -> bool {
        self.footprint.add(Key::status(id), Mode::Write);
        if cause != Cause::Suspension && self.is_interrupted(id) {
            self.vm.answer(1);
            return false;
        }
        let timer = self.world.time.set(nanos);
        if timer.is_some() {
            self.footprint.add(Key::CLOCK, Mode::Read);
        }
        self.touch_waiters(cause);
        // A spinner that keeps calling `notify` now has someone to wake.
        self.world.changes += u64::from(cause != Cause::Sleep && !self.world.is_idle(id));
        self.world[id].next = Next::Blocked(Blocked { cause, timer, since: self.world.time.now });
        self.note(id, What::Blocks(cause));
        true
    }

    fn is_interrupted(&mut self, id: Id) -> bool {
        let offset = self.sites.symbols.record::<Header>(0).map_or(0, |header| header.thread_interrupted);
        let flag = Variable { object: self.world[id].object, offset, kind: Kind::I8 };
        self.footprint.add(Key::variable(flag), Mode::Read);
        self.vm.peek(flag) != 0
    }

    fn touch_waiters(&mut self, cause: Cause) {
        if let Cause::Wait(object) | Cause::Word(object) = cause {
            self.footprint.add(Key::waiters(object), Mode::Write);
        }
    }

    /// The longest waiting first.
    pub(super) fn waiters(&self, cause: Cause) -> Vec<Id> {
        let waiting = self.world.blocked().filter(|(_, blocked)| blocked.cause == cause);
        let mut waiting: Vec<_> = waiting.map(|(id, blocked)| (blocked.since, id)).collect();
        waiting.sort_unstable();
        waiting.into_iter().map(|(_, id)| id).collect()
    }

    /// False without the monitor.
    pub(super) fn notify(&mut self, id: Id, pick: Picker) -> bool {
        let (object, all) = (Ref(self.vm.argument(0)), self.vm.argument(1) != 0);
        if !self.vm.holds(object) {
            return false;
        }
        let mut waiters = self.waiters(Cause::Wait(object));
        if !all && waiters.len() > 1 {
            waiters = vec![waiters[pick(waiters.len() as u32) as usize]];
        }
        self.touch_waiters(Cause::Wait(object));
        self.world.changes += waiters.len() as u64;
        waiters.iter().for_each(|&waiter| self.wake(waiter, false));
        self.note_here(id, What::Notifies(object, waiters));
        true
    }

    /// `Unpark`, `WakeWord` or `Interrupt`.
    pub(super) fn rouse(&mut self, id: Id, native: Native) {
        self.world.changes += 1;
        if native == Native::WakeWord {
            let cause = Cause::Word(self.word().cell());
            self.touch_waiters(cause);
            let waiters = self.waiters(cause).into_iter().take(self.vm.argument(2) as usize);
            return waiters.for_each(|waiter| self.wake(waiter, false));
        }
        let Some(&target) = self.world.ids.get(&Ref(self.vm.argument(0))) else { return };
        self.footprint.add(Key::status(target), Mode::Write);
        self.note(id, What::Calls);
        match (native, self.world[target].next) {
            (Native::Unpark, Next::Blocked(Blocked { cause: Cause::Park, .. })) => self.wake(target, false),
            (Native::Unpark, _) => self.world[target].has_permit = true,
            (_, Next::Blocked(Blocked { cause: Cause::Suspension, .. })) => {}
            (_, Next::Blocked(_)) if self.is_interrupted(target) => self.wake(target, true),
            _ => {}
        }
    }

    pub(super) fn wake(&mut self, id: Id, answer: bool) {
        let Next::Blocked(Blocked { cause, .. }) = self.world[id].next else { return };
        self.footprint.add(Key::status(id), Mode::Write);
        self.touch_waiters(cause);
        let monitor = if let Cause::Wait(object) = cause { object } else { Ref::NULL };
        self.world[id].next = Next::Wake { monitor, answer };
    }

    pub(super) fn wake_spuriously(&mut self, id: Id) {
        self.world[id].spurious_wake_ups -= 1;
        if matches!(self.world[id].next, Next::Blocked(_)) {
            self.wake(id, false);
        } else if !self.is_interrupted(id) {
            // The JDK's conditions never do this, though their contract allows it. Returning at once is as if no
            // other thread had taken the lock meanwhile.
            self.vm.switch_to(self.world[id].strand);
            self.vm.return_early();
            self.world[id].spin.forget();
            self.world[id].next = Next::Go;
        } else {
            return;
        }
        self.world.oddities += 1;
        self.note(id, What::WakesSpuriously);
    }

    pub(super) fn resume(&mut self, id: Id, monitor: Ref, answer: bool) {
        self.footprint.add(Key::status(id), Mode::Follow);
        if !monitor.is_null() {
            self.take_monitor(id, monitor);
        }
        self.vm.answer(answer.into());
    }
}
