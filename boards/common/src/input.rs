//! Standard input for a machine. A model's time stands still while the host waits for it.

use rookery_abi::board::registers::END_OF_INPUT;
use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// A file or a busy pipe fills a read within this time, so firmware cannot tell how its bytes were
/// timed, and runs repeat. A source that once takes longer is interactive, and is not waited for again.
const PATIENCE: Duration = Duration::from_secs(1);
/// The same where the wait holds a core up in real time.
const SHORT_PATIENCE: Duration = Duration::from_millis(100);
const LONGEST_NAP: Duration = Duration::from_millis(50);

pub struct Input {
    /// Left alone until firmware first reads, so that a program that never does consumes nothing.
    source: Option<Box<dyn Read + Send>>,
    chunks: Option<Receiver<Vec<u8>>>,
    buffered: VecDeque<u8>,
    /// Once the source has proved interactive: the real time that the machine's sleep has caught up with.
    idle_until: Option<Instant>,
    patience: Duration,
}

impl Input {
    pub fn new(source: Box<dyn Read + Send>) -> Self {
        Self {
            source: Some(source),
            chunks: None,
            buffered: VecDeque::new(),
            idle_until: None,
            patience: PATIENCE,
        }
    }

    pub fn hurry(&mut self) {
        self.patience = SHORT_PATIENCE;
    }

    /// Answers a `Read` command. `slept` is the model time for which the whole machine has been idle
    /// since the last one. While there is no input, that passes no faster than real time.
    pub fn read(&mut self, bytes: &mut [u8], slept: Duration) -> u32 {
        if let Some(source) = self.source.take() {
            self.chunks = Some(read_in_background(source));
        }
        let now = Instant::now();
        let deadline = match &mut self.idle_until {
            Some(_) if !self.buffered.is_empty() => now,
            Some(time) => {
                *time = (*time + slept.min(LONGEST_NAP)).max(now);
                *time
            }
            None => now + self.patience,
        };
        while let Some(chunks) = self.chunks.as_ref().filter(|_| self.buffered.len() < bytes.len()) {
            match chunks.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(chunk) => self.buffered.extend(chunk),
                Err(RecvTimeoutError::Disconnected) => self.chunks = None,
                Err(RecvTimeoutError::Timeout) => {
                    self.idle_until.get_or_insert(deadline);
                    break;
                }
            }
        }

        let count = bytes.len().min(self.buffered.len());
        bytes.iter_mut().zip(self.buffered.drain(..count)).for_each(|(place, byte)| *place = byte);
        if count == 0 && self.chunks.is_none() { END_OF_INPUT } else { count as u32 }
    }
}

/// An error ends the input, as its end does.
fn read_in_background(mut source: Box<dyn Read + Send>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel(2);
    std::thread::spawn(move || {
        let mut buffer = vec![0; 64 << 10];
        loop {
            match source.read(&mut buffer) {
                Ok(count) if count > 0 && sender.send(buffer[..count].to_vec()).is_ok() => {}
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    });
    receiver
}
