//! A real core: its bus, and the run-time support that Rust needs on it.

mod allocator;
mod boot;
mod logger;

pub use boot::start_manager;

use crate::{Bus, Driver, Hint};
use core::arch::asm;
use core::ops::Range;
use rookery_abi::board::map;
use rookery_abi::board::registers::{Command, Parameters};

/// The board that firmware's `main` is given.
pub type Core = Driver<MemoryMap>;

/// The bus of a core that has the contract's memory map.
pub struct MemoryMap;

// SAFETY: the board contract places the memories here, and the linker script ends the kernel's part.
unsafe impl Bus for MemoryMap {
    #[inline(always)]
    fn parameters(&self) -> &Parameters {
        // SAFETY: the registers are always mapped, and every access to them is volatile.
        unsafe { &*(map::PARAMETERS as *const Parameters) }
    }

    #[inline(always)]
    fn command(&mut self, command: Command) -> u32 {
        let result;
        // SAFETY: the address is a register. Unlike a volatile load, this also tells the compiler that
        // memory may be read and changed, as DMA does.
        unsafe { asm!("lw {}, 0({})", lateout(reg) result, in(reg) command.address(), options(nostack)) };
        result
    }

    #[inline(always)]
    fn image(&self) -> *const u8 {
        map::IMAGE as *const u8
    }

    #[inline(always)]
    fn scratchpad(&self) -> *mut u8 {
        map::SCRATCHPAD as *mut u8
    }

    #[inline(always)]
    fn begin_aside(&mut self, is_wanted: bool) -> bool {
        let mut flag = u32::from(is_wanted);
        // SAFETY: a board may clear the flag, and change the memory that an aside kept. Both are declared.
        unsafe { asm!("slti x0, {}, {}", inout(reg) flag, const Hint::Begin as u32, options(nostack)) };
        flag != 0
    }

    #[inline(always)]
    fn hint(&mut self, hint: Hint) {
        macro_rules! give {
            ($($hint:ident),*) => {
                match hint {
                    $(Hint::$hint => {
                        // SAFETY: it does nothing, or else the core never gets past it.
                        unsafe { asm!("slti x0, x0, {}", const Hint::$hint as u32, options(nostack)) }
                    })*
                }
            };
        }
        give!(Begin, End, Rehearse, Observe);
    }

    #[inline(always)]
    fn keep(&mut self, start: *mut u8, bytes: usize) {
        // SAFETY: it does nothing by itself. Having the pointer, later hints come after all stores through it.
        unsafe { asm!("slt x0, {}, {}", in(reg) start, in(reg) bytes, options(nostack)) };
    }

    fn kernel_bytes(&self) -> u32 {
        unsafe extern "C" {
            static __kernel_end: u8;
        }
        &raw const __kernel_end as u32 - map::SCRATCHPAD
    }

    fn give_to_allocator(&mut self, offsets: Range<u32>) {
        // SAFETY: the driver has checked that this is free memory, and its caller gives it up.
        unsafe { allocator::HEAP.init((map::SCRATCHPAD + offsets.start) as usize, offsets.len()) }
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |location| (location.file(), location.line()));
    crate::crash(&mut MemoryMap, file, line, info.message())
}
