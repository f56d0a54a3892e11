//! Data that the firmware, the boards and the host tools share. Internal to Rookery.
#![no_std]

pub mod config;
pub mod counters;
