//! From reset to firmware's `main`.

use super::Core;
use core::arch::{asm, global_asm};
use rookery_abi::board::map;

// Static data is set up here because Rust code may assume that it already is.
global_asm!(
    ".section .text.start, \"ax\"",
    ".global _start",
    "_start:",
    "    la sp, __stack_top",
    "    la t0, __data_start",
    "    la t1, __data_end",
    "    la t2, __data_in_image",
    "1:  beq t0, t1, 2f",
    "    lw t3, 0(t2)",
    "    sw t3, 0(t0)",
    "    addi t0, t0, 4",
    "    addi t2, t2, 4",
    "    j 1b",
    "2:  la t1, __kernel_end",
    "3:  beq t0, t1, 4f",
    "    sw zero, 0(t0)",
    "    addi t0, t0, 4",
    "    j 3b",
    "4:  tail firmware_main",
);

/// Names the function, from [`Core`] to `!`, that the `worker` or the `manager` firmware starts in.
#[macro_export]
macro_rules! entry {
    (worker, $main:expr) => {
        $crate::entry!(manager, |core| $crate::by_role(core, $main, $crate::riscv::start_manager));
    };
    (manager, $main:expr) => {
        #[unsafe(no_mangle)]
        extern "C" fn firmware_main() -> ! {
            $main($crate::Driver::boot($crate::riscv::MemoryMap))
        }
    };
}

/// Boots this core again, into the manager firmware.
pub fn start_manager(_: Core) -> ! {
    // SAFETY: that address holds another `_start`, which assumes nothing about the core's state.
    unsafe { asm!("jr {}", in(reg) map::MANAGER_FIRMWARE, options(noreturn)) }
}
