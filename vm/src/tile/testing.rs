//! A tile for unit tests: core 0 of two workers and a manager, with a program of two classes.

use super::Tile;
use crate::base::Memory;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::Range;
use rookery_abi::config::Config;
use rookery_abi::message::ToWorker;
use rookery_abi::program::{Class, ClassFlags, Method, Table};
use rookery_kernel::{Board, Input, Letter, MESSAGE_WORDS, Paper, Stream, Transfer};

const SCRATCHPAD_BYTES: u32 = 1 << 20;
/// A class of 24 bytes, with references at these offsets and a long after them.
pub const NODE: u32 = 512;
pub const LINKS: [u32; 2] = [8, 12];
pub const INTS: u32 = 1280;
pub const UNMANAGED: u32 = 1536;
/// The code of every hook.
const CODE: u32 = 1028;

/// Gets land at once, and puts when they are awaited.
pub struct TestBoard {
    pub memories: [Memory; 2],
    pub gets: u32,
    pub puts: Vec<Transfer>,
    pub sent: Vec<(u32, Vec<u32>)>,
    landed: usize,
    mailbox: VecDeque<Vec<u32>>,
}

impl TestBoard {
    pub fn deliver(&mut self, message: ToWorker) {
        self.mailbox.push_back(message.encode().as_slice().into());
    }
}

pub fn program() -> &'static [u8] {
    static PROGRAM: std::sync::LazyLock<&[u8]> = std::sync::LazyLock::new(|| {
        let program = Memory::for_test(2048);
        program.clear(0, 2048);
        program.set(NODE, Class { size: 24, references: Table { start: 768, count: 2 }, ..Class::default() });
        program.set(768, LINKS);
        program.set(800, Method { code: CODE, frame_bytes: 24, handlers: Table::default() });
        program.set(CODE - 4, 24u32);
        program.update(0, |header: rookery_abi::program::Header| rookery_abi::program::Header {
            methods: Table { start: 800, count: 1 },
            hooks: header.hooks.map(|_| CODE),
            ..header
        });
        program.set(INTS, Class { flags: ClassFlags::ARRAY, size: 2, ..Class::default() });
        program.set(UNMANAGED, Class { flags: ClassFlags::UNMANAGED, size: 24, ..Class::default() });
        program.bytes(0, 2048)
    });
    &PROGRAM
}

impl Tile<TestBoard> {
    pub fn for_test() -> Self {
        let memories = [(); 2].map(|()| Memory::for_test(SCRATCHPAD_BYTES as usize));
        memories[0].clear(0, 256);
        let (puts, sent, mailbox) = Default::default();
        Tile::new(TestBoard { memories, gets: 0, puts, sent, landed: 0, mailbox })
    }
}

// SAFETY: the scratchpad is leaked, aligned and of the configured size.
unsafe impl Board for TestBoard {
    fn core(&self) -> u32 {
        0
    }
    fn config(&self) -> Config {
        Config { cores: 3, managers: 1, scratchpad_bytes: SCRATCHPAD_BYTES, ..Config::default() }
    }
    fn program(&self) -> &'static [u8] {
        program()
    }
    fn arguments(&self) -> &'static [u8] {
        &[]
    }
    fn scratchpad(&self) -> *mut u8 {
        self.memories[0].pointer(0)
    }
    fn free_memory(&self) -> Range<u32> {
        256..SCRATCHPAD_BYTES
    }
    fn give_to_allocator(&mut self, _: Range<u32>) {}
    fn try_send(&mut self, to: u32, words: &[u32]) -> bool {
        self.sent.push((to, words.into()));
        true
    }
    fn try_again(&mut self) -> bool {
        unreachable!("no send is refused")
    }
    fn receive(&mut self, words: &mut [u32; MESSAGE_WORDS]) -> Option<usize> {
        let message = self.mailbox.pop_front()?;
        words[..message.len()].copy_from_slice(&message);
        Some(message.len())
    }
    fn poll(&mut self) -> bool {
        !self.mailbox.is_empty()
    }
    fn wait(&mut self, _: Option<u64>) {
        assert!(self.poll(), "the core would wait for ever");
    }
    fn get(&mut self, Transfer { core, remote, local, bytes }: Transfer) {
        self.gets += 1;
        self.memories[0].copy_in(local, self.memories[core as usize].bytes(remote, bytes));
    }
    fn put(&mut self, transfer: Transfer) {
        self.puts.push(transfer);
    }
    fn await_gets(&mut self) {}
    fn await_puts(&mut self) {
        for &Transfer { core, remote, local, bytes } in &self.puts[self.landed..] {
            self.memories[core as usize].copy_in(remote, self.memories[0].bytes(local, bytes));
        }
        self.landed = self.puts.len();
    }
    fn cycles(&mut self) -> u64 {
        0
    }
    fn write(&mut self, _: Stream, _: &[u8]) {}
    fn read(&mut self, _: &mut [u8]) -> Input {
        Input::End
    }
    fn letter<'a>(&mut self, _paper: &'a mut Paper, _bytes: usize) -> Letter<'a> {
        unreachable!("no part asks the host for anything")
    }

    fn ask_host<'a>(&mut self, _letter: Letter<'a>, _request_bytes: usize, _room: usize) -> &'a [u8] {
        unreachable!("no part asks the host for anything")
    }

    fn exit(&mut self, status: u8) -> ! {
        panic!("exit with {status}")
    }
}
