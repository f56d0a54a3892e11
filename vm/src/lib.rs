//! Worker firmware: the engines, heap, software cache, threads and collector. Internal to Rookery.
//!
//! The modules are listed from the lowest layer up, and each uses only those before it, as a test checks.
//! `docs/architecture.md` draws them.
#![no_std]

extern crate alloc;
#[cfg(test)]
extern crate std;

// Data, with no board.
mod base;

mod math;

mod frames;

// The core itself, and what watches it.
mod tile;

mod observe;

// Parts, each with private state.
mod heap;

mod cache;

mod post;

mod leases;

mod stress;

mod scheduler;

mod collector;

mod coherence;

// Their composition.
mod worker;

// Procedures that need several parts.
mod collection;

mod allocation;

mod stacks;

mod threads;

mod natives;

// The engines, and what they share.
mod interpreter;

mod compiled;

mod engine;

// The main loop, and the answers to other cores.
mod run;

// The same worker with no main loop, for a host that chooses each step. No firmware holds any of it.
mod steered;

#[cfg(test)]
mod explore;

pub use run::run;
pub use steered::{Access, Intent, Snapshot, Steered, Strand};
