//! Runs what firmware does only to observe itself, and then undoes it. The fabric and the caches never hear
//! of it, so an observed run is the same as any other, to the cycle.

use crate::engine::Engine;
use crate::image::Image;
use crate::instruction::{Instruction, Op};
use crate::interpreter::{Exit, Probe};
use crate::journal::Journal;
use crate::memory::Cores;
use rookery_abi::board::aside::Hint;
use rookery_abi::board::console::{Channel, MORE};
use rookery_abi::board::map;
use rookery_abi::board::registers::Command;
use rookery_fabric::Host;
use std::ops::Range;

/// Far more than a turn takes. It bounds the journal.
const MOST_INSTRUCTIONS: i64 = 5_000_000;

/// What an aside starts from.
pub struct Moment {
    pub core: u32,
    /// The register that the `Begin` hint names.
    pub flag: u8,
    pub clock: u64,
    /// The core's mean so far, by which the clock moves in a rehearsal.
    pub cycles_per_instruction: f64,
    /// What `AwaitGets` and `AwaitPuts` would return.
    pub transfers: [u32; 2],
}

#[derive(Default)]
pub struct Asides {
    journal: Journal,
    kept: Vec<Range<usize>>,
    /// A record's pieces, held back until it is whole.
    record: Vec<u8>,
    spare: Vec<u8>,
}

fn range(offset: u32, bytes: u32) -> Range<usize> {
    offset as usize..(offset as usize).saturating_add(bytes as usize)
}

impl Asides {
    /// Runs a core that has just passed a `Begin` hint, up to the `End` or to what only the real run can do.
    pub fn run(
        &mut self,
        mut moment: Moment,
        cores: &mut Cores,
        engine: &mut dyn Engine,
        image: &mut Image,
        host: &mut impl Host,
    ) {
        let mut before = cores.core(moment.core).state.clone();
        before.registers[usize::from(moment.flag)] = 0;
        let (mut fuel, mut is_rehearsing) = (MOST_INSTRUCTIONS, false);
        loop {
            let (mut core, had) = (cores.core(moment.core), fuel);
            let exit = engine.run_journalled(&mut core, image, &mut fuel, &mut self.journal);
            if is_rehearsing {
                moment.clock += ((had - fuel) as f64 * moment.cycles_per_instruction) as u64;
            }
            let registers = &core.state.registers;
            match exit {
                Exit::Hint(Instruction { op: Op::Keep, rs1, rs2, .. }) => {
                    let [address, bytes] = [rs1, rs2].map(|register| registers[usize::from(register)]);
                    self.kept.push(range(address.wrapping_sub(map::SCRATCHPAD), bytes));
                }
                Exit::Hint(Instruction { immediate, .. }) => match Hint::from_number(immediate) {
                    Some(Hint::Begin) => {}
                    Some(Hint::Rehearse) => is_rehearsing = true,
                    Some(Hint::Observe) => is_rehearsing = false,
                    Some(Hint::End) | None => break,
                },
                Exit::Command { command, rd } => {
                    match self.answer(command, &mut moment, is_rehearsing, cores, host) {
                        Some(result) => cores.core(moment.core).state.registers[usize::from(rd)] = result,
                        None => break,
                    }
                }
                Exit::Fault { .. } | Exit::OutOfFuel => break,
            }
        }
        let core = cores.core(moment.core);
        *core.state = before;
        self.undo(core.scratchpad);
    }

    /// Stands in for the fabric. The core can read other cores' memories, at once, but affects nothing.
    fn answer(
        &mut self,
        command: Command,
        moment: &mut Moment,
        is_rehearsing: bool,
        cores: &mut Cores,
        host: &mut impl Host,
    ) -> Option<u32> {
        let parameters = cores.parameters(moment.core);
        let length = parameters.length.get();
        match command {
            Command::Cycles => {
                parameters.cycles_high.set((moment.clock >> 32) as u32);
                return Some(moment.clock as u32);
            }
            Command::Write
                if !is_rehearsing && parameters.channel.get() & !MORE == Channel::Records as u32 =>
            {
                self.record.extend_from_slice(parameters.buffer_bytes().get(..length as usize)?);
                if parameters.channel.get() & MORE == 0 {
                    host.write(moment.core, Channel::Records as u32, &self.record);
                    self.record.clear();
                }
            }
            Command::Get => {
                let [peer, remote, local] =
                    [&parameters.peer, &parameters.remote, &parameters.local].map(|it| it.get());
                self.spare.clear();
                let source = (peer < cores.count()).then(|| cores.core(peer).scratchpad)?;
                self.spare.extend_from_slice(source.get(range(remote, length))?);
                let target = cores.core(moment.core).scratchpad.get_mut(range(local, length))?;
                for (address, old) in (map::SCRATCHPAD + local..).step_by(4).zip(target.chunks(4)) {
                    self.journal.store(0, address, old);
                }
                target.copy_from_slice(&self.spare);
                moment.transfers[0] = moment.transfers[0].wrapping_add(1);
            }
            Command::Put => moment.transfers[1] = moment.transfers[1].wrapping_add(1),
            Command::AwaitGets => return Some(moment.transfers[0]),
            Command::AwaitPuts => return Some(moment.transfers[1]),
            Command::Send => return Some(1),
            Command::Write if parameters.channel.get() == Channel::Requests as u32 => return None,
            Command::Receive | Command::Write => {}
            Command::Wait | Command::Read | Command::Exit => return None,
        }
        Some(0)
    }

    fn undo(&mut self, scratchpad: &mut [u8]) {
        self.kept.retain(|kept| kept.end <= scratchpad.len());
        self.spare.clear();
        self.kept.iter().for_each(|kept| self.spare.extend_from_slice(&scratchpad[kept.clone()]));
        self.journal.undo(scratchpad);
        let mut rest = &self.spare[..];
        for kept in self.kept.drain(..) {
            let (bytes, later) = rest.split_at(kept.len());
            scratchpad[kept].copy_from_slice(bytes);
            rest = later;
        }
        self.record.clear();
    }
}
