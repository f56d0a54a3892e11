//! Making a step, and finding the next.

use super::footprint::{Key, Mode};
use super::journal::What;
use super::sites::Purpose;
use super::world::Next;
use super::{Picker, Run};
use crate::schedule::Id;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Native;
use rookery_abi::object::{Ref, statics};
use rookery_vm::Intent;

/// The branches and calls after which a thread that has done nothing to be noticed lets others run.
const FUEL: i32 = 4096;
/// As many take about as long as a step.
const BRANCHES_IN_A_STEP: u64 = 8;

impl Run<'_> {
    pub(super) fn step(&mut self, id: Id, pick: Picker) {
        self.vm.switch_to(self.world[id].strand);
        *self.vm.fuel() = FUEL;
        self.note_turn(id);
        let thread = &mut self.world[id];
        thread.steps += 1;
        if thread.steps == 1 {
            self.footprint.add(Key::status(id), Mode::Follow);
        }
        match std::mem::replace(&mut thread.next, Next::Go) {
            Next::Access(access) => self.access(id, access, self.world[id].spot, Some(pick)),
            Next::Lock(object) if self.vm.lock(object) => self.take_monitor(id, object),
            Next::Native(native) => self.call(id, native, pick),
            Next::Wake { monitor, answer } => self.resume(id, monitor, answer),
            Next::AwaitLast => {
                self.footprint.follows_all = true;
                self.world.memory.learn_everything(id);
                self.vm.answer(0);
            }
            _ => {}
        }
        if matches!(self.world[id].next, Next::Go) {
            self.advance(id);
        }
        self.charge();
        self.welcome_newcomers(None);
        if self.journal.is_some() {
            self.note_waits();
        }
    }

    fn charge(&mut self) {
        let branches = (FUEL - *self.vm.fuel()).max(0) as u64;
        self.world.work += branches / BRANCHES_IN_A_STEP;
        self.pass_time(branches);
    }

    /// Enrols new threads, of a parent's or the VM's own, and runs each up to its first step.
    pub(super) fn welcome_newcomers(&mut self, parent: Option<Id>) {
        while let Some((strand, is_user)) = self.vm.newcomer() {
            self.vm.switch_to(strand);
            let id = self.world.add(strand, self.vm.thread(), is_user);
            self.world.memory.add_thread(parent, self.vm.window());
            self.footprint.add(Key::STARTS, Mode::Write);
            self.footprint.add(Key::status(id), Mode::Write);
            self.note_start(parent, id);
            *self.vm.fuel() = FUEL;
            self.advance(id);
            self.charge();
        }
    }

    /// Runs the thread until it stands before a step.
    pub(super) fn advance(&mut self, id: Id) {
        let (next, yields) = loop {
            let intent = self.vm.run();
            self.catch_up();
            match intent {
                Intent::Access(access) => {
                    let spot = self.sites.spot(self.vm.site());
                    if self.is_step(access, spot) {
                        break (Next::Access(access), false);
                    }
                    self.access(id, access, spot, None);
                }
                Intent::Lock(object) => break (Next::Lock(object), false),
                Intent::Unlock(object) => {
                    self.note_here(id, What::Unlocks(object));
                    self.vm.unlock(object);
                    self.leave_monitor(id, object);
                }
                Intent::Native(Native::AwaitLastThread) => break (Next::AwaitLast, false),
                Intent::Native(native) => match self.is_native_step(native) {
                    Some(yields) => break (Next::Native(native), yields),
                    None => self.call(id, native, &mut |_| 0),
                },
                Intent::UseClass(object) => {
                    let status = Key::variable(Variable { object, offset: statics::STATUS, kind: Kind::I32 });
                    if self.world.memory.use_class(id, status) {
                        self.footprint.add(status, Mode::Read);
                    }
                }
                Intent::Pause => break (Next::Go, !self.vm.has_written),
                Intent::End => {
                    self.vm.end();
                    return self.world.remove(id);
                }
            }
            if self.has_ended() && self.world.dying != Some(id) {
                break (Next::Go, false);
            }
        };
        self.stop(id, next, yields);
    }

    fn stop(&mut self, id: Id, next: Next, yields: bool) {
        let (spot, code, changes) = (self.sites.spot(self.vm.site()), self.vm.code(), self.world.changes);
        let thread = &mut self.world[id];
        thread.is_inside_call = spot.line == thread.spot.line && code != thread.first_stop;
        if !thread.is_inside_call {
            thread.first_stop = code;
        }
        (thread.next, thread.spot, thread.yields) = (next, spot, yields);
        match std::mem::take(&mut self.vm.has_written) {
            true => thread.spin.forget(),
            false => thread.spin.note_stop(changes, code, self.vm.frames()),
        }
        if spot.purpose == Purpose::FindingHandler && self.sites.is_dispatching(&self.vm.stack()) {
            self.fail_uncaught(id);
        }
    }

    /// Takes note of what the worker has done by itself.
    #[inline]
    pub(super) fn catch_up(&mut self) {
        for (object, thread) in self.outside.borrow_mut().escaped_locks.drain(..) {
            self.world.owners.extend(self.world.ids.get(&thread).map(|&owner| (object, owner)));
        }
        self.world.memory.note_collections(&self.vm);
    }

    pub(super) fn take_monitor(&mut self, id: Id, object: Ref) {
        self.world.owners.insert(object, id);
        self.world.memory.acquire(id, Key::monitor(object));
        self.footprint.add(Key::monitor(object), Mode::Acquire);
        self.note(id, What::Locks(object));
    }

    pub(super) fn leave_monitor(&mut self, id: Id, object: Ref) {
        self.world.owners.remove(&object);
        self.world.memory.release(id, Key::monitor(object), self.vm.window());
        self.footprint.add(Key::monitor(object), Mode::Release);
    }
}
