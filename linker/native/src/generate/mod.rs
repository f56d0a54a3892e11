//! Writes a method's machine code in one pass over its blocks, and allocates registers on the way.
//!
//! Each instruction is compiled as the interpreter's fast tiers are written: it changes nothing before it is sure
//! to succeed. What it cannot finish, it leaves to the interpreter through an exit.

mod arrays;
mod branches;
mod calls;
mod edges;
mod exits;
mod fields;
mod floats;
mod heads;
mod integers;
mod layout;
mod longs;
mod moves;
mod natives;
mod objects;
mod pointers;
mod registers;
mod state;
mod synchronization;

use crate::asm::{Assembled, Assembler, Cond, Item, Label, Reg};
use crate::method::{Method, Operation, Slots};
use crate::program::Program;
use edges::Edge;
use pointers::Uses;
use rookery_abi::isa::Opcode::*;
use state::State;

/// A place at which the interpreter can hand a frame over. See [`rookery_abi::compiled::Entry`].
#[derive(Clone, Copy)]
pub struct Entry {
    pub code: u32,
    pub register: u16,
    pub label: Label,
}

pub struct Compiled {
    pub code: u32,
    /// Its marks are code addresses, and 0 where the code that is out of line begins.
    pub assembled: Assembled,
    /// In the order of their code addresses.
    pub entries: Vec<Entry>,
}

struct Generator<'a> {
    program: &'a Program<'a>,
    method: &'a Method,
    /// The bodies of blocks and the code on edges, in the order of their making.
    asm: Assembler,
    out_of_line: Vec<Item>,
    labels: Vec<Label>,
    edges: Vec<Edge>,
    /// For each block, the edges that lead forwards to it, and the one into which its body runs.
    incoming: Vec<Vec<usize>>,
    runs_into: Vec<Option<usize>>,
    /// The blocks in the order of their code.
    order: Vec<usize>,
    /// For each loop, the state at its header.
    heads: Vec<Option<State>>,
    entries: Vec<Entry>,
    uses: Uses,
    /// The fuel for one call of the method, without its loops.
    work: i32,
    /// Whether some arithmetic takes a call.
    computes: bool,

    block: usize,
    /// The operation in hand, and those after it in its block.
    operations: &'a [Operation],
    /// The registers that it would best leave its result in.
    hints: [Option<Reg>; 2],
    state: State,
    /// A bit for each register that it is using.
    pinned: u32,
    last_registers: [Option<Reg>; 256],
    /// Slots that, as indices, are unlikely to stay near their last values.
    scattered: Slots,
    /// What a test of a type has left for the branch after it to decide by.
    type_condition: Option<(Cond, Reg, Reg)>,
}

pub fn generate(program: &Program, method: &Method, is_annotated: bool) -> Compiled {
    let (mut asm, count) = (Assembler::default(), method.blocks.len());
    let mut order = method.flow.order.clone();
    order.sort_unstable_by_key(|&block| (method.blocks[block].address, block));
    let mut generator = Generator {
        program,
        method,
        labels: (0..count).map(|_| asm.label()).collect(),
        asm,
        out_of_line: Vec::new(),
        edges: Vec::new(),
        incoming: vec![Vec::new(); count],
        runs_into: vec![None; count],
        computes: order
            .iter()
            .flat_map(|&block| &method.blocks[block].operations)
            .any(Operation::is_computed),
        order,
        heads: vec![None; method.loops.len()],
        entries: Vec::new(),
        uses: Uses::default(),
        work: method.work(None),
        block: 0,
        operations: &[],
        hints: [None; 2],
        state: State::empty(false),
        pinned: 0,
        last_registers: [None; 256],
        scattered: Slots::default(),
        type_condition: None,
    };
    let mut bodies = vec![0..0; count];
    for &block in &method.flow.order {
        generator.block = block;
        if block != 0 {
            generator.join();
        }
        let start = generator.asm.items.len();
        generator.body();
        bodies[block] = start..generator.asm.items.len();
        generator.close_back_edges();
    }
    let mut entries = std::mem::take(&mut generator.entries);
    entries.sort_by_key(|entry| entry.code);
    entries.dedup_by_key(|entry| entry.code);
    Compiled { code: method.code, assembled: generator.lay_out(&bodies).assemble(is_annotated), entries }
}

impl<'a> Generator<'a> {
    fn op(&self) -> &'a Operation {
        &self.operations[0]
    }

    /// Writes code that lies after the method's blocks, and starts at a label.
    fn aside(&mut self, label: Label, write: impl FnOnce(&mut Self)) {
        std::mem::swap(&mut self.asm.items, &mut self.out_of_line);
        self.asm.bind(label);
        write(self);
        std::mem::swap(&mut self.asm.items, &mut self.out_of_line);
    }

    fn body(&mut self) {
        let block = &self.method.blocks[self.block];
        if self.block == 0 {
            self.begin_method();
        }
        let hints = registers::hints(&block.operations).results;
        for (at, operation) in block.operations.iter().enumerate() {
            (self.operations, self.hints, self.pinned) = (&block.operations[at..], hints[at], 0);
            self.asm.push(Item::Mark(operation.address));
            self.operation();
            self.state.retain_live(operation.live_after);
            if operation.outputs == 1 {
                let steps =
                    matches!(operation.opcode, Add | AddImm | Sub | SubFromImm | Move | Const | Get32);
                self.scattered.set(operation.output, !steps);
            }
        }
        if let [next] = block.successors[..] {
            self.run_into(next);
        }
    }

    fn operation(&mut self) {
        let op = self.op();
        match op.opcode {
            _ if op.is_step() => self.step(),
            _ if op.is_computed() => self.compute(),
            Call | CallVirtual | CallInterface | CallIndirect => self.call(),
            CallNative => self.native(),
            Return | Return32 | Return64 => self.return_to_caller(),
            Jump => {}
            TableSwitch | LookupSwitch => self.switch(),
            _ if !op.targets.is_empty() => self.branch(),

            GetI8 | GetI16 | GetU16 | Get32 | Get64 => self.get_field(),
            Put8 | Put16 | Put32 | Put64 | PutRef => self.put_field(),
            Statics | Initialize | StaticFinal32 | StaticFinal64 => self.statics(),
            Length => self.length(),
            LoadI8 | LoadI16 | LoadU16 | Load32 | Load64 => self.load_element(),
            Store8 | Store16 | Store32 | Store64 => self.store_element(),
            StoreRef => self.store_reference(),
            GetVolatile | PutVolatile | Access => self.access(),
            MonitorEnter => self.enter_monitor(),
            MonitorExit => self.exit_monitor(),
            New => self.new_object(),
            NewArray => self.new_array(),
            Freeze => self.freeze(),
            NullCheck => self.null_check(),
            ClassOf => self.class_of(),
            InstanceOf => self.instance_of(),
            CheckCast => self.check_cast(),

            FloatNeg | DoubleNeg | FloatCompare | DoubleCompare => self.float(),
            _ if op.outputs == 2 || op.opcode == LongCompare => self.long(),
            _ => self.integer(),
        }
    }
}
