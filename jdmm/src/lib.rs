//! The Java Distributed Memory Model, executable. Internal to Rookery.
//!
//! A [`Checker`] reads a trace one record at a time, checks the model's [`Rule`]s and finds data [`Race`]s. It
//! shares the record format with the firmware and nothing else. [`djc`] is the paper's calculus, and [`litmus`]
//! turns small tests into both Java and that calculus.
#![forbid(unsafe_code)]

mod block;
mod cell;
mod checker;
pub mod clock;
pub mod djc;
mod heap;
mod known;
mod lexer;
pub mod litmus;
mod numbers;
mod order;
mod packing;
pub mod places;
mod races;
mod report;
mod rules;
mod slots;
pub mod symbols;

pub use checker::Checker;
pub use known::KnownRaces;
pub use lexer::SyntaxError;
pub use report::{Fault, Race, Rule, Violation};
