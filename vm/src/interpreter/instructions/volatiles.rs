//! Volatiles and atomics. The fast tiers serve what needs no manager and no fetch: private objects, and then this
//! core's own objects and the variables to which it has a right.

use crate::base::header::ESCAPED;
use crate::cache::is_constant;
use crate::frames::{Raise, Then, non_null};
use crate::interpreter::cpu::{Cpu, FULL, NEAR, SPREAD, instructions};
use crate::interpreter::reach::require;
use crate::threads::volatiles;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::isa::layout::Access;
use rookery_abi::message::Variable;
use rookery_abi::object::{CLASS, Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::Board;

instructions! { last_tier: FAR, traced: true;
    GetVolatile(op, cpu) {
        if TIER == NEAR {
            let (start, kind) = (cpu.near(cpu.frame.reference(op.object))?, Kind::from_repr(op.kind as u8).ok_or(Raise::Miss)?);
            let value = cpu.memory().from(start).load(op.offset.into(), kind);
            require(cpu.worker.objects.is_own(cpu.memory(), start))?;
            cpu.frame.set_value(op.dst, kind == Kind::I64, value);
            return Ok(Then::Next);
        }
        let variable = cpu.variable(op.object, op.offset.into(), op.kind)?;
        cpu.access(variable, Operation::Load, [0; 2], op.dst)
    }
}

instructions! { last_tier: SPREAD, traced: true;
    PutVolatile(op, cpu) {
        if TIER == SPREAD {
            return cpu.settle_for(op.object, op.offset.into());
        }
        let variable = cpu.variable(op.object, op.offset.into(), op.kind)?;
        cpu.access(variable, Operation::Store, [cpu.frame.value(op.value, variable.kind == Kind::I64), 0], 0)
    }

    Access(op, cpu) {
        if TIER == SPREAD {
            return cpu.settle_for(op.object, cpu.frame.get(op.offset));
        }
        let variable = cpu.variable(op.object, cpu.frame.get(op.offset), op.kind)?;
        let operation = Operation::from_repr(op.operation as u8).ok_or(Raise::Miss)?;
        // A copy for each common kind is free of most tests.
        match variable.kind {
            _ if TIER == FULL => cpu.access_raw_in_full(op, variable, operation),
            Kind::I32 => cpu.access_raw(op, Variable { kind: Kind::I32, ..variable }, operation),
            Kind::Ref => cpu.access_raw(op, Variable { kind: Kind::Ref, ..variable }, operation),
            Kind::I64 => cpu.access_raw(op, Variable { kind: Kind::I64, ..variable }, operation),
            _ => cpu.access_raw(op, variable, operation),
        }
    }
}

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    #[inline(always)]
    fn variable(&self, object: u16, offset: u32, kind: i16) -> Result<Variable, Raise> {
        let object: Ref = self.frame.reference(object);
        if TIER == NEAR {
            self.near_without(object, ESCAPED)?;
        } else {
            non_null(object)?;
        }
        Ok(Variable { object, offset, kind: Kind::from_repr(kind as u8).ok_or(Raise::Miss)? })
    }

    /// Has the tier before try again, if all that it lacked may be a settled cache.
    #[inline(always)]
    fn settle_for(&mut self, object: u16, offset: u32) -> Result<Then, Raise> {
        require(!self.worker.objects.cache().is_settled())?;
        let variable = Variable { object: self.frame.reference(object), offset, kind: Kind::I32 };
        require(self.worker.objects.has_right(variable.cell(), Operation::Store))?;
        self.objects().settle();
        require(self.worker.objects.cache().is_settled()).map(|()| Then::Retry)
    }

    #[inline(always)]
    fn operands(&self, op: &Access, kind: Kind, operation: Operation) -> [u64; 2] {
        let operand =
            |register, is_used| if is_used { self.frame.value(register, kind == Kind::I64) } else { 0 };
        [operand(op.value, operation.writes()), operand(op.expected, operation.compares())]
    }

    #[inline(always)]
    fn access_raw_in_full(
        &mut self,
        op: &Access,
        variable: Variable,
        operation: Operation,
    ) -> Result<Then, Raise> {
        let known = self.worker.objects.cache().known_shape(variable.object);
        let shape = known.unwrap_or_else(|| self.objects().shape(variable.object));
        let variable = self.objects().variable_at(variable, shape);
        let then = self.access(variable, operation, self.operands(op, variable.kind, operation), op.dst)?;
        if operation.writes() {
            self.objects().after_raw_write(variable, shape.class);
        }
        Ok(then)
    }

    #[inline(always)]
    fn access_raw(&mut self, op: &Access, variable: Variable, operation: Operation) -> Result<Then, Raise> {
        let Variable { object, offset, kind } = variable;
        require(offset & (kind.bytes() - 1) == 0)?;
        if TIER != NEAR {
            require(object.is_heap())?;
            if operation == Operation::PlainLoad && self.is_in_one_piece(object) {
                let value = self.memory().load(self.place_of(object, offset)?, kind);
                self.frame.set_value(op.dst, kind == Kind::I64, value);
                return Ok(Then::Next);
            }
            match self.near(object) {
                Ok(start) if operation.writes() && self.worker.objects.is_own(self.memory(), start) => {
                    let class = self.tile().program.class(self.memory().field(start, CLASS));
                    require(
                        !class.flags.contains(ClassFlags::ARRAY)
                            && !is_constant(class.constant_words, offset),
                    )?
                }
                Ok(_) => require(self.is_in_one_piece(object))?,
                Err(_) => require(
                    self.worker.objects.has_right(variable.cell(), operation) && self.is_in_one_piece(object),
                )?,
            }
        }
        if !operation.writes() {
            return self.access(variable, Operation::Load, [0; 2], op.dst);
        }
        self.access(variable, operation, self.operands(op, kind, operation), op.dst)
    }

    #[inline(always)]
    fn access(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
        dst: u16,
    ) -> Result<Then, Raise> {
        if TIER == FULL {
            return volatiles::access(self.objects(), variable, operation, operands, dst);
        }
        let Variable { object, offset, kind } = variable;
        let operands = [operands[0], kind.extend(operands[1])];
        let result = if TIER == NEAR {
            let fields = self.memory().from(self.near(object)?);
            if operation.writes() {
                self.require_no_barrier(|| fields.word(STATE), kind, operands[0])?;
            }
            let (new, result) = operation.apply(fields.load(offset, kind), operands[0], operands[1]);
            if let Some(new) = new {
                fields.store(offset, kind, new);
            }
            result
        } else {
            self.access_shared(variable, operation, operands)?
        };
        if operation.reads() {
            self.frame.set_value(dst, operation.yields_long(kind), result);
        }
        Ok(Then::Next)
    }

    #[inline(always)]
    fn access_shared(
        &mut self,
        variable: Variable,
        operation: Operation,
        operands: [u64; 2],
    ) -> Result<u64, Raise> {
        let Variable { object, offset, kind } = variable;
        if operation.writes() {
            require(self.worker.objects.cache().is_settled())?;
            self.require_no_barrier(|| ESCAPED, kind, operands[0])?;
        }
        let start = self.near(object);
        let result = match start {
            Ok(start) if self.worker.objects.is_own(self.memory(), start) => {
                self.objects().at_home::<false>(variable, start, operation, operands)
            }
            // `by_right` tests the token anyway.
            _ if start.is_err() || self.worker.objects.has_right(variable.cell(), operation) => {
                let place = self.place_of(object, offset)?;
                self.objects().by_right::<false>(variable, place, operation, operands)
            }
            Ok(start) if !operation.writes() => self.objects().read_here(variable, start + offset),
            _ => None,
        };
        result.ok_or(Raise::Miss)
    }
}
