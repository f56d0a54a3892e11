//! A core's registers: plain parameters, and commands that act when they are read.

use super::{MESSAGE_WORDS, map};
use volatile_register::RW;

/// Bytes in [`Parameters::buffer`].
pub const BUFFER_BYTES: usize = MESSAGE_WORDS * 4;
/// What [`Command::Read`] returns once standard input has ended.
pub const END_OF_INPUT: u32 = u32::MAX;
/// The deadline that never comes.
pub const NO_DEADLINE: u64 = u64::MAX;

/// A word of storage that both a core and its board use.
#[repr(transparent)]
pub struct Register(RW<u32>);

impl Register {
    #[inline(always)]
    pub fn get(&self) -> u32 {
        self.0.read()
    }

    #[inline(always)]
    pub fn set(&self, value: u32) {
        // SAFETY: writing a parameter has no effect until a command reads it.
        unsafe { self.0.write(value) }
    }
}

/// Storage that commands read and fill. Only aligned word accesses are allowed.
#[repr(C)]
pub struct Parameters {
    /// The message to send, or console bytes in little-endian order.
    pub buffer: [Register; MESSAGE_WORDS],
    /// The message last taken from the mailbox.
    pub inbox: [Register; MESSAGE_WORDS],
    /// The core at the other end of a message or transfer.
    pub peer: Register,
    /// Words in a message; bytes in a transfer or on the console.
    pub length: Register,
    /// A transfer's offset in the peer's scratchpad.
    pub remote: Register,
    /// A transfer's offset in this core's scratchpad.
    pub local: Register,
    /// Low word first.
    pub deadline: [Register; 2],
    /// A [`super::console::Channel`], plus [`super::console::MORE`] on all pieces but the last.
    pub channel: Register,
    pub exit_status: Register,
    /// The upper half of the count that [`Command::Cycles`] last returned.
    pub cycles_high: Register,
    /// This core's number.
    pub core: Register,
}

impl Parameters {
    /// Packs at most [`BUFFER_BYTES`] bytes into `buffer`.
    pub fn fill_buffer(&self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for (register, word) in self.buffer.iter().zip(words) {
            register.set(u32::from_le_bytes(*word));
        }
        if !rest.is_empty() {
            self.buffer[words.len()].set(rest.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)));
        }
    }

    pub fn buffer_bytes(&self) -> [u8; BUFFER_BYTES] {
        let mut bytes = [0; BUFFER_BYTES];
        for (word, register) in bytes.as_chunks_mut().0.iter_mut().zip(&self.buffer) {
            *word = register.get().to_le_bytes();
        }
        bytes
    }
}

numbered! {
    /// Loading the word at a command's address performs it. The load stalls until the result is known.
    pub enum Command {
        /// Sends `length` words of `buffer` to `peer`. Returns 1, or 0 if that mailbox is full.
        Send = 0,
        /// Moves the oldest message to `inbox` and returns its length, or returns 0.
        Receive = 1,
        /// Stalls until there is a message or the clock reaches `deadline`, then acts as `Receive`.
        Wait = 2,
        /// Queues a copy of `length` bytes from `remote` on `peer` to `local`.
        Get = 3,
        /// Queues a copy of `length` bytes from `local` to `remote` on `peer`.
        Put = 4,
        /// Stalls until no get is outstanding. Returns how many have completed since reset.
        AwaitGets = 5,
        /// Stalls until no put is outstanding. Returns how many have completed since reset.
        AwaitPuts = 6,
        /// Returns the low half of the clock and leaves the rest in `cycles_high`.
        Cycles = 7,
        /// Writes `length` bytes of `buffer` to `channel`.
        Write = 8,
        /// Reads up to `length` bytes into `buffer`. Returns their number, or [`END_OF_INPUT`].
        Read = 9,
        /// Stops every core, with the low byte of `exit_status`.
        Exit = 10,
    }
}

impl Command {
    pub const fn address(self) -> u32 {
        map::COMMANDS + 4 * self as u32
    }
}
