//! What rank 0 does beside running its core: it stands for the host, and decides when the machine stops.
//!
//! ```text
//!             the front's stop notice, or all asleep            all asleep, or no more last words
//!   running ----------------------------------------> in grace -----------------------------------> halting
//!      +---------------------------------- an exit or a fault ----------------------------------------^
//! ```

use super::census::Census;
use super::post::{Packet, Post, ToGateway};
use super::switchboard::Switchboard;
use super::uplink::Uplink;
use crate::link::{Down, Tally, Up};
use anyhow::Result;
use rookery_abi::board::Notice;
use rookery_fabric::Stop;

/// In nanoseconds: how long the grace lasts after the last write, and at most.
const QUIET_GRACE: u64 = 1_500_000_000;
const LONGEST_GRACE: u64 = 8_000_000_000;

pub struct Gateway {
    uplink: Uplink,
    switchboard: Switchboard,
    census: Census,
    /// Why the machine stops, and at which cycle.
    verdict: Option<(Stop, u64)>,
    /// When the grace ends unless a core writes, and when it ends anyway.
    grace: Option<(u64, u64)>,
    is_halting: bool,
    tallies: Vec<Option<Tally>>,
    halted: usize,
}

impl Gateway {
    pub fn open(mut uplink: Uplink, post: &Post) -> Result<Gateway> {
        uplink.ring(Some(post.bells));
        uplink.send(&Up::Running)?;
        Ok(Gateway {
            uplink,
            switchboard: Switchboard::default(),
            census: Census::new(post.world.ranks),
            verdict: None,
            grace: None,
            is_halting: false,
            tallies: vec![None; post.world.ranks as usize],
            halted: 0,
        })
    }

    pub fn take(&mut self, core: u32, message: ToGateway, post: &mut Post) -> Result<()> {
        let now = post.clock.nanoseconds();
        match message {
            ToGateway::Halted(tally) => {
                self.tallies[core as usize] = Some(tally);
                self.halted += 1;
                Ok(())
            }
            _ if self.is_halting => Ok(()),
            ToGateway::Ask(question) => {
                self.grace = self.grace.map(|(_, end)| (end.min(now + QUIET_GRACE), end));
                self.switchboard.ask(core, question, &mut self.uplink, post)
            }
            ToGateway::Asleep(counts) => match (self.census.take(counts, now), self.grace) {
                (false, _) => Ok(()),
                (true, None) => self.begin_grace(Stop::Asleep, post),
                (true, Some(_)) => self.halt(Stop::Asleep, post),
            },
            ToGateway::Stop(stop) => self.halt(stop, post),
        }
    }

    /// Does what the front or the time calls for.
    pub fn attend(&mut self, post: &mut Post) -> Result<()> {
        while let Some(message) = self.uplink.take()? {
            match message {
                _ if self.is_halting => {}
                Down::Answer(answer) => self.switchboard.answer(answer, &mut self.uplink, post)?,
                Down::Notice(_) if self.grace.is_some() => {}
                Down::Notice(notice) if notice == Notice::Stop as u32 => {
                    self.begin_grace(Stop::Requested, post)?
                }
                Down::Notice(notice) => self.tell_every_core(notice, post)?,
            }
        }
        let now = post.clock.nanoseconds();
        match self.grace {
            _ if self.is_halting => Ok(()),
            Some((end, _)) if now >= end => self.halt(Stop::Requested, post),
            _ if self.census.begins(now) => post.send_to_all(|| Packet::Census),
            _ => Ok(()),
        }
    }

    fn tell_every_core(&mut self, notice: u32, post: &mut Post) -> Result<()> {
        self.census.count_notice();
        post.send_to_all(|| Packet::Notice(notice))
    }

    fn begin_grace(&mut self, stop: Stop, post: &mut Post) -> Result<()> {
        let now = post.clock.nanoseconds();
        (self.verdict, self.grace) =
            (Some((stop, post.clock.cycles())), Some((now + QUIET_GRACE, now + LONGEST_GRACE)));
        self.tell_every_core(Notice::Stop as u32, post)
    }

    /// The first reason to stop stands.
    fn halt(&mut self, stop: Stop, post: &mut Post) -> Result<()> {
        self.verdict.get_or_insert((stop, post.clock.cycles()));
        self.is_halting = true;
        post.send_to_all(|| Packet::Halt)
    }

    pub fn has_every_tally(&self) -> bool {
        self.halted == self.tallies.len()
    }

    pub fn report(mut self) -> Result<()> {
        let (stop, cycles) = self.verdict.expect("cores halt only after a verdict");
        self.uplink.ring(None);
        self.uplink.send(&Up::Stopped { stop, cycles, cores: self.tallies.into_iter().flatten().collect() })
    }
}
