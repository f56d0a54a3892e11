//! Writes the instructions out.

use super::allocate::Registers;
use super::branches;
use super::layout::Layout;
use super::maps::{Live, Maps};
use super::tables::Tables;
use crate::ir::{BlockId, Effect, Graph, Inst, Op, Safety, Test, Value};
use crate::{Compiled, Options, Relocation, Word};
use rookery_abi::isa::{Opcode, OperandKind};
use rookery_abi::program::ACCESS_POSITION;

/// Four bytes that must become the distance from an instruction to a block.
struct Fixup {
    offset: u32,
    from: u32,
    to: BlockId,
}

struct Encoder<'e> {
    graph: &'e Graph,
    layout: &'e Layout,
    registers: &'e Registers,
    frame_bytes: u32,
    options: Options,
    code: Vec<u8>,
    relocations: Vec<Relocation>,
    fixups: Vec<Fixup>,
    tables: Tables<'e>,
    /// Whether a thread can stop before the next instruction, even if that is only arithmetic.
    may_stop: bool,
}

pub fn encode(
    graph: &Graph,
    layout: &Layout,
    registers: &Registers,
    frame_bytes: u32,
    options: Options,
) -> Compiled {
    let (code, relocations, fixups) = (Vec::with_capacity(8 * graph.size()), Vec::new(), Vec::new());
    let tables = Tables::new(&graph.positions);
    let mut encoder = Encoder {
        graph,
        layout,
        registers,
        frame_bytes,
        options,
        code,
        relocations,
        fixups,
        tables,
        may_stop: true,
    };
    let maps = Maps::new(graph, layout, registers);
    let (mut starts, mut live) = (vec![0; graph.blocks.len()], Vec::new());
    for (index, &block) in layout.order.iter().enumerate() {
        starts[block] = encoder.offset();
        maps.within(block, &mut live);
        encoder.block(block, layout.order.get(index + 1).copied(), &live);
    }
    let Encoder { mut code, relocations, fixups, tables, .. } = encoder;
    for Fixup { offset, from, to } in fixups {
        code[offset as usize..][..4].copy_from_slice(&starts[to].wrapping_sub(from).to_le_bytes());
    }
    Compiled { code, frame_bytes, relocations, ..tables.finish(&starts) }
}

