//! The one trait through which firmware sees hardware.

use crate::letter::{Letter, Paper};
use core::fmt;
use core::ops::Range;
use rookery_abi::board::MESSAGE_WORDS;
use rookery_abi::board::aside::Hint;
use rookery_abi::board::console::Level;
use rookery_abi::config::Config;
use rookery_abi::message::event::Event;

/// A byte range here and one of equal length on `core`, both as scratchpad offsets.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    pub core: u32,
    pub remote: u32,
    pub local: u32,
    pub bytes: u32,
}

/// Where console bytes go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
    /// Records for the host tools. One write is one record, and arrives whole.
    Records,
}

/// The result of reading standard input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Bytes(usize),
    NotYet,
    End,
}

/// One core's view of the machine.
///
/// # Safety
/// [`Board::scratchpad`] is 8-aligned and valid for `config().scratchpad_bytes` bytes while the board
/// lives. Only the caller and DMA touch its counters and [`Board::free_memory`].
pub unsafe trait Board: 'static {
    fn core(&self) -> u32;
    fn config(&self) -> Config;
    /// The linked program, 8-aligned.
    fn program(&self) -> &'static [u8];
    /// The Java program's arguments and properties.
    fn arguments(&self) -> &'static [u8];

    /// The address of scratchpad offset 0. A constant on real boards.
    fn scratchpad(&self) -> *mut u8;
    /// The offsets that the kernel leaves unused: 8-aligned, not cleared, and equal on all cores of a role.
    fn free_memory(&self) -> Range<u32>;
    /// Gives part of the free memory to `alloc`. Called at most once, before the first allocation.
    fn give_to_allocator(&mut self, offsets: Range<u32>);

    /// Sends 1 to 16 words, or returns false if the receiver's mailbox is full.
    fn try_send(&mut self, to: u32, words: &[u32]) -> bool;
    /// Tries again to send what was refused. Only receiving may have come between.
    fn try_again(&mut self) -> bool;
    /// Takes the oldest message that has arrived, and returns its length. Words past that mean nothing.
    fn receive(&mut self, words: &mut [u32; MESSAGE_WORDS]) -> Option<usize>;
    /// Whether a message has arrived. Every long loop calls this, since a model switches cores here.
    fn poll(&mut self) -> bool;
    /// Sleeps until a message has arrived or [`Board::cycles`] reaches `deadline`.
    fn wait(&mut self, deadline: Option<u64>);

    /// Starts copying remote bytes here, first waiting for room in the engine's queue.
    fn get(&mut self, transfer: Transfer);
    /// Starts copying local bytes there. They may be read at any time until it completes.
    fn put(&mut self, transfer: Transfer);
    /// Sleeps until every get has completed. Free when none is outstanding.
    fn await_gets(&mut self);
    /// Sleeps until every put has completed. Free when none is outstanding.
    fn await_puts(&mut self);

    fn cycles(&mut self) -> u64;
    /// Tells a board that cannot count instructions roughly how many just ran. Others ignore it.
    fn estimate(&mut self, _instructions: u32) {}

    /// Returns `is_wanted`, and so begins an aside: work that only observes. A board may undo all of it at
    /// [`Hint::End`], and then return false from this same call.
    fn begin_aside(&mut self, is_wanted: bool) -> bool {
        is_wanted
    }
    /// What the aside has made of `notes` by its end is not undone.
    fn keep<T>(&mut self, _notes: *mut T) {}
    /// Gives any hint but [`Hint::Begin`].
    fn hint(&mut self, _hint: Hint) {}
    /// Ends an aside that has changed `notes`.
    #[inline(always)]
    fn end_aside<T>(&mut self, notes: &mut T) {
        self.keep(notes);
        self.hint(Hint::End);
    }

    /// Writes to the console. Whatever any core writes afterwards comes later.
    fn write(&mut self, stream: Stream, bytes: &[u8]);
    fn read(&mut self, bytes: &mut [u8]) -> Input;
    /// Zeroed bytes in which to put a request for the host, at most `MAX_MESSAGE_BYTES`. One is in use at a time.
    fn letter<'a>(&mut self, paper: &'a mut Paper, bytes: usize) -> Letter<'a>;
    /// Waits for the host to answer the request at the start of `letter` with at most `room` bytes.
    fn ask_host<'a>(&mut self, letter: Letter<'a>, request_bytes: usize, room: usize) -> &'a [u8];
    /// Whether the run asked for messages of this level. For [`crate::log!`].
    fn logs(&self, _level: Level) -> bool {
        false
    }
    /// Logs where defmt cannot. For [`crate::log!`].
    fn log_text(&mut self, _level: Level, _text: fmt::Arguments) {}
    /// Stops the whole machine.
    fn exit(&mut self, status: u8) -> !;

    /// Writes an event that has no payload.
    fn report(&mut self, event: Event) {
        self.write(Stream::Records, bytemuck::cast_slice(event.encode().as_slice()));
    }

    /// Stops this core alone. It goes on emptying its mailbox, so that no sender is held up.
    fn retire(&mut self) -> ! {
        loop {
            self.wait(None);
            self.receive(&mut [0; MESSAGE_WORDS]);
        }
    }
}

/// Hands the core to the firmware for its role.
#[inline(always)]
pub fn by_role<B: Board>(board: B, worker: fn(B) -> !, manager: fn(B) -> !) -> ! {
    if board.core() < board.config().workers() { worker(board) } else { manager(board) }
}
