//! What each command of the board contract does on a rank.

use super::post::{Packet, ToGateway};
use super::tile::Tile;
use super::transfers::{Direction, Transfer};
use crate::link::{Answer, Question};
use anyhow::Result;
use rookery_abi::board::MESSAGE_WORDS;
use rookery_abi::board::console::{Channel, Fault, FaultKind, MORE};
use rookery_abi::board::registers::{BUFFER_BYTES, Command, END_OF_INPUT, NO_DEADLINE, Parameters};
use rookery_abi::board::window::{ANSWERED, Window};
use rookery_abi::files::MAX_MESSAGE_BYTES;
use rookery_fabric::Stop;

/// How many nanoseconds a send waits for room, unless the core has mail of its own to take.
const SEND_PATIENCE: u64 = 1_000_000;

/// A command's result, or `None` if a parameter is out of range. It means nothing once the machine has halted.
type Outcome = Result<Option<u32>>;

pub struct Commands<'a> {
    tile: &'a mut Tile,
    parameters: &'a Parameters,
    /// Pieces of a write that have not left yet. They travel together, to save round trips.
    unfinished: Vec<u8>,
}

impl<'a> Commands<'a> {
    pub fn new(tile: &'a mut Tile, parameters: &'a Parameters) -> Self {
        Commands { tile, parameters, unfinished: Vec::new() }
    }

    /// Returns the result, unless the machine has halted.
    #[inline]
    pub fn perform(&mut self, command: Command, instructions: u64) -> Result<Option<u32>> {
        self.tile.statistics.instructions += instructions;
        let now = self.tile.keep_up()?;
        let outcome = match command {
            _ if self.tile.is_halted => return Ok(None),
            Command::Send => self.send(now),
            Command::Receive => self.receive(now),
            Command::Wait => self.wait(),
            Command::Get => self.start_transfer(Direction::Get, now),
            Command::Put => self.start_transfer(Direction::Put, now),
            Command::AwaitGets => self.await_transfers(Direction::Get),
            Command::AwaitPuts => self.await_transfers(Direction::Put),
            Command::Cycles => {
                let cycles = self.tile.post.clock.cycles();
                self.parameters.cycles_high.set((cycles >> 32) as u32);
                Ok(Some(cycles as u32))
            }
            Command::Write => self.write(),
            Command::Read => self.read(),
            Command::Exit => self.stop(Stop::Exit(self.parameters.exit_status.get() as u8)),
        };
        let result = outcome?;
        if result.is_none() && !self.tile.is_halted {
            let core = self.tile.post.world.rank;
            self.stop(Stop::Fault(Fault {
                core,
                kind: FaultKind::Command,
                pc: 0,
                address: command.address(),
            }))?;
        }
        Ok(result.filter(|_| !self.tile.is_halted))
    }

    /// Until there is an outcome, the deadline comes or the machine halts.
    fn stall<T>(
        &mut self,
        deadline: u64,
        mut outcome: impl FnMut(&mut Tile) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let ends = |tile: &mut Tile| Ok(if tile.is_halted { Some(None) } else { outcome(tile)?.map(Some) });
        Ok(self.tile.wait_for(deadline, ends)?.flatten())
    }

    fn stop(&mut self, stop: Stop) -> Outcome {
        self.tile.post.tell_gateway(ToGateway::Stop(stop))?;
        self.stall(u64::MAX, |_| Ok(None))
    }

    fn send(&mut self, now: u64) -> Outcome {
        let (peer, length) = (self.parameters.peer.get(), self.parameters.length.get());
        if peer >= self.tile.post.world.ranks || !(1..=MESSAGE_WORDS as u32).contains(&length) {
            return Ok(None);
        }
        let room = |tile: &mut Tile| match tile.mailbox.reserve(peer, length) {
            true => Ok(Some(true)),
            false => Ok(has_mail(tile).then_some(false)),
        };
        if self.stall(now + SEND_PATIENCE, room)? != Some(true) {
            return Ok(Some(0));
        }
        let words = self.parameters.buffer[..length as usize].iter().map(|register| register.get()).collect();
        self.tile.post.send(peer, Packet::Mail(words))?;
        self.tile.statistics.messages_sent += 1;
        Ok(Some(1))
    }

    #[inline]
    fn receive(&mut self, now: u64) -> Outcome {
        let Some(letter) = self.tile.mailbox.take(now) else { return Ok(Some(0)) };
        self.parameters.inbox.iter().zip(&letter.words).for_each(|(register, &word)| register.set(word));
        if let Some((sender, words)) = letter.room {
            self.tile.post.send(sender, Packet::Room(words))?;
        }
        Ok(Some(letter.words.len() as u32))
    }

