//! Cycles on a machine whose instructions cost more than one each. It follows the interpreter, and so
//! knows every address.

mod cache;
mod hierarchy;

use crate::instruction::{Instruction, Op};
use crate::interpreter::Probe;
use hierarchy::{Access, Hierarchy};
use rookery_abi::board::map;
use rookery_abi::board::registers::{Command, Parameters};
use rookery_machines::{Content, Description, Instructions};

/// What one kind of instruction costs.
#[derive(Clone, Copy, Default)]
struct Cost {
    cycles: u32,
    /// After this many more, its result can be used.
    delay: u32,
    /// What it costs instead if it jumps.
    jumping: u32,
    /// The processor has fetched on by the time that it finds out about the jump.
    jumps_late: bool,
}

impl Cost {
    fn of(op: Op, is_backward: bool, costs: &Instructions) -> Cost {
        use Op::*;
        let usual = |cycles, delay| Cost { cycles, delay, jumping: cycles, jumps_late: op == Jalr };
        match op {
            Slli | Srli | Srai | Sll | Srl | Sra => usual(costs.shift, costs.shift_delay),
            Mul | Mulh | Mulhsu | Mulhu => usual(costs.multiply, costs.multiply_delay),
            Div | Divu | Rem | Remu => usual(costs.divide, 0),
            Lb | Lh | Lw | Lbu | Lhu => usual(costs.load, costs.load_delay),
            Sb | Sh | Sw => usual(costs.store, 0),
            Jal => usual(costs.jump, 0),
            Jalr => usual(costs.indirect_jump, 0),
            Beq | Bne | Blt | Bge | Bltu | Bgeu if is_backward => {
                Cost { jumping: costs.backward_branch_taken, ..usual(costs.backward_branch, 0) }
            }
            Beq | Bne | Blt | Bge | Bltu | Bgeu => Cost {
                jumping: costs.forward_branch_taken,
                jumps_late: true,
                ..usual(costs.forward_branch, 0)
            },
            _ => usual(costs.plain, 0),
        }
    }
}

/// One core's instructions in flight. A miss stops them all, so its time is not counted here.
#[derive(Clone)]
struct Pipeline {
    time: u64,
    /// When each register can next be read.
    ready: [u64; 64],
    fetched: u32,
}

pub struct Timing {
    instructions: Instructions,
    /// By operation, and by whether a branch would lead backwards.
    costs: Box<[[Cost; 2]; 256]>,
    pipelines: Vec<Pipeline>,
    hierarchy: Hierarchy,
    scratchpad_bytes: u32,
}

impl Timing {
    pub fn new(machine: &Description, cores: u32, scratchpad_bytes: u32) -> Self {
        let instructions = machine.core.instructions;
        let mut costs = Box::new([[Cost::default(); 2]; 256]);
        for op in <Op as strum::VariantArray>::VARIANTS {
            costs[*op as usize] = [false, true].map(|is_backward| Cost::of(*op, is_backward, &instructions));
        }
        Self {
            instructions,
            costs,
            pipelines: vec![Pipeline { time: 0, ready: [0; 64], fetched: 0 }; cores as usize],
            hierarchy: Hierarchy::new(machine, cores),
            scratchpad_bytes,
        }
    }

