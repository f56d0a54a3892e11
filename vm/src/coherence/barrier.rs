//! The write barrier: what must come before a store of a reference into the heap.

use super::Objects;
use crate::base::header::{ESCAPED, WATCHED};
use crate::frames::Raise;
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::Board;

/// What stands for the state of a holder on another core.
pub const REMOTE: u32 = ESCAPED;

/// Whether a store into an object in this state needs the barrier. The second test is made only if it matters.
#[inline(always)]
pub fn has_work(holder_state: u32, value_is_private: impl FnOnce() -> bool) -> bool {
    holder_state & (ESCAPED | WATCHED) != 0 && value_is_private()
}

impl<B: Board> Objects<B> {
    /// A private value escapes with its holder, or else the next quick collection must find it there.
    pub(super) fn before_storing(&mut self, holder: Ref, value: Ref) -> Result<(), Raise> {
        let state = self.state_of(holder);
        if !has_work(state, || self.tile.private(value).is_some()) {
            return Ok(());
        }
        if state & ESCAPED != 0 {
            return self.escape(value);
        }
        self.heap.remember(holder.offset());
        Ok(())
    }

    /// The same for values that nobody has looked at. False if the holder has escaped, so that each needs a look.
    pub(super) fn before_storing_any(&mut self, holder: Ref) -> bool {
        let state = self.state_of(holder);
        if state & ESCAPED == 0 && has_work(state, || true) {
            self.heap.remember(holder.offset());
        }
        state & ESCAPED == 0
    }

    #[inline(always)]
    fn state_of(&self, holder: Ref) -> u32 {
        self.tile.local(holder).map_or(REMOTE, |offset| self.tile.memory.word(offset + STATE))
    }
}
