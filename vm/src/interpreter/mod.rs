//! The interpreter of register code.
//!
//! Each instruction is written once, against a [`Cpu`](cpu::Cpu) whose *tier* says how far it may reach. The
//! fast tiers become handlers that tail-call one another with the machine's state in registers; they change
//! nothing before they are sure to succeed. What they cannot finish runs in full.

mod cpu;
mod dispatch;
mod instructions;
mod reach;

pub use dispatch::{Stop, is_at_entry, run_fast, run_in_full, run_to_entry};
pub use instructions::Computation;
