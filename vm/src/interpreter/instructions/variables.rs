//! Plain fields, array elements and statics.

use crate::frames::{Raise, Then};
use crate::interpreter::cpu::{Cpu, FULL, instructions};
use crate::interpreter::reach::require;
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::natives::Hook;
use rookery_abi::object::{Ref, statics};
use rookery_kernel::Board;

macro_rules! reads {
    ($($kind:ident: $get:ident, $load:ident;)*) => {$(
        instructions! { last_tier: SPREAD, traced: true;
            $get(op, cpu) {
                let value = cpu.get(cpu.frame.reference(op.object), op.offset.into(), Kind::$kind)?;
                cpu.frame.set_value(op.dst, Kind::$kind == Kind::I64, value);
                Ok(Then::Next)
            }
        }
        instructions! { last_tier: SPREAD, traced: true;
            $load(op, cpu) {
                let value = cpu.load(cpu.frame.reference(op.array), cpu.frame.get(op.index), Kind::$kind)?;
                cpu.frame.set_value(op.dst, Kind::$kind == Kind::I64, value);
                Ok(Then::Next)
            }
        }
    )*};
}

reads! {
    I8: GetI8, LoadI8;
    I16: GetI16, LoadI16;
    U16: GetU16, LoadU16;
    I32: Get32, Load32;
    I64: Get64, Load64;
}

macro_rules! writes {
    ($($kind:ident: $put:ident, $store:ident;)*) => {$(
        instructions! { last_tier: SPREAD, traced: true;
            $put(op, cpu) {
                let value = cpu.frame.value(op.value, Kind::$kind == Kind::I64);
                cpu.put(cpu.frame.reference(op.object), op.offset.into(), Kind::$kind, value)?;
                Ok(Then::Next)
            }
        }
        instructions! { last_tier: SPREAD, traced: true;
            $store(op, cpu) {
                let (array, value) = (cpu.frame.reference(op.array), cpu.frame.value(op.value, Kind::$kind == Kind::I64));
                cpu.store((array, cpu.frame.get(op.index)), Kind::$kind, value, #[inline(always)] |cpu| {
                    if Kind::$kind == Kind::Ref { cpu.check_element_type(array, Ref(value as u32)) } else { Ok(()) }
                })?;
                Ok(Then::Next)
            }
        }
    )*};
}

writes! {
    I8: Put8, Store8;
    I16: Put16, Store16;
    I32: Put32, Store32;
    I64: Put64, Store64;
    Ref: PutRef, StoreRef;
}

instructions! { last_tier: NEAR, traced: true;
    Statics(op, cpu) {
        let block = cpu.statics(op.statics, op.class)?;
        cpu.frame.set(op.dst, block.0);
        Ok(Then::Next)
    }

    Initialize(op, cpu) { cpu.statics(op.statics, op.class).map(|_| Then::Next) }
    StaticFinal32(op, cpu) { cpu.static_final(op.dst, op.statics, op.offset, op.class, Kind::I32) }
    StaticFinal64(op, cpu) { cpu.static_final(op.dst, op.statics, op.offset, op.class, Kind::I64) }
}

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    #[inline(always)]
    fn check_element_type(&mut self, array: Ref, value: Ref) -> Result<(), Raise> {
        let program = self.tile().program;
        let selector = program.class(self.class_of(array)?).component_selector;
        if selector == 0 || value.is_null() {
            return Ok(());
        }
        let class = self.class_of(value)?;
        program.select(class, selector).map(drop).ok_or(Raise::Call(Hook::ArrayStore, [class, 0]))
    }

    /// This core's room for a block of statics.
    #[inline(always)]
    fn own_statics(&self, block: i32) -> u32 {
        self.tile().plan.statics.start + block as u32
    }

    #[inline(always)]
    fn statics(&mut self, block: i32, class: u32) -> Result<Ref, Raise> {
        if TIER == FULL {
            return self.objects().initialized_statics(class);
        }
        let seen = Ref(self.memory().field(self.own_statics(block), statics::SEEN));
        require(!seen.is_null()).map(|()| seen)
    }

    #[inline(always)]
    fn static_final(
        &mut self,
        dst: u16,
        block: i32,
        offset: i32,
        class: u32,
        kind: Kind,
    ) -> Result<Then, Raise> {
        let (object, own, offset) = (self.statics(block, class)?, self.own_statics(block), offset as u32);
        let is_initializing = TIER == FULL && self.memory().word(own + statics::SEEN) == 0;
        let value = match is_initializing {
            true => self.objects().read(Variable { object, offset, kind }),
            false => self.memory().from(own).load(offset, kind),
        };
        self.frame.set_value(dst, kind == Kind::I64, value);
        Ok(Then::Next)
    }
}
