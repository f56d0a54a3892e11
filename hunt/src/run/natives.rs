//! The natives that a manager would serve, or that tell of the machine.

use super::footprint::{Key, Mode};
use super::world::{Cause, Next};
use super::{Ending, Failure, Picker, Run};
use crate::schedule::Id;
use rookery_abi::message::thread_state;
use rookery_abi::natives::{Native, Shortage};
use rookery_abi::object::Ref;

impl Run<'_> {
    /// If other threads may run before the call: whether its thread seems to be waiting for them.
    pub(super) fn is_native_step(&mut self, native: Native) -> Option<bool> {
        use Native::*;
        match native {
            Yield | ThreadState | Collect => Some(true),
            NanoTime => Some(self.is_polling_clock()),
            Wait | Sleep | Park | Unpark | AwaitWord | WakeWord | Interrupt | Halt | AskHost => Some(false),
            Suspend | Resume => Some(false),
            Notify => (self.vm.argument(1) == 0
                && self.waiters(Cause::Wait(Ref(self.vm.argument(0)))).len() > 1)
                .then_some(false),
            // The snapshot is taken here.
            Spawn => (self.threads() == 1).then_some(false),
            _ => None,
        }
    }

    pub(super) fn call(&mut self, id: Id, native: Native, pick: Picker) {
        use Native::*;
        let workers = self.quarry.run.config.workers();
        let result = match native {
            Wait => return self.wait(id),
            Sleep => return self.sleep(id),
            Park => return self.park(id),
            AwaitWord => return self.await_word(id),
            Spawn => return self.spawn(id),
            Suspend => return self.suspend(id),
            Anchor => self.anchor(id),
            Resume => {
                self.end_suspension(id);
                0
            }
            Notify => self.notify(id, pick).into(),
            Unpark | WakeWord | Interrupt => {
                self.rouse(id, native);
                0
            }
            ThreadState => self.state_of(Ref(self.vm.argument(0))),
            NanoTime => self.read_clock(id),
            Workers => workers.into(),
            Core => (id % workers).into(),
            Yield | ExpectInterrupts => 0,
            // It copies none, so the map's walk makes its own reads, with their edges.
            CopyLists => self.vm.argument(1).into(),
            Halt => {
                self.footprint.touches_all = true;
                self.world.dying = None;
                return self.finish(match self.vm.argument(0) as u8 {
                    0 => Ending::Clean,
                    status => Ending::Failed(Failure::Status(status)),
                });
            }
            _ => return self.leave_to_worker(id, native),
        };
        self.vm.has_written |= matches!(native, ThreadState | NanoTime);
        self.vm.answer(result);
    }

    fn leave_to_worker(&mut self, id: Id, native: Native) {
        use Native::*;
        match native {
            Fence => self.world.memory.fence(id, self.vm.window()),
            CopyBytes => self.copy(id),
            AskHost => self.footprint.add(Key::HOST, Mode::Write),
            Read => self.await_input(),
            _ => {}
        }
        self.vm.has_written |=
            !matches!(native, Fence | CurrentThread | Era | HoldsLock | IdentityHash | IsSubtype);
        self.vm.execute();
        if native == SetCurrentThread {
            self.world[id].object = self.vm.thread();
            self.world.ids.insert(self.vm.thread(), id);
            self.note_start(None, id);
        }
    }

    fn await_input(&mut self) {
        let outside = self.outside.clone();
        let outside = outside.borrow();
        while !outside.input.await_byte(outside.state.input_taken) {
            if self.quarry.is_overdue() {
                return self.finish(Ending::Overdue);
            }
        }
    }

    fn spawn(&mut self, id: Id) {
        let has_room = self.vm.spawn(Ref(self.vm.argument(0)), self.vm.argument(1) != 0);
        self.catch_up();
        self.world[id].spot = self.sites.spot(self.vm.site());
        self.vm.answer(if has_room { 0 } else { Shortage::Heap as u64 });
        let fuel = *self.vm.fuel();
        self.welcome_newcomers(Some(id));
        self.vm.switch_to(self.world[id].strand);
        *self.vm.fuel() = fuel;
    }

    fn state_of(&mut self, thread: Ref) -> u64 {
        let Some(&id) = self.world.ids.get(&thread) else { return thread_state::RUNNABLE };
        self.footprint.add(Key::status(id), Mode::Read);
        // Any step of any thread may change the answer.
        self.footprint.touches_all = true;
        match self.world[id].next {
            Next::Blocked(blocked) if blocked.timer.is_some() => thread_state::TIMED_WAITING,
            Next::Blocked(_) => thread_state::WAITING,
            _ if self.world.obstacle(id).is_some() => thread_state::BLOCKED,
            _ => thread_state::RUNNABLE,
        }
    }
}
