//! Volatile accesses that need no manager: the word is fetched from its home, or put there.
//!
//! ```text
//!   a read:    settle --> get the word, or load it at its home --> acquire
//!   a write:  release --> put the word, or store it at its home --> wait until it has landed
//! ```
//!
//! Every volatile write lands there at one moment, before its writer goes on, and an aligned word never tears.
//! So the moments at which gets and puts meet the word give the synchronization order. A long could tear, and
//! is still read by its manager. So is a write made, unless its class says that no atomic could undo it; and then
//! no reader is given a right, which only a manager could take back.

use super::Objects;
use crate::observe::Trace;
use rookery_abi::access::Kind;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::message::event::Activity;
use rookery_abi::object::CLASS;
use rookery_abi::program::ClassFlags;
use rookery_kernel::{Board, Transfer};

impl<B: Board> Objects<B> {
    #[inline(always)]
    pub(super) fn read_directly(&mut self, variable @ Variable { object, offset, kind }: Variable) -> u64 {
        // The thread must see its own plain stores to the variable.
        self.settle();
        let Objects { tile, observer, .. } = self;
        let place = match tile.local(object) {
            Some(start) => start + offset,
            None => {
                let (place, span) = (tile.plan.staging + offset % 4, observer.begin_span(tile));
                tile.charge_for_synchronizing();
                Trace(tile).look(variable);
                tile.fetch(object.home(), object.offset() + offset, place, kind.bytes());
                // A report may use the staging bytes.
                let value = tile.memory.load(place, kind);
                Trace(tile).own_read(variable, value);
                observer.end_span(tile, span, Activity::Access, object, 0);
                return self.having_acquired(value);
            }
        };
        let value = tile.memory.load(place, kind);
        Trace(tile).own_read(variable, value);
        self.having_acquired(value)
    }

    /// An engine's way to the same, for a variable that lies here at `place`. It fails if there is more to do.
    #[inline(always)]
    pub fn read_here(&mut self, variable: Variable, place: u32) -> Option<u64> {
        let is_simple = self.tile.config.mechanisms.contains(Mechanisms::DIRECT_READS)
            && variable.kind != Kind::I64
            && !self.is_repeated(variable);
        let value = is_simple.then(|| self.tile.memory.load(place, variable.kind))?;
        self.cache.try_invalidate().then_some(())?;
        self.note_read(variable, value);
        Some(value)
    }

    /// Whether the variable is known to be one that is written directly.
    #[inline(always)]
    pub(super) fn is_unmanaged(&self, Variable { object, kind, .. }: Variable) -> bool {
        let class = || match self.tile.local(object) {
            Some(start) => Some(self.tile.memory.word(start + CLASS)),
            None => self.cache.known_shape(object).map(|shape| shape.class),
        };
        kind == Kind::Ref
            && self.tile.config.mechanisms.contains(Mechanisms::DIRECT_WRITES)
            && class()
                .is_some_and(|class| self.tile.program.class(class).flags.contains(ClassFlags::UNMANAGED))
            && !self.tile.is_statics(object)
    }

    /// The caller has run the barrier.
    #[inline(never)]
    pub(super) fn write_directly(
        &mut self,
        variable @ Variable { object, offset, kind }: Variable,
        value: u64,
    ) {
        self.touch(object);
        if !self.tile.has_fault(Fault::DirectWriteWithoutRelease) {
            self.release();
        }
        let Objects { tile, cache, .. } = self;
        let place = match tile.local(object) {
            Some(start) => start + offset,
            None => cache.copy_of(object, offset).unwrap_or(tile.plan.staging),
        };
        tile.memory.store(place, kind, value);
        tile.memory.complete_stores();
        Trace(tile).own_write(variable, value);
        if object.home() != tile.core {
            let remote = object.offset() + offset;
            tile.board.put(Transfer { core: object.home(), remote, local: place, bytes: kind.bytes() });
            tile.board.await_puts();
        }
    }

    #[inline(always)]
    fn having_acquired(&mut self, value: u64) -> u64 {
        if !self.tile.has_fault(Fault::DirectReadSkipsAcquire) {
            self.acquire();
        }
        value
    }
}
