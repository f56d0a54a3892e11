//! Registers for an operation's operands and results.
//!
//! Any of these may store a value to make room, so an operation asks for all its registers before it branches.

use super::Generator;
use super::state::{Held, Key, State};
use crate::asm::Reg;
use crate::convention::{ALLOCATABLE, ARGUMENTS, ARITHMETIC, FRAME, ZERO};
use crate::method::{Operation, Slot, Slots, Value};
use rookery_abi::isa::Opcode::{CallIndirect, Return32, Return64};

/// How many operations ahead a register's next use is looked for.
const HORIZON: usize = 48;

pub fn offset_of(slot: Slot) -> i32 {
    4 * i32::from(slot)
}

/// The registers in which a block passes values to calls.
pub struct Hints {
    /// For the words of each operation's result.
    pub results: Vec<[Option<Reg>; 2]>,
    /// For the slots that the block starts with.
    pub initial: Vec<(Slot, Reg)>,
}

pub fn hints(operations: &[Operation]) -> Hints {
    let (mut hints, mut passed) = (vec![[None; 2]; operations.len()], Vec::<(Slot, Reg)>::new());
    for (operation, hints) in operations.iter().zip(&mut hints).rev() {
        for (slot, hint) in (operation.output..=Slot::MAX).zip(&mut hints[..operation.outputs.into()]) {
            *hint = passed.iter().find(|it| it.0 == slot).map(|it| it.1);
            passed.retain(|it| it.0 != slot);
        }
        if operation.loses_registers()
            || operation.is_computed()
            || matches!(operation.opcode, Return32 | Return64)
        {
            passed.clear();
            if !operation.is_step() && operation.opcode != CallIndirect {
                let survivors = if operation.is_computed() {
                    operation.live_after - operation.writes()
                } else {
                    Slots::default()
                };
                let inputs = operation.inputs.iter().zip(ARGUMENTS);
                passed.extend(
                    inputs
                        .filter_map(|(input, to)| Some((input.slot()?, to)))
                        .filter(|it| !survivors.contains(it.0)),
                );
            }
        }
    }
    Hints { results: hints, initial: passed }
}

