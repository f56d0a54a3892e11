//! Classes and stack bytecode in symbolic form, with no constant pool. The linker may edit them freely.

mod class;
mod code;
mod declaration;
mod descriptor;
mod insn;
mod signature;

pub use class::*;
pub use code::*;
pub use declaration::*;
pub use descriptor::*;
pub use insn::*;
pub use signature::*;

/// A name or descriptor. Classes are named as in class files: `java/lang/String`, `[I`.
pub type Name = std::sync::Arc<str>;
