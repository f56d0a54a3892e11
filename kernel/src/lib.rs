//! What firmware needs from a core: boot, drivers and the [`Board`] trait. Internal to Rookery.
#![no_std]

mod board;

pub use board::{Board, Input, MESSAGE_WORDS, Stream, Transfer};
