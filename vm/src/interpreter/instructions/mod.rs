//! What each instruction does. `rookery_abi::isa` says what its operands are.

mod arithmetic;
mod branches;
mod calls;
mod fused;
mod objects;
mod synchronization;
mod variables;
mod volatiles;

pub use arithmetic::Computation;
