//! Chooses the core that runs.

use crate::agenda::Agenda;
use crate::jitter::Jitter;
use crate::mesh::Mesh;
use crate::port::Port;
use crate::progress::Progress;
use crate::supervisor::Supervisor;
use crate::tile::{Memory, Tile};
use crate::tracer::Tracer;
use crate::{Host, Next, Settings, Statistics, Stop};
use alloc::vec::Vec;
use core::ops::Range;
use rookery_abi::board::Notice;
use rookery_abi::board::console::{Channel, MORE};
use rookery_abi::board::registers::Command;

/// How far a core may get ahead of one that it woke. A server answers a few requests in this time, and
/// so does not hand over after each.
const LEAD_OVER_WOKEN: u32 = 1000;

pub struct Fabric {
    pub(crate) settings: Settings,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) mesh: Mesh,
    pub(crate) host_port: Port,
    pub(crate) jitter: Jitter,
    pub(crate) supervisor: Supervisor,
    pub(crate) tracer: Tracer,
    /// When each core but the running one next needs attention.
    agenda: Agenda,
    /// The time at which the running core's turn ends.
    pub(crate) limit: u64,
    running: u32,
}

impl Fabric {
    /// # Safety
    /// `memory` gives each core's own scratchpad and parameters. They outlive the fabric, and nothing
    /// else uses them during a call to it.
    pub unsafe fn new(settings: Settings, memory: impl FnMut(u32) -> Memory) -> Self {
        let (cores, mesh) = (settings.cores, Mesh::new(settings.network, settings.cores));
        let tiles: Vec<_> =
            (0..cores).map(memory).map(|memory| Tile::new(memory, &settings, mesh.memory)).collect();
        let mut agenda = Agenda::new(cores);
        for (core, tile) in (0..).zip(&tiles) {
            tile.parameters().core.set(core);
            agenda.set(core, 0);
        }
        let (jitter, tracer) = (Jitter::new(settings.seed), Tracer::new(&settings));
        Self {
            settings,
            tiles,
            host_port: Port::new(mesh.memory),
            mesh,
            jitter,
            tracer,
            supervisor: Supervisor::default(),
            agenda,
            limit: 0,
            running: 0,
        }
    }

    /// Picks the first core to run.
    pub fn start(&mut self, host: &mut impl Host) -> Next {
        self.tracer.flush(host);
        self.next_turn(host)
    }

    /// Takes the running core's command, which was the last of `instructions` since its previous one.
    pub fn issue(&mut self, command: Command, instructions: u64, host: &mut impl Host) -> Next {
        self.issue_after(command, instructions, instructions, host)
    }

    /// The running core's clock, and the time at which its turn ends.
    pub fn turn(&self) -> Range<u64> {
        self.tiles[self.running as usize].clock..self.limit
    }

    /// Ends the running core's turn between two commands, `cycles` after it last began to run.
    pub fn pause(&mut self, cycles: u64, host: &mut impl Host) -> Next {
        let tile = &mut self.tiles[self.running as usize];
        tile.clock += cycles;
        tile.ready = tile.clock;
        self.enter_in_agenda(self.running);
        self.next_turn(host)
    }

    /// Makes the running core's next transfer take longer.
    pub fn delay_transfer(&mut self, cycles: u64) {
        self.tiles[self.running as usize].transfer_delay = cycles;
    }

    /// As [`Fabric::issue`], for a core that has spent `cycles` since it last began to run.
    pub fn issue_after(
        &mut self,
        command: Command,
        instructions: u64,
        cycles: u64,
        host: &mut impl Host,
    ) -> Next {
        let core = self.running;
        let tile = &mut self.tiles[core as usize];
        tile.clock += cycles;
        tile.statistics.instructions += instructions;
        let now = tile.clock;

        if self.supervisor.charge(instructions) {
            if let Some((stop, _)) = self.supervisor.notice {
                return Next::Stop(stop);
            }
            match host.next_notice(now) {
                Some(Notice::Stop) => self.give_notice(Stop::Requested, now),
                Some(notice) => self.tell_every_core(notice, now),
                None => {}
            }
        }
        if !self.tracer.is_on {
            return self.take_turn(core, command, now, host);
        }
        // Nothing may come between an action and its record: no transfer lands, and no other core runs.
        let channel = self.tiles[core as usize].parameters().channel.get() & !MORE;
        if command == Command::Write && channel == Channel::Records as u32 && self.write(core, host).is_some()
        {
            return Next::Run { core, result: 0 };
        }
        let next = self.take_turn(core, command, now, host);
        self.tracer.flush(host);
        next
    }

