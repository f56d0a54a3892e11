//! Requests to a board's interconnect. Each can be repeated without harm, so a lost or damaged
//! request or reply is simply asked again.

use crate::frame::{self, Decoder};
use crate::protocol::{FRAME_WORDS, Operation};
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

/// The words that one request can write, beside its heading, address and checksum.
pub const MAX_WRITE_WORDS: usize = FRAME_WORDS - 3;
const SHORTEST_WAIT: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_secs(4);
/// A board that has never answered is probably not there.
const FIRST_ATTEMPTS: u32 = 4;
const ATTEMPTS: u32 = 8;

pub trait Line: Read + Write {}

impl<T: Read + Write> Line for T {}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the board does not answer")]
    Silent,
    #[error("the line to the board is broken ({0})")]
    Broken(io::Error),
}

pub struct Link {
    line: Box<dyn Line>,
    decoder: Decoder,
    sequence_number: u8,
    /// How long to wait before asking again. It adapts to the line.
    wait: Duration,
    attempts: u32,
}

impl Link {
    /// Reads from `line` must time out well within [`SHORTEST_WAIT`].
    pub fn new(line: impl Line + 'static) -> Link {
        let (line, decoder) = (Box::new(line), Decoder::default());
        Link { line, decoder, sequence_number: 0, wait: SHORTEST_WAIT, attempts: FIRST_ATTEMPTS }
    }

    /// Never asks twice, so that real time has no effect on a simulation.
    pub fn lossless(line: impl Line + 'static) -> Link {
        Link { wait: Duration::MAX, ..Link::new(line) }
    }

    pub fn clear(&mut self) -> Result<(), Failure> {
        self.request(Operation::Clear, 0, 0, &[]).map(drop)
    }

    pub fn read(&mut self, address: u32, words: usize) -> Result<Vec<u32>, Failure> {
        self.request(Operation::Read, address, words, &[])
    }

    pub fn digest(&mut self, address: u32, words: usize) -> Result<u32, Failure> {
        Ok(self.request(Operation::Digest, address, words, &[])?[0])
    }

    /// Returns 0, or the answer with which a mailbox refused.
    pub fn write(&mut self, address: u32, words: &[u32]) -> Result<u32, Failure> {
        Ok(self.request(Operation::Write, address, words.len(), words)?[0])
    }

    fn request(
        &mut self,
        operation: Operation,
        address: u32,
        count: usize,
        data: &[u32],
    ) -> Result<Vec<u32>, Failure> {
        assert!(count <= u16::MAX.into() && data.len() <= MAX_WRITE_WORDS);
        self.sequence_number = self.sequence_number.wrapping_add(1);
        let heading = (count as u32) << 16 | (operation as u32) << 8 | u32::from(self.sequence_number);
        let request = frame::encode(&[&[heading, address], data].concat());
        let reply_words = if operation == Operation::Read { count } else { 1 };
        for _ in 0..self.attempts {
            if let Some(reply) = self.attempt(&request, heading, reply_words).map_err(Failure::Broken)? {
                if self.wait <= LONGEST_WAIT {
                    self.wait = SHORTEST_WAIT.max(self.wait * 7 / 8);
                }
                self.attempts = ATTEMPTS;
                return Ok(reply);
            }
            self.wait = LONGEST_WAIT.min(self.wait * 2);
        }
        Err(Failure::Silent)
    }

    fn attempt(&mut self, request: &[u8], heading: u32, words: usize) -> io::Result<Option<Vec<u32>>> {
        let is_late =
            |error: &io::Error| matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted);
        self.line.write_all(request).or_else(|error| if is_late(&error) { Ok(()) } else { Err(error) })?;
        let (sent, mut bytes) = (Instant::now(), [0; 4096]);
        while sent.elapsed() < self.wait {
            let count = match self.line.read(&mut bytes) {
                Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
                Err(error) if is_late(&error) => 0,
                count => count?,
            };
            // Other frames are late replies to requests that were repeated.
            let frames: Vec<_> = bytes[..count].iter().filter_map(|&byte| self.decoder.push(byte)).collect();
            if let Some(reply) = frames.iter().find(|frame| frame.len() == 1 + words && frame[0] == heading) {
                return Ok(Some(reply[1..].to_vec()));
            }
        }
        Ok(None)
    }
}
