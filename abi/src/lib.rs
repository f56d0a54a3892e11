//! Data that the firmware, the boards and the host tools share. Internal to Rookery.
#![no_std]

pub mod access;
pub mod board;
pub mod compiled;
pub mod config;
pub mod counters;
pub mod faults;
pub mod files;
pub mod isa;
pub mod message;
pub mod natives;
pub mod object;
pub mod program;
pub mod tokens;
pub mod trace;
