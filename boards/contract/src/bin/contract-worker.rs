//! The contract's programs, as worker firmware.
#![no_std]
#![no_main]

rookery_kernel::entry!(worker, rookery_contract::firmware::worker);
