//! The monitor's end of the protocol, on QEMU's own standard streams.

use core::slice;
use rookery_abi::board::Notice;
use rookery_abi::board::console::{Channel, MORE};
use rookery_abi::board::registers::END_OF_INPUT;
use rookery_fabric::Host;
use rookery_monitor::layout;
use rookery_monitor::protocol::{MAX_REQUEST_BYTES, PIECE_BYTES, Request, SETUP_BYTES, Setup};
use semihosting::io::{self, Read, Stdin, Stdout, Write};

const BUFFER_BYTES: usize = 8 << 10;

pub struct Link {
    input: Stdin,
    output: Stdout,
    unsent: [u8; BUFFER_BYTES],
    unsent_bytes: usize,
}

impl Link {
    pub fn open() -> Self {
        let (input, output) = (or_exit(io::stdin()), or_exit(io::stdout()));
        Self { input, output, unsent: [0; BUFFER_BYTES], unsent_bytes: 0 }
    }

    /// Asks for the run's settings, and loads its image.
    pub fn boot(&mut self) -> Setup {
        let reply: [u8; SETUP_BYTES] = self.ask(&Request::Boot);
        let setup: Setup = postcard::from_bytes(&reply).expect("the host sends a setup");
        // SAFETY: the layout keeps this memory for the image, and nothing uses it yet.
        self.receive(unsafe {
            slice::from_raw_parts_mut(layout::IMAGE as *mut u8, setup.image_bytes as usize)
        });
        setup
    }

    pub fn send(&mut self, request: &Request) {
        if BUFFER_BYTES - self.unsent_bytes < MAX_REQUEST_BYTES {
            self.flush();
        }
        let (header, body) = self.unsent[self.unsent_bytes..].split_at_mut(2);
        let length = postcard::to_slice(request, body).expect("requests are short").len();
        header.copy_from_slice(&(length as u16).to_le_bytes());
        self.unsent_bytes += header.len() + length;
    }

    pub fn flush(&mut self) {
        or_exit(self.output.write_all(&self.unsent[..self.unsent_bytes]));
        self.unsent_bytes = 0;
    }

    fn receive(&mut self, bytes: &mut [u8]) {
        bytes.chunks_mut(PIECE_BYTES).for_each(|piece| or_exit(self.input.read_exact(piece)));
    }

    fn ask<const BYTES: usize>(&mut self, request: &Request) -> [u8; BYTES] {
        self.send(request);
        self.flush();
        let mut reply = [0; BYTES];
        self.receive(&mut reply);
        reply
    }
}

/// A stream fails only when the host has gone, and then QEMU ends too.
fn or_exit<T>(result: io::Result<T>) -> T {
    result.unwrap_or_else(|_| semihosting::process::exit(0))
}

impl Host for Link {
    fn write(&mut self, core: u32, channel: u32, bytes: &[u8]) {
        self.send(&Request::Write { core, channel, bytes });
        // Someone may be watching for anything but records, which can wait for the next heartbeat.
        if channel & MORE == 0 && channel != Channel::Records as u32 {
            self.flush();
        }
    }

    fn read(&mut self, bytes: &mut [u8], idle_cycles: u64) -> u32 {
        let result = u32::from_le_bytes(self.ask(&Request::Read { length: bytes.len() as u32, idle_cycles }));
        if result != END_OF_INPUT {
            self.receive(&mut bytes[..result as usize]);
        }
        result
    }

    fn answer(&mut self, window: &mut [u8], request_bytes: usize, room: usize) -> usize {
        self.send(&Request::Answer { request_bytes: request_bytes as u32, room: room as u32 });
        self.flush();
        or_exit(self.output.write_all(&window[..request_bytes]));
        let mut length = [0; 4];
        self.receive(&mut length);
        let length = u32::from_le_bytes(length) as usize;
        self.receive(&mut window[..length]);
        length
    }

    fn next_notice(&mut self, cycles: u64) -> Option<Notice> {
        Notice::from_repr(u32::from_le_bytes(self.ask(&Request::Heartbeat { cycles })))
    }
}
