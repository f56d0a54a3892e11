//! The manager firmware.
#![no_std]
#![no_main]

rookery_kernel::entry!(manager, halt);

fn halt(mut core: impl rookery_kernel::Board) -> ! {
    core.exit(125)
}
