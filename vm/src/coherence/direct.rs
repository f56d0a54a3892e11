//! Volatile reads that need no manager: the reader fetches the word from its home.
//!
//! ```text
//!   release --> get the word, or load it at its home --> acquire
//! ```
//!
//! Every volatile write lands there at one moment, before its writer goes on, and an aligned word never tears.
//! So the moments at which gets and puts meet the word give the synchronization order. A long could tear, and
//! is still read by its manager.

use super::Objects;
use crate::observe::Trace;
use rookery_abi::access::Kind;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::message::event::Activity;
use rookery_kernel::Board;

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

    #[inline(always)]
    fn having_acquired(&mut self, value: u64) -> u64 {
        if !self.tile.has_fault(Fault::DirectReadSkipsAcquire) {
            self.acquire();
        }
        value
    }
}
