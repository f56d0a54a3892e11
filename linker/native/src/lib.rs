//! From a linked program's register code to RV32IM machine code. Internal to Rookery.
//!
//! `docs/compiler.md` has the outline.

pub mod asm;
mod convention;
mod generate;
mod listing;
mod method;
mod place;
mod program;
mod routines;
mod select;
mod types;

pub use listing::{Disassembler, Line, machine_code_bytes};
pub use select::{Candidate, Hints, Origin};

use program::Program;

/// Compiles the methods that are likeliest to run often, as many as there is room for.
pub fn add_machine_code(bytes: &mut Vec<u8>, hints: Hints) {
    let compiled = select::compile_likeliest(&Program::new(bytes), hints, place::room(bytes.len()));
    place::append(bytes, &compiled);
}
