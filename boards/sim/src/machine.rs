//! Gives each core the turns that the fabric chooses.

use crate::engine::Engine;
use crate::instruction::DISCARD;
use crate::interpreter::Exit;
use crate::memory::Cores;
use rookery_abi::board::console::{Fault, FaultKind};
use rookery_boards::{Console, CoreReport, Error, Report, Run};
use rookery_fabric::{Fabric, Next, Stop};
use std::io;
use std::time::Instant;

/// A core that runs this long without a command is looked at, in case it never issues another.
const PATIENCE_INSTRUCTIONS: i64 = 200_000_000;

pub struct Machine<'a> {
    run: &'a Run<'a>,
    started: Instant,
    engine: Box<dyn Engine>,
    // Declared first, so that it is dropped before the memory that it points to.
    fabric: Fabric,
    cores: Cores,
    /// The destination of the command that each core is stopped in.
    loading: Vec<u8>,
}

impl<'a> Machine<'a> {
    pub fn new(run: &'a Run<'a>, engine: Box<dyn Engine>) -> io::Result<Self> {
        let cores = Cores::new(run.config.cores, run.config.scratchpad_bytes)?;
        // SAFETY: each core has its own memory, which outlives the fabric, and no core runs during a call to it.
        let fabric = unsafe { Fabric::new(run.settings(), |core| cores.addresses(core)) };
        let loading = vec![DISCARD; run.config.cores as usize];
        Ok(Self { run, started: Instant::now(), engine, fabric, cores, loading })
    }

    pub fn run(mut self, mut console: Console) -> Result<Report, Error> {
        let mut next = self.fabric.start(&mut console);
        let stop = loop {
            next = match next {
                Next::Run { core, result } => self.resume(core, result, &mut console),
                Next::Stop(stop) => break stop,
            }
        };
        let cores = (0..self.run.config.cores)
            .map(|core| CoreReport::new(self.fabric.statistics(core), self.cores.core(core).scratchpad));
        let cores = cores.collect();
        console.report(stop, self.fabric.cycles(), cores)
    }

    /// Runs a core up to its next command.
    fn resume(&mut self, number: u32, result: u32, console: &mut Console) -> Next {
        let mut core = self.cores.core(number);
        core.state.registers[usize::from(self.loading[number as usize])] = result;
        let mut instructions = 0;
        let command = loop {
            let mut fuel = PATIENCE_INSTRUCTIONS;
            let exit = self.engine.run(&mut core, &mut fuel);
            instructions += (PATIENCE_INSTRUCTIONS - fuel) as u64;
            match exit {
                Exit::Command { command, rd } => {
                    self.loading[number as usize] = rd;
                    core.state.pc += 4;
                    break command;
                }
                Exit::Fault { kind, address } => {
                    return Next::Stop(Stop::Fault(Fault { core: number, kind, pc: core.state.pc, address }));
                }
                Exit::OutOfFuel if self.run.is_overdue(self.started) => return Next::Stop(Stop::Requested),
                Exit::OutOfFuel => {}
            }
        };
        match self.fabric.issue(command, instructions, console) {
            Next::Stop(Stop::Fault(fault)) if fault.kind == FaultKind::Command => {
                Next::Stop(Stop::Fault(Fault { pc: self.cores.core(fault.core).state.pc - 4, ..fault }))
            }
            next => next,
        }
    }
}
