//! What cores tell the host for thread dumps, timelines, reports and profiles.
//!
//! Each is one write to the stream of records: an [`Event`]'s words, then any payload. Its first byte is
//! never [`crate::trace::TAG`].

use super::words::{Field, MAX_WORDS, Words, messages, one_word_fields};
use crate::object::Ref;

/// The most frames in a *stack*: a payload of code addresses, the innermost first.
pub const MAX_FRAMES: usize = 256;
/// How many of a thread's entries into monitors are reported one by one.
pub const MAX_ENTRIES: usize = 4 * MAX_FRAMES;

/// What a core or a thread spends time on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, strum::FromRepr)]
#[repr(u8)]
pub enum Activity {
    #[default]
    Running,
    /// A manager handles requests.
    Serving,
    LocalCollection,
    GlobalCollection,

    // In these the core stands still.
    Fetch,
    WriteBack,
    /// A volatile or atomic access, which a manager makes.
    Access,

    // In these the thread is blocked, and its core is free for others.
    /// A repeated volatile read, held back until the value changes.
    Watch,
    Lock,
    Wait,
    TimedWait,
    Park,
    TimedPark,
    Sleep,
    /// The main thread has ended, and waits for the others.
    AwaitLast,
}

one_word_fields! {
    Activity: |value| value as u32, |word| Activity::from_repr(word as u8);
}

/// An object that is fetched, locked or waited for; null for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Subject {
    pub object: Ref,
    pub class: u32,
    /// Whether it is the class's block of statics.
    pub is_statics: bool,
}

impl Field for Subject {
    #[inline(always)]
    fn write(self, out: &mut Words) {
        self.object.write(out);
        self.class.write(out);
        self.is_statics.write(out);
    }

    fn read(words: &mut &[u32]) -> Option<Self> {
        Some(Self {
            object: Field::read(words)?,
            class: Field::read(words)?,
            is_statics: Field::read(words)?,
        })
    }
}

messages! {
    /// A thread is named before any other event mentions it, unless it is null: the VM's own.
    Event {
        /// The payload starts with `bytes` bytes of Latin-1 or, if `wide`, of UTF-16.
        Named { thread: Ref, wide: bool, bytes: u32 }
        /// Its name is this number, after what it was just `Named` or else `Thread-`.
        Numbered { thread: Ref, number: u32, has_prefix: bool }

        /// With [`Config::spans`](crate::config::Config), once it is over. `bytes` is what a fetch moved.
        Span { activity: Activity, thread: Ref, subject: Subject, start: u64, end: u64, bytes: u32 }
        /// Stands for this many of the profile's periods. The payload is a stack.
        Sample { activity: Activity, subject: Subject, periods: u32 }
        /// A sample of the object cache's lookups.
        Lookups { hits: u32, misses: u32 }

        /// The core has had the board's notice. It stops working, and the events of a dump follow.
        Stopping {}
        /// The payload is a stack. `owner` is the thread that holds `subject`, if that is not a monitor.
        Thread { thread: Ref, daemon: bool, activity: Activity, subject: Subject, owner: Ref }
        /// The thread has entered this monitor, though it may be waiting for it or on it. The latest comes first.
        /// Past [`MAX_ENTRIES`], re-entries are left out. If `is_entering`, it still stands at that instruction.
        Holds { thread: Ref, monitor: Subject, is_entering: bool }
        /// From a manager: the thread is queued for a monitor, perhaps on its way out of `wait`.
        Entrant { thread: Ref }
        /// The core has described all its threads.
        Dumped {}
        /// The core's cached copy of the byte at `offset` is no longer what its home holds.
        Stale { subject: Subject, offset: u32 }
        /// The dump was for a signal, and the core goes on.
        Resumed {}

        /// A worker's heap has only this many bytes, fewer than [`Config::heap_bytes`](crate::config::Config).
        SmallHeap { bytes: u32 }
        /// A thread dies of an `OutOfMemoryError` that the VM threw.
        OutOfMemory {}
    }
}

impl Event {
    /// A record's event and payload, or `None` if it is of another kind.
    pub fn parse(record: &[u8]) -> Option<(Event, &[u8])> {
        if *record.first()? == crate::trace::TAG {
            return None;
        }
        let (mut words, whole) = ([0; MAX_WORDS], record.as_chunks().0);
        words.iter_mut().zip(whole).for_each(|(word, bytes)| *word = u32::from_le_bytes(*bytes));
        let event = Event::decode(&words)?;
        Some((event, record.get(size_of_val(event.encode().as_slice())..)?))
    }
}

#[test]
fn only_a_whole_event_is_parsed() {
    let event = Event::Named { thread: Ref::heap(3, 64), wide: false, bytes: 2 };
    let mut record = [7; 20];
    record[..16].copy_from_slice(bytemuck::cast_slice(event.encode().as_slice()));
    assert_eq!(Event::parse(&record), Some((event, &[7; 4][..])));
    assert!((0..16).all(|length| Event::parse(&record[..length]).is_none()));
    record[0] = crate::trace::TAG;
    assert_eq!(Event::parse(&record), None);
}
