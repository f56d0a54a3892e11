//! Rookery's firmware, built for RISC-V and for the host board. Internal to Rookery.
//!
//! These are statics so that a change to the firmware recompiles little else.
#![no_std]
#![cfg(not(target_os = "none"))]

use rookery_boards::Firmware;
use rookery_hostboard::{Core, HostBoard};

pub static FIRMWARE: Firmware = Firmware {
    worker: include_bytes!(concat!(env!("OUT_DIR"), "/worker")),
    manager: include_bytes!(concat!(env!("OUT_DIR"), "/manager")),
};

/// Worker firmware that only times transfers.
pub static TRANSFERS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/transfers"));

/// Names the instruction set and all else on which a program and its firmware must agree.
pub static INTERFACE: &str = env!("ROOKERY_INTERFACE");

pub static NATIVE: HostBoard = HostBoard(native);

/// Never inlined, so that the generic interpreter is compiled in this crate, with its profile.
#[inline(never)]
fn native(core: Core) -> ! {
    rookery_kernel::by_role(core, rookery_vm::run, rookery_syncmgr::run)
}
