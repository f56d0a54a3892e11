//! What an instruction is written against.

use crate::coherence::Objects;
use crate::frames::{Cursor, Frame, Raise, Then};
use crate::tile::Tile;
use crate::worker::Worker;
use rookery_kernel::Board;

/// Reaches objects that live on this core.
pub const NEAR: u8 = 0;
/// Reaches the image and what is cached.
pub const FAR: u8 = 1;
/// Reaches the leaves of spread arrays that are here or cached, and entries that others have displaced. It may also
/// open a line or settle the cache, which no thread can tell.
pub const SPREAD: u8 = 2;
/// May fetch, collect, block and call hooks. The thread's record is up to date.
pub const FULL: u8 = 3;

pub struct Cpu<'a, B, const TIER: u8> {
    /// The start of the instruction that is running.
    pub pc: Cursor,
    pub frame: Frame,
    pub worker: &'a mut Worker<B>,
    /// The bits of a reference to offset 0 of this core.
    pub home: u32,
}

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    #[inline(always)]
    pub fn tile(&self) -> &Tile<B> {
        &self.worker.objects.tile
    }

    #[inline(always)]
    pub fn objects(&mut self) -> &mut Objects<B> {
        &mut self.worker.objects
    }

    /// The worker, for what only the full tier may do.
    #[inline(always)]
    pub fn full(&mut self) -> Result<&mut Worker<B>, Raise> {
        if TIER == FULL { Ok(self.worker) } else { Err(Raise::Miss) }
    }

    #[inline(always)]
    pub fn branch(&mut self, taken: bool, target: i32) -> Result<Then, Raise> {
        if !taken {
            return Ok(Then::Next);
        }
        self.pc = self.pc.offset(target);
        Ok(Then::Jump)
    }
}

pub trait Instruction: Copy + 'static {
    /// The last fast tier that is worth trying.
    const LAST_TIER: u8;
    /// Whether it always runs in full while memory-model actions are traced.
    const TRACED: bool;

    fn execute<B: Board, const TIER: u8>(&self, cpu: &mut Cpu<B, TIER>) -> Result<Then, Raise>;

    /// The size of whatever follows it in the code, if it can end in [`Then::Next`].
    #[inline(always)]
    fn trailing_bytes(&self) -> i32 {
        0
    }
}

/// Defines instructions as `Name(operands, cpu) { body }`.
macro_rules! instructions {
    (last_tier: $tier:ident, traced: $traced:literal; $($name:ident($op:pat, $cpu:pat) $body:block)*) => {$(
        impl $crate::interpreter::cpu::Instruction for rookery_abi::isa::layout::$name {
            const LAST_TIER: u8 = $crate::interpreter::cpu::$tier;
            const TRACED: bool = $traced;

            #[inline(always)]
            fn execute<B: rookery_kernel::Board, const TIER: u8>(
                &self,
                $cpu: &mut $crate::interpreter::cpu::Cpu<B, TIER>,
            ) -> Result<$crate::frames::Then, $crate::frames::Raise> {
                let $op = self;
                $body
            }
        }
    )*};
}
pub(super) use instructions;

/// An operand that gives a `T`: a register, or a constant in the instruction.
pub trait Source<T> {
    fn value(self, frame: Frame) -> T;
}

impl<T: bytemuck::Pod> Source<T> for u16 {
    #[inline(always)]
    fn value(self, frame: Frame) -> T {
        frame.get(self)
    }
}

impl<T: From<i32>> Source<T> for i32 {
    #[inline(always)]
    fn value(self, _: Frame) -> T {
        self.into()
    }
}

impl<T: From<i16>> Source<T> for i16 {
    #[inline(always)]
    fn value(self, _: Frame) -> T {
        self.into()
    }
}
