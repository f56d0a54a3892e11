//! One run on a board that holds the image: starts the cores, is their console, and sees how they end.

use crate::frame;
use crate::layout::Layout;
use crate::link::Link;
use crate::protocol::{self, HUB, HubRegister, INPUT_ENDED, INPUT_ENTRIES, Space, TileRegister, address};
use anyhow::{Context, Result};
use rookery_abi::board::console::{Channel, Fault, FaultKind, MORE};
use rookery_abi::board::registers::{Command, END_OF_INPUT};
use rookery_abi::board::window::{ANSWERED, Window};
use rookery_abi::board::{MAILBOX_WORDS, Notice};
use rookery_abi::counters::COUNTER_BYTES;
use rookery_boards::{Console, CoreReport, Host, Report, Run, Statistics, Stop, Streams};

/// How long firmware may spend on its last words, once it has been told that the machine will stop.
const GRACE_CYCLES: u64 = 2_000_000;
const GARBLED: &str = "the board reports something that this release does not understand";

pub fn run(link: &mut Link, layout: &Layout, run: &Run, streams: Streams) -> Result<Report> {
    let (cores, scratchpad_bytes) = (run.config.cores, run.config.scratchpad_bytes);
    for core in 0..cores {
        link.write(TileRegister::Base.address(core), &[layout.image_bytes + core * scratchpad_bytes])?;
    }
    let console = Console::new(run, streams);
    let mut session =
        Session { link, console, cores, scratchpad_bytes, output_tail: 0, input_head: 0, refusal: None };
    session.set(HubRegister::Cores, cores)?;
    session.set(HubRegister::ScratchpadBytes, scratchpad_bytes)?;
    session.set(HubRegister::ImageBytes, layout.image_bytes)?;
    session.set(HubRegister::Run, 1)?;
    let (stop, cycles) = session.serve()?;
    session.set(HubRegister::Run, 0)?;
    let reports = (0..cores).map(|core| session.core_report(core)).collect::<Result<_>>()?;
    Ok(session.console.report(stop, cycles, reports)?)
}

struct Session<'a, 's> {
    link: &'a mut Link,
    console: Console<'a, 's>,
    cores: u32,
    scratchpad_bytes: u32,
    output_tail: u32,
    input_head: u32,
    /// A window that lies outside its scratchpad, which the RTL does not look for.
    refusal: Option<Fault>,
}

/// A tile's readable registers at one time.
struct Tile(Vec<u32>);

impl Tile {
    fn get(&self, register: TileRegister) -> u32 {
        self.0[register as usize]
    }

    fn wide(&self, low: TileRegister) -> u64 {
        u64::from(self.0[low as usize + 1]) << 32 | u64::from(self.get(low))
    }
}

impl Session<'_, '_> {
    fn set(&mut self, register: HubRegister, value: u32) -> Result<()> {
        self.link.write(register.address(), &[value])?;
        Ok(())
    }

    fn tile(&mut self, core: u32) -> Result<Tile> {
        Ok(Tile(self.link.read(address(core, Space::Registers, 0), TileRegister::Base as usize)?))
    }

    /// Returns why and when the machine stopped, or was told that it would.
    fn serve(&mut self) -> Result<(Stop, u64)> {
        let mut notice = None;
        loop {
            let hub =
                self.link.read(address(HUB, Space::Registers, 0), HubRegister::OutputHead as usize + 1)?;
            let status = |register: HubRegister| hub[register as usize];
            self.take_output(status(HubRegister::OutputHead))?;
            let cycles = self.tile(0)?.wide(TileRegister::CyclesLow);
            if let Some(fault) = self.refusal {
                return Ok((Stop::Fault(fault), cycles));
            }
            let (stopped, asleep) = (status(HubRegister::Stopped), status(HubRegister::Asleep) != 0);
            match notice {
                Some(first @ (_, given)) if stopped != 0 || asleep || cycles > given + GRACE_CYCLES => {
                    return Ok(first);
                }
                Some(_) => {}
                None if stopped != 0 => return Ok((self.stop_of(stopped.trailing_zeros())?, cycles)),
                None => match if asleep { Some(Notice::Stop) } else { self.console.next_notice(cycles) } {
                    Some(Notice::Stop) => {
                        self.give_notice(Notice::Stop)?;
                        notice = Some((if asleep { Stop::Asleep } else { Stop::Requested }, cycles));
                    }
                    Some(other) => self.give_notice(other)?,
                    None if status(HubRegister::InputWanted) != 0 => self.give_input()?,
                    None => {}
                },
            }
        }
    }

