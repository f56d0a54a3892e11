//! The host's side of a running machine, on any board.

use crate::input::Input;
use crate::shutdown::Shutdown;
use crate::{CoreReport, Crash, Error, Host, Level, Outcome, Report, Run, Stop, elf};
use defmt_decoder::Table;
use rookery_abi::board::console::{Channel, CrashRecord, Fault, FaultKind, MORE};
use rookery_abi::board::registers::Command;
use rookery_abi::board::{Notice, map};
use rookery_files::Service;
use std::cell::OnceCell;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Where a machine's console leads. An error from any of these stops the run.
pub struct Streams<'a> {
    pub input: Box<dyn Read + Send>,
    pub output: &'a mut dyn Write,
    pub error: &'a mut dyn Write,
    /// Takes each record with its core, in an order that agrees with happens-before.
    pub records: &'a mut dyn FnMut(u32, &[u8]) -> io::Result<()>,
    pub log: &'a mut dyn FnMut(Log),
    /// Is told the cycle count many times a second.
    pub progress: &'a mut dyn FnMut(u64),
}

/// A firmware log message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Log {
    pub core: u32,
    pub level: Level,
    pub text: String,
}

/// Joins each core's pieces and passes them on. A board drives it through [`Host`].
pub struct Console<'a, 's> {
    run: &'a Run<'a>,
    streams: Streams<'s>,
    input: Input,
    files: Service,
    started: Instant,
    /// For each core, and then for the fabric.
    unfinished: Vec<Vec<u8>>,
    /// For the worker and for the manager.
    log_tables: [OnceCell<Option<Table>>; 2],
    crash: Option<Crash>,
    failure: Option<Error>,
    shutdown: Shutdown,
}

impl<'a, 's> Console<'a, 's> {
    pub fn new(run: &'a Run<'a>, mut streams: Streams<'s>) -> Self {
        Self {
            run,
            input: Input::new(std::mem::replace(&mut streams.input, Box::new(io::empty()))),
            streams,
            files: Service::new(run.files.clone()),
            started: Instant::now(),
            unfinished: vec![Vec::new(); run.config.cores as usize + 1],
            log_tables: Default::default(),
            crash: None,
            failure: None,
            shutdown: Shutdown::NotBegun,
        }
    }

    /// For a machine whose time goes on while the host waits.
    pub fn in_real_time(mut self) -> Self {
        self.input.hurry();
        self
    }

    /// Says how the run ended, given how the machine stopped.
    pub fn report(mut self, stop: Stop, cycles: u64, cores: Vec<CoreReport>) -> Result<Report, Error> {
        match (&self.shutdown, stop) {
            (Shutdown::RunningHooks { .. }, Stop::Asleep) => self.note("the shutdown hooks can never finish"),
            (Shutdown::RunningHooks { .. }, Stop::Requested) => {
                self.note("the shutdown hooks ran out of time")
            }
            (Shutdown::Dumping { .. }, Stop::Asleep | Stop::Requested) => {
                self.note("no shutdown hook could run")
            }
            _ => {}
        }
        let outcome = match (stop, &self.crash) {
            (Stop::Exit(_), Some(crash)) => Outcome::Crash(crash.clone()),
            (Stop::Fault(fault), _) => Outcome::Crash(self.describe(fault)),
            _ if !matches!(self.shutdown, Shutdown::NotBegun) => Outcome::Cancelled,
            (Stop::Exit(status), None) => Outcome::Exit(status),
            (Stop::Asleep, _) => Outcome::Asleep,
            (Stop::Requested, _) if self.run.is_cancelled() => Outcome::Cancelled,
            (Stop::Requested, _) => Outcome::Timeout,
        };
        self.failure.map_or(Ok(Report { outcome, cycles, cores }), Err)
    }

    /// Tells the user something in Rookery's own words.
    pub fn note(&mut self, text: &str) {
        self.deliver(0, Channel::Error, format!("rookery: {text}\n").as_bytes());
    }

