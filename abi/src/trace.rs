//! Memory-model actions, as the firmware and the fabric report them when tracing is on.
//!
//! Each is one write to the stream of records: a [`Head`], then any data. The stream's order is the order in
//! which things really happened, so it agrees with happens-before. Only escaped objects appear in it.

use crate::object::Ref;
use bytemuck::{Pod, Zeroable};

/// The first byte of every trace record.
pub const TAG: u8 = b'T';
/// What [`Action::Begin`] carries; it changes whenever this file's meaning does.
pub const VERSION: u32 = 3;
/// The most data that one record holds. Longer ranges take several.
pub const MAX_DATA: usize = 512;

/// The `detail` of a `Start` that no `Spawn` came before, and of a `Lock` that was taken before its object escaped.
pub const BY_THE_VM: u32 = 1;

/// What a record says. A *range* is the `bytes` bytes from `offset` in `object`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[repr(u8)]
pub enum Action {
    /// The first record. `detail` is the [`VERSION`].
    Begin,

    /// `object`, of `bytes` bytes and class `detail`, can now be reached by other threads. It is all zeros.
    Share,
    /// The same for the block of statics of class `detail`.
    ShareStatics,
    /// `object` holds the elements of the spread array `detail`, from index `offset` on.
    Leaf,
    /// The range holds the data, as it has from the start for all that any thread can tell.
    Contents,
    /// The objects that start in the range are garbage.
    Free,

    /// A plain access to the range, with the value as data. `detail` holds [`Manner`] flags.
    Read,
    Write,

    /// The thread asks for a volatile access, which a manager will report under the ticket `detail`.
    Request,
    /// As `Read` and `Write`, but `thread` is a ticket, or 0 if the manager acts for itself.
    VolatileRead,
    VolatileWrite,

    /// A get by `core` has copied the range. The fabric, which knows no objects, counts `offset` from the
    /// start of the scratchpad: its `object` is the reference to offset 0.
    Fetch,
    /// The next get by `core` is for an object's header, and leaves its cached copy as it is.
    Peek,
    /// A put by `core` has landed the data in the range, which is named as for `Fetch`.
    WriteBack,
    /// `core` drops its copy of the range.
    Invalidate,
    /// `core` drops every copy that it has.
    InvalidateAll,

    /// The thread has the monitor of `object`, or gives it up.
    Lock,
    Unlock,
    /// The thread starts the thread `object`.
    Spawn,
    Start,
    Finish,
    /// The thread learns that the thread `object` has finished.
    Join,
    /// The thread interrupts the thread `object`, whose flag is at `offset`, or finds it interrupted.
    Interrupt,
    InterruptSeen,
    /// The thread uses an initialised class, whose status is at `offset` in the statics `object`.
    ClassSeen,
    /// The thread leaves `core` for the core `detail`.
    Migrate,
    /// The thread reads the volatile range itself, by the next get of `core`.
    Look,
}

bitflags::bitflags! {
    /// How an access was made.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Manner: u32 {
        /// By `Unsafe`, a `VarHandle` or a bulk copy, all of which may treat a volatile field as plain.
        const RAW = 1;
        /// The reading half of an atomic update, whose write comes next.
        const UPDATING = 1 << 1;
        /// A volatile access that the thread, which the record then names, made with no manager.
        const OWN = 1 << 2;
        /// A read of a final field from a copy that no acquire drops.
        const CONSTANT = 1 << 3;
        /// A read of an element from a copy that an acquire has checked, and that may be another core's.
        const KEPT = 1 << 4;
    }
}

/// Where a thread is, as addresses of code; 0 for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub struct Site {
    /// The instruction that acts.
    pub code: u32,
    /// If that is library code: the innermost call in the user's code, and the frame just above that one.
    pub user: u32,
    pub entry: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Head {
    pub tag: u8,
    pub action: u8,
    pub core: u16,
    /// The reference to the acting thread's object.
    pub thread: u32,
    pub object: u32,
    pub offset: u32,
    pub bytes: u32,
    pub detail: u32,
    pub site: Site,
}

impl Head {
    pub fn new(action: Action, core: u32) -> Head {
        Head { tag: TAG, action: action as u8, core: core as u16, ..Head::default() }
    }

    pub fn by(self, thread: Ref) -> Head {
        Head { thread: thread.0, ..self }
    }

    pub fn on(self, object: Ref, offset: u32, bytes: u32) -> Head {
        Head { object: object.0, offset, bytes, ..self }
    }

    pub fn with(self, detail: u32) -> Head {
        Head { detail, ..self }
    }

    pub fn at(self, site: Site) -> Head {
        Head { site, ..self }
    }

    /// Hands `write` this record, which has no data.
    pub fn emit(self, write: impl FnOnce(&[u8])) {
        write(bytemuck::bytes_of(&self));
    }

    /// Hands `write` the records that say this of `data`, which lies at `self.offset`.
    #[inline]
    pub fn emit_data(mut self, data: &[u8], mut write: impl FnMut(&[u8])) {
        if data.len() <= 8 {
            return write(self.joined(data, &mut [0; size_of::<Head>() + 8]));
        }
        let buffer = &mut [0; size_of::<Head>() + MAX_DATA];
        let mut rest = data;
        while !rest.is_empty() {
            // Cuts fall on multiples of eight, so that none divides a variable.
            let (piece, after) = rest.split_at(rest.len().min(MAX_DATA - self.offset as usize % 8));
            write(self.joined(piece, buffer));
            self.offset += piece.len() as u32;
            rest = after;
        }
    }

    #[inline]
    fn joined<'a>(self, data: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
        let (head, tail) = buffer.split_at_mut(size_of::<Head>());
        head.copy_from_slice(bytemuck::bytes_of(&Head { bytes: data.len() as u32, ..self }));
        tail[..data.len()].copy_from_slice(data);
        &buffer[..size_of::<Head>() + data.len()]
    }
}

/// A record that has been read.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub action: Action,
    pub head: Head,
    pub data: &'a [u8],
}

impl<'a> Record<'a> {
    /// `None` unless `bytes` is one whole record.
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        use Action::*;
        let (head, data) = bytes.split_at_checked(size_of::<Head>())?;
        let head: Head = bytemuck::pod_read_unaligned(head);
        let action = Action::from_repr(head.action)?;
        let has_data = matches!(action, Contents | Read | Write | VolatileRead | VolatileWrite | WriteBack);
        let length = if has_data { head.bytes as usize } else { 0 };
        let whole = head.tag == TAG && data.len() == length && length <= MAX_DATA;
        (whole && head.offset.checked_add(head.bytes).is_some()).then_some(Record { action, head, data })
    }
}
