//! The `rookery` command, as a library for its own subcommands and tests. Its interface is internal.
//!
//! A [`Toolchain`] turns an [`Input`] into an [`Image`], and a [`Machine`] runs that as often as needed.

mod audit;
mod bench;
mod boards;
pub mod cache;
pub mod commands;
pub mod files;
mod fingerprint;
mod fpga;
pub mod image;
mod input;
pub mod jdk;
mod junit;
pub mod listing;
pub mod litmus;
mod machine;
mod observe;
pub mod options;
pub mod program;
pub mod progress;
mod replay;
mod stats;
pub mod status;
mod toolchain;

pub use audit::Audit;
pub use boards::{BoardKind, serve_if_rank};
pub use image::Image;
pub use input::Input;
pub use machine::{Captured, Launch, Machine, Records};
pub use toolchain::Toolchain;

pub const RELEASE: &str = env!("CARGO_PKG_VERSION");
