//! Carries defmt messages over the console, which already frames them.

use super::MemoryMap;
use crate::Bus;
use rookery_abi::board::console::Channel;

#[defmt::global_logger]
struct ConsoleLogger;

// SAFETY: the logger has no state, and a core has no interrupts that could enter it twice.
unsafe impl defmt::Logger for ConsoleLogger {
    fn acquire() {}

    unsafe fn flush() {}

    unsafe fn write(bytes: &[u8]) {
        MemoryMap.write(Channel::Log, bytes, false);
    }

    unsafe fn release() {
        MemoryMap.write(Channel::Log, &[], true);
    }
}
