//! An assembler for RV32IM: instructions as values, and sequences of them with labels.

mod assembler;
mod instruction;

pub use assembler::{Assembled, Assembler, Item, Label, Target, fits, split};
pub use instruction::{Alu, AluImm, Cond, Instruction, Load, Reg, Store};
