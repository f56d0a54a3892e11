//! The `rookery` command, used as people use it.

mod caching;
mod class_path;
mod examples;
mod fpga;
mod fuzz;
mod hangs;
mod host_faults;
mod images;
mod options;
mod sandbox;
mod sources;
mod tools;
mod views;
