//! The two memories that a worker reads, and what lies in them.

pub mod header;
mod memory;
mod plan;
mod program;
mod random;

pub use memory::{Block, Memory};
pub use plan::{FIRST_FETCH_BYTES, Plan, TRACE_MEMO_BYTES};
pub use program::Program;
pub use random::Random;
