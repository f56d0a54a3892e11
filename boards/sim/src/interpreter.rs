//! The engine that defines what each instruction does, and runs on any host.

use crate::image::Image;
use crate::instruction::{Instruction, Op};
use crate::memory::Core;
use rookery_abi::board::console::FaultKind;
use rookery_abi::board::map;
use rookery_abi::board::registers::Command;

/// Why a core stopped running. Its `pc` is that of the fault, or else where it is to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The result is due in register `rd`.
    Command {
        command: Command,
        rd: u8,
    },
    Fault {
        kind: FaultKind,
        address: u32,
    },
    Hint(Instruction),
    OutOfFuel,
}

/// Watches a core run.
pub trait Probe {
    #[inline(always)]
    fn execute(&mut self, _pc: u32, _instruction: Instruction) {}
    #[inline(always)]
    fn load(&mut self, _pc: u32, _address: u32) {}
    /// `old` is what is about to be overwritten.
    #[inline(always)]
    fn store(&mut self, _pc: u32, _address: u32, _old: &[u8]) {}
    /// A jump, or a branch that is taken.
    #[inline(always)]
    fn jump(&mut self, _pc: u32, _instruction: Instruction) {}
}

impl Probe for () {}

impl Core<'_> {
    #[inline(always)]
    fn writable<const BYTES: usize>(&mut self, address: u32) -> Option<&mut [u8; BYTES]> {
        let (memory, start) = match address {
            ..map::PARAMETERS => (&mut *self.scratchpad, map::SCRATCHPAD),
            _ => (&mut self.state.parameters[..], map::PARAMETERS),
        };
        memory.get_mut(address.wrapping_sub(start) as usize..)?.first_chunk_mut()
    }

    #[inline(always)]
    fn read<const BYTES: usize>(&mut self, image: &Image, address: u32) -> Option<[u8; BYTES]> {
        if address >= map::SCRATCHPAD {
            return self.writable(address).copied();
        }
        image.bytes().get(address.wrapping_sub(map::IMAGE) as usize..)?.first_chunk().copied()
    }
}

#[cold]
fn failed_load(instruction: Instruction, address: u32) -> Exit {
    let command = Command::from_number(address.wrapping_sub(map::COMMANDS).rotate_right(2));
    match command {
        Some(command) if instruction.op == Op::Lw => Exit::Command { command, rd: instruction.rd },
        _ => Exit::Fault { kind: FaultKind::Load, address },
    }
}

/// Runs until a command, a hint, a fault, or the first jump after `fuel` is used up. Each instruction takes one
/// from it, a command included.
#[inline]
pub fn interpret(core: &mut Core, image: &mut Image, fuel: &mut i64, probe: &mut impl Probe) -> Exit {
    let (mut pc, mut left) = (core.state.pc, *fuel);
    let exit = loop {
        let Some(instruction) = image.fetch(pc) else {
            break Exit::Fault { kind: FaultKind::Fetch, address: pc };
        };
        let Instruction { op, rd, rs1, rs2, immediate } = instruction;
        if op == Op::Undecoded {
            image.decode(pc);
            continue;
        }
        probe.execute(pc, instruction);
        left -= 1;
        let register = |number: u8| usize::from(number % 64);
        let (a, b) = (core.state.registers[register(rs1)], core.state.registers[register(rs2)]);
        let sum = a.wrapping_add(immediate);

        macro_rules! jump {
            ($target:expr) => {{
                probe.jump(pc, instruction);
                core.state.registers[register(rd)] = pc + 4;
                pc = $target;
                if left < 0 {
                    break Exit::OutOfFuel;
                }
                continue;
            }};
        }
        macro_rules! branch {
            ($is_taken:expr) => {
                if $is_taken { jump!(immediate) } else { 0 }
            };
        }
        macro_rules! load {
            ($type:ty) => {{
                probe.load(pc, sum);
                let Some(bytes) = core.read(image, sum) else { break failed_load(instruction, sum) };
                <$type>::from_le_bytes(bytes) as u32
            }};
        }
        macro_rules! store {
            ($type:ty) => {{
                let Some(bytes) = core.writable(sum) else {
                    break Exit::Fault { kind: FaultKind::Store, address: sum };
                };
                probe.store(pc, sum, bytes);
                *bytes = (b as $type).to_le_bytes();
                0
            }};
        }
        core.state.registers[register(rd)] = match op {
            Op::Undecoded | Op::Forbidden => break Exit::Fault { kind: FaultKind::Instruction, address: pc },
            Op::Set => immediate,
            Op::Begin if a == 0 => 0,
            Op::Begin | Op::Keep | Op::Hint => break Exit::Hint(instruction),
            Op::Jal => jump!(immediate),
            Op::Jalr => jump!(sum & !1),
            Op::Beq => branch!(a == b),
            Op::Bne => branch!(a != b),
            Op::Blt => branch!((a as i32) < b as i32),
            Op::Bge => branch!(a as i32 >= b as i32),
            Op::Bltu => branch!(a < b),
            Op::Bgeu => branch!(a >= b),
            Op::Lb => load!(i8),
            Op::Lh => load!(i16),
            Op::Lw => load!(i32),
            Op::Lbu => load!(u8),
            Op::Lhu => load!(u16),
            Op::Sb => store!(u8),
            Op::Sh => store!(u16),
            Op::Sw => store!(i32),
            Op::Addi => sum,
            Op::Slti => ((a as i32) < immediate as i32).into(),
            Op::Sltiu => (a < immediate).into(),
            Op::Xori => a ^ immediate,
            Op::Ori => a | immediate,
            Op::Andi => a & immediate,
            Op::Slli => a.wrapping_shl(immediate),
            Op::Srli => a.wrapping_shr(immediate),
            Op::Srai => (a as i32).wrapping_shr(immediate) as u32,
            Op::Add => a.wrapping_add(b),
            Op::Sub => a.wrapping_sub(b),
            Op::Sll => a.wrapping_shl(b),
            Op::Slt => ((a as i32) < b as i32).into(),
            Op::Sltu => (a < b).into(),
            Op::Xor => a ^ b,
            Op::Srl => a.wrapping_shr(b),
            Op::Sra => (a as i32).wrapping_shr(b) as u32,
            Op::Or => a | b,
            Op::And => a & b,
            Op::Mul => a.wrapping_mul(b),
            Op::Mulh => ((i64::from(a as i32) * i64::from(b as i32)) >> 32) as u32,
            Op::Mulhsu => ((i64::from(a as i32) * i64::from(b)) >> 32) as u32,
            Op::Mulhu => ((u64::from(a) * u64::from(b)) >> 32) as u32,
            Op::Div | Op::Divu if b == 0 => u32::MAX,
            Op::Rem | Op::Remu if b == 0 => a,
            Op::Div => (a as i32).wrapping_div(b as i32) as u32,
            Op::Divu => a / b,
            Op::Rem => (a as i32).wrapping_rem(b as i32) as u32,
            Op::Remu => a % b,
        };
        pc += 4;
    };
    let is_done = matches!(exit, Exit::Command { .. } | Exit::Hint(_));
    (core.state.pc, *fuel) = (if is_done { pc + 4 } else { pc }, left);
    exit
}
