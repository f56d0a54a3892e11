//! Shortening the time for which a monitor is held, since all who queue for it wait that long.
//!
//! ```text
//!   ask --> write back, while others hold it --> the grant: acquire, and fetch its object --> the thread goes on
//! ```
//!
//! A write-back is allowed at any time, and so is a fetch.

use super::Objects;
use crate::base::FIRST_FETCH_BYTES;
use crate::cache::Purpose;
use rookery_abi::config::Mechanisms;
use rookery_abi::object::{FIELDS, Ref};
use rookery_abi::program::ClassFlags;
use rookery_kernel::Board;

impl<B: Board> Objects<B> {
    /// Follows a request for a monitor.
    #[inline(always)]
    pub fn await_grant(&mut self) {
        if self.tile.config.mechanisms.contains(Mechanisms::HANDOVERS) {
            self.settle();
        }
    }

    /// Follows the grant's acquire. A small object that changes is mostly what its own monitor guards.
    #[inline(always)]
    pub fn take_grant(&mut self, object: Ref) {
        let Objects { tile, cache, observer, .. } = self;
        if tile.config.mechanisms.contains(Mechanisms::HANDOVERS)
            && let Some(shape) = cache.known_shape(object)
            && let class = tile.program.class(shape.class)
            && !class.flags.intersects(ClassFlags::ARRAY | ClassFlags::IMMUTABLE)
            && class.size <= 2 * FIRST_FETCH_BYTES
            && class.constant_words != !0
        {
            cache.entry(tile, observer, object, FIELDS, Purpose::Reading);
        }
    }
}
