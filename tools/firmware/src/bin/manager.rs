//! The manager firmware.
#![no_std]
#![no_main]

rookery_kernel::entry!(manager, rookery_syncmgr::run);
