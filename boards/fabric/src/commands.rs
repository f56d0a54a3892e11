//! What each command does.

use crate::progress::Progress;
use crate::transfer::{Direction, Transfer};
use crate::{Fabric, Host, Stop};
use rookery_abi::board::MESSAGE_WORDS;
use rookery_abi::board::console::{Channel, Fault, FaultKind, MORE};
use rookery_abi::board::registers::{BUFFER_BYTES, Command, END_OF_INPUT};

/// How long a send waits for room when its own core has no mail to drain. Every refusal costs a switch
/// of cores, so refusing at once would make a flooded manager slow to simulate.
const SEND_PATIENCE: u64 = 100_000;

impl Fabric {
    pub(crate) fn attempt(&mut self, core: u32, command: Command, host: &mut impl Host) -> Progress {
        let tile = &mut self.tiles[core as usize];
        tile.engine.land(tile.clock, &mut self.tracer);
        let progress = match command {
            Command::Send => self.send(core),
            Command::Receive => Some(Progress::Done(self.receive(core))),
            Command::Wait => Some(self.wait(core)),
            Command::Get => self.start_transfer(core, Direction::Get),
            Command::Put => self.start_transfer(core, Direction::Put),
            Command::AwaitGets => Some(self.await_transfers(core, Direction::Get)),
            Command::AwaitPuts => Some(self.await_transfers(core, Direction::Put)),
            Command::Cycles => {
                tile.parameters().cycles_high.set((tile.clock >> 32) as u32);
                Some(Progress::Done(tile.clock as u32))
            }
            Command::Write => self.write(core, host),
            Command::Read => self.read(core, host),
            Command::Exit => Some(Progress::Stop(Stop::Exit(tile.parameters().exit_status.get() as u8))),
        };
        // No progress means a parameter out of range.
        let fault = Fault { core, kind: FaultKind::Command, pc: 0, address: command.address() };
        progress.unwrap_or(Progress::Stop(Stop::Fault(fault)))
    }

    fn send(&mut self, core: u32) -> Option<Progress> {
        let tile = &self.tiles[core as usize];
        let (parameters, now) = (tile.parameters(), tile.clock);
        let (peer, length) = (parameters.peer.get(), parameters.length.get() as usize);
        let mailbox = &mut self.tiles.get_mut(peer as usize)?.mailbox;
        if !(1..=MESSAGE_WORDS).contains(&length) {
            return None;
        }
        if !mailbox.has_room_for(length) {
            return Some(self.stall_or_refuse(core, peer));
        }

        let mut arrival = self.mesh.carry(core, peer, 4 * length as u32, now, now);
        if self.jitter.is_on() || self.mesh.is_contended() {
            arrival = mailbox.last_arrival_from(core).max(arrival + self.jitter.delay());
        }
        for (word, register) in mailbox.push(core, arrival, length).iter_mut().zip(&parameters.buffer) {
            *word = register.get();
        }
        self.tiles[core as usize].statistics.messages_sent += 1;
        if self.end_stall(core, peer) {
            self.offer_room(peer, now);
        }
        self.wake(peer, arrival);
        Some(Progress::Done(1))
    }

    fn stall_or_refuse(&mut self, core: u32, peer: u32) -> Progress {
        let tile = &mut self.tiles[core as usize];
        let (now, mail) = (tile.clock, tile.mailbox.next_arrival());
        match tile.refuse_at {
            None => {
                tile.refuse_at = Some(now + SEND_PATIENCE);
                self.tiles[peer as usize].mailbox.stalled_senders.push_back(core as u16);
                Progress::Until(mail.max(now + 2 * self.mesh.latency(core, peer)).min(now + SEND_PATIENCE))
            }
            Some(time) if now < time.min(mail) => Progress::Until(time.min(mail)),
            Some(_) => {
                self.end_stall(core, peer);
                Progress::Done(0)
            }
        }
    }

    /// Returns whether the core was stalled.
    fn end_stall(&mut self, core: u32, peer: u32) -> bool {
        let stalled = self.tiles[core as usize].refuse_at.take().is_some();
        let queue = &mut self.tiles[peer as usize].mailbox.stalled_senders;
        if stalled && let Some(place) = queue.iter().position(|&sender| u32::from(sender) == core) {
            queue.remove(place);
        }
        stalled
    }

    fn offer_room(&mut self, owner: u32, now: u64) {
        if let Some(&sender) = self.tiles[owner as usize].mailbox.stalled_senders.front() {
            self.wake(sender.into(), now);
        }
    }

    fn receive(&mut self, core: u32) -> u32 {
        let tile = &mut self.tiles[core as usize];
        let (parameters, now) = (tile.parameters(), tile.clock);
        let Some(words) = tile.mailbox.pop(now) else { return 0 };
        for (register, &word) in parameters.inbox.iter().zip(words) {
            register.set(word);
        }
        let length = words.len() as u32;
        self.offer_room(core, now);
        length
    }

