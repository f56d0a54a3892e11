//! Names threads and objects for the host. It reads past the cache, which it leaves as it is.

use crate::Worker;
use crate::threads::{Role, Thread};
use rookery_abi::message::event::{Activity, Event, MAX_FRAMES, Subject};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, CLASS, Ref};
use rookery_abi::program::{STRING_CODER, STRING_VALUE};
use rookery_kernel::{Board, MESSAGE_WORDS, Stream};

const MAX_NAME_BYTES: u32 = 256;

type Record = heapless::Vec<u32, { MESSAGE_WORDS + MAX_FRAMES }>;

fn record_of(event: Event) -> Record {
    event.encode().as_slice().iter().copied().collect()
}

impl<B: Board> Worker<B> {
    pub(super) fn report_with_stack(&mut self, event: Event, thread: &Thread) {
        let mut record = record_of(event);
        let end = record.len() + MAX_FRAMES;
        self.walk_stack(thread, |_, site| record.push(site).is_ok() && record.len() < end);
        self.board.write(Stream::Records, bytemuck::cast_slice(&record));
    }

    /// Reports a thread's name, and returns the reference by which events know it.
    pub(super) fn name(&mut self, record: &Thread) -> Ref {
        let thread = record.id.get();
        if thread.is_null() || record.role.get() == Role::Internal {
            return Ref::NULL;
        }
        record.is_named.set(true);
        let name = Ref(self.field(thread, "name"));
        if name.is_null() {
            let number = self.field(thread, "number");
            self.board.report(Event::Numbered { thread, number });
            return thread;
        }
        let value = Ref(self.word_of(name, STRING_VALUE));
        let wide = self.word_of(name, STRING_CODER) as u8 != 0;
        let bytes = self.word_of(value, ARRAY_INLINE_LENGTH).min(MAX_NAME_BYTES);
        let mut record = record_of(Event::Named { thread, wide, bytes });
        record.extend((0..bytes).step_by(4).map(|at| self.word_of(value, ARRAY_ELEMENTS + at)));
        self.board.write(Stream::Records, bytemuck::cast_slice(&record));
        thread
    }

    /// The monitor that a blocked thread waits for or on, or the blocker of a parked one.
    pub(super) fn awaited_by(&mut self, thread: &Thread) -> Subject {
        let wakeup = thread.wakeup.get();
        let object = match wakeup.activity() {
            Activity::Park | Activity::TimedPark => Ref(self.field(thread.id.get(), "parkBlocker")),
            _ => wakeup.monitor(),
        };
        self.subject(object)
    }

    pub(super) fn subject(&mut self, object: Ref) -> Subject {
        if object.is_null() {
            return Subject::default();
        }
        let slot = (object.scramble() >> 16) as usize % self.observer.known.len();
        if self.observer.known[slot].object != object {
            let shape = self.shapes.find(object);
            let class = shape.map_or_else(|| self.word_of(object, CLASS), |shape| shape.class);
            let is_statics = object.is_heap() && object.offset() < self.heap.start();
            let subject = Subject { object, class, is_statics };
            // A local collection may reuse a private object's address.
            if self.private(object).is_some() {
                return subject;
            }
            self.observer.known[slot] = subject;
        }
        self.observer.known[slot]
    }

    /// The word in an instance's field of this name, or 0 if it has none.
    pub(super) fn field(&mut self, object: Ref, name: &str) -> u32 {
        let class = self.subject(object).class;
        self.program.field_offset(class, name).map_or(0, |offset| self.word_of(object, offset))
    }

    pub(super) fn word_of(&mut self, object: Ref, offset: u32) -> u32 {
        if object.is_image() {
            self.program.word(object.address() + offset)
        } else {
            self.peek(object.home(), object.offset() + offset)
        }
    }
}
