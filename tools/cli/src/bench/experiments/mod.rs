//! One file for each experiment.

mod collector;
mod costs;
mod host;
mod interpreter;
mod manager;
mod policies;
mod speedup;
mod stretch;
mod transfers;

const QEMU: &str = "QEMU, a model in which an instruction is a cycle";
