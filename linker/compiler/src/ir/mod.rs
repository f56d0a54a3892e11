//! A method in static single assignment form, made of rows of the instruction table.
//!
//! Only `Jump` passes arguments, and only `Jump` leads to a block with several predecessors, so every edge has a
//! place for moves. Exceptions leave from a `Try`, which dominates the instructions that it guards: a handler
//! sees the values of that point, and the dominator tree needs no special case.

mod effect;
mod test;

pub use effect::{Effect, Place, Safety, Variability};
pub use test::{Domain, Test};

use crate::flow::Flow;
use crate::model::Kind;
use crate::{Position, Word};
use rookery_abi::isa::Opcode;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::{Index, IndexMut};

pub type BlockId = usize;
pub type Values = SmallVec<[Value; 4]>;
pub type Words = SmallVec<[Word; 3]>;

/// An instruction, and its result if it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

impl Value {
    /// What an unset local holds, and the upper slot of a long or double.
    pub const UNDEFINED: Value = Value(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// Its `args` are the row's input registers or a call's arguments, and its `immediates` are the other
    /// operands, except for a call's count and frame.
    Row(Opcode),
    /// Belongs to no block. Its immediates are those of `Const` or `Const64`.
    Constant,
    Parameter,
    /// Has been replaced by its argument.
    Alias,
    /// The exception, at the start of a block that a `Try` leads to.
    Caught,
    KeepAlive,
    Jump,
    /// To the first successor if the test holds, else to the second.
    Branch(Test),
    /// Has a successor for each key among its immediates, then the default.
    Switch,
    /// Has a successor for each selector among its immediates, then the one where control goes on.
    Try,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Values,
    pub immediates: Words,
    /// Of its result.
    pub kind: Option<Kind>,
    /// An index into [`Graph::positions`].
    pub position: u32,
    /// Where it stood before it took over the position of a check; else 0.
    pub own_position: u32,
    /// The block whose `Try` catches what it throws.
    pub guard: Option<BlockId>,
    pub safety: Safety,
    pub variability: Variability,
}

impl Inst {
    pub fn new(op: Op, args: &[Value], immediates: &[Word], kind: Option<Kind>) -> Inst {
        Inst {
            op,
            args: SmallVec::from_slice(args),
            immediates: SmallVec::from_slice(immediates),
            kind,
            position: 0,
            own_position: 0,
            guard: None,
            safety: Safety::MayThrow,
            variability: Variability::Plain,
        }
    }

    pub fn row(opcode: Opcode, args: &[Value], immediates: &[Word], kind: Option<Kind>) -> Inst {
        Inst::new(Op::Row(opcode), args, immediates, kind)
    }

    pub fn opcode(&self) -> Option<Opcode> {
        if let Op::Row(opcode) = self.op { Some(opcode) } else { None }
    }

    /// Changes what it computes, but not where it stands.
    pub fn rewrite(&mut self, opcode: Opcode, args: &[Value], immediates: &[Word]) {
        self.op = Op::Row(opcode);
        self.args = SmallVec::from_slice(args);
        self.immediates = SmallVec::from_slice(immediates);
    }

    pub fn known_immediate(&self, index: usize) -> Option<i32> {
        if let Some(&Word::Known(value)) = self.immediates.get(index) { Some(value) } else { None }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Values,
    /// The last one transfers control.
    pub insts: Vec<Value>,
    pub successors: SmallVec<[BlockId; 2]>,
}

pub struct Graph {
    insts: Vec<Inst>,
    constants: FxHashMap<(Kind, Words), Value>,
    /// The first is the entry, whose parameters are the method's.
    pub blocks: Vec<Block>,
    pub positions: Vec<Position>,
    /// `this`, which callers have checked for null.
    pub receiver: Option<Value>,
}

impl Graph {
    pub fn new() -> Graph {
        let mut insts = Vec::with_capacity(64);
        insts.push(Inst::new(Op::Parameter, &[], &[], None));
        let (constants, positions) = Default::default();
        Graph { insts, constants, blocks: vec![Block::default()], positions, receiver: None }
    }

    /// How many values there are, dead ones included.
    pub fn size(&self) -> usize {
        self.insts.len()
    }

