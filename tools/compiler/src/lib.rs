//! From class files to Rookery's register code, one method at a time.

mod error;
pub mod model;
mod output;
mod world;

pub use error::Error;
pub use output::*;
pub use world::*;
