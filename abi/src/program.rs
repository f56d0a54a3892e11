//! The linked program: read-only records of little-endian words.
//!
//! An *address* is a byte offset from the program's start; 0, where the [`Header`] lies, means none.

use crate::compiled::MachineCode;
use crate::natives::Hook;
use bytemuck::{Pod, Zeroable};

/// `count` records of one type, from `start`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Table {
    pub start: u32,
    pub count: u32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    /// [`Method`]s, in the order of their code.
    pub methods: Table,
    /// [`MapEntry`]s, in the order of their code.
    pub reference_maps: Table,
    /// [`LineEntry`]s, in the order of their code.
    pub lines: Table,
    /// [`Dispatch`] entries, long enough for any row plus any selector.
    pub dispatch: Table,
    /// The addresses of all [`Class`]es, in ascending order. A class's subclasses follow it.
    pub classes: Table,
    /// The addresses of the classes that have statics or an initialiser.
    pub classes_with_statics: Table,
    /// The size of all the blocks of statics together.
    pub statics_bytes: u32,
    /// The code of each [`Hook`].
    pub hooks: [u32; Hook::COUNT],
    /// The address of an `EndThread` instruction, which follows the last method.
    pub end_thread: u32,
    /// The offset of the volatile boolean `Thread.interrupted`.
    pub thread_interrupted: u32,
    /// The offsets of `Reference.referent`, and of `Reference.discovered`, which links cleared references.
    pub reference_referent: u32,
    pub reference_discovered: u32,
    /// The offset of `Reference.notifies`, a boolean: whether it goes to a hook once cleared.
    pub reference_notifies: u32,
    /// References to errors in the image, thrown when there is no room to make one.
    pub out_of_memory: u32,
    pub stack_overflow: u32,
    /// The classes `int[]` and `Object[]`, in which the VM keeps the older frames of a deep stack.
    pub int_array: u32,
    pub object_array: u32,
    pub machine_code: MachineCode,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
    #[repr(transparent)]
    pub struct ClassFlags: u32 {
        const ARRAY = 1;
        const REFERENCE_ARRAY = 1 << 1;
        /// Nothing that an instance reaches visibly changes after construction: `String`, `Class`, and
        /// classes whose fields are all final and primitive, or that have none.
        const IMMUTABLE = 1 << 2;
        /// Subclasses of the three kinds of `Reference`. The referent is not in `references`.
        const SOFT = 1 << 3;
        const WEAK = 1 << 4;
        const PHANTOM = 1 << 5;
        /// Its volatile references are only loaded and stored, and have one writer at a time.
        const UNMANAGED = 1 << 6;
    }
}

/// A class, interface, array or primitive type. Its vtable, of code addresses, follows it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Class {
    pub flags: ClassFlags,
    /// The size of an instance with its header, a multiple of 8. For arrays, log2 of an element's size.
    pub size: u32,
    /// The address of its row of [`Dispatch`] entries. No two classes share one.
    pub row: u32,
    /// The selector that exactly its subtypes, itself included, have in their rows.
    pub selector: u32,
    /// In reference arrays, the component's selector; 0 if that is `Object`.
    pub component_selector: u32,
    /// The offsets, as words, of all reference fields; the first `final_references` are final.
    pub references: Table,
    pub final_references: u32,
    /// The nearest class, from this one upwards, that declares final instance fields; 0 if none does.
    pub last_freezer: u32,
    /// A bit for each word in an instance's first [`CONSTANT_BYTES`] that never changes once it is frozen;
    /// 0 if it has no such field.
    pub constant_words: u32,
    /// The reference to its `java.lang.Class`, an image object.
    pub mirror: u32,
    /// Its name as `Class.getName` gives it: a reference to an image `String`.
    pub name: u32,
    /// Where its block of statics lies among all the blocks, and the block's size; multiples of 8.
    /// The size is 0 if it has neither statics nor an initialiser.
    pub statics: u32,
    pub statics_bytes: u32,
    /// The offsets, as words, of the reference fields in that block.
    pub static_references: Table,
    /// [`Field`]s that it declares, for reports and reflection.
    pub fields: Table,
    pub superclass: u32,
}

