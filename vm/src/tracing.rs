//! Reports memory-model actions for `rookery check`. Fetches and write-backs are the fabric's to report.
//!
//! Only full-tier code calls this. Nothing may let another core run between an action and its record.

use crate::Worker;
use crate::header::Opened;
use crate::memory::Block;
use crate::threads::Thread;
use rookery_abi::isa::Opcode;
use rookery_abi::message::{Ticket, Variable};
use rookery_abi::object::{CLASS, FIELDS, Ref, statics};
use rookery_abi::program::{ACCESS_POSITION, Position, Source, SourceFlags};
use rookery_abi::trace::{Action, BY_THE_VM, Head, MAX_DATA, Manner, Site};
use rookery_kernel::{Board, Stream};

/// The size of each of two direct-mapped tables: code addresses whose owner is known, and classes that a
/// thread has reported using.
const MEMO_BYTES: u32 = 1024;
pub const TABLES_BYTES: u32 = 2 * MEMO_BYTES;
/// How far down a stack to look for the user's code.
const SITE_FRAMES: usize = 32;
/// How much may always escape on a core between two global collections.
const LEAST_ESCAPED_BYTES: u64 = 128 << 10;

impl<B: Board> Worker<B> {
    /// Reports what `describe` makes, if tracing is on.
    #[inline(always)]
    fn record(&mut self, describe: impl FnOnce(&mut Self) -> Head) {
        if self.config.trace {
            let head = describe(self);
            self.emit(head);
        }
    }

    #[inline(never)]
    fn emit(&mut self, head: Head) {
        head.emit(|record| self.board.write(Stream::Records, record));
    }

    fn emit_data(&mut self, head: Head, data: &[u8]) {
        head.emit_data(data, |record| self.board.write(Stream::Records, record));
    }

    fn head(&self, action: Action) -> Head {
        Head::new(action, self.core)
    }

    /// An action of the running thread's.
    #[inline(never)]
    fn own_action(&self, action: Action) -> Head {
        self.head(action).by(self.thread.id.get()).at(self.site())
    }

    #[inline]
    fn site(&self) -> Site {
        let code = self.thread.code.get();
        if self.is_users(code) {
            return Site { code, user: 0, entry: 0 };
        }
        let mut entry = 0;
        for (_, caller) in self.thread.frames(self.memory).skip(1).take(SITE_FRAMES) {
            if self.is_users(caller) {
                return Site { code, user: caller, entry };
            }
            entry = caller;
        }
        Site { code, user: 0, entry: 0 }
    }

    /// Whether the code is the user's, or inlined into the user's. Code addresses are even.
    #[inline]
    fn is_users(&self, code: u32) -> bool {
        let slot = self.plan.trace_tables.start + (Ref(code).scramble() >> 16) % (MEMO_BYTES / 4) * 4;
        if self.memory.word(slot) & !1 != code {
            let position = |address| (address != 0).then(|| self.program.at::<Position>(address));
            let mut chain =
                core::iter::successors(position(self.program.position_at(code + ACCESS_POSITION)), |at| {
                    position(at.caller)
                });
            let found =
                chain.any(|at| !self.program.at::<Source>(at.source).flags.contains(SourceFlags::LIBRARY));
            self.memory.set(slot, code | u32::from(found));
        }
        self.memory.word(slot) & 1 != 0
    }

    /// A plain access to `object`, whose bytes from `offset` on now lie at `place` in this scratchpad.
    #[inline(always)]
    pub(crate) fn record_plain(&mut self, action: Action, object: Ref, offset: u32, place: u32, bytes: u32) {
        if self.config.trace && object.is_heap() && self.private(object).is_none() {
            self.emit_plain(action, object, offset, self.memory.bytes(place, bytes));
        }
    }

    #[inline(never)]
    fn emit_plain(&mut self, action: Action, object: Ref, offset: u32, data: &[u8]) {
        let opcode = *self.program.at::<u16>(self.thread.code.get());
        let is_raw = opcode == Opcode::Access.stored() || opcode == Opcode::CallNative.stored();
        let manner = if is_raw { Manner::RAW } else { Manner::empty() };
        self.emit_data(self.own_action(action).on(object, offset, 0).with(manner.bits()), data);
    }

    #[inline]
    pub(crate) fn record_request(&mut self, Variable { object, offset, kind }: Variable, ticket: Ticket) {
        self.record(|worker| {
            worker.own_action(Action::Request).on(object, offset, kind.bytes()).with(ticket.bits())
        });
    }

    /// Something that the running thread does to a monitor or a thread.
    #[inline]
    pub(crate) fn record_action(&mut self, action: Action, object: Ref) {
        self.record(|worker| worker.own_action(action).on(object, 0, 0));
    }

    /// An object has escaped while `owner` holds its monitor (`Lock`), or has become private again (`Unlock`).
    pub(crate) fn record_escaped_lock(&mut self, action: Action, owner: &Thread, object: Ref) {
        self.record(|worker| worker.head(action).by(owner.id.get()).on(object, 0, 0).with(BY_THE_VM));
    }

