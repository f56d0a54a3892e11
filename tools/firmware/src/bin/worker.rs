//! The worker firmware, in which every core starts.
#![no_std]
#![no_main]

rookery_kernel::entry!(worker, halt);

fn halt(mut core: impl rookery_kernel::Board) -> ! {
    core.exit(125)
}