    pub fn insts_mut(&mut self) -> &mut [Inst] {
        &mut self.insts
    }

    pub fn flow(&self) -> Flow {
        Flow::new(self.blocks.len(), |block| self.blocks[block].successors.iter().copied())
    }

    /// Adds an instruction that is in no block yet.
    pub fn add(&mut self, inst: Inst) -> Value {
        self.insts.push(inst);
        Value(self.insts.len() as u32 - 1)
    }

    pub fn append(&mut self, block: BlockId, inst: Inst) -> Value {
        let value = self.add(inst);
        self.blocks[block].insts.push(value);
        value
    }

    pub fn insert_before_end(&mut self, block: BlockId, value: Value) {
        let insts = &mut self.blocks[block].insts;
        insts.insert(insts.len() - 1, value);
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    pub fn add_parameter(&mut self, block: BlockId, kind: Kind) -> Value {
        let value = self.add(Inst::new(Op::Parameter, &[], &[], Some(kind)));
        self.blocks[block].parameters.push(value);
        value
    }

    pub fn end_with_jump(&mut self, block: BlockId, to: BlockId, args: &[Value]) {
        self.append(block, Inst::new(Op::Jump, args, &[], None));
        self.blocks[block].successors.push(to);
    }

    /// Makes a block that could go several ways go to one of its successors.
    pub fn settle(&mut self, block: BlockId, successor: usize) {
        let end = self.terminator(block);
        self[end] = Inst::new(Op::Jump, &[], &[], None);
        let successors = &mut self.blocks[block].successors;
        successors.swap(0, successor);
        successors.truncate(1);
    }

    pub fn terminator(&self, block: BlockId) -> Value {
        *self.blocks[block].insts.last().expect("a finished block has a terminator")
    }

    pub fn is_handler(&self, block: BlockId) -> bool {
        self[self.blocks[block].insts[0]].op == Op::Caught
    }

    pub fn replace(&mut self, value: Value, by: Value) {
        self[value] = Inst::new(Op::Alias, &[by], &[], self[by].kind);
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while self[value].op == Op::Alias {
            value = self[value].args[0];
        }
        value
    }

    pub fn resolve_args(&mut self, user: Value) {
        for index in 0..self[user].args.len() {
            self[user].args[index] = self.resolve(self[user].args[index]);
        }
    }

    pub fn linked_constant(&mut self, kind: Kind, words: &[Word]) -> Value {
        let next = Value(self.insts.len() as u32);
        let value = *self.constants.entry((kind, SmallVec::from_slice(words))).or_insert(next);
        if value == next { self.add(Inst::new(Op::Constant, &[], words, Some(kind))) } else { value }
    }

    pub fn constant(&mut self, kind: Kind, bits: i64) -> Value {
        self.linked_constant(kind, &halves(bits)[..kind.words()])
    }

    /// A constant's bits; a word's are sign-extended.
    pub fn known(&self, value: Value) -> Option<i64> {
        match (self[value].op, &self[value].immediates[..]) {
            (Op::Constant, &[Word::Known(word)]) => Some(word.into()),
            (Op::Constant, &[Word::Known(low), Word::Known(high)]) => {
                Some(i64::from(high) << 32 | i64::from(low as u32))
            }
            _ => None,
        }
    }

    pub fn is_never_null(&self, value: Value) -> bool {
        match self[value].op {
            Op::Row(Opcode::New | Opcode::NewArray | Opcode::Statics) | Op::Caught => true,
            Op::Constant => self[value].kind == Some(Kind::Ref) && self.known(value) != Some(0),
            _ => self.receiver == Some(value),
        }
    }
}

/// The low word, then the high one.
pub fn halves(bits: i64) -> [Word; 2] {
    [Word::Known(bits as i32), Word::Known((bits >> 32) as i32)]
}

impl Index<Value> for Graph {
    type Output = Inst;

    fn index(&self, value: Value) -> &Inst {
        &self.insts[value.index()]
    }
}

impl IndexMut<Value> for Graph {
    fn index_mut(&mut self, value: Value) -> &mut Inst {
        &mut self.insts[value.index()]
    }
}
