//! Monitors, volatiles and atomics. The fast tiers serve what needs no manager: private objects, and then
//! variables to which this core has a right.

use crate::base::header::ESCAPED;
use crate::frames::{Held, Raise, Tenure, Then, non_null};
use crate::interpreter::cpu::{Cpu, FULL, NEAR, instructions};
use crate::interpreter::reach::require;
use crate::threads::{monitors, volatiles};
use rookery_abi::access::{Kind, Operation};
use rookery_abi::message::Variable;
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::Board;

instructions! { last_tier: NEAR, traced: false;
    MonitorEnter(op, cpu) {
        let object = cpu.frame.reference(op.object);
        if TIER == FULL {
            return monitors::enter(cpu.worker, non_null(object)?);
        }
        cpu.near_without(object, ESCAPED)?;
        require(cpu.tile().thread.locks.push(cpu.memory(), Held::new(object, Tenure::Private))).map(|()| Then::Next)
    }

    MonitorExit(op, cpu) {
        let object = cpu.frame.reference(op.object);
        if TIER == FULL {
            monitors::exit(cpu.objects(), non_null(object)?)?;
        } else {
            require(cpu.tile().thread.locks.pop_unmanaged(cpu.memory(), object))?;
        }
        Ok(Then::Next)
    }
}

instructions! { last_tier: FAR, traced: true;
    GetVolatile(op, cpu) {
        let variable = cpu.variable(op.object, op.offset.into(), op.kind)?;
        cpu.access(variable, Operation::Load, [0; 2], op.dst)
    }

    PutVolatile(op, cpu) {
        let variable = cpu.variable(op.object, op.offset.into(), op.kind)?;
        cpu.access(variable, Operation::Store, [cpu.frame.value(op.value, variable.kind == Kind::I64), 0], 0)
    }

    Access(op, cpu) {
        let mut variable = cpu.variable(op.object, cpu.frame.get(op.offset), op.kind)?;
        let shape = (TIER == FULL).then(|| cpu.objects().shape(variable.object));
        if let Some(shape) = shape {
            variable = cpu.objects().variable_at(variable, shape);
        } else {
            require(variable.offset & (variable.kind.bytes() - 1) == 0)?;
            require(TIER == NEAR || cpu.is_in_one_piece(variable.object))?;
        }
        let operation = Operation::from_repr(op.operation as u8).ok_or(Raise::Miss)?;
        let operand = |register, is_used| if is_used { cpu.frame.value(register, variable.kind == Kind::I64) } else { 0 };
        let operands = [operand(op.value, operation.writes()), operand(op.expected, operation.compares())];
        let then = cpu.access(variable, operation, operands, op.dst)?;
        if let Some(shape) = shape.filter(|_| operation.writes()) {
            cpu.objects().after_raw_write(variable, shape.class);
        }
        Ok(then)
    }
}

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    #[inline(always)]
    fn variable(&self, object: u16, offset: u32, kind: i16) -> Result<Variable, Raise> {
        let object: Ref = non_null(self.frame.reference(object))?;
        Ok(Variable { object, offset, kind: Kind::from_repr(kind as u8).ok_or(Raise::Miss)? })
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
        let result = if TIER == NEAR {
            let fields = self.memory().from(self.near_without(object, ESCAPED)?);
            if operation.writes() {
                self.require_no_barrier(|| fields.word(STATE), kind, operands[0])?;
            }
            let (new, result) =
                operation.apply(fields.load(offset, kind), operands[0], kind.extend(operands[1]));
            if let Some(new) = new {
                fields.store(offset, kind, new);
            }
            result
        } else {
            require(self.worker.objects.has_right(variable.cell(), operation))?;
            if operation.writes() {
                require(self.worker.objects.cache().is_settled())?;
                self.require_no_barrier(|| ESCAPED, kind, operands[0])?;
            }
            let (place, operands) = (self.place_of(object, offset)?, [operands[0], kind.extend(operands[1])]);
            self.objects().by_right::<false>(variable, place, operation, operands).ok_or(Raise::Miss)?
        };
        if operation.reads() {
            self.frame.set_value(dst, operation.yields_long(kind), result);
        }
        Ok(Then::Next)
    }
}
