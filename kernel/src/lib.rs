//! What firmware needs from a core: boot, drivers and the [`Board`] trait. Internal to Rookery.
#![no_std]

extern crate alloc;

mod board;
mod bus;
mod crash;
mod double;
mod driver;
mod letter;
mod log;
mod mailbox;
#[cfg(target_os = "none")]
pub mod riscv;

pub use board::{Board, Input, Stream, Transfer, by_role};
pub use bus::Bus;
pub use crash::crash;
#[cfg(target_os = "none")]
#[doc(hidden)]
pub use defmt;
pub use double::Double;
pub use driver::Driver;
pub use letter::{Letter, Paper};
pub use mailbox::Mailbox;
pub use rookery_abi::board::MESSAGE_WORDS;
pub use rookery_abi::board::aside::Hint;
pub use rookery_abi::board::console::Level;