    /// Follows a core whose clock is at `now`.
    pub fn follow(&mut self, core: u32, now: u64) -> Clock<'_> {
        let pipeline = &mut self.pipelines[core as usize];
        Clock {
            instructions: &self.instructions,
            costs: &self.costs,
            time: pipeline.time,
            stalls: now.wrapping_sub(pipeline.time),
            fetched: pipeline.fetched,
            free_fetch_bytes: self.hierarchy.free_fetch_bytes(),
            pipeline,
            memory: self.hierarchy.of(core),
        }
    }

    /// What a core spends on a command before the fabric has it, beyond the load.
    pub fn command_cycles(&self, command: Command, parameters: &Parameters) -> u64 {
        let words = match command {
            Command::Send => parameters.length.get(),
            Command::Write => parameters.length.get().div_ceil(4),
            _ => 0,
        };
        u64::from(self.instructions.command) + u64::from(self.instructions.sent_word) * u64::from(words)
    }

    /// How much longer a transfer takes for what the caches at its ends do not hold.
    pub fn transfer_cycles(&mut self, core: u32, is_get: bool, parameters: &Parameters, now: u64) -> u64 {
        let bytes = parameters.length.get();
        let ends = [
            (core, parameters.local.get(), is_get),
            (parameters.peer.get(), parameters.remote.get(), !is_get),
        ];
        let mut cycles = 0;
        for (core, offset, is_written) in ends {
            // The fabric refuses any other.
            if (core as usize) < self.pipelines.len() && offset.saturating_add(bytes) <= self.scratchpad_bytes
            {
                let start = map::SCRATCHPAD + offset;
                cycles += self.hierarchy.of(core).transfer(start..start + bytes, is_written, now + cycles);
            }
        }
        cycles
    }
}

/// A running core's clock.
pub struct Clock<'a> {
    instructions: &'a Instructions,
    costs: &'a [[Cost; 2]; 256],
    pipeline: &'a mut Pipeline,
    memory: Access<'a>,
    /// The pipeline's time, and what the core's clock has beyond that.
    time: u64,
    stalls: u64,
    /// An address in the line last fetched from.
    fetched: u32,
    free_fetch_bytes: u32,
}

impl Clock<'_> {
    #[inline(always)]
    pub fn now(&self) -> u64 {
        self.time.wrapping_add(self.stalls)
    }

    pub fn stop(self) -> u64 {
        (self.pipeline.time, self.pipeline.fetched) = (self.time, self.fetched);
        self.now()
    }

    #[inline(always)]
    fn stall(&mut self, cycles: u64) {
        self.stalls = self.stalls.wrapping_add(cycles);
    }

    #[inline(always)]
    fn cost(&self, pc: u32, instruction: Instruction) -> Cost {
        self.costs[instruction.op as usize][usize::from(instruction.immediate <= pc)]
    }

    #[inline(always)]
    fn fetch(&mut self, pc: u32) {
        if pc ^ self.fetched >= self.free_fetch_bytes {
            self.fetched = pc;
            let cycles = self.memory.access(Content::Code, pc, false, self.now());
            self.stall(cycles);
        }
    }

    #[inline(always)]
    fn access(&mut self, address: u32, is_store: bool) {
        let cycles = match address {
            map::COMMANDS.. => 0,
            map::PARAMETERS.. => self.instructions.parameter.into(),
            map::SCRATCHPAD.. => self.memory.access(Content::Scratchpad, address, is_store, self.now()),
            _ => self.memory.access(Content::Image, address, false, self.now()),
        };
        self.stall(cycles);
    }
}

impl Probe for Clock<'_> {
    #[inline(always)]
    fn execute(&mut self, pc: u32, instruction: Instruction) {
        self.fetch(pc);
        let (cost, ready) = (self.cost(pc, instruction), &mut self.pipeline.ready);
        let [rd, rs1, rs2] =
            [instruction.rd, instruction.rs1, instruction.rs2].map(|it| usize::from(it % 64));
        self.time = self.time.max(ready[rs1]).max(ready[rs2]) + u64::from(cost.cycles);
        ready[rd] = self.time + u64::from(cost.delay);
    }

    #[inline(always)]
    fn load(&mut self, _: u32, address: u32) {
        self.access(address, false);
    }

    #[inline(always)]
    fn store(&mut self, _: u32, address: u32, _: &[u8]) {
        self.access(address, true);
    }

    #[inline(always)]
    fn jump(&mut self, pc: u32, instruction: Instruction) {
        let cost = self.cost(pc, instruction);
        self.time = self.time - u64::from(cost.cycles) + u64::from(cost.jumping);
        if cost.jumps_late && self.instructions.fetch_ahead != 0 {
            self.fetch(pc + 4 * self.instructions.fetch_ahead);
        }
    }
}
