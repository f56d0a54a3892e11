//! Reports memory-model actions for `rookery check`. Fetches and write-backs are the fabric's to report.
//!
//! Only full-tier code calls this. Nothing may let another core run between an action and its record.

use crate::base::header::Opened;
use crate::base::{Block, TRACE_MEMO_BYTES as MEMO_BYTES};
use crate::frames::Thread;
use crate::tile::Tile;
use rookery_abi::isa::layout::CallNative;
use rookery_abi::isa::{ENTRY, Opcode};
use rookery_abi::message::{Ticket, Variable};
use rookery_abi::natives::Native;
use rookery_abi::object::{CLASS, FIELDS, Ref, statics};
use rookery_abi::program::{ACCESS_POSITION, Position, Source, SourceFlags};
use rookery_abi::trace::{Action, BY_THE_VM, Head, MAX_DATA, Manner, Site};
use rookery_kernel::{Board, Stream};

/// How far down a stack to look for the user's code.
const SITE_FRAMES: usize = 32;

/// The trace of one tile. It keeps two direct-mapped tables: code addresses whose owner is known, and classes
/// that a thread has reported using.
pub struct Trace<'a, B>(pub &'a mut Tile<B>);

impl<B: Board> Trace<'_, B> {
    /// Reports what `describe` makes, if tracing is on.
    #[inline(always)]
    fn record(&mut self, describe: impl FnOnce(&Self) -> Head) {
        if self.0.config.trace {
            let head = describe(self);
            self.emit(head);
        }
    }

    #[inline(never)]
    fn emit(&mut self, head: Head) {
        head.emit(|record| self.0.board.write(Stream::Records, record));
    }

    fn emit_data(&mut self, head: Head, data: &[u8]) {
        head.emit_data(data, |record| self.0.board.write(Stream::Records, record));
    }

    fn head(&self, action: Action) -> Head {
        Head::new(action, self.0.core)
    }

    /// An action of the running thread's.
    #[inline(never)]
    fn own_action(&self, action: Action) -> Head {
        self.head(action).by(self.0.thread.id.get()).at(self.site())
    }

    #[inline]
    pub fn site(&self) -> Site {
        let code = self.0.thread.code.get();
        if self.is_users(code) {
            return Site { code, user: 0, entry: 0 };
        }
        let mut entry = 0;
        for (_, caller) in self.0.thread.frames(self.0.memory).skip(1).take(SITE_FRAMES) {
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
        let slot = self.0.plan.trace_tables.start + (Ref(code).scramble() >> 16) % (MEMO_BYTES / 4) * 4;
        if self.0.memory.word(slot) & !1 != code {
            let position = |address| (address != 0).then(|| self.0.program.at::<Position>(address));
            let mut chain =
                core::iter::successors(position(self.0.program.position_at(code + ACCESS_POSITION)), |at| {
                    position(at.caller)
                });
            let found =
                chain.any(|at| !self.0.program.at::<Source>(at.source).flags.contains(SourceFlags::LIBRARY));
            self.0.memory.set(slot, code | u32::from(found));
        }
        self.0.memory.word(slot) & 1 != 0
    }

    /// A plain access to `object`, whose bytes from `offset` on now lie at `place` in this scratchpad.
    #[inline(always)]
    pub fn plain(&mut self, action: (Action, Manner), object: Ref, offset: u32, place: u32, bytes: u32) {
        if self.0.config.trace && object.is_heap() && self.0.private(object).is_none() {
            self.emit_plain(action, object, offset, self.0.memory.bytes(place, bytes));
        }
    }

    #[inline(never)]
    fn emit_plain(&mut self, (action, manner): (Action, Manner), object: Ref, offset: u32, data: &[u8]) {
        let opcode = *self.0.program.at::<u16>(self.0.thread.code.get()) & !ENTRY;
        let is_raw = opcode == Opcode::Access.stored() || opcode == Opcode::CallNative.stored();
        let manner = if is_raw { manner | Manner::RAW } else { manner };
        self.emit_data(self.own_action(action).on(object, offset, 0).with(manner.bits()), data);
    }

    #[inline]
    pub fn request(&mut self, Variable { object, offset, kind }: Variable, ticket: Ticket) {
        self.record(|trace| {
            trace.own_action(Action::Request).on(object, offset, kind.bytes()).with(ticket.bits())
        });
    }

    #[inline]
    pub fn look(&mut self, Variable { object, offset, kind }: Variable) {
        self.record(|trace| trace.own_action(Action::Look).on(object, offset, kind.bytes()));
    }

    /// A volatile read that the running thread has made with no manager.
    #[inline(always)]
    pub fn own_read(&mut self, variable: Variable, value: u64) {
        if self.0.config.trace {
            self.emit_own(Action::VolatileRead, variable, value);
        }
    }

    /// The same for a write, before its put.
    #[inline(always)]
    pub fn own_write(&mut self, variable: Variable, value: u64) {
        if self.0.config.trace {
            self.emit_own(Action::VolatileWrite, variable, value);
        }
    }

    #[inline(never)]
    fn emit_own(&mut self, action: Action, Variable { object, offset, kind }: Variable, value: u64) {
        let head = self.own_action(action).on(object, offset, 0).with(Manner::OWN.bits());
        self.emit_data(head, &value.to_le_bytes()[..kind.bytes() as usize]);
    }

    /// Something that the running thread does to a monitor or a thread.
    #[inline]
    pub fn action(&mut self, action: Action, object: Ref) {
        self.record(|trace| trace.own_action(action).on(object, 0, 0));
    }

    /// An object has escaped while `owner` holds its monitor (`Lock`), or has become private again (`Unlock`).
    pub fn escaped_lock(&mut self, action: Action, owner: &Thread, object: Ref) {
        self.record(|trace| trace.head(action).by(owner.id.get()).on(object, 0, 0).with(BY_THE_VM));
    }

    /// The main thread has no name when it is made, and reports once it has one.
    pub fn start(&mut self, thread: Ref, was_spawned: bool) {
        if !thread.is_null() {
            self.record(|trace| {
                trace.head(Action::Start).by(thread).with(if was_spawned { 0 } else { BY_THE_VM })
            });
        }
    }

    /// Its stack is empty, so it has no site.
    pub fn finish(&mut self) {
        self.record(|trace| trace.head(Action::Finish).by(trace.0.thread.id.get()));
    }

    /// The receiver reports a move, since it may run the thread before the giver hears that it was accepted.
    pub fn arrival(&mut self, thread: Ref, from: u32) {
        if !thread.is_null() {
            self.record(|trace| Head::new(Action::Migrate, from).by(thread).with(trace.0.core));
        }
    }

    /// A core acquires only at its first sight of an initialised class, but the edge is every thread's.
    #[inline]
    pub fn class_use(&mut self, class: u32, block: Ref) {
        if !self.0.config.trace
            || self.0.program.class(class).statics_bytes == 0
            || self.0.memory.word(block.offset() + statics::SEEN) == 0
        {
            return;
        }
        let pair = [self.0.thread.id.get().0, class];
        let index = (Ref(pair[0] ^ class).scramble() >> 16) % (MEMO_BYTES / 8);
        let slot = self.0.plan.trace_tables.start + MEMO_BYTES + index * 8;
        if self.0.memory.get::<[u32; 2]>(slot) != pair {
            self.0.memory.set(slot, pair);
            self.emit(self.own_action(Action::ClassSeen).on(block, statics::STATUS, 0));
        }
    }

    /// `InvalidateAll` or `Peek`.
    #[inline]
    pub fn cache(&mut self, action: Action) {
        self.record(|trace| trace.cache_action(action));
    }

    /// That of a fence names its thread.
    #[inline(never)]
    fn cache_action(&self, action: Action) -> Head {
        let call = self.0.program.at::<CallNative>(self.0.thread.code.get());
        let is_fence =
            call.opcode & !ENTRY == Opcode::CallNative.stored() && call.native == Native::Fence as i16;
        if is_fence { self.head(action).by(self.0.thread.id.get()) } else { self.head(action) }
    }

    /// The object at this offset has escaped, or was born so.
    #[inline]
    pub fn share(&mut self, start: u32) {
        if self.0.config.trace {
            self.emit_share(start);
        }
    }

    #[inline(never)]
    fn emit_share(&mut self, start: u32) {
        let (object, bytes) =
            (Ref::heap(self.0.core, start), Opened::new(self.0.memory, self.0.program, start).bytes);
        self.emit(self.head(Action::Share).on(object, 0, bytes).with(self.0.memory.word(start + CLASS)));
        for offset in (FIELDS..bytes).step_by(MAX_DATA) {
            let data = self.0.memory.bytes(start + offset, (bytes - offset).min(MAX_DATA as u32));
            if let Some(last) = data.iter().rposition(|&byte| byte != 0) {
                self.emit_data(self.head(Action::Contents).on(object, offset, 0), &data[..=last]);
            }
        }
    }

    pub fn statics(&mut self, class: u32, start: u32) {
        let (block, bytes) = (Ref::heap(self.0.core, start), self.0.program.class(class).statics_bytes);
        self.record(|trace| trace.head(Action::ShareStatics).on(block, 0, bytes).with(class));
    }

    pub fn leaf(&mut self, leaf: Ref, spine: Ref, first_index: u32) {
        self.record(|trace| trace.head(Action::Leaf).on(leaf, first_index, 0).with(spine.0));
    }

    /// The collector has changed a word of the object at `start`, while no core has a copy.
    pub fn collected_field(&mut self, start: u32, offset: u32) {
        let object = Ref::heap(self.0.core, start);
        if self.0.config.trace && self.0.private(object).is_none() {
            self.emit_data(
                self.head(Action::Contents).on(object, offset, 0),
                self.0.memory.bytes(start + offset, 4),
            );
        }
    }

    pub fn free(&mut self, Block { start, bytes }: Block) {
        self.record(|trace| trace.head(Action::Free).on(Ref::heap(trace.0.core, 0), start, bytes));
    }

    /// Also for a global collection, after which a new thread may get the address of an old one.
    pub fn forget(&self) {
        let Block { start, bytes } = self.0.plan.trace_tables;
        self.0.memory.clear(start, bytes);
    }
}
