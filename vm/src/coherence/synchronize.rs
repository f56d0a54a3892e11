//! Accesses stronger than plain. On an escaped object a manager makes them, even for its home, unless one of the
//! protocol's mechanisms spares them the trip.

use super::Objects;
use crate::frames::Raise;
use crate::observe::Trace;
use crate::post::own_ticket;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{ToManager, Variable, manager_of};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Objects<B> {
    /// Whether another thread could reach the object and change it.
    #[inline(always)]
    pub fn is_shared(&self, object: Ref) -> bool {
        object.is_heap() && self.tile.private(object).is_none()
    }

    /// Any operation, as plain accesses: for one that is plain, or on an object that is not shared.
    pub fn apply_plainly(
        &mut self,
        at: Variable,
        operation: Operation,
        [value, expected]: [u64; 2],
    ) -> Result<u64, Raise> {
        if !at.offset.is_multiple_of(at.kind.bytes()) {
            return self.access_unaligned(at, operation, value);
        }
        // After a fence it may stand for a volatile write, on which the home would have to acquire.
        if operation.writes() && at.object.is_heap() && self.tile.local(at.object).is_none() {
            self.touch(at.object);
        }
        let old = if operation.reads() { self.read(at) } else { 0 };
        let (new, result) = operation.apply(old, value, expected);
        new.map_or(Ok(()), |new| self.write(at, new)).map(|()| result)
    }

    /// A volatile or atomic operation on a shared object.
    #[inline(always)]
    pub fn synchronize(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
    ) -> Result<u64, Raise> {
        if variable.kind == Kind::Ref && operation.writes() {
            self.before_storing(variable.object, Ref(operands[0] as u32))?;
        }
        if let Some(result) = self.try_at_home(variable, operation, operands) {
            return Ok(result);
        }
        if self.has_right(variable.cell(), operation)
            && let Some(result) = self.prepare_and_use_right(variable, operation, operands)
        {
            return Ok(result);
        }
        if operation == Operation::Store && self.is_unmanaged(variable) {
            self.write_directly(variable, operands[0]);
            return Ok(0);
        }
        let mechanisms =
            if operation == Operation::Load { self.tile.config.mechanisms } else { Mechanisms::PAPER };
        let result = if mechanisms.contains(Mechanisms::DIRECT_READS) && variable.kind != Kind::I64 {
            self.read_directly(variable)
        } else {
            self.ask_manager(variable, operation, operands)
        };
        if mechanisms.contains(Mechanisms::SHARED_READS) {
            self.count_read(variable, result);
        } else if mechanisms.contains(Mechanisms::DIRECT_READS) {
            self.note_read(variable, result);
        }
        Ok(result)
    }

    /// The same for the commonest read, which is neither repeated nor under a right.
    #[inline(always)]
    pub fn try_first_read(&mut self, variable: Variable) -> Option<u64> {
        let is_usual = self.tile.config.mechanisms.contains(Mechanisms::DIRECT_READS)
            && variable.kind != Kind::I64
            && self.tile.local(variable.object).is_none()
            && variable.object.is_heap()
            && !self.is_repeated(variable)
            && !self.has_right(variable.cell(), Operation::Load);
        let value = is_usual.then(
            #[inline(always)]
            || self.read_directly(variable),
        )?;
        self.note_read(variable, value);
        Some(value)
    }

    /// The core waits in place: the answer comes sooner than another thread would give the core back.
    #[inline(always)]
    fn ask_manager(&mut self, variable: Variable, operation: Operation, [value, expected]: [u64; 2]) -> u64 {
        self.touch(variable.object);
        // A read needs this too, to see the thread's own plain stores to the variable.
        if !self.tile.has_fault(Fault::AtomicWithoutRelease) {
            self.release();
        }
        let ticket = own_ticket(&self.tile);
        Trace(&mut self.tile).request(variable, ticket);
        let request = ToManager::Access { variable, operation, value, expected, ticket };
        let span = self.observer.begin_span(&mut self.tile);
        let result = self.ask(manager_of(variable.cell(), &self.tile.config), request);
        self.observer.end_span(&mut self.tile, span, Activity::Access, variable.object, 0);
        if operation.reads() && !self.tile.has_fault(Fault::SkippedInvalidation) {
            self.acquire();
        } else if !self.tile.has_fault(Fault::VolatileWriteKeepsCopy) {
            self.cache.refresh(&mut self.tile, variable);
        }
        if operation.compares() {
            let on_success = if operation == Operation::CompareAndSet { 1 } else { expected };
            self.note_attempt(variable, expected, result == on_success);
        }
        result
    }

    fn access_unaligned(&mut self, at: Variable, operation: Operation, value: u64) -> Result<u64, Raise> {
        let mut bytes = value.to_le_bytes();
        let own = &mut bytes[..at.kind.bytes() as usize];
        if operation.writes() {
            self.write_bytes(at.object, at.offset, own)?;
        } else {
            self.read_bytes(at.object, at.offset, own);
        }
        Ok(at.kind.extend(u64::from_le_bytes(bytes)))
    }
}
