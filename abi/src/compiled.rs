//! What machine code and the worker agree on. `docs/compiler.md` explains the engine.
//!
//! A *pointer* is an absolute address on a core. A *code address* names an instruction of register code.

use crate::board::map;
use crate::counters::COUNTER_BYTES;
use crate::natives::Native;
use crate::program::Table;
use bytemuck::{Pod, Zeroable};

/// Every stack goes on for this far past its limit, so that a small frame needs no check until it calls.
pub const RED_ZONE_BYTES: u32 = 64;

/// Where a program keeps its machine code. All is zero if it has none.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct MachineCode {
    /// The address of the routine that the worker calls. It takes an [`Entry`]'s pointer, the frame, the
    /// entry's `register` in it and the fuel; and returns a word, a [`Leaving`], the frame and the fuel.
    pub enter: u32,
    /// [`Entry`]s, in the order of their code addresses.
    pub entries: Table,
    /// The address of a word for each [`BUCKET_BYTES`] of register code: the address of its first entry.
    pub buckets: u32,
}

pub const BUCKET_BYTES: u32 = 128;

/// A way into machine code, for a thread at an instruction that has [`crate::isa::ENTRY`] set.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    /// The low half of the code address.
    pub code: u16,
    /// The words from here on are passed in the argument registers.
    pub register: u16,
    pub pointer: u32,
}

/// Machine code counts its fuel in instructions, this many to the interpreter's branch.
pub const FUEL_SHIFT: u32 = 6;

/// Why machine code has returned to the worker, and what the word that it gives is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Leaving {
    /// It cannot go on. The word points to an [`Exit`], and the registers are in the context.
    Exit,
    /// An instruction that the worker ran for it has not simply gone on to the next.
    Step,
    /// It has called the method at this code address, which has no machine code, or too little room for its frame.
    Call,
}

/// A place where machine code may hand a frame to the interpreter. A [`Spill`] for each register that is newer
/// than the frame follows it, padded to a word.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub struct Exit(pub u32);

impl Exit {
    /// The return address is in its register, and not yet in the frame's link.
    pub const UNLINKED: u32 = 1;
    /// The thread may be pre-empted here, if its fuel is spent.
    pub const SAFEPOINT: u32 = 2;

    pub const fn new(code: u32, flags: u32, spills: u32) -> Exit {
        Exit(code | flags | spills << ADDRESS_BITS)
    }

    pub const fn code(self) -> u32 {
        self.0 & ((1 << ADDRESS_BITS) - 4)
    }

    pub const fn has(self, flag: u32) -> bool {
        self.0 & flag != 0
    }

    pub const fn spills(self) -> u32 {
        self.0 >> ADDRESS_BITS
    }
}

/// Both count words.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Spill {
    pub machine_register: u8,
    pub frame_register: u8,
}

/// The word at a return address, which names the call in register code. The caller goes on after it.
#[derive(Clone, Copy, Debug)]
pub struct CallSite(pub u32);

impl CallSite {
    pub const fn new(code: u32, following: u32) -> CallSite {
        CallSite(code | (following - code) << ADDRESS_BITS)
    }

    pub const fn code(self) -> u32 {
        self.0 & ((1 << ADDRESS_BITS) - 1)
    }

    pub const fn following(self) -> u32 {
        self.code() + (self.0 >> ADDRESS_BITS)
    }
}

const ADDRESS_BITS: u32 = 26;
// Code addresses fit, and lie below all return addresses.
const _: () = assert!(map::MAX_PROGRAM_BYTES <= 1 << ADDRESS_BITS && 1 << ADDRESS_BITS <= map::PROGRAM);

/// What the worker does for machine code without the frame, and so without collecting or throwing. Each takes
/// three words, a pointer to an [`Exit`], the frame and the fuel; and returns a word and the fuel. The word is 0 to
/// have the exit taken: because the instruction throws, or because pointers into the cache have lost their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumCount, strum::FromRepr)]
#[repr(u8)]
pub enum Service {
    /// (object, words): a pointer to a copy. The words that will be read have a bit each; 0 asks for a line.
    Copy,
    /// (object): fills [`Context::header`].
    Header,
    /// (array, index, log2 of an element's size): fills [`Context::run`].
    Element,
    /// (line): lets it take stores.
    Open,
    /// (pointer to the holder, value): runs the write barrier.
    Barrier,
    /// (array, index, value): a pointer to the element, with all done but the store.
    Slot,
}

/// Passes the arithmetic that machine code leaves to the worker to `$consumer!`. Each is a function from its
/// operands' words to its result's, as in C.
#[macro_export]
macro_rules! computed_instructions {
    ($consumer:ident) => { $consumer! {
        LongDiv LongRem
        FloatAdd FloatSub FloatMul FloatDiv FloatRem DoubleAdd DoubleSub DoubleMul DoubleDiv DoubleRem DoubleSqrt
        IntToFloat IntToDouble LongToFloat LongToDouble FloatToInt FloatToLong FloatToDouble
        DoubleToInt DoubleToLong DoubleToFloat
    } };
}

