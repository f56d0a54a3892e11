//! The FT231X, which joins the board's serial line to USB.

use serialport::TTYPort;

pub const USB_ID: (u16, u16) = (0x0403, 0x6015);
/// The fastest that it goes.
pub const BAUD: u32 = 3_000_000;
/// What it can hold of the board's bytes until the host collects them.
pub const FIFO_BYTES: usize = 512;

/// The chip keeps a reply back until its latency timer runs out, and each request waits for its reply.
/// Linux's driver cuts that timer from 16 ms to 1 ms for a port that asks for low latency, which needs no
/// privilege. A port that refuses still works, only more slowly.
#[cfg(target_os = "linux")]
pub fn lower_latency(port: &TTYPort) {
    use libc::{TIOCGSERIAL, TIOCSSERIAL, c_int, ioctl};
    use std::os::fd::AsRawFd;

    /// The kernel's `serial_struct`, with room to spare.
    #[derive(Default)]
    #[repr(C, align(8))]
    struct Settings {
        before: [c_int; 4],
        flags: c_int,
        after: [c_int; 27],
    }
    const ASYNC_LOW_LATENCY: c_int = 1 << 13;

    let mut settings = Settings::default();
    // SAFETY: the port is open, and the kernel writes one `serial_struct`, which `settings` can hold.
    if unsafe { ioctl(port.as_raw_fd(), TIOCGSERIAL, &raw mut settings) } == 0 {
        settings.flags |= ASYNC_LOW_LATENCY;
        // SAFETY: the kernel only reads back what it wrote.
        unsafe { ioctl(port.as_raw_fd(), TIOCSSERIAL, &raw const settings) };
    }
}

#[cfg(not(target_os = "linux"))]
pub fn lower_latency(_: &TTYPort) {}
