//! Sending that cannot deadlock.

use crate::{Board, MESSAGE_WORDS};
use alloc::collections::VecDeque;

/// A core's mailbox, behind the messages that it took out early.
///
/// Two cores with full mailboxes would each retry a send to the other for ever, so a refused sender empties
/// its own. The protocols bound the backlog: every core waits for answers before it asks much more.
#[derive(Default)]
pub struct Post {
    /// Each message's length, then its words.
    backlog: VecDeque<u32>,
}

impl Post {
    /// Sends `words`, setting aside whatever arrives while the receiver is full.
    #[inline]
    pub fn send(&mut self, board: &mut impl Board, to: u32, words: &[u32]) {
        let mut arrived = [0; MESSAGE_WORDS];
        while !board.try_send(to, words) {
            while let Some(length) = board.receive(&mut arrived) {
                self.set_aside(&arrived[..length]);
            }
        }
    }

    /// Keeps a message that was taken from the mailbox for a later [`Post::receive`].
    pub fn set_aside(&mut self, words: &[u32]) {
        self.backlog.push_back(words.len() as u32);
        self.backlog.extend(words);
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// The oldest message, if there is one.
    #[inline]
    pub fn receive<'a>(
        &mut self,
        board: &mut impl Board,
        buffer: &'a mut [u32; MESSAGE_WORDS],
    ) -> Option<&'a [u32]> {
        let length = if self.backlog.is_empty() { board.receive(buffer)? } else { self.take_oldest(buffer) };
        Some(&buffer[..length])
    }

    #[cold]
    fn take_oldest(&mut self, buffer: &mut [u32; MESSAGE_WORDS]) -> usize {
        let length = self.backlog.pop_front().unwrap_or(0) as usize;
        buffer.iter_mut().zip(self.backlog.drain(..length)).for_each(|(slot, word)| *slot = word);
        length
    }
}
