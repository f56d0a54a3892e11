//! Making objects and asking what they are.

use crate::allocation::{new_array, new_object};
use crate::base::header::{ESCAPED, Shape, UNFROZEN};
use crate::frames::{Raise, Then, non_null};
use crate::interpreter::cpu::{Cpu, FULL, instructions};
use crate::interpreter::reach::require;
use rookery_abi::natives::Hook;
use rookery_abi::object::{ALIGN, ARRAY_ELEMENTS, CLASS, Ref, STATE};
use rookery_kernel::Board;

/// Longer arrays would not fit the allocation window, and their size might overflow.
const SHORT_ARRAY: u32 = 2048;

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    #[inline(always)]
    fn bump(&mut self, shape: Shape, bytes: u32) -> Result<Ref, Raise> {
        let start = self.objects().heap.bump(bytes).ok_or(Raise::Miss)?;
        shape.format(self.memory(), self.tile().program.class(shape.class), start, 0);
        Ok(Ref(self.home + start / ALIGN))
    }

    #[inline(always)]
    fn yields(&mut self, dst: u16, value: u32) -> Result<Then, Raise> {
        self.frame.set(dst, value);
        Ok(Then::Next)
    }

    /// The class of an object that is neither null nor of the selector's type.
    #[inline(always)]
    fn misfit(&mut self, object: Ref, selector: i32) -> Result<Option<u32>, Raise> {
        if object.is_null() {
            return Ok(None);
        }
        let class = self.class_of(object)?;
        Ok(self.tile().program.select(class, selector as u32).is_none().then_some(class))
    }
}

instructions! { last_tier: NEAR, traced: false;
    New(op, cpu) {
        let shape = Shape::instance(op.class);
        let object = if TIER == FULL { new_object(cpu.worker, shape) } else { cpu.bump(shape, op.bytes as u32) }?;
        cpu.yields(op.dst, object.0)
    }

    NewArray(op, cpu) {
        let length: u32 = cpu.frame.get(op.length);
        let array = if TIER == FULL {
            new_array(cpu.worker, op.class, length)?
        } else {
            require(length < SHORT_ARRAY)?;
            let elements = length << cpu.tile().program.class(op.class).size;
            cpu.bump(Shape::array(op.class, length), (ARRAY_ELEMENTS + elements + ALIGN - 1) & !(ALIGN - 1))?
        };
        cpu.yields(op.dst, array.0)
    }

    Freeze(op, cpu) {
        let object = cpu.frame.reference(op.object);
        let Ok(offset) = cpu.near_without(object, ESCAPED) else {
            cpu.full()?.objects.freeze(object, op.class);
            return Ok(Then::Next);
        };
        let header = cpu.memory().from(offset);
        if cpu.tile().program.class(header.word(CLASS)).last_freezer == op.class {
            header.update(STATE, |state: u32| state & !UNFROZEN);
        }
        Ok(Then::Next)
    }

    NullCheck(op, cpu) { non_null(cpu.frame.reference(op.object)).map(|_| Then::Next) }
}

instructions! { last_tier: FAR, traced: false;
    Length(op, cpu) {
        let length = cpu.length_of(cpu.frame.reference(op.array))?;
        cpu.yields(op.dst, length)
    }

    ClassOf(op, cpu) {
        let class = cpu.class_of(cpu.frame.reference(op.object))?;
        cpu.yields(op.dst, class)
    }

    InstanceOf(op, cpu) {
        let object = cpu.frame.reference(op.object);
        let fits = cpu.misfit(object, op.selector)?.is_none() && !object.is_null();
        cpu.yields(op.dst, fits.into())
    }

    CheckCast(op, cpu) {
        match cpu.misfit(cpu.frame.reference(op.object), op.selector)? {
            None => Ok(Then::Next),
            Some(class) => Err(Raise::Call(Hook::ClassCast, [class, op.class])),
        }
    }
}
