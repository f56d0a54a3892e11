//! One method's register code, decoded and analysed.

mod blocks;
mod decode;
mod liveness;
mod loops;
mod operation;
mod slots;

pub use loops::Loop;
pub use operation::{Operation, Value};
pub use slots::{Slot, Slots};

use crate::program::Program;
use rookery_abi::program::Handler;
use rookery_compiler::Flow;
use smallvec::SmallVec;

#[derive(Clone, Default)]
pub struct Block {
    /// Of its first instruction. The copies of an unrolled loop share it.
    pub address: u32,
    pub operations: Vec<Operation>,
    /// After a branch, the taken one comes first. After a switch, the default does.
    pub successors: SmallVec<[usize; 2]>,
    /// It leads only to a throw. It is left to the interpreter, as are blocks that only a handler leads to.
    pub is_cold: bool,
    /// The slots that the interpreter may need at its start.
    pub live: Slots,
    /// Those of them that machine code may read before the next call.
    pub wanted: Slots,
    /// A guess at how often it runs in a call of the method.
    pub frequency: f32,
    /// The innermost loop around it.
    pub around: Option<usize>,
}

pub struct Method {
    pub code: u32,
    pub frame_bytes: i32,
    /// The first is empty, and stands for the method's entry.
    pub blocks: Vec<Block>,
    /// Of the blocks that are not cold.
    pub flow: Flow,
    pub loops: Vec<Loop>,
}

/// With more, the machine code might not reach its routines.
const MOST_CODE_BYTES: u32 = 48 << 10;

impl Method {
    /// None if it is too large, or can only throw.
    pub fn analyse(program: &Program, number: usize) -> Option<Method> {
        let (method, end) = (program.methods[number], program.end_of(number));
        if method.frame_bytes > 4 * u32::from(Slots::TEMPORARY) || end - method.code > MOST_CODE_BYTES {
            return None;
        }
        let handlers: Vec<Handler> = program.records.table(method.handlers).collect();
        let mut blocks = blocks::split(decode::decode(program, method.code..end), &handlers);
        blocks::find_cold(&mut blocks);
        if blocks[0].is_cold {
            return None;
        }
        liveness::find_live(&mut blocks, program, &handlers);
        blocks::unroll(&mut blocks);
        let flow = Flow::new(blocks.len(), |block| blocks::warm_successors(&blocks, block));
        liveness::find_wanted(&mut blocks, &flow);
        let loops = loops::find(&mut blocks, &flow);
        Some(Method { code: method.code, frame_bytes: method.frame_bytes as i32, blocks, flow, loops })
    }

    pub fn is_back_edge(&self, from: usize, to: usize) -> bool {
        !self.blocks[to].is_cold && self.flow.rank(to) <= self.flow.rank(from)
    }

    /// A guess at the instructions that one turn of a loop takes, or else the method, without the loops inside.
    pub fn work(&self, around: Option<usize>) -> i32 {
        let (blocks, turns) = match around {
            Some(number) => (&self.loops[number].blocks, self.blocks[self.loops[number].header].frequency),
            None => (&self.flow.order, 1.0),
        };
        let own = blocks.iter().map(|&block| &self.blocks[block]).filter(|block| block.around == around);
        (own.map(|block| (block.frequency / turns).min(1.0) * block.work() as f32).sum::<f32>() as i32)
            .clamp(4, 2047)
    }
}

impl Block {
    fn work(&self) -> u32 {
        self.operations.iter().map(Operation::work).sum()
    }

    pub fn has_call(&self) -> bool {
        self.operations.iter().any(Operation::loses_registers)
    }
}
