//! The worker firmware, in which every core starts.
#![no_std]
#![no_main]

rookery_kernel::entry!(worker, rookery_vm::run);
