//! Names threads and objects for the host. It reads past the cache, which it leaves as it is.

use super::Observer;
use crate::frames::{Role, Thread};
use crate::tile::Tile;
use rookery_abi::message::event::{Activity, Event, MAX_FRAMES, Subject};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, CLASS, Ref};
use rookery_abi::program::{STRING_CODER, STRING_VALUE};
use rookery_kernel::{Board, MESSAGE_WORDS, Stream};

const MAX_NAME_BYTES: u32 = 256;

type Record = heapless::Vec<u32, { MESSAGE_WORDS + MAX_FRAMES }>;

fn record_of(event: Event) -> Record {
    event.encode().as_slice().iter().copied().collect()
}

pub fn report_with_stack(tile: &mut Tile<impl Board>, event: Event, thread: &Thread) {
    let (mut record, mut sites) = (record_of(event), tile.sites(thread));
    record.extend(core::iter::from_fn(|| sites.next(tile)).take(MAX_FRAMES));
    tile.board.write(Stream::Records, bytemuck::cast_slice(&record));
}

fn report_name(tile: &mut Tile<impl Board>, thread: Ref, name: Ref) {
    let value = Ref(tile.word_of(name, STRING_VALUE));
    let wide = tile.word_of(name, STRING_CODER) as u8 != 0;
    let bytes = tile.word_of(value, ARRAY_INLINE_LENGTH).min(MAX_NAME_BYTES);
    let mut record = record_of(Event::Named { thread, wide, bytes });
    record.extend((0..bytes).step_by(4).map(|at| tile.word_of(value, ARRAY_ELEMENTS + at)));
    tile.board.write(Stream::Records, bytemuck::cast_slice(&record));
}

impl Observer {
    /// Reports a thread's name, and returns the reference by which events know it.
    pub fn name(&mut self, tile: &mut Tile<impl Board>, record: &Thread) -> Ref {
        let thread = record.id.get();
        if thread.is_null() || record.role.get() == Role::Internal {
            return Ref::NULL;
        }
        record.is_named.set(true);
        let name = Ref(self.field(tile, thread, "name"));
        if !name.is_null() {
            report_name(tile, thread, name);
            return thread;
        }
        let (prefix, number) = (Ref(self.field(tile, thread, "prefix")), self.field(tile, thread, "number"));
        if !prefix.is_null() {
            report_name(tile, thread, prefix);
        }
        tile.board.report(Event::Numbered { thread, number, has_prefix: !prefix.is_null() });
        thread
    }

    /// The monitor that a blocked thread waits for or on, or the blocker of a parked one.
    pub fn awaited_by(&mut self, tile: &mut Tile<impl Board>, thread: &Thread) -> Subject {
        let wakeup = thread.wakeup.get();
        let object = match wakeup.activity {
            Activity::Park | Activity::TimedPark => Ref(self.field(tile, thread.id.get(), "parkBlocker")),
            _ => wakeup.monitor,
        };
        self.subject(tile, object)
    }

    pub fn subject(&mut self, tile: &mut Tile<impl Board>, object: Ref) -> Subject {
        if object.is_null() {
            return Subject::default();
        }
        let slot = (object.scramble() >> 16) as usize % self.notes.known.len();
        if self.notes.known[slot].object != object {
            let subject =
                Subject { object, class: tile.word_of(object, CLASS), is_statics: tile.is_statics(object) };
            // A local collection may reuse a private object's address.
            if tile.private(object).is_some() {
                return subject;
            }
            self.notes.known[slot] = subject;
        }
        self.notes.known[slot]
    }

    /// The word in an instance's field of this name, or 0 if it has none.
    pub fn field(&mut self, tile: &mut Tile<impl Board>, object: Ref, name: &str) -> u32 {
        let class = self.subject(tile, object).class;
        tile.program.field_offset(class, name).map_or(0, |offset| tile.word_of(object, offset))
    }
}
