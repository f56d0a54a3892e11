//! All that lies around one core, and how it keeps going while the core computes or waits.

use super::gateway::Gateway;
use super::mailbox::Mailbox;
use super::mpi::yielding;
use super::post::{Packet, Post, ToGateway};
use super::transfers::Transfers;
use crate::link::{Answer, Tally};
use anyhow::{Context, Result};
use rookery_abi::board::Notice;
use rookery_abi::counters::COUNTER_BYTES;
use rookery_fabric::Statistics;
use std::time::Duration;

/// How a rank shares its time with MPI, in nanoseconds.
#[derive(Clone, Copy)]
struct Pace {
    /// The most between two looks at MPI while the core computes, if no bell rings.
    look: u64,
    shortest_nap: u64,
    longest_nap: u64,
}

/// Where every rank can ring every other's bell, looks and naps are only a safeguard.
const ON_ONE_HOST: Pace = Pace { look: 500_000, shortest_nap: 1_000_000, longest_nap: 10_000_000 };
const ACROSS_HOSTS: Pace = Pace { look: 20_000, shortest_nap: 10_000, longest_nap: 1_000_000 };
/// A waiting rank looks for this long before its first nap, and at least so often: MPI may need several calls to
/// pass on one message.
const SPIN: u64 = 20_000;
const FEWEST_LOOKS: u32 = 3;
/// A nap takes this fraction of the time since anything happened.
const NAPS_PER_IDLE_TIME: u64 = 8;
const TIME_BETWEEN_NUDGES: u64 = 200_000;

pub struct Tile {
    pub post: Post,
    pub mailbox: Mailbox,
    pub transfers: Transfers,
    pub statistics: Statistics,
    gateway: Option<Gateway>,
    /// To the core's question.
    pub answer: Option<Answer>,
    pub owes_census: bool,
    pub is_halted: bool,
    pace: Pace,
    /// The bell's count and the time, at the last look.
    last_look: (u32, u64),
    is_sending: bool,
    /// When each rank is next worth a nudge.
    next_nudge: Vec<u64>,
}

impl Tile {
    pub fn new(post: Post, mailbox: Mailbox, transfers: Transfers, gateway: Option<Gateway>) -> Tile {
        let is_one_host = (0..post.world.ranks).all(|rank| post.bells.is_on_this_host(rank));
        Tile {
            pace: if is_one_host { ON_ONE_HOST } else { ACROSS_HOSTS },
            next_nudge: vec![0; post.world.ranks as usize],
            post,
            mailbox,
            transfers,
            gateway,
            statistics: Statistics::default(),
            answer: None,
            owes_census: false,
            is_halted: false,
            last_look: (0, 0),
            is_sending: false,
        }
    }

    /// Precedes each command, and returns the time. Firmware polls in every long loop, so MPI is never left alone for long.
    #[inline]
    pub fn keep_up(&mut self) -> Result<u64> {
        let (now, (rings, then)) = (self.post.clock.nanoseconds(), self.last_look);
        if rings == self.post.bells.rings() && now - then < self.pace.look {
            return Ok(now);
        }
        self.look()?;
        Ok(self.post.clock.nanoseconds())
    }

    /// Lets MPI serve other ranks, and takes in what has come. Returns whether that was a sign of life.
    fn look(&mut self) -> Result<bool> {
        let rings = self.post.bells.rings();
        let mut is_lively =
            std::mem::replace(&mut self.last_look, (rings, self.post.clock.nanoseconds())).0 != rings;
        while let Some((from, packet)) = self.post.take()? {
            is_lively |= !matches!(packet, Packet::Census | Packet::ToGateway(ToGateway::Asleep(_)));
            self.sort(from, packet)?;
        }
        self.transfers.land()?;
        self.is_sending = self.post.is_sending()?;
        self.gateway.iter_mut().try_for_each(|gateway| gateway.attend(&mut self.post))?;
        Ok(is_lively)
    }

    fn sort(&mut self, from: u32, packet: Packet) -> Result<()> {
        match packet {
            Packet::Mail(words) => self.mailbox.deliver(Some(from), words, self.post.clock.nanoseconds()),
            Packet::Notice(notice) => {
                let words = Notice::from_repr(notice).context("a notice is damaged")?.message();
                self.mailbox.deliver(None, words.into(), self.post.clock.nanoseconds());
            }
            Packet::Room(words) => self.mailbox.regain(from, words),
            Packet::Nudge => {}
            Packet::Answer(answer) => self.answer = Some(answer),
            Packet::Census => self.owes_census = true,
            Packet::Halt => self.is_halted = true,
            Packet::ToGateway(message) => {
                if let Some(gateway) = &mut self.gateway {
                    gateway.take(from, message, &mut self.post)?;
                }
            }
        }
        Ok(())
    }

    /// Waits for an outcome, but only until `deadline` in nanoseconds.
    pub fn wait_for<T>(
        &mut self,
        deadline: u64,
        mut outcome: impl FnMut(&mut Tile) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let (mut quiet_since, mut looks) = (self.post.clock.nanoseconds(), 0);
        loop {
            let now = self.post.clock.nanoseconds();
            match outcome(self)? {
                None if now < deadline => {}
                outcome => return Ok(outcome),
            }
            looks += 1;
            if looks > FEWEST_LOOKS && now - quiet_since > SPIN {
                let is_needed = self.rouse_peers(now)? || self.is_sending;
                let pace = if is_needed { ACROSS_HOSTS } else { self.pace };
                let nap =
                    ((now - quiet_since) / NAPS_PER_IDLE_TIME).clamp(pace.shortest_nap, pace.longest_nap);
                let end = self
                    .mailbox
                    .next_due()
                    .filter(|&due| due > now)
                    .map_or(deadline, |due| due.min(deadline));
                self.post.bells.nap(self.last_look.0, Duration::from_nanos(nap.min(end - now)));
            }
            if self.look()? {
                (quiet_since, looks) = (self.last_look.1, 0);
            }
        }
    }

    /// Wakes the ranks that transfers are waiting for, and returns whether there are any.
    pub fn rouse_peers(&mut self, now: u64) -> Result<bool> {
        for peer in self.transfers.awaited() {
            if self.post.bells.is_on_this_host(peer) {
                self.post.bells.ring(peer);
            } else if now >= self.next_nudge[peer as usize] && !self.is_halted {
                self.next_nudge[peer as usize] = now + TIME_BETWEEN_NUDGES;
                self.post.send(peer, Packet::Nudge)?;
            }
        }
        Ok(self.transfers.awaited().next().is_some())
    }

    /// Once the core has halted: reports, and leaves nothing in flight. All ranks call it.
    pub fn close(mut self) -> Result<()> {
        let counters = self.transfers.scratchpad.read(0, COUNTER_BYTES).into();
        self.post.tell_gateway(ToGateway::Halted(Tally { statistics: self.statistics, counters }))?;
        self.wait_for(u64::MAX, |tile| {
            let is_done = tile.gateway.as_ref().is_none_or(Gateway::has_every_tally);
            Ok((is_done && tile.transfers.awaited().next().is_none()).then_some(()))
        })?;
        self.gateway.take().map(Gateway::report).transpose()?;
        self.pace = ACROSS_HOSTS;
        loop {
            let mut sum = self.post.world.sum(self.post.balance)?;
            let is_zero = |_: &mut Tile| Ok(sum.test()?.map(|words| words[..4] == [0; 4]));
            if self.wait_for(u64::MAX, is_zero)? == Some(true) {
                self.post.close()?;
                return yielding(|| self.transfers.window.free());
            }
        }
    }
}
