//! Packets between ranks. Those from one rank to another stay in order.

use super::bells::Bells;
use super::census::Counts;
use super::clock::Clock;
use super::mpi::{Request, World};
use crate::link::{Answer, Question, Tally};
use anyhow::{Context, Result};
use rookery_abi::files::MAX_MESSAGE_BYTES;
use rookery_fabric::Stop;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// The longest is a request to the host.
const PACKET_BYTES: usize = MAX_MESSAGE_BYTES + 128;

#[derive(Serialize, Deserialize)]
pub enum Packet {
    Mail(Vec<u32>),
    /// The receiver's mail has been taken, and has left room for this many words.
    Room(u32),
    /// Transfers are on their way, which MPI may serve only while the receiver is awake.
    Nudge,
    /// From the gateway.
    Notice(u32),
    Answer(Answer),
    Census,
    Halt,
    ToGateway(ToGateway),
}

#[derive(Serialize, Deserialize)]
pub enum ToGateway {
    Ask(Question),
    Asleep(Counts),
    Stop(Stop),
    Halted(Tally),
}

#[derive(Serialize, Deserialize)]
struct Envelope {
    from: u32,
    sent_at: u64,
    packet: Packet,
}

pub struct Post {
    pub world: World,
    pub bells: Bells,
    pub clock: Clock,
    incoming: Request,
    /// Sends that MPI has not finished, with their receivers.
    outgoing: VecDeque<(u32, Request)>,
    to_itself: VecDeque<Packet>,
    /// Packets sent less packets taken, wrapping.
    pub balance: u32,
}

impl Post {
    pub fn open(world: World, bells: Bells, clock: Clock) -> Result<Post> {
        let incoming = world.receive(vec![0; PACKET_BYTES])?;
        Ok(Post {
            world,
            bells,
            clock,
            incoming,
            outgoing: VecDeque::new(),
            to_itself: VecDeque::new(),
            balance: 0,
        })
    }

    pub fn send(&mut self, to: u32, packet: Packet) -> Result<()> {
        self.balance = self.balance.wrapping_add(1);
        if to == self.world.rank {
            self.to_itself.push_back(packet);
        } else {
            let envelope = Envelope { from: self.world.rank, sent_at: self.clock.nanoseconds(), packet };
            let mut request =
                self.world.send(to, postcard::to_extend(&envelope, Vec::with_capacity(128))?)?;
            if !request.is_complete()? {
                self.outgoing.push_back((to, request));
            }
        }
        self.bells.ring(to);
        Ok(())
    }

    pub fn tell_gateway(&mut self, message: ToGateway) -> Result<()> {
        self.send(0, Packet::ToGateway(message))
    }

    pub fn send_to_all(&mut self, packet: impl Fn() -> Packet) -> Result<()> {
        (0..self.world.ranks).try_for_each(|rank| self.send(rank, packet()))
    }

    /// The next packet that has come, with its sender.
    pub fn take(&mut self) -> Result<Option<(u32, Packet)>> {
        let taken = if let Some(packet) = self.to_itself.pop_front() {
            (self.world.rank, packet)
        } else if let Some(room) = self.incoming.test()? {
            let Envelope { from, sent_at, packet } =
                postcard::from_bytes(room).context("a packet is damaged")?;
            self.incoming = self.world.receive(std::mem::take(room))?;
            self.clock.catch_up(sent_at);
            (from, packet)
        } else {
            return Ok(None);
        };
        self.balance = self.balance.wrapping_sub(1);
        Ok(Some(taken))
    }

    /// Helps the unfinished sends along, and returns whether any are left.
    pub fn is_sending(&mut self) -> Result<bool> {
        while let Some((to, request)) = self.outgoing.front_mut() {
            let is_complete = request.is_complete()?;
            self.bells.ring(*to);
            if !is_complete {
                return Ok(true);
            }
            self.outgoing.pop_front();
        }
        Ok(false)
    }

    /// Once nothing is in flight.
    pub fn close(mut self) -> Result<()> {
        self.incoming.cancel()?;
        while !self.incoming.is_complete()? || self.is_sending()? {}
        Ok(())
    }
}
