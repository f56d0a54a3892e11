//! As much of MPI as a rank uses, behind safe types. Only the process's main thread calls it.

mod library;
mod request;
mod window;
mod world;
mod yielding;

pub use library::Library;
pub use request::Request;
pub use window::{Elements, Window};
pub use world::World;
pub use yielding::yielding;