macro_rules! list {
    ($($name:ident)*) => { pub const COMPUTED: &[crate::isa::Opcode] = &[$(crate::isa::Opcode::$name),*]; };
}
computed_instructions!(list);

/// The same for natives, which come after those in [`Context::computations`].
pub const FUNCTIONS: [Native; 7] =
    [Native::Sin, Native::Cos, Native::Tan, Native::Exp, Native::Log, Native::Log10, Native::Pow];

/// One of the cache's hash tables. An object's slot is `(key * multiplier) >> shift`.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Lookup {
    pub multiplier: u32,
    pub table: u32,
    pub shift: u32,
    /// Points to the word that a valid entry's stamp equals, but for the chunk's number.
    pub epoch: u32,
}

/// The indices `low..high` of an array, whose elements lie together.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Window {
    pub low: u32,
    pub high: u32,
}

/// A window, and where the array would start if all of it lay so.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Run {
    pub window: Window,
    pub base: u32,
}

/// Lies at [`CONTEXT`] in every worker's scratchpad.
#[repr(C, align(8))]
pub struct Context {
    /// Stands in for the header of an object that is elsewhere. It has no elements inline.
    pub header: [u32; 4],
    pub run: Run,

    /// No frame of the running thread may end past the first; the second is a red zone less.
    pub stack_limit: u32,
    pub small_frame_limit: u32,
    /// Pointers to the running thread's [`layout::LOCKS_TOP`] and its kin, and to its `java.lang.Thread`.
    pub locks: u32,
    pub thread: u32,

    /// Points to this core's statics, which its heap follows. The cache lies below.
    pub own: u32,
    /// The reference to `own`, and how many references follow on this core.
    pub home: u32,
    pub span: u32,
    /// Points to [`layout::HEAP_CURSOR`] and [`layout::HEAP_LIMIT`].
    pub heap: u32,
    pub lines: Lookup,
    pub constants: Lookup,
    pub shapes: Lookup,
    /// Added to an eighth of a pointer into a line, it points to that byte's dirty bit.
    pub dirty_bits: u32,

    /// What the worker has lent, and its functions: for one instruction in the fast tiers and then in full, for
    /// each [`Service`], and for arithmetic.
    pub worker: u32,
    pub outcome: u32,
    pub step: u32,
    pub step_in_full: u32,
    pub services: [u32; <Service as strum::EnumCount>::COUNT],
    pub computations: [u32; COMPUTED.len() + FUNCTIONS.len()],

    /// The rest is machine code's own: the worker's registers, and room for its routines.
    pub firmware: [u32; 4],
    pub spare: [u32; 6],
    pub registers: [u32; 32],
    pub windows: [Window; 32],
}

/// An offset in the scratchpad.
pub const CONTEXT: u32 = COUNTER_BYTES;
pub const CONTEXT_BYTES: u32 = 768;
const _: () = assert!(size_of::<Context>() <= CONTEXT_BYTES as usize);

/// The worker's records, as far as machine code reads them. The worker asserts each.
pub mod layout {
    /// Scratchpad offsets of the zeroed bytes that objects are cut from.
    pub const HEAP_CURSOR: i32 = 0;
    pub const HEAP_LIMIT: i32 = 4;

    /// Scratchpad offsets in a thread's stack of monitors.
    pub const LOCKS_START: i32 = 0;
    pub const LOCKS_TOP: i32 = 4;
    pub const LOCKS_END: i32 = 8;
    pub const HELD_BYTES: i32 = 8;
    pub const HELD_OBJECT: i32 = 0;
    pub const HELD_TENURE: i32 = 4;
    pub const PRIVATE_TENURE: i32 = 0;
    /// From this tenure on, a manager must hear of the exit.
    pub const MANAGED_TENURE: i32 = 2;

    pub const CHUNK_BYTES: i32 = 512;
    pub const ENTRY_BYTES: i32 = 16;
    pub const ENTRY_OBJECT: i32 = 0;
    pub const ENTRY_STAMP: i32 = 4;
    pub const ENTRY_ORIGIN: i32 = 8;
    /// Among the constants, the mask of the words that never change.
    pub const ENTRY_INLINE_LENGTH: i32 = 12;
    /// From a line's bytes to a word that is 0 unless it takes stores.
    pub const LINE_IS_OPEN: i32 = -8;

    pub const WAYS: i32 = 2;
    pub const WAY_BYTES: i32 = 16;
    pub const WAY_OBJECT: i32 = 0;
    pub const WAY_CLASS: i32 = 4;
    pub const WAY_LENGTH: i32 = 8;
}