    fn wait(&mut self) -> Outcome {
        let [low, high] = &self.parameters.deadline;
        let cycles = u64::from(high.get()) << 32 | u64::from(low.get());
        let deadline = if cycles == NO_DEADLINE { u64::MAX } else { self.tile.post.clock.time_of(cycles) };
        self.stall(deadline, |tile| {
            if cycles == NO_DEADLINE
                && tile.mailbox.next_due().is_none()
                && std::mem::take(&mut tile.owes_census)
            {
                tile.post.tell_gateway(ToGateway::Asleep(tile.mailbox.counts))?;
            }
            Ok(has_mail(tile).then_some(()))
        })?;
        self.receive(self.tile.post.clock.nanoseconds())
    }

    fn start_transfer(&mut self, direction: Direction, now: u64) -> Outcome {
        let Parameters { peer, remote, local, length, .. } = self.parameters;
        let [peer, remote, local, bytes] = [peer, remote, local, length].map(|register| register.get());
        let scratchpad = self.tile.transfers.scratchpad;
        if peer >= self.tile.post.world.ranks
            || !scratchpad.holds(remote, bytes)
            || !scratchpad.holds(local, bytes)
        {
            return Ok(None);
        }
        if self.tile.transfers.is_full() {
            self.stall(u64::MAX, |tile| Ok((!tile.transfers.is_full()).then_some(())))?;
        }
        let Tile { transfers, statistics, .. } = self.tile;
        transfers.start(Transfer { direction, peer, remote, local, bytes })?;
        transfers.land()?;
        *if direction == Direction::Get { &mut statistics.dma_gets } else { &mut statistics.dma_puts } += 1;
        statistics.dma_bytes += u64::from(bytes);
        self.tile.rouse_peers(now)?;
        Ok(Some(0))
    }

    fn await_transfers(&mut self, direction: Direction) -> Outcome {
        match self.tile.transfers.all_completed(direction) {
            None => self.stall(u64::MAX, |tile| Ok(tile.transfers.all_completed(direction))),
            count => Ok(count),
        }
    }

    fn ask(&mut self, question: Question) -> Result<Answer> {
        self.tile.post.tell_gateway(ToGateway::Ask(question))?;
        Ok(self.stall(u64::MAX, |tile| Ok(tile.answer.take()))?.flatten())
    }

    fn write(&mut self) -> Outcome {
        let (channel, buffer) = (self.parameters.channel.get(), self.parameters.buffer_bytes());
        match (Channel::from_number(channel & !MORE), buffer.get(..self.parameters.length.get() as usize)) {
            (Some(Channel::Requests), Some(piece)) => return self.request(piece),
            (Some(_), Some(piece)) => self.unfinished.extend_from_slice(piece),
            _ => return Ok(None),
        }
        if channel & MORE == 0 || self.unfinished.len() + BUFFER_BYTES > MAX_MESSAGE_BYTES {
            let bytes = std::mem::take(&mut self.unfinished).into();
            self.ask(Question::Write { channel, bytes })?;
        }
        Ok(Some(0))
    }

    fn request(&mut self, piece: &[u8]) -> Outcome {
        let Some(window) = Window::parse(piece, self.tile.transfers.window.bytes) else { return Ok(None) };
        let scratchpad = self.tile.transfers.scratchpad;
        let request = scratchpad.read(window.offset + 4, window.request_bytes).into();
        let reply = self.ask(Question::Request { request, room: window.room as usize })?.unwrap_or_default();
        scratchpad.write(window.offset + 4, &reply);
        scratchpad.write(window.offset, &(reply.len() as u32).to_le_bytes());
        scratchpad.write(ANSWERED, &window.ticket.to_le_bytes());
        Ok(Some(0))
    }

    fn read(&mut self) -> Outcome {
        let bytes = self.parameters.length.get() as usize;
        if !(1..=BUFFER_BYTES).contains(&bytes) {
            return Ok(None);
        }
        let Some(bytes) = self.ask(Question::Read { bytes })? else { return Ok(Some(END_OF_INPUT)) };
        self.parameters.fill_buffer(&bytes);
        Ok(Some(bytes.len() as u32))
    }
}

fn has_mail(tile: &Tile) -> bool {
    tile.mailbox.next_due().is_some_and(|due| due <= tile.post.clock.nanoseconds())
}
