//! The `rookery` command, used as people use it.

mod bench;
mod caching;
mod check;
mod class_files;
mod class_path;
mod class_path_entries;
mod engines;
mod examples;
mod files;
mod fpga;
mod fuzz;
mod hangs;
mod host_faults;
mod images;
mod java_options;
mod keeping;
mod litmus;
mod machines;
mod memory;
mod named_data;
mod options;
mod sandbox;
mod shutdown;
mod sources;
mod tools;
mod views;
