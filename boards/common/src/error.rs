//! Why a run could not be made or completed.

use crate::remedy;
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Settings(String),
    #[error("the firmware is damaged: {0}")]
    Firmware(String),
    #[error("qemu-system-riscv32 is not on PATH. Install QEMU, or use --board host. Run: {}", remedy("qemu"))]
    QemuMissing,
    #[error("QEMU 7.2 or later is needed, but qemu-system-riscv32 says \"{0}\". Run: {run}", run = remedy("qemu"))]
    QemuVersion(String),
    #[error("cannot start QEMU: {0}")]
    QemuStart(io::Error),
    #[error("QEMU stopped unexpectedly ({0})")]
    QemuDied(String),
    #[error("cannot map the cores' memory: {0}. Try fewer --cores or less --memory")]
    HostMemory(io::Error),
    /// One of the caller's streams refused what the machine wrote.
    #[error("cannot write {what}")]
    Sink { what: &'static str, source: io::Error },
}
