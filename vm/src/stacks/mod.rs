//! Changing the running thread's stack, for any engine: growing it, raising in it, and returning into frames
//! that it has spilled.

mod grow;
mod raise;
mod spill;

pub use grow::make_room;
pub use raise::raise;
pub use spill::return_to_spilled;