    fn describe(&self, Fault { core, kind, pc, address }: Fault) -> Crash {
        let message = match kind {
            FaultKind::Store if (map::SCRATCHPAD - map::STACK_BYTES..map::SCRATCHPAD).contains(&address) => {
                format!("the firmware's stack overflowed, with a store to {address:#010x}")
            }
            FaultKind::Fetch => format!("forbidden jump to {address:#010x}"),
            FaultKind::Load => format!("forbidden load from {address:#010x}"),
            FaultKind::Store => format!("forbidden store to {address:#010x}"),
            FaultKind::Instruction => format!("forbidden instruction at {pc:#010x}"),
            FaultKind::Command => match Command::from_number(address.wrapping_sub(map::COMMANDS) / 4) {
                Some(command) => format!("{command:?} command with a parameter out of range"),
                None => "command with a parameter out of range".into(),
            },
        };
        let firmware = self.run.firmware;
        let file = if pc < map::MANAGER_FIRMWARE { firmware.worker } else { firmware.manager };
        Crash { core, source: (pc >= map::IMAGE).then(|| elf::source_line(file, pc)).flatten(), message }
    }

    fn deliver(&mut self, core: u32, channel: Channel, bytes: &[u8]) {
        let print = |stream: &mut dyn Write| stream.write_all(bytes).and_then(|()| stream.flush());
        let (what, result) = match channel {
            _ if self.failure.is_some() => return,
            Channel::Output => ("standard output", print(self.streams.output)),
            Channel::Error => ("standard error", print(self.streams.error)),
            Channel::Records => {
                self.shutdown.take(bytes);
                ("a record", (self.streams.records)(core, bytes))
            }
            Channel::Log | Channel::TextLog => {
                let decoded =
                    if channel == Channel::Log { self.decode_log(core, bytes) } else { text_log(bytes) };
                let (level, text) = decoded.unwrap_or((Level::Warn, "an unreadable log message".into()));
                return (self.streams.log)(Log { core, level, text });
            }
            // Only a board can see into a window, so it has called `answer` instead.
            Channel::Requests => return,
            Channel::Crash => {
                let (source, message) = match postcard::from_bytes::<CrashRecord>(bytes) {
                    Ok(record) => (Some((record.file.into(), record.line)), record.message),
                    Err(_) => (None, "its crash record is unreadable"),
                };
                self.crash = Some(Crash { core, source, message: message.into() });
                return;
            }
        };
        self.failure = result.err().map(|source| Error::Sink { what, source });
    }

    fn decode_log(&self, core: u32, bytes: &[u8]) -> Option<(Level, String)> {
        let role = usize::from(core >= self.run.config.workers());
        let file = [self.run.firmware.worker, self.run.firmware.manager][role];
        let table = self.log_tables[role].get_or_init(|| Table::parse(file).ok().flatten()).as_ref()?;
        let (frame, _) = table.decode(bytes).ok()?;
        // defmt counts its levels up from the least important.
        let level = Level::from_number(Level::Trace as u32 - frame.level()? as u32)?;
        Some((level, frame.display_message().to_string()))
    }
}

fn text_log(bytes: &[u8]) -> Option<(Level, String)> {
    let (&level, text) = bytes.split_first()?;
    Some((Level::from_number(level.into())?, String::from_utf8_lossy(text).into()))
}

impl Host for Console<'_, '_> {
    fn write(&mut self, core: u32, channel: u32, bytes: &[u8]) {
        let Some(unfinished) = self.unfinished.get_mut(core as usize) else { return };
        unfinished.extend_from_slice(bytes);
        if channel & MORE == 0 {
            let mut whole = std::mem::take(unfinished);
            if let Some(channel) = Channel::from_number(channel) {
                self.deliver(core, channel, &whole);
            }
            whole.clear();
            self.unfinished[core as usize] = whole;
        }
    }

    fn read(&mut self, bytes: &mut [u8], idle_cycles: u64) -> u32 {
        self.input
            .read(bytes, Duration::from_micros(idle_cycles / u64::from(self.run.config.clock_mhz.max(1))))
    }

    fn answer(&mut self, window: &mut [u8], request_bytes: usize, room: usize) -> usize {
        let was_repeatable = !self.files.has_given_entropy();
        let reply = self.files.answer(&window[..request_bytes], room);
        if was_repeatable && self.files.has_given_entropy() {
            self.note("SecureRandom has drawn on the host's entropy, so this run does not repeat");
        }
        window[..reply.len()].copy_from_slice(&reply);
        reply.len()
    }

    fn next_notice(&mut self, cycles: u64) -> Option<Notice> {
        (self.streams.progress)(cycles);
        match self.run.time_for_hooks {
            _ if self.failure.is_some() || self.run.has_timed_out(self.started) => Some(Notice::Stop),
            _ if !self.run.is_cancelled() => None,
            Some(time) => self.shutdown.advance(self.run.config.cores, time),
            None => Some(Notice::Stop),
        }
    }
}
