//! The mailbox, DMA, clock and console drivers, which every board shares.

use crate::crash::Clipped;
use crate::{Board, Bus, Hint, Input, Letter, Level, MESSAGE_WORDS, Paper, Stream, Transfer};
use core::ops::Range;
use core::{fmt, slice};
use rookery_abi::board::boot::{BOOT_BLOCK_BYTES, BootBlock};
use rookery_abi::board::console::Channel;
use rookery_abi::board::map;
use rookery_abi::board::registers::{BUFFER_BYTES, Command, END_OF_INPUT, NO_DEADLINE};
use rookery_abi::board::window::{ANSWERED, Window};
use rookery_abi::config::Config;
use rookery_abi::counters::COUNTER_BYTES;

/// A [`Board`] made from a core's registers.
pub struct Driver<B> {
    bus: B,
    boot: BootBlock,
    core: u32,
    /// The length of a message that `poll` or `wait` left in the inbox, or 0.
    held_words: u32,
    gets_outstanding: bool,
    puts_outstanding: bool,
}

impl<B: Bus> Driver<B> {
    /// Reads the boot block and clears the counters.
    pub fn boot(bus: B) -> Self {
        // SAFETY: `Bus` promises an image with a boot block, and a scratchpad that starts with counters.
        let block = unsafe {
            bus.scratchpad().write_bytes(0, COUNTER_BYTES as usize);
            &*bus.image().add((map::BOOT_BLOCK - map::IMAGE) as usize).cast::<[u8; BOOT_BLOCK_BYTES]>()
        };
        let boot = BootBlock::decode(block).expect("the boot block is for other firmware");
        let core = bus.parameters().core.get();
        Self { bus, boot, core, held_words: 0, gets_outstanding: false, puts_outstanding: false }
    }

    #[inline(always)]
    fn image_bytes(&self, address: u32, length: u32) -> &'static [u8] {
        // SAFETY: the boot block gives these lengths, and the image outlives the firmware unchanged.
        unsafe {
            slice::from_raw_parts(self.bus.image().add((address - map::IMAGE) as usize), length as usize)
        }
    }

    #[inline(always)]
    fn start(&mut self, command: Command, transfer: Transfer) {
        let parameters = self.bus.parameters();
        parameters.peer.set(transfer.core);
        parameters.remote.set(transfer.remote);
        parameters.local.set(transfer.local);
        parameters.length.set(transfer.bytes);
        self.bus.command(command);
    }
}

// SAFETY: `Bus` makes the same promises about the scratchpad.
unsafe impl<B: Bus> Board for Driver<B> {
    #[inline(always)]
    fn core(&self) -> u32 {
        self.core
    }

    #[inline(always)]
    fn config(&self) -> Config {
        self.boot.config
    }

