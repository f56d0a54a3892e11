//! The MPI board: the host board's firmware, with a process for each core. Internal to Rookery.
//!
//! ```text
//!   front (the user's process) == the launcher's standard streams == rank 0 -- MPI -- ranks 1 to N-1
//!   console, files, the image                  link                  gateway
//! ```
//!
//! The front never calls MPI, and a rank loads it when it starts, so building needs none. `docs/mpi.md` holds the
//! board contract against the MPI standard.

mod front;
mod link;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod rank;

pub use front::{Launcher, Mpi};
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
pub use rank::serve;

/// The first argument of a rank's command line. A program that uses [`Mpi`] passes the others to [`serve`].
pub const RANK_COMMAND: &str = "mpi-rank";

/// The firmware counts on a processor that keeps loads in order, and stores too.
const IS_SUPPORTED: bool = cfg!(all(target_os = "linux", target_arch = "x86_64"));

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
pub fn serve(_: rookery_hostboard::Main, _: &str, _: &[std::ffi::OsString]) -> ! {
    link::report_failure("a rank needs Linux on x86-64".into())
}
