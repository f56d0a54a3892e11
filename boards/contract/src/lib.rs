//! The board contract as tests: small firmware programs, and what the host must see when they run.
//! Every board is judged by the same ones. Internal to Rookery.
#![cfg_attr(target_os = "none", no_std)]

extern crate alloc;

#[cfg(not(target_os = "none"))]
mod checks;
pub mod firmware;
#[cfg(not(target_os = "none"))]
mod subject;

#[cfg(not(target_os = "none"))]
pub use {
    checks::{trials, trials_of_equality},
    subject::{FIRMWARE, NATIVE, Subject},
};
