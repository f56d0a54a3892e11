//! One file for each experiment.

mod accuracy;
mod barriers;
mod collector;
mod costs;
mod engines;
mod formic;
mod host;
mod idioms;
mod interpreter;
mod kernels;
mod manager;
mod mechanisms;
mod policies;
mod ranks;
mod speedup;
mod stretch;
mod transfers;