impl Generator<'_> {
    pub(super) fn pin(&mut self, register: Reg) -> Reg {
        self.pinned |= 1 << register.0;
        register
    }

    fn is_pinned(&self, register: Reg) -> bool {
        self.pinned >> register.0 & 1 != 0
    }

    /// The state at the header of the innermost loop.
    pub(super) fn head(&self) -> Option<&State> {
        self.heads[self.method.blocks[self.block].around?].as_ref()
    }

    pub(super) fn read(&mut self, value: Value) -> Reg {
        self.read_preferring(value, None)
    }

    pub(super) fn read_preferring(&mut self, value: Value, hint: Option<Reg>) -> Reg {
        let key = match value {
            Value::Constant(0) => return ZERO,
            Value::Constant(bits) => Key::Constant(bits),
            Value::Slot(slot) => Key::Slot(slot),
        };
        if let Some(register) = self.state.find(key) {
            return self.pin(register);
        }
        let register = self.take(key, hint);
        self.load(register, value);
        self.state.set(register, Held::new(key));
        register
    }

    pub(super) fn operand(&mut self, index: usize) -> Reg {
        self.read(self.op().operand(index))
    }

    pub(super) fn long_operand(&mut self, index: usize) -> [Reg; 2] {
        self.op().long(index).map(|half| self.read(half))
    }

    /// A register with the value, which is `spare` if none has it. It changes no state.
    pub(super) fn peek(&mut self, value: Value, spare: Reg) -> Reg {
        let held = match value {
            Value::Constant(0) => Some(ZERO),
            Value::Constant(bits) => self.state.find(Key::Constant(bits)),
            Value::Slot(slot) => self.state.find(Key::Slot(slot)),
        };
        held.unwrap_or_else(|| {
            self.load(spare, value);
            spare
        })
    }

    /// The same, into a given register.
    pub(super) fn peek_into(&mut self, to: Reg, value: Value) {
        let from = self.peek(value, to);
        self.asm.mv(to, from);
    }

    pub(super) fn load(&mut self, to: Reg, value: Value) {
        match value {
            Value::Slot(slot) => self.asm.lw(to, FRAME, offset_of(slot)),
            Value::Constant(bits) => self.asm.li(to, bits),
        }
    }

    /// A free register, pinned, that is to hold `key`.
    pub(super) fn take(&mut self, key: Key, hint: Option<Reg>) -> Reg {
        let head = self.head();
        let is_free = |register: &Reg| self.state.is_free(*register) && !self.is_pinned(*register);
        let is_spare = |register: &Reg| {
            is_free(register)
                && head.is_none_or(|head| head.is_free(*register))
                && !(self.computes && ARITHMETIC.contains(register))
        };
        let last = if let Key::Slot(slot) = key { self.last_registers[usize::from(slot)] } else { None };
        let found = (hint.filter(is_free))
            .or_else(|| head?.find(key).filter(is_free))
            .or_else(|| last.into_iter().chain(ALLOCATABLE).find(is_spare))
            .or_else(|| ALLOCATABLE.into_iter().find(is_free));
        let register = found.unwrap_or_else(|| self.evict());
        if let Key::Slot(slot) = key {
            self.last_registers[usize::from(slot)] = Some(register);
        }
        self.pin(register)
    }

    fn evict(&mut self) -> Reg {
        let is_movable = |&(register, held): &(Reg, Held)| {
            let partner = held.key.partner().and_then(|partner| self.state.find(partner));
            !self.is_pinned(register) && partner.is_none_or(|partner| !self.is_pinned(partner))
        };
        let victim = self
            .state
            .iter()
            .filter(is_movable)
            .max_by_key(|(_, held)| (self.distance(held.key), !held.is_dirty));
        let register = victim.expect("no operation needs all the registers").0;
        self.spill(register);
        register
    }

    /// How far off its next use is.
    fn distance(&self, key: Key) -> usize {
        const NEVER: usize = 4 * HORIZON;
        let in_later_block =
            if self.head().is_some_and(|head| head.find(key).is_some()) { HORIZON } else { 2 * HORIZON };
        let Some(slot) = key.slot() else { return 2 * in_later_block };
        for (distance, operation) in self.operations.iter().take(HORIZON).enumerate() {
            if operation.inputs.contains(&Value::Slot(slot)) {
                return distance;
            } else if operation.loses_registers() || operation.writes().contains(slot) {
                return NEVER;
            }
        }
        let blocks = &self.method.blocks;
        let is_wanted = blocks[self.block].successors.iter().any(|&next| blocks[next].wanted.contains(slot));
        if is_wanted || self.operations.len() > HORIZON { in_later_block } else { NEVER }
    }

    /// Frees a register, and stores what the frame lacks.
    pub(super) fn spill(&mut self, register: Reg) {
        if let Some(Held { key: Key::Slot(slot), is_dirty: true, .. }) = self.state.get(register) {
            assert!(slot < Slots::TEMPORARY, "the next operation reads it");
            self.asm.sw(register, FRAME, offset_of(slot));
        }
        self.state.clear(register);
    }

    /// Forgets what the operation overwrites and what dies with it. It can have no exit after this.
    pub(super) fn retire(&mut self) {
        self.state.retain_live(self.op().live_after - self.op().writes());
    }

    /// A register for a word of the result that no operand is in, and that holds nothing until [`Self::yields`].
    pub(super) fn reserve_result(&mut self, word: u8) -> Reg {
        self.take(Key::Slot(self.op().output + word), self.hints[usize::from(word)])
    }

    pub(super) fn yields(&mut self, registers: &[Reg]) {
        self.retire();
        for (slot, &register) in (self.op().output..=Slot::MAX).zip(registers) {
            self.state.set(register, Held::dirty(slot));
        }
    }

    /// The register for a result that the last instruction writes. It may be an operand's.
    pub(super) fn result(&mut self) -> Reg {
        self.retire();
        self.result_word(0, &[])
    }

    /// The same for two words. Each keeps clear of the registers that are read after it is written.
    pub(super) fn long_result(&mut self, after_low: &[Reg], after_high: &[Reg]) -> [Reg; 2] {
        self.retire();
        let low = self.result_word(0, after_low);
        [low, self.result_word(1, &[after_high, &[low]].concat())]
    }

    fn result_word(&mut self, word: u8, still_read: &[Reg]) -> Reg {
        self.pinned = still_read.iter().fold(0, |pinned, register| pinned | 1 << register.0);
        let register = self.reserve_result(word);
        self.state.set(register, Held::dirty(self.op().output + word));
        register
    }
}
