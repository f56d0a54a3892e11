//! The machine-mode program that turns QEMU's `virt` machine into a board, and what the host must know
//! to talk to it. Internal to Rookery.
#![no_std]

pub mod layout;
pub mod protocol;

/// The program, for QEMU's `-bios`.
#[cfg(not(target_os = "none"))]
pub static ELF: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/monitor"));
