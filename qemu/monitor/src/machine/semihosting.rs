//! QEMU's own standard streams. When the host has gone, using one ends QEMU.

use core::arch::asm;
use core::fmt;
use rookery_monitor::protocol::PIECE_BYTES;

const OPEN: u32 = 0x01;
const WRITE: u32 = 0x05;
const READ: u32 = 0x06;
const EXIT: u32 = 0x18;
const APPLICATION_EXIT: usize = 0x2_0026;

/// # Safety
/// `argument` is what the operation expects, and any memory that it names is valid.
unsafe fn call(operation: u32, argument: usize) -> usize {
    let result;
    // SAFETY: QEMU recognises these three instructions, which must share a page, and does only the operation.
    unsafe {
        asm!(".balign 16", "slli zero, zero, 0x1f", "ebreak", "srai zero, zero, 7",
            inlateout("a0") operation as usize => result, in("a1") argument, options(nostack));
    }
    result
}

pub fn exit() -> ! {
    loop {
        // SAFETY: the argument is a plain number.
        unsafe { call(EXIT, APPLICATION_EXIT) };
    }
}

pub struct Stream(usize);

impl Stream {
    pub fn input() -> Self {
        Self::open(0)
    }

    pub fn output() -> Self {
        Self::open(4)
    }

    pub fn error() -> Self {
        Self::open(8)
    }

    /// The mode in which the file `:tt` is opened selects the stream.
    fn open(mode: usize) -> Self {
        let name = c":tt";
        let block = [name.as_ptr() as usize, mode, name.count_bytes()];
        // SAFETY: the block holds a name, a mode and the name's length.
        Self(unsafe { call(OPEN, block.as_ptr() as usize) })
    }

    pub fn read(&self, bytes: &mut [u8]) {
        for chunk in bytes.chunks_mut(PIECE_BYTES) {
            // SAFETY: the range is the caller's to write.
            unsafe { self.transfer(READ, chunk.as_mut_ptr() as usize, chunk.len()) };
        }
    }

    pub fn write(&self, bytes: &[u8]) {
        // SAFETY: the range is the caller's to read.
        unsafe { self.transfer(WRITE, bytes.as_ptr() as usize, bytes.len()) };
    }

    /// # Safety
    /// The range is valid for the operation.
    unsafe fn transfer(&self, operation: u32, start: usize, bytes: usize) {
        let mut left = bytes;
        while left > 0 {
            let block = [self.0, start + bytes - left, left];
            // SAFETY: the block holds a handle and the rest of the caller's range.
            let still_left = unsafe { call(operation, block.as_ptr() as usize) };
            if still_left >= left {
                exit();
            }
            left = still_left;
        }
    }
}

impl fmt::Write for Stream {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text.as_bytes());
        Ok(())
    }
}
