//! The cores' questions for the host, passed on in the order in which they reach rank 0.
//!
//! A core waits for the answer to a write, so whatever it causes afterwards is printed afterwards.

use super::post::{Packet, Post};
use super::uplink::Uplink;
use crate::link::{Answer, MOST_DOWN_BYTES, Question, Up};
use anyhow::{Context, Result};
use std::collections::VecDeque;

/// How much may be written before the front has to catch up. A launcher would hold any amount.
const MOST_UNCONFIRMED_BYTES: usize = 256 << 10;
/// What a write takes beside its bytes.
const WRITE_BYTES: usize = 32;

#[derive(Default)]
pub struct Switchboard {
    waiting: VecDeque<(u32, Question)>,
    /// The core whose question is with the front, and how much it wants if it reads.
    asker: Option<(u32, Option<usize>)>,
    unconfirmed_bytes: usize,
    /// Standard input, which is fetched in larger pieces than a core reads.
    input: VecDeque<u8>,
}

impl Switchboard {
    pub fn ask(&mut self, core: u32, question: Question, uplink: &mut Uplink, post: &mut Post) -> Result<()> {
        self.waiting.push_back((core, question));
        self.advance(uplink, post)
    }

    pub fn answer(&mut self, mut answer: Answer, uplink: &mut Uplink, post: &mut Post) -> Result<()> {
        let (core, wanted) = self.asker.take().context("the front has answered no question")?;
        self.unconfirmed_bytes = 0;
        if let (Some(wanted), Some(bytes)) = (wanted, &answer) {
            self.input.extend(bytes.iter());
            answer = self.read(wanted);
        }
        post.send(core, Packet::Answer(answer))?;
        self.advance(uplink, post)
    }

    fn advance(&mut self, uplink: &mut Uplink, post: &mut Post) -> Result<()> {
        while self.asker.is_none()
            && let Some((core, question)) = self.waiting.pop_front()
        {
            let (question, asker) = match question {
                Question::Read { bytes } if !self.input.is_empty() => {
                    post.send(core, Packet::Answer(self.read(bytes)))?;
                    continue;
                }
                Question::Read { bytes } => {
                    (Question::Read { bytes: MOST_DOWN_BYTES }, Some((core, Some(bytes))))
                }
                Question::Write { ref bytes, .. } if self.unconfirmed_bytes < MOST_UNCONFIRMED_BYTES => {
                    self.unconfirmed_bytes += bytes.len() + WRITE_BYTES;
                    post.send(core, Packet::Answer(None))?;
                    (question, None)
                }
                _ => (question, Some((core, None))),
            };
            self.asker = asker;
            uplink.send(&Up::Ask { core, question, wants_answer: asker.is_some() })?;
        }
        Ok(())
    }

    fn read(&mut self, wanted: usize) -> Answer {
        Some(Vec::from_iter(self.input.drain(..wanted.min(self.input.len()))).into())
    }
}
