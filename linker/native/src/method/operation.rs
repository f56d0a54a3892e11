//! An instruction of register code, or one part of a fused one, with its operands as words.

use super::{Slot, Slots};
use rookery_abi::compiled::{COMPUTED, FUNCTIONS, RED_ZONE_BYTES};
use rookery_abi::isa::Opcode::{self, *};
use rookery_abi::natives::Native;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Slot(Slot),
    Constant(i32),
}

impl Value {
    pub fn slot(self) -> Option<Slot> {
        if let Value::Slot(slot) = self { Some(slot) } else { None }
    }
}

#[derive(Clone)]
pub struct Operation {
    /// Never a fused row.
    pub opcode: Opcode,
    /// The code addresses of its instruction and of the next.
    pub address: u32,
    pub following: u32,
    /// The words of the row's input registers, or of a call's arguments.
    pub inputs: SmallVec<[Value; 4]>,
    /// The row's other operands, but for a call's own and for targets. A switch's keys.
    pub constants: SmallVec<[i32; 4]>,
    /// Code addresses, in the order of a block's successors.
    pub targets: SmallVec<[u32; 2]>,
    /// The first word of its result, and how many there are.
    pub output: Slot,
    pub outputs: u8,
    /// What the interpreter needs beside the inputs to run the instruction. In a call, what the frame must hold meanwhile.
    pub needs: Slots,
    pub live_after: Slots,
}

/// The natives that have machine code of their own.
const IN_LINE: [Native; 7] = {
    use Native::*;
    [CurrentThread, ProgramInt, ProgramRef, IsSubtype, IdentityHash, NewArray, CopyBytes]
};

impl Operation {
    /// Counts through the inputs and then the constants, so a row and its `Imm` form look alike.
    pub fn operand(&self, index: usize) -> Value {
        self.inputs
            .get(index)
            .copied()
            .unwrap_or_else(|| Value::Constant(self.constants[index - self.inputs.len()]))
    }

    /// The same for two words. A last constant is extended.
    pub fn long(&self, index: usize) -> [Value; 2] {
        match self.operand(index) {
            low @ Value::Constant(bits) if index + 1 == self.inputs.len() + self.constants.len() => {
                [low, Value::Constant(bits >> 31)]
            }
            low => [low, self.operand(index + 1)],
        }
    }

    pub fn slot(&self, index: usize) -> Slot {
        self.inputs[index].slot().expect("references are in slots")
    }

    pub fn reads(&self) -> Slots {
        self.inputs.iter().filter_map(|input| input.slot()).collect()
    }

    pub fn writes(&self) -> Slots {
        (0..self.outputs).map(|word| self.output + word).collect()
    }

    pub fn native(&self) -> Option<Native> {
        (self.opcode == CallNative).then(|| Native::from_repr(self.constants[0] as u16))?
    }

    pub fn is_call(&self) -> bool {
        matches!(self.opcode, Call | CallVirtual | CallInterface | CallIndirect)
    }

    /// Whether the interpreter always runs it. Only so many arguments are sure of room.
    pub fn is_step(&self) -> bool {
        self.native().is_some_and(|native| !IN_LINE.contains(&native) && !FUNCTIONS.contains(&native))
            || self.is_call() && 4 * self.inputs.len() as u32 > RED_ZONE_BYTES
    }

    pub fn loses_registers(&self) -> bool {
        self.is_call() || self.is_step()
    }

    /// If it is arithmetic that takes a call, the number of the worker's function for it.
    pub fn computation(&self) -> Option<usize> {
        const NUMBERS: [Option<usize>; Opcode::ALL.len()] = {
            let (mut numbers, mut at) = ([None; Opcode::ALL.len()], 0);
            while at < COMPUTED.len() {
                numbers[COMPUTED[at] as usize] = Some(at);
                at += 1;
            }
            numbers
        };
        match self.native() {
            Some(native) => Some(COMPUTED.len() + FUNCTIONS.iter().position(|&it| it == native)?),
            None => NUMBERS[self.opcode as usize],
        }
    }

    pub fn is_computed(&self) -> bool {
        self.computation().is_some()
            || matches!(self.opcode, LongDivImm | LongRemImm) && self.constants[0].count_ones() > 1
    }

    pub fn may_exit(&self) -> bool {
        self.targets.is_empty() && !self.opcode.is_arithmetic()
            || matches!(self.opcode, Div | Rem | LongDiv | LongRem)
    }

    pub fn falls_through(&self) -> bool {
        !matches!(self.opcode, Jump | TableSwitch | LookupSwitch | Throw | Return | Return32 | Return64)
    }

    /// The input whose fields it reaches.
    pub fn object(&self) -> Option<usize> {
        match self.opcode {
            GetI8 | GetI16 | GetU16 | Get32 | Get64 | GetVolatile | Access | MonitorEnter => Some(0),
            Put8 | Put16 | Put32 | Put64 | PutRef | PutVolatile => Some(self.inputs.len() - 1),
            _ => None,
        }
    }

    /// The input whose elements it reaches. The index is the next.
    pub fn array(&self) -> Option<usize> {
        let is_element = matches!(self.opcode, LoadI8 | LoadI16 | LoadU16 | Load32 | Load64)
            || matches!(self.opcode, Store8 | Store16 | Store32 | Store64 | StoreRef);
        is_element.then(|| self.inputs.len() - 2)
    }

    /// Roughly how many instructions it takes.
    pub fn work(&self) -> u32 {
        match self.opcode {
            CallNative if self.is_computed() => 600,
            _ if self.is_computed() => 40,
            CallNative if self.native() == Some(Native::CopyBytes) => 80,
            _ if self.loses_registers() => 10,
            New | NewArray | StoreRef | MonitorEnter | MonitorExit => 14,
            _ if self.may_exit() => 4,
            _ => 1 + u32::from(self.outputs > 1) * 3,
        }
    }
}
