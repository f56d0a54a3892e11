//! Taking messages out of turn, so that sending cannot deadlock.

use crate::{Board, MESSAGE_WORDS};
use alloc::collections::VecDeque;

/// A core's mailbox, behind the messages that it took out early.
///
/// Two cores with full mailboxes would each retry a send to the other for ever, so a refused sender empties
/// its own. The protocols bound the backlog: every core waits for answers before it asks much more.
#[derive(Default)]
pub struct Mailbox {
    /// Each message's length, then its words.
    backlog: VecDeque<u32>,
    /// The message last taken. It is kept here because clearing a fresh buffer costs more than a short message.
    words: [u32; MESSAGE_WORDS],
    length: usize,
}

impl Mailbox {
    /// Takes the oldest message, if there is one.
    #[inline(always)]
    pub fn take(&mut self, board: &mut impl Board) -> bool {
        if self.backlog.is_empty() {
            return self.take_past_backlog(board);
        }
        self.take_from_backlog();
        true
    }

    /// Takes a message that may be newer than those set aside.
    #[inline(always)]
    pub fn take_past_backlog(&mut self, board: &mut impl Board) -> bool {
        board.receive(&mut self.words).map(|length| self.length = length).is_some()
    }

    /// The message last taken, until the next take or send.
    #[inline(always)]
    pub fn message(&self) -> &[u32] {
        &self.words[..self.length]
    }

    /// The same with meaningless words after it, which spares a decoder its tests for the end.
    #[inline(always)]
    pub fn padded_message(&self) -> &[u32; MESSAGE_WORDS] {
        &self.words
    }

    /// Keeps the message last taken for a later [`Mailbox::take`].
    #[cold]
    pub fn set_aside(&mut self) {
        self.backlog.push_back(self.length as u32);
        self.backlog.extend(&self.words[..self.length]);
    }

    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    #[cold]
    fn take_from_backlog(&mut self) {
        self.length = self.backlog.pop_front().unwrap_or(0) as usize;
        self.words.iter_mut().zip(self.backlog.drain(..self.length)).for_each(|(slot, word)| *slot = word);
    }
}