pub const CONSTANT_BYTES: u32 = 4 * u32::BITS;

/// The entry at address `row + selector` belongs to a class if it holds that selector.
/// Selectors are nonzero multiples of 8, and name types and interface methods.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Dispatch {
    pub selector: u32,
    /// The method's code, if the selector names one.
    pub code: u32,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Field {
    /// References to image `String`s.
    pub name: u32,
    pub descriptor: u32,
    /// In an instance or, if `access` says static, in the block of statics.
    pub offset: u32,
    /// As in a class file.
    pub access: u32,
}

/// Bytes that the VM keeps at the top of every frame, for the link from the frame above.
pub const FRAME_LINK_BYTES: u32 = 8;
/// The most bytes of arguments that a call may pass.
pub const MAX_ARGUMENT_BYTES: u32 = 1024;

/// Precedes a method's first instruction.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Preamble {
    /// Where machine code calls it: a pointer, and not an address in the program.
    pub machine_code: u32,
    pub frame_bytes: u32,
}

/// A method in register code.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Method {
    pub code: u32,
    /// Its registers and [`FRAME_LINK_BYTES`]; under 64 KiB. Registers start undefined.
    pub frame_bytes: u32,
    /// [`Handler`]s, in the order to try them.
    pub handlers: Table,
}

/// Catches what is thrown by the instructions in `start..end`.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Handler {
    pub start: u32,
    pub end: u32,
    /// The caught class's selector; 0 catches everything.
    pub selector: u32,
    pub code: u32,
    /// The register that receives the exception.
    pub register: u32,
}

/// The registers that hold live references, from `code` up to the next entry.
///
/// At an instruction's own address the map is of those live *before* it, its inputs and whatever its
/// handlers need included; the VM may stop there and run the instruction again. It must be right at
/// method entries, branch targets, handlers, and every instruction that is not pure arithmetic or a move.
/// In the last two bytes of a call other than `CallNative` it is of those live *across* the call, without
/// `dst`. After `CallNative`, `MonitorEnter`, `GetVolatile`, `PutVolatile` and `Access`, it must also be
/// right at the next instruction, where a thread that waited resumes.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct MapEntry {
    pub code: u32,
    /// If odd, bit `n + 1` stands for register `4 * n`. If even, the address of a word count and that many
    /// words, in which bit `n` stands for register `4 * n`.
    pub map: u32,
}

/// The [`Position`] of the code from `code` up to the next entry.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct LineEntry {
    pub code: u32,
    pub position: u32,
}

/// An instruction's address gives the position to blame if it throws. This far into it, the line table has
/// the position of its memory access, which differs if that was inlined from a call that checked for null.
pub const ACCESS_POSITION: u32 = 1;

/// A line of a source method, and the call that it was inlined into.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Position {
    /// The address of a [`Source`].
    pub source: u32,
    /// As in `StackTraceElement`: -1 if unknown, -2 in a native method.
    pub line: i32,
    /// The address of the caller's position; 0 if this method was not inlined.
    pub caller: u32,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
    #[repr(transparent)]
    pub struct SourceFlags: u32 {
        /// Left out of stack traces: lambda glue and Rookery's runtime.
        const HIDDEN = 1;
        /// From the JDK or its overlays, not the user's class path.
        const LIBRARY = 1 << 1;
    }
}

/// A method as stack traces name it.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Source {
    /// References to image `String`s; `file` and `module` may be null.
    pub class: u32,
    pub method: u32,
    pub file: u32,
    pub module: u32,
    /// Likewise; null unless the program asks for it.
    pub descriptor: u32,
    /// The address of the packed table of what its compiled code could not do with null, or 0.
    pub action: u32,
    pub flags: SourceFlags,
}

/// The offsets of `String.value` and `String.coder`, so that tools can read names.
pub const STRING_VALUE: u32 = 8;
pub const STRING_CODER: u32 = 12;
