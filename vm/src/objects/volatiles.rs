//! Accesses stronger than plain. On an escaped object a manager makes them, even for its home.

use super::access::writable;
use crate::Worker;
use crate::interpreter::{Raise, Then};
use crate::threads::Wakeup;
use core::cell::Cell;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::faults::Fault;
use rookery_abi::message::event::Activity;
use rookery_abi::message::{ToManager, Variable, manager_of};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// The bounds, in cycles, on how long a manager may hold back a spinning thread's read.
const PATIENCE: core::ops::RangeInclusive<u32> = 500..=40_000;
/// A loop that takes more branches than this between reads is working, not spinning.
const SPIN_BRANCHES: u32 = 12;
/// How much of the top of the stack must be unchanged.
const SPIN_STACK_BYTES: u32 = 192;

/// A volatile read, as far as its thread can tell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Sighting {
    code: u32,
    cell: Ref,
    value: u64,
    /// A hash of the top of the stack; 0 until the rest has repeated.
    stack: u32,
}

/// Notices a thread that reads the same values again with nothing else changed. It is only a hint: holding a
/// read back is always allowed.
#[derive(Default)]
pub struct Spin {
    recent: [Cell<Sighting>; 4],
    next: Cell<usize>,
    /// How many reads in a row have been repeats.
    repeats: Cell<u32>,
    /// The thread's count of branches at the last read.
    branches: Cell<u32>,
}

impl Spin {
    #[inline]
    fn find(&self, code: u32, cell: Ref) -> Option<&Cell<Sighting>> {
        self.recent.iter().find(|seen| seen.get().code == code && seen.get().cell == cell)
    }
}

impl<B: Board> Worker<B> {
    /// Any [`Operation`] at a byte offset. The result goes to register `dst`.
    pub(crate) fn access(
        &mut self,
        at: Variable,
        operation: Operation,
        operands: [u64; 2],
        dst: u16,
    ) -> Result<Then, Raise> {
        let [value, expected] = operands.map(|operand| at.kind.extend(operand));
        let is_plain = matches!(operation, Operation::PlainLoad | Operation::PlainStore);
        let result = if is_plain && !at.offset.is_multiple_of(at.kind.bytes()) {
            self.access_unaligned(at, operation, value)?
        } else if is_plain || !at.object.is_heap() || self.private(at.object).is_some() {
            let old = if operation.reads() { self.load(at) } else { 0 };
            let (new, result) = operation.apply(old, value, expected);
            new.map_or(Ok(()), |new| self.store(at, new))?;
            result
        } else if operation == Operation::Load
            && let Some((seen, patience)) = self.spinning_on(at)
        {
            self.release();
            let ticket =
                self.prepare_to_block(Activity::Watch, Wakeup::value(dst, at.kind == Kind::I64).acquiring());
            self.record_request(at, ticket);
            self.tell(
                manager_of(at.cell(), &self.config),
                ToManager::Watch { variable: at, seen, patience, ticket },
            );
            return Ok(Then::Block);
        } else {
            self.access_at_manager(at, operation, value, expected)?
        };
        if operation.reads() {
            self.frame().set_value(dst, operation.yields_long(at.kind), result);
        }
        Ok(Then::Next)
    }

    /// The variable at an offset that `Unsafe` or a `VarHandle` supplied, which may be in a spread array.
    pub(crate) fn variable_at(&mut self, Variable { object, offset, kind }: Variable) -> Variable {
        let shape = self.shape(object);
        let (object, offset) = if offset.is_multiple_of(kind.bytes()) {
            self.resolve(object, shape, offset)
        } else {
            (object, offset)
        };
        Variable { object, offset, kind }
    }

    fn access_unaligned(&mut self, at: Variable, operation: Operation, value: u64) -> Result<u64, Raise> {
        let mut bytes = value.to_le_bytes();
        let own = &mut bytes[..at.kind.bytes() as usize];
        if operation.writes() {
            writable(at.object)?;
            self.write_bytes(at.object, at.offset, own)?;
        } else {
            self.read_bytes(at.object, at.offset, own);
        }
        Ok(at.kind.extend(u64::from_le_bytes(bytes)))
    }

    /// The core waits in place: the answer comes sooner than another thread would give the core back.
    fn access_at_manager(
        &mut self,
        variable: Variable,
        operation: Operation,
        value: u64,
        expected: u64,
    ) -> Result<u64, Raise> {
        if variable.kind == Kind::Ref && operation.writes() {
            self.escape(Ref(value as u32))?;
        }
        // A read needs this too, to see the thread's own plain stores to the variable.
        if !self.has_fault(Fault::AtomicWithoutRelease) {
            self.release();
        }
        self.record_request(variable, self.own_ticket());
        let request = ToManager::Access { variable, operation, value, expected, ticket: self.own_ticket() };
        let span = self.begin_span();
        let result = self.ask(manager_of(variable.cell(), &self.config), request);
        self.end_span(span, Activity::Access, variable.object, 0);
        if operation.reads() && !self.has_fault(Fault::SkippedInvalidation) {
            self.acquire();
        } else if !self.has_fault(Fault::VolatileWriteKeepsCopy) {
            self.refresh(variable);
        }
        self.note_access(variable, operation, result);
        Ok(result)
    }

    fn note_access(&mut self, variable: Variable, operation: Operation, value: u64) {
        let spin = &self.thread.spin;
        if operation.writes() {
            spin.repeats.set(0);
            return spin.branches.update(|branches| branches.wrapping_sub(SPIN_BRANCHES + 1));
        }
        let (code, cell) = (self.thread.code.get(), variable.cell());
        let slot = match spin.find(code, cell) {
            Some(seen) if seen.get().value == value => return,
            Some(seen) => seen,
            None => &spin.recent[spin.next.replace(spin.next.get().wrapping_add(1)) % spin.recent.len()],
        };
        slot.set(Sighting { code, cell, value, stack: 0 });
        spin.repeats.set(0);
    }

    /// The value last read and how long to wait for another, if this read repeats one in a loop that does
    /// nothing else. References are not held back: a collection would not know of one in a late reply.
    fn spinning_on(&mut self, variable: Variable) -> Option<(u64, u32)> {
        let (spin, branches) = (&self.thread.spin, self.thread.branches.get());
        let is_tight = branches.wrapping_sub(spin.branches.replace(branches)) <= SPIN_BRANCHES;
        let seen = is_tight.then(|| spin.find(self.thread.code.get(), variable.cell())).flatten();
        let repeated = seen.and_then(|seen| {
            let now = Sighting { stack: self.hash_top_of_stack(SPIN_STACK_BYTES), ..seen.get() };
            (seen.replace(now).stack == now.stack).then_some(now.value)
        });
        let repeats = if repeated.is_some() { spin.repeats.get() + 1 } else { 0 };
        spin.repeats.set(repeats);
        let patience = (PATIENCE.start() << (repeats / 2).min(8)).min(*PATIENCE.end());
        repeated.filter(|_| repeats > 2 && variable.kind != Kind::Ref).map(|value| (value, patience))
    }
}
