//! Calls, returns and throws.

use crate::frames::{Arguments, Cursor, Link, Raise, Then, non_null};
use crate::interpreter::cpu::{Cpu, Instruction, NEAR, instructions};
use crate::natives::call_native;
use crate::stacks::make_room;
use rookery_abi::isa::layout::CallNative;
use rookery_abi::natives::{Hook, Native};
use rookery_kernel::Board;

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    /// Those of the `I` that is running.
    #[inline(always)]
    fn arguments<I>(&self) -> Arguments {
        Arguments { frame: self.frame, registers: self.pc.past::<I>() }
    }

    /// Enters the method at `code` from the call `I`, whose operands these are.
    #[inline(always)]
    fn call<I>(&mut self, code: u32, count: u8, frame: u16, dst: u16) -> Result<Then, Raise> {
        let (program, callee) = (self.tile().program, self.frame.above(frame.into()));
        let callee_bytes = program.frame_bytes(code);
        if callee.above(callee_bytes).0 > self.tile().stack_limit {
            make_room(self.full()?, u32::from(frame) + callee_bytes)?;
            return Ok(Then::Retry);
        }
        // Words go in pairs. An odd one out is paired with padding, and lands where nothing is yet.
        let (mut registers, mut slot) = (self.pc.past::<I>(), callee);
        let end = registers.offset(2 * i32::from(count));
        while registers.0 < end.0 {
            let [first, second] = registers.read::<[u16; 2]>();
            slot.set::<u32>(0, self.frame.get(*first));
            slot.set::<u32>(4, self.frame.get(*second));
            (registers, slot) = (registers.offset(4), slot.above(8));
        }
        callee.set_link(Link { code: program.address_of(registers.0), frame, dst });
        (self.pc, self.frame) = (Cursor(program.pointer(code)), callee);
        Ok(Then::Jump)
    }

    /// Goes back to the caller, and gives its register for the result.
    #[inline(always)]
    fn leave_frame(&mut self) -> Result<u16, Raise> {
        let link = if TIER == NEAR {
            self.frame.whole_link(self.tile().program).ok_or(Raise::Miss)?
        } else {
            self.frame.link()
        };
        (self.pc, self.frame) =
            (Cursor(self.tile().program.pointer(link.code)), self.frame.below(link.frame.into()));
        Ok(link.dst)
    }

    #[inline(always)]
    fn return_value<T: bytemuck::Pod>(&mut self, value: T) -> Result<Then, Raise> {
        let dst = self.leave_frame()?;
        self.frame.set(dst, value);
        Ok(Then::Return)
    }
}

instructions! { last_tier: FAR, traced: false;
    CallVirtual(op, cpu) {
        let class = cpu.class_of(cpu.arguments::<Self>().reference(0))?;
        cpu.call::<Self>(cpu.tile().program.word(class + op.slot as u32), op.count, op.frame, op.dst)
    }

    CallInterface(op, cpu) {
        let class = cpu.class_of(cpu.arguments::<Self>().reference(0))?;
        let entry = cpu.tile().program.select(class, op.selector as u32);
        let code = entry.ok_or(Raise::Call(Hook::IncompatibleReceiver, [class, 0]))?.code;
        cpu.call::<Self>(code, op.count, op.frame, op.dst)
    }

    Return(_, cpu) { cpu.leave_frame().map(|_| Then::Return) }
    Return32(op, cpu) { cpu.return_value::<u32>(cpu.frame.get(op.a)) }
    Return64(op, cpu) { cpu.return_value::<u64>(cpu.frame.get(op.a)) }
    ConstReturn32(op, cpu) { cpu.return_value(op.a) }
}

instructions! { last_tier: NEAR, traced: false;
    Call(op, cpu) { cpu.call::<Self>(op.code, op.count, op.frame, op.dst) }
    CallIndirect(op, cpu) { cpu.call::<Self>(cpu.arguments::<Self>().word(0), op.count, op.frame, op.dst) }
    EndThread(_, _) { Ok(Then::End) }
    Throw(op, cpu) { Err(Raise::Throw(non_null(cpu.frame.reference(op.object))?)) }
}

impl Instruction for CallNative {
    const LAST_TIER: u8 = NEAR;
    const TRACED: bool = false;

    #[inline(always)]
    fn execute<B: Board, const TIER: u8>(&self, cpu: &mut Cpu<B, TIER>) -> Result<Then, Raise> {
        if self.native == Native::CurrentThread as i16 {
            cpu.frame.set(self.dst, cpu.tile().thread.id.get().0);
            return Ok(Then::Next);
        }
        let arguments = cpu.arguments::<Self>();
        if self.native == Native::Era as i16 {
            cpu.frame.set(self.dst, cpu.worker.objects.era_for(arguments.reference(0)));
            return Ok(Then::Next);
        }
        call_native(
            cpu.full()?,
            Native::from_repr(self.native as u16).expect("a known native"),
            arguments,
            self.dst,
        )
    }

    #[inline(always)]
    fn trailing_bytes(&self) -> i32 {
        (2 * i32::from(self.count) + 3) & !3
    }
}
