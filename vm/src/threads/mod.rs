//! What Java threads do to each other: start, end, lock, wait, wake and move.

pub mod blocking;
pub mod lifecycle;
pub mod migrate;
pub mod monitors;
mod resume;
pub mod suspension;
pub mod traces;
pub mod volatiles;

pub use resume::resume;