    fn take_output(&mut self, head: u32) -> Result<()> {
        // The ring's ends count to twice its size, to tell a full ring from an empty one.
        let count = head.wrapping_sub(self.output_tail) as usize % (2 * MAILBOX_WORDS);
        if count == 0 {
            return Ok(());
        }
        let words = self.link.read(address(HUB, Space::Mailbox, 4 * self.output_tail), count)?;
        self.output_tail = head;
        self.set(HubRegister::OutputTail, head)?;
        let mut rest = &words[..];
        while let Some((header, after)) = rest.split_first() {
            let [words, bytes, channel, core] = header.to_le_bytes();
            let piece;
            (piece, rest) = after.split_at_checked(words.into()).context(GARBLED)?;
            let piece = frame::to_bytes(piece);
            let piece = piece.get(..bytes.into()).context(GARBLED)?;
            if u32::from(channel) & !MORE == Channel::Requests as u32 {
                self.answer(core.into(), piece)?;
            } else {
                self.console.write(core.into(), channel.into(), piece);
            }
        }
        Ok(())
    }

    /// The core spins until its ticket comes, and leaves the window alone till then.
    fn answer(&mut self, core: u32, piece: &[u8]) -> Result<()> {
        let Some(window) = Window::parse(piece, self.scratchpad_bytes) else {
            let address = Command::Write.address();
            self.refusal.get_or_insert(Fault { core, kind: FaultKind::Command, pc: 0, address });
            return Ok(());
        };
        let at = |offset| address(core, Space::Memory, offset);
        let (request_bytes, room) = (window.request_bytes as usize, window.room as usize);
        let mut bytes = frame::to_bytes(&self.link.read(at(window.offset + 4), request_bytes.div_ceil(4))?);
        bytes.resize(window.bytes().next_multiple_of(4) as usize, 0);
        let length = self.console.answer(&mut bytes, request_bytes, room);
        let reply = bytes.as_chunks().0[..length.div_ceil(4)].iter().map(|word| u32::from_le_bytes(*word));
        self.link.write(at(window.offset), &[length as u32].into_iter().chain(reply).collect::<Vec<_>>())?;
        self.link.write(at(ANSWERED), &[window.ticket])?;
        Ok(())
    }

    /// Refills the ring, which a core has found empty.
    fn give_input(&mut self) -> Result<()> {
        let mut bytes = [0; INPUT_ENTRIES as usize];
        let entries: Vec<u32> = match self.console.read(&mut bytes, 0) {
            0 => return Ok(()),
            END_OF_INPUT => vec![INPUT_ENDED],
            count => bytes[..count as usize].iter().map(|&byte| byte.into()).collect(),
        };
        self.link.write(address(HUB, Space::Input, 4 * self.input_head), &entries)?;
        self.input_head = (self.input_head + entries.len() as u32) % (2 * INPUT_ENTRIES);
        self.set(HubRegister::InputHead, self.input_head)
    }

    /// A core whose mailbox stays full misses it.
    fn give_notice(&mut self, notice: Notice) -> Result<()> {
        let message = [&[notice.message().len() as u32], notice.message()].concat();
        for core in 0..self.cores {
            for _ in 0..8 {
                if self.link.write(address(core, Space::Mailbox, 0), &message)?
                    == protocol::Offer::Accepted as u32
                {
                    break;
                }
            }
        }
        Ok(())
    }

    fn stop_of(&mut self, core: u32) -> Result<Stop> {
        let tile = self.tile(core)?;
        let detail = tile.get(TileRegister::Detail);
        if tile.get(TileRegister::Stop) == protocol::Stop::Exit as u32 {
            return Ok(Stop::Exit(detail as u8));
        }
        let kind = FaultKind::from_number(detail).context(GARBLED)?;
        Ok(Stop::Fault(Fault {
            core,
            kind,
            pc: tile.get(TileRegister::Pc),
            address: tile.get(TileRegister::Address),
        }))
    }

    fn core_report(&mut self, core: u32) -> Result<CoreReport> {
        let tile = self.tile(core)?;
        let statistics = Statistics {
            instructions: tile.wide(TileRegister::InstructionsLow),
            messages_sent: tile.get(TileRegister::MessagesSent).into(),
            dma_gets: tile.get(TileRegister::DmaGets).into(),
            dma_puts: tile.get(TileRegister::DmaPuts).into(),
            dma_bytes: tile.wide(TileRegister::DmaBytesLow),
        };
        let counters = self.link.read(address(core, Space::Memory, 0), COUNTER_BYTES as usize / 4)?;
        Ok(CoreReport::new(statistics, &frame::to_bytes(&counters)))
    }
}