    #[inline(always)]
    fn program(&self) -> &'static [u8] {
        self.image_bytes(map::PROGRAM, self.boot.program_bytes)
    }

    fn arguments(&self) -> &'static [u8] {
        self.image_bytes(map::ARGUMENTS, self.boot.argument_bytes)
    }

    #[inline(always)]
    fn scratchpad(&self) -> *mut u8 {
        self.bus.scratchpad()
    }

    fn free_memory(&self) -> Range<u32> {
        self.bus.kernel_bytes()..self.boot.config.scratchpad_bytes
    }

    fn give_to_allocator(&mut self, offsets: Range<u32>) {
        let free = self.free_memory();
        assert!(free.start <= offsets.start && offsets.end <= free.end, "{offsets:?} is not free memory");
        self.bus.give_to_allocator(offsets);
    }

    #[inline(always)]
    fn try_send(&mut self, to: u32, words: &[u32]) -> bool {
        let parameters = self.bus.parameters();
        for (register, &word) in parameters.buffer.iter().zip(words) {
            register.set(word);
        }
        parameters.peer.set(to);
        parameters.length.set(words.len() as u32);
        self.try_again()
    }

    #[inline(always)]
    fn try_again(&mut self) -> bool {
        self.bus.command(Command::Send) != 0
    }

    #[inline(always)]
    fn receive(&mut self, words: &mut [u32; MESSAGE_WORDS]) -> Option<usize> {
        let length = match core::mem::take(&mut self.held_words) {
            0 => self.bus.command(Command::Receive),
            held => held,
        } as usize;
        // Copying a few words too many is cheaper than testing after each. Most messages end with a group.
        let inbox = &self.bus.parameters().inbox;
        if length > 0 {
            (0..5).for_each(|at| words[at] = inbox[at].get());
            if length > 5 {
                (5..10).for_each(|at| words[at] = inbox[at].get());
                if length > 10 {
                    (10..MESSAGE_WORDS).for_each(|at| words[at] = inbox[at].get());
                }
            }
        }
        (length != 0).then_some(length)
    }

    #[inline]
    fn poll(&mut self) -> bool {
        if self.held_words == 0 {
            self.held_words = self.bus.command(Command::Receive);
        } else {
            // A model can switch cores only at a command.
            self.bus.command(Command::Cycles);
        }
        self.held_words != 0
    }

    #[inline]
    fn wait(&mut self, deadline: Option<u64>) {
        if self.held_words == 0 {
            let deadline = deadline.unwrap_or(NO_DEADLINE);
            let [low, high] = &self.bus.parameters().deadline;
            low.set(deadline as u32);
            high.set((deadline >> 32) as u32);
            self.held_words = self.bus.command(Command::Wait);
        }
    }

    #[inline]
    fn get(&mut self, transfer: Transfer) {
        self.gets_outstanding = true;
        self.start(Command::Get, transfer);
    }

    #[inline(always)]
    fn put(&mut self, transfer: Transfer) {
        self.puts_outstanding = true;
        self.start(Command::Put, transfer);
    }

    #[inline]
    fn await_gets(&mut self) {
        if self.gets_outstanding {
            self.gets_outstanding = false;
            self.bus.command(Command::AwaitGets);
        }
    }

    #[inline(always)]
    fn await_puts(&mut self) {
        if self.puts_outstanding {
            self.puts_outstanding = false;
            self.bus.command(Command::AwaitPuts);
        }
    }

    #[inline]
    fn cycles(&mut self) -> u64 {
        let low = self.bus.command(Command::Cycles);
        u64::from(self.bus.parameters().cycles_high.get()) << 32 | u64::from(low)
    }

    #[inline(always)]
    fn estimate(&mut self, instructions: u32) {
        self.bus.estimate(instructions);
    }

    #[inline(always)]
    fn begin_aside(&mut self, is_wanted: bool) -> bool {
        self.bus.begin_aside(is_wanted)
    }

    #[inline(always)]
    fn keep<T>(&mut self, notes: *mut T) {
        self.bus.keep(notes.cast(), size_of::<T>());
    }

    #[inline(always)]
    fn hint(&mut self, hint: Hint) {
        self.bus.hint(hint);
    }

    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        let channel = match stream {
            Stream::Output => Channel::Output,
            Stream::Error => Channel::Error,
            Stream::Records => Channel::Records,
        };
        self.bus.write(channel, bytes, true);
    }

    fn read(&mut self, bytes: &mut [u8]) -> Input {
        let mut total = 0;
        for piece in bytes.chunks_mut(BUFFER_BYTES) {
            self.bus.parameters().length.set(piece.len() as u32);
            let count = match self.bus.command(Command::Read) {
                END_OF_INPUT if total == 0 => return Input::End,
                0 if total == 0 => return Input::NotYet,
                END_OF_INPUT => 0,
                count => count as usize,
            };
            piece[..count].copy_from_slice(&self.bus.parameters().buffer_bytes()[..count]);
            total += count;
            if count < piece.len() {
                break;
            }
        }
        Input::Bytes(total)
    }

    fn letter<'a>(&mut self, paper: &'a mut Paper, bytes: usize) -> Letter<'a> {
        // SAFETY: `Bus` gives the paper itself, or as much of the scratchpad that nothing else uses.
        unsafe { Letter::new(self.bus.window(paper.start()), bytes) }
    }

    fn ask_host<'a>(&mut self, letter: Letter<'a>, request_bytes: usize, room: usize) -> &'a [u8] {
        assert!(request_bytes.max(room) <= letter.len());
        let scratchpad = self.bus.scratchpad();
        // SAFETY: the word is one of the counters, and aligned.
        let answered = || unsafe { scratchpad.add(ANSWERED as usize).cast::<u32>().read_volatile() };
        let window = Window {
            offset: (letter.address() - scratchpad.addr()) as u32,
            request_bytes: request_bytes as u32,
            room: room as u32,
            ticket: answered().wrapping_add(1),
        };
        self.bus.write(Channel::Requests, bytemuck::bytes_of(&window), true);
        while answered() != window.ticket {}
        // No read of the reply is moved before a command.
        self.bus.command(Command::Cycles);
        letter.into_reply()
    }

    #[inline(always)]
    fn logs(&self, level: Level) -> bool {
        Some(level) <= self.boot.log_level
    }

    fn log_text(&mut self, level: Level, text: fmt::Arguments) {
        self.bus.write(Channel::TextLog, &[level as u8], false);
        self.bus.write(Channel::TextLog, Clipped::of(text).0.as_bytes(), true);
    }

    fn exit(&mut self, status: u8) -> ! {
        self.bus.exit(status)
    }
}