    /// The main thread has no name when it is made, and reports once it has one.
    pub(crate) fn record_start(&mut self, thread: Ref, was_spawned: bool) {
        if !thread.is_null() {
            self.record(|worker| {
                worker.head(Action::Start).by(thread).with(if was_spawned { 0 } else { BY_THE_VM })
            });
        }
    }

    /// Its stack is empty, so it has no site.
    pub(crate) fn record_finish(&mut self) {
        self.record(|worker| worker.head(Action::Finish).by(worker.thread.id.get()));
    }

    /// The receiver reports a move, since it may run the thread before the giver hears that it was accepted.
    pub(crate) fn record_arrival(&mut self, thread: Ref, from: u32) {
        if !thread.is_null() {
            self.record(|worker| Head::new(Action::Migrate, from).by(thread).with(worker.core));
        }
    }

    /// A core acquires only at its first sight of an initialised class, but the edge is every thread's.
    #[inline]
    pub(crate) fn record_class_use(&mut self, class: u32, block: Ref) {
        if !self.config.trace
            || self.program.class(class).statics_bytes == 0
            || self.memory.word(block.offset() + statics::SEEN) == 0
        {
            return;
        }
        let pair = [self.thread.id.get().0, class];
        let index = (Ref(pair[0] ^ class).scramble() >> 16) % (MEMO_BYTES / 8);
        let slot = self.plan.trace_tables.start + MEMO_BYTES + index * 8;
        if self.memory.get::<[u32; 2]>(slot) != pair {
            self.memory.set(slot, pair);
            self.emit(self.own_action(Action::ClassSeen).on(block, statics::STATUS, 0));
        }
    }

    /// `InvalidateAll` or `Peek`.
    #[inline]
    pub(crate) fn record_cache(&mut self, action: Action) {
        self.record(|worker| worker.head(action));
    }

    /// The object at this offset has escaped, or was born so.
    #[inline]
    pub(crate) fn record_share(&mut self, start: u32) {
        if self.config.trace {
            self.emit_share(start);
        }
    }

    #[inline(never)]
    fn emit_share(&mut self, start: u32) {
        let (object, bytes) =
            (Ref::heap(self.core, start), Opened::new(self.memory, self.program, start).bytes);
        self.emit(self.head(Action::Share).on(object, 0, bytes).with(self.memory.word(start + CLASS)));
        for offset in (FIELDS..bytes).step_by(MAX_DATA) {
            let data = self.memory.bytes(start + offset, (bytes - offset).min(MAX_DATA as u32));
            if let Some(last) = data.iter().rposition(|&byte| byte != 0) {
                self.emit_data(self.head(Action::Contents).on(object, offset, 0), &data[..=last]);
            }
        }
    }

    pub(crate) fn record_statics(&mut self, class: u32, start: u32) {
        let (block, bytes) = (Ref::heap(self.core, start), self.program.class(class).statics_bytes);
        self.record(|worker| worker.head(Action::ShareStatics).on(block, 0, bytes).with(class));
    }

    pub(crate) fn record_leaf(&mut self, leaf: Ref, spine: Ref, first_index: u32) {
        self.record(|worker| worker.head(Action::Leaf).on(leaf, first_index, 0).with(spine.0));
    }

    /// The collector has changed a word of the object at `start`, while no core has a copy.
    pub(crate) fn record_collected_field(&mut self, start: u32, offset: u32) {
        let object = Ref::heap(self.core, start);
        if self.config.trace && self.private(object).is_none() {
            self.emit_data(
                self.head(Action::Contents).on(object, offset, 0),
                self.memory.bytes(start + offset, 4),
            );
        }
    }

    /// Whether to collect globally for the checker's sake, which keeps some twenty bytes for each escaped one until
    /// it hears that they are garbage. `escaped` and the machine's `free` bytes date from the last such collection.
    pub(crate) fn burdens_checker(&self, escaped: u32, free: Option<u64>) -> bool {
        let live = || free.map_or(0, |free| self.total_memory().saturating_sub(free));
        self.config.trace && u64::from(escaped) > LEAST_ESCAPED_BYTES.max(live() / 4)
    }

    pub(crate) fn record_free(&mut self, Block { start, bytes }: Block) {
        self.record(|worker| worker.head(Action::Free).on(Ref::heap(worker.core, 0), start, bytes));
    }

    /// Reports all that a global collection has left unmarked.
    pub(crate) fn record_garbage(&mut self) {
        if !self.config.trace {
            return;
        }
        // A new thread may get the address of an old one.
        self.clear_trace_tables();
        for used in self.heap.used() {
            let mut start = self.heap.marked.find(false, used.start, used.end());
            while start < used.end() {
                let end = self.heap.marked.find(true, start, used.end());
                self.record_free(Block { start, bytes: end - start });
                start = self.heap.marked.find(false, end, used.end());
            }
        }
    }

    pub(crate) fn clear_trace_tables(&self) {
        let Block { start, bytes } = self.plan.trace_tables;
        self.memory.clear(start, bytes);
    }
}