impl Encoder<'_> {
    fn offset(&self) -> u32 {
        self.code.len() as u32
    }

    fn block(&mut self, block: BlockId, next: Option<BlockId>, live: &[(Live, Live)]) {
        let graph = self.graph;
        let (insts, successors) = (&graph.blocks[block].insts, &graph.blocks[block].successors);
        let last = insts.len() - 1;
        let end = &graph[insts[last]];
        self.may_stop = true;
        let Op::Branch(test) = end.op else {
            insts[..last].iter().zip(live).for_each(|(&value, live)| self.instruction(value, live));
            return match end.op {
                Op::Jump => self.jump(successors[0], next, &live[last].0),
                Op::Switch => self.switch(end, successors, &live[last].0),
                _ => self.instruction(insts[last], &live[last]),
            };
        };
        let (test, taken, other) = self.orient(test, block, next);
        let plain = branches::select(graph, test, end.args[0], end.args[1]);
        let previous = insts[..last].last().copied().filter(|_| self.options.optimize);
        let fused = previous.and_then(|previous| branches::fuse(graph, self.registers, previous, &plain));
        let first = last - usize::from(fused.is_some());
        insts[..first].iter().zip(live).for_each(|(&value, live)| self.instruction(value, live));
        let branch = fused.unwrap_or(Inst { position: end.position, safety: Safety::SafeHere, ..plain });
        self.write(&branch, previous, Some(taken), &live[first]);
        self.jump(other, next, &live[last].1);
    }

    /// The test to make, where to go if it holds, and where otherwise.
    fn orient(&self, test: Test, block: BlockId, next: Option<BlockId>) -> (Test, BlockId, BlockId) {
        let successors = &self.graph.blocks[block].successors;
        let (taken, other) = (successors[0], successors[1]);
        // If neither comes next, the second is the likelier: it is where stack code went on, as into a loop.
        if next == Some(other) { (test, taken, other) } else { (test.negated(), other, taken) }
    }

    fn jump(&mut self, to: BlockId, next: Option<BlockId>, live: &Live) {
        if next != Some(to) {
            let jump = Inst::row(Opcode::Jump, &[], &[], None);
            self.note(&jump, live);
            self.row(&jump, None, Some(to));
        }
    }

    /// Enters the instruction that comes next in the map and the line table.
    fn note(&mut self, inst: &Inst, live: &Live) {
        let offset = self.offset();
        let is_arithmetic = inst.opcode().is_some_and(Opcode::is_arithmetic) && inst.effect() == Effect::Pure;
        if std::mem::replace(&mut self.may_stop, !is_arithmetic) || !is_arithmetic {
            self.tables.note_map(offset, live);
        }
        // Position 0 is the method's start; moves and jumps have no other, and go with what precedes them.
        if inst.position != 0 || offset == 0 {
            self.tables.note_position(offset, inst.position);
        }
        if inst.own_position != 0 && inst.effect() != Effect::Pure {
            self.tables.note_position(offset + ACCESS_POSITION, inst.own_position);
        }
    }

    fn instruction(&mut self, value: Value, live: &(Live, Live)) {
        let inst = &self.graph[value];
        self.write(inst, inst.kind.map(|_| value), None, live);
    }

    /// Writes an instruction, if it takes any code, and its entries in the tables.
    fn write(&mut self, inst: &Inst, result: Option<Value>, target: Option<BlockId>, live: &(Live, Live)) {
        let Some(opcode) = inst.opcode() else { return };
        let (start, (before, across)) = (self.offset(), live);
        self.note(inst, before);
        self.row(inst, result, target);
        if opcode.operands().iter().any(|operand| operand.name == "frame") {
            self.tables.note_map(self.offset() - 2, across);
        }
        if inst.may_throw() {
            let landings = inst.guard.map(|guard| &self.layout.landings[&guard][..]);
            self.tables.note_landings(start..self.offset(), landings);
        }
    }

    fn row(&mut self, inst: &Inst, result: Option<Value>, target: Option<BlockId>) {
        let Op::Row(opcode) = inst.op else { unreachable!("{:?} has no encoding", inst.op) };
        let (graph, registers, start) = (self.graph, self.registers, self.offset());
        self.code.extend(opcode.stored().to_le_bytes());
        self.code.resize(start as usize + opcode.bytes(), 0);
        let register = |value: Option<Value>| value.map_or(0, |value| 4 * registers.of(value) as i32);
        let (mut args, mut immediates) = (inst.args.iter().copied(), inst.immediates.iter().copied());
        for operand in opcode.operands() {
            let offset = start + operand.offset as u32;
            let value = match (operand.kind, operand.name) {
                (OperandKind::Out | OperandKind::Out64, _) => register(result),
                (OperandKind::In | OperandKind::In64 | OperandKind::InOut, _) => register(args.next()),
                (OperandKind::Target, _) => {
                    self.fixups.extend(target.map(|to| Fixup { offset, from: start, to }));
                    continue;
                }
                (_, "results") => inst.kind.map_or(0, |kind| kind.words() as i32),
                (OperandKind::Byte, "count") => {
                    args.clone().flat_map(|it| registers.span(graph, it)).count() as i32
                }
                (_, "frame") => self.frame_bytes as i32,
                _ => match immediates.next().expect("an immediate for each operand") {
                    Word::Known(value) => value,
                    word => {
                        self.relocations.push(Relocation { offset, word });
                        continue;
                    }
                },
            };
            operand.write(&mut self.code[start as usize..], value);
        }
        let argument_words = args.flat_map(|arg| registers.span(graph, arg));
        self.code.extend(argument_words.flat_map(|register| (4 * register as u16).to_le_bytes()));
        self.code.resize(self.code.len().next_multiple_of(4), 0);
    }

    fn switch(&mut self, inst: &Inst, successors: &[BlockId], live: &Live) {
        let keys: Vec<i32> =
            (0..inst.immediates.len()).filter_map(|index| inst.known_immediate(index)).collect();
        let (low, high, default) = (keys[0], keys[keys.len() - 1], successors[keys.len()]);
        let span = i64::from(high) - i64::from(low) + 1;
        let is_dense = span <= 4 * keys.len() as i64 + 16;
        let (opcode, immediates) = if is_dense {
            (Opcode::TableSwitch, &[Word::Known(low), Word::Known(span as i32)][..])
        } else {
            (Opcode::LookupSwitch, &[Word::Known(keys.len() as i32)][..])
        };
        let from = self.offset();
        self.note(inst, live);
        self.row(&Inst::row(opcode, &inst.args, immediates, None), None, Some(default));
        if is_dense {
            for key in low..=high {
                self.target(from, keys.binary_search(&key).map_or(default, |index| successors[index]));
            }
        } else {
            for (key, &to) in keys.iter().zip(successors) {
                self.code.extend(key.to_le_bytes());
                self.target(from, to);
            }
        }
    }

    fn target(&mut self, from: u32, to: BlockId) {
        self.fixups.push(Fixup { offset: self.offset(), from, to });
        self.code.extend([0; 4]);
    }
}
