//! Gives each core the turns that the fabric chooses.

use crate::aside::{Asides, Moment};
use crate::engine::Engine;
use crate::image::Image;
use crate::instruction::{DISCARD, Instruction, Op};
use crate::interpreter::{Exit, interpret};
use crate::memory::Cores;
use crate::timing::Timing;
use rookery_abi::board::console::{Fault, FaultKind};
use rookery_abi::board::registers::Command;
use rookery_boards::{Console, CoreReport, Error, Report, Run};
use rookery_fabric::{Fabric, Next, Stop};
use std::io;
use std::time::Instant;

/// A core that runs this long without a command is looked at, in case it never issues another.
const PATIENCE_INSTRUCTIONS: i64 = 100_000_000;
/// A timed core aims at the end of its turn as if an instruction took this many cycles.
const CAUTIOUS_CYCLES_PER_INSTRUCTION: u64 = 8;

/// What a core is in the middle of.
#[derive(Clone)]
struct Seat {
    /// The destination of the command that it is stopped in.
    loading: u8,
    /// Since its last command.
    instructions: u64,
    /// The cycles that it has spent running.
    busy: u64,
}

pub struct Machine<'a> {
    run: &'a Run<'a>,
    started: Instant,
    image: Image,
    engine: Box<dyn Engine>,
    /// Takes the engine's place, unless each instruction is a cycle.
    timing: Option<Timing>,
    asides: Asides,
    seats: Vec<Seat>,
    // Declared first, so that it is dropped before the memory that it points to.
    fabric: Fabric,
    cores: Cores,
}

impl<'a> Machine<'a> {
    pub fn new(run: &'a Run<'a>, image: Image, engine: Box<dyn Engine>) -> io::Result<Self> {
        let (count, scratchpad_bytes) = (run.config.cores, run.config.scratchpad_bytes);
        let cores = Cores::new(count, scratchpad_bytes)?;
        Ok(Self {
            run,
            started: Instant::now(),
            image,
            engine,
            timing: run
                .machine
                .first_core_setting()
                .map(|_| Timing::new(run.machine, count, scratchpad_bytes)),
            asides: Asides::default(),
            seats: vec![Seat { loading: DISCARD, instructions: 0, busy: 0 }; count as usize],
            // SAFETY: each core has its own memory, which outlives the fabric, and no core runs during a call to it.
            fabric: unsafe { Fabric::new(run.settings(), |core| cores.addresses(core)) },
            cores,
        })
    }

    pub fn run(mut self, mut console: Console) -> Result<Report, Error> {
        let mut next = self.fabric.start(&mut console);
        let stop = loop {
            next = match next {
                Next::Run { core, result } => self.resume(core, result, &mut console),
                Next::Stop(Stop::Fault(fault)) if fault.kind == FaultKind::Command => {
                    break Stop::Fault(Fault { pc: self.cores.core(fault.core).state.pc - 4, ..fault });
                }
                Next::Stop(stop) => break stop,
            }
        };
        let cores = (0..self.cores.count())
            .map(|core| CoreReport::new(self.fabric.statistics(core), self.cores.core(core).scratchpad));
        let cores = cores.collect();
        console.report(stop, self.fabric.cycles(), cores)
    }

    /// Runs a core up to its next command or, if it shares queues with others, the end of its turn.
    fn resume(&mut self, core: u32, result: u32, console: &mut Console) -> Next {
        let loading = std::mem::replace(&mut self.seats[core as usize].loading, DISCARD);
        self.cores.core(core).state.registers[usize::from(loading)] = result;
        let turn = self.fabric.turn();
        // A hint leaves the fuel as it is, so that a core pauses at the same place whether observed or not.
        let (mut now, mut fuel) = (turn.start, self.fuel_for(turn.start, turn.end));
        loop {
            match self.advance(core, &mut now, &mut fuel) {
                Exit::Command { command, rd } => {
                    self.seats[core as usize].loading = rd;
                    return self.issue(core, command, turn.start, now, console);
                }
                Exit::Hint(hint) if hint.op == Op::Begin => self.step_aside(core, hint, now, console),
                Exit::Hint(_) => {}
                Exit::Fault { kind, address } => {
                    let pc = self.cores.core(core).state.pc;
                    return Next::Stop(Stop::Fault(Fault { core, kind, pc, address }));
                }
                Exit::OutOfFuel => {
                    let is_silent = self.seats[core as usize].instructions >= PATIENCE_INSTRUCTIONS as u64;
                    if is_silent && self.run.is_overdue(self.started) {
                        return Next::Stop(Stop::Requested);
                    }
                    // In a trace, nothing may come between an action and its record.
                    if self.timing.is_some() && now > turn.end && !self.run.config.trace {
                        return self.fabric.pause(now - turn.start, console);
                    }
                    fuel = self.fuel_for(now, turn.end);
                }
            }
        }
    }

    fn fuel_for(&self, now: u64, end_of_turn: u64) -> i64 {
        if self.timing.is_none() {
            return PATIENCE_INSTRUCTIONS;
        }
        (end_of_turn.saturating_sub(now) / CAUTIOUS_CYCLES_PER_INSTRUCTION).min(PATIENCE_INSTRUCTIONS as u64)
            as i64
    }

    #[inline]
    fn advance(&mut self, number: u32, now: &mut u64, fuel: &mut i64) -> Exit {
        let (mut core, seat) = (self.cores.core(number), &mut self.seats[number as usize]);
        let (start, had) = (*now, *fuel);
        let exit;
        if let Some(timing) = &mut self.timing {
            let mut clock = timing.follow(number, start);
            exit = interpret(&mut core, &mut self.image, fuel, &mut clock);
            *now = clock.stop();
        } else {
            exit = self.engine.run(&mut core, &mut self.image, fuel);
            *now += (had - *fuel) as u64;
        }
        seat.instructions += (had - *fuel) as u64;
        seat.busy += *now - start;
        exit
    }

    fn issue(
        &mut self,
        core: u32,
        command: Command,
        start: u64,
        mut now: u64,
        console: &mut Console,
    ) -> Next {
        if let Some(timing) = &mut self.timing {
            let parameters = self.cores.parameters(core);
            now += timing.command_cycles(command, parameters);
            if matches!(command, Command::Get | Command::Put) {
                self.fabric.delay_transfer(timing.transfer_cycles(
                    core,
                    command == Command::Get,
                    parameters,
                    now,
                ));
            }
        }
        let instructions = std::mem::take(&mut self.seats[core as usize].instructions);
        self.fabric.issue_after(command, instructions, now - start, console)
    }

    fn step_aside(&mut self, core: u32, hint: Instruction, clock: u64, console: &mut Console) {
        let (seat, statistics) = (&self.seats[core as usize], self.fabric.statistics(core));
        let instructions = statistics.instructions + seat.instructions;
        let moment = Moment {
            core,
            flag: hint.rs1,
            clock,
            cycles_per_instruction: seat.busy as f64 / instructions as f64,
            transfers: [statistics.dma_gets as u32, statistics.dma_puts as u32],
        };
        self.asides.run(moment, &mut self.cores, &mut *self.engine, &mut self.image, console);
    }
}
