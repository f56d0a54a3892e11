//! Requests to a board's interconnect. Each can be repeated without harm, so a lost or damaged
//! request or reply is simply asked again.

use crate::frame::{self, Decoder};
use crate::ft231x::FIFO_BYTES;
use crate::protocol::{FRAME_WORDS, Operation};
use rookery_abi::board::MESSAGE_WORDS;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

/// The words that one request can write, beside its heading, address and checksum.
pub const MAX_WRITE_WORDS: usize = FRAME_WORDS - 3;
/// The line has no flow control, so a reply must fit the USB chip's FIFO while the host looks away: with its
/// heading, checksum and delimiter, and even if every byte is escaped. No repeated request is longer either.
const SHORT_WORDS: usize = (FIFO_BYTES - 2) / 8 - 3;
const _: () = assert!(MESSAGE_WORDS < SHORT_WORDS, "a message and its header must not be split");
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
    /// How many words to write at once. It drops at a loss, and doubles while there is none.
    write_words: usize,
}

impl Link {
    /// Reads from `line` must time out well within [`SHORTEST_WAIT`].
    pub fn new(line: impl Line + 'static) -> Link {
        Link {
            line: Box::new(line),
            decoder: Decoder::default(),
            sequence_number: 0,
            wait: SHORTEST_WAIT,
            attempts: FIRST_ATTEMPTS,
            write_words: MAX_WRITE_WORDS,
        }
    }

    /// Never asks twice, so that real time has no effect on a simulation.
    pub fn lossless(line: impl Line + 'static) -> Link {
        Link { wait: Duration::MAX, ..Link::new(line) }
    }

    pub fn clear(&mut self) -> Result<(), Failure> {
        self.request(Operation::Clear, 0, 0, &[]).map(drop)
    }

    pub fn read(&mut self, address: u32, words: usize) -> Result<Vec<u32>, Failure> {
        let mut read = Vec::with_capacity(words);
        while read.len() < words {
            let count = SHORT_WORDS.min(words - read.len());
            read.extend(self.request(Operation::Read, address + 4 * read.len() as u32, count, &[])?);
        }
        Ok(read)
    }

    pub fn digest(&mut self, address: u32, words: usize) -> Result<u32, Failure> {
        Ok(self.request(Operation::Digest, address, words, &[])?[0])
    }

    /// Returns 0, or the answer with which a mailbox refused.
    pub fn write(&mut self, mut address: u32, mut words: &[u32]) -> Result<u32, Failure> {
        while !words.is_empty() {
            let (piece, rest) = words.split_at(self.write_words.min(words.len()));
            match self.request(Operation::Write, address, piece.len(), piece) {
                Ok(answer) if answer[0] != 0 => return Ok(answer[0]),
                Ok(_) => {
                    (address, words) = (address + 4 * piece.len() as u32, rest);
                    self.write_words = MAX_WRITE_WORDS.min(2 * self.write_words);
                }
                Err(Failure::Silent) if piece.len() > SHORT_WORDS => self.write_words = SHORT_WORDS,
                Err(failure) => return Err(failure),
            }
        }
        Ok(0)
    }

    /// A long request is sent only once.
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
        let attempts = if data.len() > SHORT_WORDS { 1 } else { self.attempts };
        for _ in 0..attempts {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::SLIP_END;
    use std::cell::RefCell;
    use std::collections::VecDeque;
    use std::rc::Rc;

    /// Every byte of it is escaped.
    const AWKWARD: u32 = u32::from_le_bytes([SLIP_END; 4]);

    #[derive(Default)]
    struct Board {
        memory: Vec<u32>,
        /// The requests to lose, counted from 0.
        lost: Vec<usize>,
        request_bytes: Vec<usize>,
        reply_bytes: Vec<usize>,
        reply: VecDeque<u8>,
    }

    struct Wire(Rc<RefCell<Board>>);

    impl Write for Wire {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let (board, mut decoder) = (&mut *self.0.borrow_mut(), Decoder::default());
            let request = bytes.iter().find_map(|&byte| decoder.push(byte)).unwrap();
            if !board.lost.contains(&board.request_bytes.len()) {
                let words = &mut board.memory[request[1] as usize / 4..][..request[0] as usize >> 16];
                let mut reply = vec![request[0]];
                match &request[2..] {
                    [] => reply.extend(&*words),
                    data => {
                        words.copy_from_slice(data);
                        reply.push(0);
                    }
                }
                board.reply = frame::encode(&reply).into();
                board.reply_bytes.push(board.reply.len());
            }
            board.request_bytes.push(bytes.len());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    impl Read for Wire {
        fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
            match self.0.borrow_mut().reply.read(bytes)? {
                0 => {
                    std::thread::sleep(SHORTEST_WAIT / 5);
                    Err(ErrorKind::TimedOut.into())
                }
                count => Ok(count),
            }
        }
    }

    fn link_to(board: Board) -> (Link, Rc<RefCell<Board>>) {
        let board = Rc::new(RefCell::new(board));
        (Link::new(Wire(board.clone())), board)
    }

    #[test]
    fn every_reply_fits_the_fifo_and_only_a_lost_one_is_asked_for_again() {
        let memory: Vec<u32> = (0..1024).map(|word| if word % 200 == 0 { word } else { AWKWARD }).collect();
        let (mut link, board) = link_to(Board { memory: memory.clone(), lost: vec![3], ..Board::default() });
        assert_eq!(link.read(4, 1023).unwrap(), memory[1..]);
        let replies = &board.borrow().reply_bytes;
        assert!(replies.iter().all(|&bytes| bytes <= 512) && replies.len() == 18, "{replies:?}");
    }

    #[test]
    fn a_lost_write_is_repeated_in_short_pieces_which_then_grow() {
        let words: Vec<u32> = (0..5000).map(|word| word | AWKWARD & !0xFFFF).collect();
        let (mut link, board) =
            link_to(Board { memory: vec![0; 5000], lost: vec![1, 2], ..Board::default() });
        assert_eq!(link.write(0, &words).unwrap(), 0);
        let Board { memory, request_bytes: sent, .. } = &*board.borrow();
        assert_eq!(*memory, words);
        assert!(sent[1] > 4096 && sent[2] <= 512 && sent[3] <= 512 && sent[8] > 4096, "{sent:?}");
    }
}