    /// A sleeper never skips ahead within its turn, since a core that is behind may yet wake it sooner.
    fn wait(&mut self, core: u32) -> Progress {
        let tile = &self.tiles[core as usize];
        let [low, high] = &tile.parameters().deadline;
        let end = tile.mailbox.next_arrival().min(u64::from(high.get()) << 32 | u64::from(low.get()));
        if end > tile.clock { Progress::Until(end) } else { Progress::Done(self.receive(core)) }
    }

    /// Moves the core's clock on to `time`, unless its turn ends first.
    fn skip_to(&mut self, core: u32, time: u64) -> bool {
        let tile = &mut self.tiles[core as usize];
        let within_turn = time <= self.limit.max(tile.clock);
        if within_turn {
            tile.clock = tile.clock.max(time);
            tile.engine.land(tile.clock, &mut self.tracer);
        }
        within_turn
    }

    fn await_transfers(&mut self, core: u32, direction: Direction) -> Progress {
        let end = self.tiles[core as usize].engine.last_completion(direction);
        if !self.skip_to(core, end) {
            return Progress::Until(end);
        }
        Progress::Done(self.tiles[core as usize].engine.completed(direction))
    }

    fn start_transfer(&mut self, core: u32, direction: Direction) -> Option<Progress> {
        let tile = &self.tiles[core as usize];
        let parameters = tile.parameters();
        let (peer, bytes) = (parameters.peer.get(), parameters.length.get());
        let local = self.locate(core, parameters.local.get(), bytes)?;
        let remote = self.locate(peer, parameters.remote.get(), bytes)?;
        let room = tile.engine.next_completion();
        if tile.engine.is_full() && !self.skip_to(core, room) {
            return Some(Progress::Until(room));
        }

        let completion = self.book_transfer(core, peer, direction, bytes) + self.jitter.delay();
        let tile = &mut self.tiles[core as usize];
        let (from, to, count) = match direction {
            Direction::Get => (remote, local, &mut tile.statistics.dma_gets),
            Direction::Put => (local, remote, &mut tile.statistics.dma_puts),
        };
        *count += 1;
        tile.statistics.dma_bytes += u64::from(bytes);
        let (remote, bytes) = (parameters.remote.get(), bytes as usize);
        // SAFETY: `locate` found both ranges inside scratchpads, which outlive the fabric.
        unsafe { tile.engine.start(Transfer { direction, core, peer, remote, from, to, bytes, completion }) };
        Some(Progress::Done(0))
    }

    fn locate(&self, core: u32, offset: u32, bytes: u32) -> Option<*mut u8> {
        let scratchpad = self.tiles.get(core as usize)?.memory.scratchpad;
        (offset.checked_add(bytes)? <= self.settings.scratchpad_bytes)
            .then(|| scratchpad.wrapping_add(offset as usize))
    }

    /// Reserves both ports and the route, and returns the time of completion. Bytes stream through all at once.
    fn book_transfer(&mut self, core: u32, peer: u32, direction: Direction, bytes: u32) -> u64 {
        let (tile, network) = (&mut self.tiles[core as usize], &self.settings.network);
        let (cycles, memory) = (network.port.cycles(bytes), u64::from(network.memory_cycles));
        let now = self.mesh.hold_bus(core, tile.clock, core::mem::take(&mut tile.transfer_delay));
        // A get's request, or a put's acknowledgement, makes the other crossing.
        let (source, target, start) = match direction {
            Direction::Get => (peer, core, self.mesh.carry(core, peer, 0, now, now) + memory),
            Direction::Put => (core, peer, now),
        };
        let sent = self.tiles[source as usize].port.reserve(start, cycles);
        let mut end = self.mesh.carry(source, target, bytes, sent - cycles, sent);
        if source != target {
            end = self.tiles[target as usize].port.reserve(end - cycles, cycles);
        }
        match direction {
            Direction::Get => end,
            Direction::Put => self.mesh.carry(peer, core, 0, end + memory, end + memory),
        }
    }

    pub(crate) fn write(&mut self, core: u32, host: &mut impl Host) -> Option<Progress> {
        let parameters = self.tiles[core as usize].parameters();
        let channel = parameters.channel.get();
        Channel::from_number(channel & !MORE)?;
        let buffer = parameters.buffer_bytes();
        let piece = buffer.get(..parameters.length.get() as usize)?;
        if channel & !MORE == Channel::Requests as u32 {
            return self.ask_host(core, piece, host);
        }
        host.write(core, channel, piece);
        Some(Progress::Done(0))
    }

    fn read(&mut self, core: u32, host: &mut impl Host) -> Option<Progress> {
        let tile = &self.tiles[core as usize];
        let mut buffer = [0; BUFFER_BYTES];
        let bytes =
            buffer.get_mut(..tile.parameters().length.get() as usize).filter(|bytes| !bytes.is_empty())?;
        let result = host.read(bytes, self.supervisor.take_idle_cycles(tile.clock));
        if result != END_OF_INPUT {
            tile.parameters().fill_buffer(&bytes[..result as usize]);
        }
        if result == 0 {
            self.supervisor.charge_empty_read();
        }
        Some(Progress::Done(result))
    }
}