    #[inline]
    fn take_turn(&mut self, core: u32, command: Command, now: u64, host: &mut impl Host) -> Next {
        if now > self.limit {
            self.park(core, command, self.place_in_line(now));
        } else if let Some(next) = self.advance(core, command, host) {
            return next;
        }
        self.next_turn(host)
    }

    /// The time under which a core that gives way at `now` waits for its next turn. Cores that used up their
    /// stretch in the same period get equal times and so go by number, the order in which QEMU polls harts.
    fn place_in_line(&self, now: u64) -> u64 {
        let period_start = now - now % u64::from(self.settings.stretch.max(1));
        let is_spent = now - self.agenda.earliest_time().min(now) > self.settings.stretch.into();
        if is_spent && !self.jitter.is_on() { period_start } else { now }
    }

    /// The time from boot until the machine stopped, or was told that it would.
    pub fn cycles(&self) -> u64 {
        self.supervisor.notice.map_or(self.tiles[self.running as usize].clock, |(_, time)| time)
    }

    pub fn statistics(&self, core: u32) -> Statistics {
        self.tiles[core as usize].statistics
    }

    /// Goes through the agenda until some core can run. Transfers land and stalled commands are tried
    /// here, without the cost of switching to their cores.
    fn next_turn(&mut self, host: &mut impl Host) -> Next {
        loop {
            let Some((core, time)) = self.agenda.take() else {
                if let Some((stop, _)) = self.supervisor.notice {
                    return Next::Stop(stop);
                }
                self.give_notice(Stop::Asleep, self.tiles.iter().map(|tile| tile.clock).max().unwrap_or(0));
                continue;
            };
            let tile = &mut self.tiles[core as usize];
            if time < tile.ready {
                tile.engine.land(time, &mut self.tracer);
                self.enter_in_agenda(core);
                continue;
            }

            tile.clock = tile.clock.max(time);
            self.running = core;
            self.limit = self.agenda.earliest_time() + self.jitter.shorten(self.settings.stretch);
            let Some(command) = tile.pending.take() else { return Next::Run { core, result: 0 } };
            if let Some(next) = self.advance(core, command, host) {
                return next;
            }
        }
    }

    /// Tries a command, and parks the core if it has to wait.
    fn advance(&mut self, core: u32, command: Command, host: &mut impl Host) -> Option<Next> {
        match self.attempt(core, command, host) {
            Progress::Done(result) => Some(Next::Run { core, result }),
            Progress::Stop(stop) => Some(Next::Stop(self.supervisor.notice.map_or(stop, |(first, _)| first))),
            Progress::Until(time) => {
                self.park(core, command, time);
                None
            }
        }
    }

    fn park(&mut self, core: u32, command: Command, until: u64) {
        let tile = &mut self.tiles[core as usize];
        tile.pending = Some(command);
        tile.ready = until;
        self.enter_in_agenda(core);
    }

    fn enter_in_agenda(&mut self, core: u32) {
        let tile = &self.tiles[core as usize];
        self.agenda.set(core, tile.ready.min(tile.engine.next_completion()));
    }

    /// Has a listening core look again at `time`, and ends the running core's turn soon after.
    pub(crate) fn wake(&mut self, core: u32, time: u64) {
        let tile = &mut self.tiles[core as usize];
        if tile.is_listening() {
            let time = time.max(tile.clock);
            self.limit =
                self.limit.min(time + self.jitter.shorten(LEAD_OVER_WOKEN.min(self.settings.stretch)));
            if time < tile.ready {
                tile.ready = time;
                self.enter_in_agenda(core);
            }
        }
    }

    fn give_notice(&mut self, stop: Stop, now: u64) {
        self.supervisor.begin_grace(stop, now, self.settings.cores);
        self.tell_every_core(Notice::Stop, now);
    }

    #[cold]
    fn tell_every_core(&mut self, notice: Notice, now: u64) {
        let message = notice.message();
        for core in 0..self.settings.cores {
            self.tiles[core as usize].mailbox.push(u32::MAX, now, message.len()).copy_from_slice(message);
            self.wake(core, now);
        }
    }
}
