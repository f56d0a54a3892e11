//! From class files to Rookery's register code, one method at a time.

mod blocks;
mod disassemble;
mod error;
mod evaluate;
pub mod model;
mod output;
mod prune;
mod read;
mod world;

pub use disassemble::disassemble;
pub use error::Error;
pub use output::*;
pub use prune::{Answer, prune};
pub use read::{Annotations, read_class};
pub use world::*;
