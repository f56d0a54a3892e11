//! The contract's programs, as manager firmware.
#![no_std]
#![no_main]

rookery_kernel::entry!(manager, rookery_contract::firmware::manager);
