//! What the compiler asks the linker.

use crate::model::{Code, Constant, Invoke, Member, Name};
use std::sync::Arc;

/// The linker's name for a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MethodId(pub u32);

/// A 32-bit operand, which need not be known yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Known(i32),
    /// The linker's own number for a value; it comes back in a [`Relocation`](crate::Relocation).
    Symbol(u32),
    /// The address of a method's first instruction; it comes back likewise.
    Code(MethodId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    IfSmall,
    Always,
    Never,
}

/// A method to compile or inline.
#[derive(Clone, Debug)]
pub struct Body {
    pub class: Name,
    pub name: Name,
    pub descriptor: Name,
    pub is_static: bool,
    /// The compiler adds the locking.
    pub is_synchronized: bool,
    /// A constructor of a class that declares final instance fields. The compiler adds the `Freeze`.
    pub freezes: bool,
    pub inlining: Inlining,
    pub code: Code,
}

/// The parts of a [class record](rookery_abi::program::Class) that instructions hold.
#[derive(Clone, Copy, Debug)]
pub struct ClassInfo {
    pub address: Word,
    pub selector: Word,
    pub statics: Word,
    pub instance_bytes: u32,
    pub is_interface: bool,
    /// False if initialising it runs no code, in it or in its supertypes.
    pub needs_initialization: bool,
}

#[derive(Clone, Debug)]
pub struct FieldInfo {
    /// The class that declares it.
    pub class: Name,
    /// In an instance or in the block of statics.
    pub offset: u32,
    pub is_volatile: bool,
    /// A static that is final is read with `StaticFinal32` or `StaticFinal64`, and written as a whole word.
    pub is_final: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    /// The compiler checks the receiver for null, or initialises the class of a static method.
    Direct(MethodId),
    Virtual {
        slot: Word,
    },
    Interface {
        selector: Word,
    },
}

/// The closed world. Every question has an answer, because the linker has already rewritten whatever does
/// not resolve into a throw. The compiler asks only about what the bodies that it was given name.
pub trait World {
    fn body(&mut self, method: MethodId) -> Arc<Body>;

    /// Asked of classes that instructions and handlers name, and those that declare bodies and statics.
    fn class(&mut self, name: &Name) -> ClassInfo;

    fn is_subtype(&mut self, class: &Name, of: &Name) -> bool;

    fn field(&mut self, field: &Member) -> FieldInfo;

    /// `receiver` is the receiver's exact class, where that is known.
    fn callee(&mut self, caller: MethodId, how: Invoke, method: &Member, receiver: Option<&Name>) -> Callee;

    /// The reference to the image object for a `String` or `Class` constant.
    fn object(&mut self, constant: &Constant) -> Word;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Without it there is no inlining, folding or fusion, and every access of the source remains.
    pub optimize: bool,
}
