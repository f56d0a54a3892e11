//! Looking at the running thread and the heap.

use super::Steered;
use crate::frames::{Held, Tenure, Wakeup};
use crate::observe::{Trace, report_with_stack};
use crate::run::dump::dump_thread;
use crate::threads::monitors::{grow_locks, holds};
use alloc::vec::Vec;
use core::ops::Range;
use rookery_abi::access::Kind;
use rookery_abi::counters::{COUNTER_BYTES, Counter};
use rookery_abi::message::Variable;
use rookery_abi::message::event::{Activity, Event, Subject};
use rookery_abi::object::Ref;
use rookery_abi::trace::Site;
use rookery_kernel::Board;

impl<B: Board> Steered<B> {
    /// The running thread's `java.lang.Thread`.
    pub fn thread(&self) -> Ref {
        self.worker.objects.tile.thread.id.get()
    }

    pub fn code(&self) -> u32 {
        self.worker.objects.tile.thread.code.get()
    }

    pub fn site(&mut self) -> Site {
        Trace(self.worker.tile()).site()
    }

    /// The code address of each frame that is not spilled, innermost first.
    pub fn stack(&self) -> Vec<u32> {
        let tile = &self.worker.objects.tile;
        tile.thread.frames(tile.memory).map(|(_, site)| site).collect()
    }

    /// The bytes of those frames.
    pub fn frames(&self) -> &[u8] {
        let tile = &self.worker.objects.tile;
        tile.memory.bytes(tile.thread.stack.get().start, tile.thread.stack_used(tile.program))
    }

    pub fn holds(&self, object: Ref) -> bool {
        holds(&self.worker.objects.tile, object)
    }

    pub fn is_shared(&self, object: Ref) -> bool {
        self.worker.objects.is_shared(object)
    }

    pub fn peek(&mut self, variable: Variable) -> u64 {
        self.worker.objects.read(variable)
    }

    /// The word in an instance's field of this name, or 0 if it has none.
    pub fn field(&mut self, object: Ref, name: &str) -> u32 {
        let objects = &mut self.worker.objects;
        objects.observer.forget_objects();
        objects.observer.field(&mut objects.tile, object, name)
    }

    pub fn element(&mut self, array: Ref, index: u32, kind: Kind) -> Option<Variable> {
        self.worker.objects.element(array, index, kind).ok()
    }

    pub fn subject(&mut self, object: Ref) -> Subject {
        let objects = &mut self.worker.objects;
        Subject { object, class: objects.shape(object).class, is_statics: objects.tile.is_statics(object) }
    }

    /// The offsets from which the next small objects will be cut, in order.
    pub fn window(&self) -> Range<u32> {
        let window = self.worker.objects.heap.window();
        window.start..window.end()
    }

    pub fn heap_bytes(&self) -> u32 {
        self.worker.objects.heap.capacity()
    }

    pub fn counters(&self) -> &[u8] {
        self.worker.objects.tile.memory.bytes(0, COUNTER_BYTES)
    }

    pub fn counter(&self, counter: Counter) -> u64 {
        self.worker.objects.tile.memory.get(counter as u32 * 8)
    }

    pub fn collections(&self) -> u64 {
        self.counter(Counter::LocalCollections) + self.counter(Counter::GlobalCollections)
    }

    /// Writes the events that name the running thread.
    pub fn report_name(&mut self) {
        let (thread, objects) = (self.worker.tile().thread, &mut self.worker.objects);
        objects.observer.forget_objects();
        objects.observer.name(&mut objects.tile, thread);
    }

    /// Writes an event, with the running thread's stack as its payload.
    pub fn report_with_stack(&mut self, event: Event) {
        let thread = self.worker.tile().thread;
        report_with_stack(self.worker.tile(), event, thread);
    }

    /// Writes the running thread's part of a dump. It cannot go on afterwards.
    pub fn dump(&mut self, activity: Activity, monitor: Ref) {
        let (thread, memory) = (self.worker.tile().thread, self.worker.tile().memory);
        if activity == Activity::Lock && (!thread.locks.is_full() || grow_locks(&mut self.worker).is_ok()) {
            thread.locks.push(memory, Held::new(monitor, Tenure::Managed));
        }
        thread.wakeup.set(Wakeup { activity, monitor, ..Wakeup::default() });
        self.worker.objects.observer.forget_objects();
        dump_thread(&mut self.worker.objects, thread, false);
    }
}
