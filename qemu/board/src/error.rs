//! What can go wrong with QEMU itself.

use rookery_boards::remedy;
use std::io;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("qemu-system-riscv32 is not on PATH. Install QEMU, or use --board sim. Run: {}", remedy("qemu"))]
    Missing,
    #[error("QEMU 7.2 or later is needed, but qemu-system-riscv32 says \"{0}\". Run: {run}", run = remedy("qemu"))]
    Version(String),
    #[error("cannot start QEMU: {0}")]
    Start(io::Error),
    #[error("QEMU stopped unexpectedly ({0})")]
    Died(String),
}
