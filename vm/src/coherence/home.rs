//! Volatile and atomic accesses that an object's home makes itself, with no manager and no acquire, for as long as
//! no other core has changed the object. Others may read it directly meanwhile.
//!
//! ```text
//!              another core is about to ask a manager: it puts TOUCHED, and waits until the home is not busy
//!   untouched ---------------------------------------------------------------------------------------------> touched
//! ```
//!
//! As with a right, the home marks itself busy before it tests the state, so one of the two sees the other. Only
//! threads of this core have written the variable, and they share its cache, so a read learns of no new release.

use super::Objects;
use crate::base::Memory;
use crate::base::header::{ESCAPED, TOUCHED, WRITER_HALF};
use crate::cache::wipe_name;
use crate::observe::Trace;
use rookery_abi::access::Operation;
use rookery_abi::config::{Config, Mechanisms};
use rookery_abi::faults::Fault;
use rookery_abi::message::Variable;
use rookery_abi::object::{CLASS, Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_abi::tokens;
use rookery_kernel::Board;

/// The flag of the objects whose volatiles a home cannot have to itself.
pub fn foreign_flag(config: &Config) -> u32 {
    if config.mechanisms.contains(Mechanisms::HOME_ACCESSES) { TOUCHED } else { ESCAPED }
}

impl<B: Board> Objects<B> {
    /// Whether no other core can have changed a volatile of the object at this offset. A read that came before this
    /// test stands, and [`Objects::at_home`] is worth preparing for.
    #[inline(always)]
    pub fn is_own(&self, memory: Memory, start: u32) -> bool {
        memory.from(start).latest_word(STATE) & self.foreign_flag == 0
    }

    /// Makes the access, unless the object has been touched. For a write, it is no array, since others may keep copies
    /// of one, and the caller has settled the cache and run the barrier.
    #[inline(always)]
    pub fn at_home<const TRACED: bool>(
        &mut self,
        variable: Variable,
        start: u32,
        operation: Operation,
        [value, expected]: [u64; 2],
    ) -> Option<u64> {
        let (Variable { object, offset, kind }, memory) = (variable, self.tile.memory);
        if operation.writes() {
            self.tile.begin_era();
            memory.announce(tokens::BUSY, object.0);
        }
        let old = memory.load(start + offset, kind);
        let outcome = (memory.latest_word(start + STATE) & TOUCHED == 0).then(
            #[inline(always)]
            || {
                let (new, result) = operation.apply(old, value, expected);
                if TRACED && operation.reads() {
                    Trace(&mut self.tile).own_read(variable, old);
                }
                if let Some(new) = new {
                    memory.store(start + offset, kind, new);
                    if TRACED {
                        Trace(&mut self.tile).own_write(variable, new);
                    }
                }
                result
            },
        );
        if operation.writes() {
            memory.announce(tokens::BUSY, 0);
        }
        outcome
    }

    /// The same, with all that it needs.
    #[inline(always)]
    pub(super) fn try_at_home(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
    ) -> Option<u64> {
        let start = self.tile.local(variable.object).filter(|&start| self.is_own(self.tile.memory, start))?;
        if operation.writes() {
            (!self.is_array(self.tile.memory.word(start + CLASS))).then_some(())?;
            self.settle();
        }
        self.at_home::<true>(variable, start, operation, operands)
    }

    /// Must come before a manager is asked about one of the object's variables.
    #[inline(always)]
    pub fn touch(&mut self, object: Ref) {
        if let Some(start) = self.tile.local(object) {
            self.tile.memory.update(start + STATE, |flags: u8| flags | TOUCHED as u8);
            self.tile.memory.complete_stores();
            if self.tile.memory.latest_word(start + STATE) >> 16 != 0 {
                self.tile.memory.set(start + WRITER_HALF, 0u16);
            }
        } else if !self.cache.has_touched(object)
            && self.tile.config.mechanisms.intersects(Mechanisms::HOME_ACCESSES | Mechanisms::KEPT_ARRAYS)
        {
            self.touch_remote(object);
        }
    }

    #[inline(never)]
    fn touch_remote(&mut self, object: Ref) {
        if self.tile.has_fault(Fault::AccessKeepsHome) {
            return;
        }
        self.cache.touch(&mut self.tile, object);
        self.tile.board.await_puts();
        let is_array = self.cache.known_shape(object).map(|shape| self.is_array(shape.class));
        if is_array != Some(false) && !self.tile.is_statics(object) {
            wipe_name(&mut self.tile, object);
        }
        if is_array != Some(true) {
            while self.tile.peek(object.home(), tokens::BUSY) == object.0 {}
        }
    }

    #[inline(always)]
    fn is_array(&self, class: u32) -> bool {
        self.tile.program.class(class).flags.contains(ClassFlags::ARRAY)
    }
}
