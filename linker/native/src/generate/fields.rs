//! Plain fields and statics.

use super::Generator;
use super::pointers::Use;
use super::state::Reach;
use crate::asm::{Instruction, Load, Reg, Store, fits};
use crate::convention::{OWN, T0, T1};
use crate::method::Slot;
use crate::routines::Routine;
use rookery_abi::access::Kind;
use rookery_abi::compiled::layout::CHUNK_BYTES;
use rookery_abi::isa::Opcode::{self, *};
use rookery_abi::object::state::{ESCAPED, WATCHED};
use rookery_abi::object::{STATE, statics};

/// Of the variable that a plain access reaches.
pub fn kind_of(opcode: Opcode) -> Kind {
    match opcode {
        GetI8 | Put8 | LoadI8 | Store8 => Kind::I8,
        GetI16 | Put16 | LoadI16 | Store16 => Kind::I16,
        GetU16 | LoadU16 => Kind::U16,
        Get64 | Put64 | Load64 | Store64 | StaticFinal64 => Kind::I64,
        PutRef | StoreRef => Kind::Ref,
        _ => Kind::I32,
    }
}

impl Generator<'_> {
    pub(super) fn load_words(&mut self, kind: Kind, to: &[Reg], (base, offset): (Reg, i32)) {
        let width = match kind {
            Kind::I8 => Load::Byte,
            Kind::I16 => Load::Half,
            Kind::U16 => Load::UnsignedHalf,
            _ => Load::Word,
        };
        (0..)
            .zip(to)
            .for_each(|(word, &to)| self.asm.push(Instruction::Load(width, to, base, offset + 4 * word)));
    }

    pub(super) fn store_words(&mut self, kind: Kind, values: &[Reg], (base, offset): (Reg, i32)) {
        let width = [Store::Byte, Store::Half, Store::Word, Store::Word][kind.bytes().ilog2() as usize];
        (0..).zip(values).for_each(|(word, &value)| {
            self.asm.push(Instruction::Store(width, value, base, offset + 4 * word))
        });
    }

    /// Reads a variable into the operation's result.
    pub(super) fn load_result(&mut self, kind: Kind, place: (Reg, i32)) {
        if kind == Kind::I64 {
            let to = self.long_result(&[place.0], &[]);
            self.load_words(kind, &to, place);
        } else {
            let to = self.result();
            self.load_words(kind, &[to], place);
        }
    }

    /// The first operands, which a store writes.
    pub(super) fn stored_value(&mut self, kind: Kind) -> Vec<Reg> {
        (0..kind.bytes().div_ceil(4) as usize).map(|word| self.operand(word)).collect()
    }

    /// A copy holds only the first chunk, so a field beyond that is left to the interpreter unless it is here.
    fn holder(&mut self, slot: Slot, offset: i32, usage: Use) -> Reg {
        if offset < CHUNK_BYTES {
            return self.pointer(slot, Some(usage), None);
        }
        let elsewhere = self.asm.label();
        let pointer = self.own_pointer(slot, elsewhere);
        self.exit_from(elsewhere);
        pointer
    }

    pub(super) fn get_field(&mut self) {
        let (op, kind) = (self.op(), kind_of(self.op().opcode));
        let offset = op.constants[0];
        let pointer = self.holder(op.slot(0), offset, Use::read(offset as u32, kind.bytes()));
        let place = self.asm.address(pointer, offset, T0);
        self.load_result(kind, place);
    }

    pub(super) fn put_field(&mut self) {
        let (op, kind) = (self.op(), kind_of(self.op().opcode));
        let (value, slot, offset) = (self.stored_value(kind), op.slot(op.inputs.len() - 1), op.constants[0]);
        let pointer = self.holder(slot, offset, Use::WRITE);
        if kind == Kind::Ref && self.reach(slot) <= Reach::Own {
            self.barrier(pointer, value[0]);
        }
        if self.reach(slot) < Reach::Own {
            let is_copy = self.asm.label();
            self.asm.bltu(pointer, OWN, is_copy);
            let soiled = self.asm.here();
            self.aside(is_copy, |it| {
                it.asm.mv(T0, pointer);
                it.asm.li(T1, offset);
                it.try_routine(Routine::Soil(kind.bytes().ilog2() as u8), soiled);
            });
        }
        let place = self.asm.address(pointer, offset, T0);
        self.store_words(kind, &value, place);
    }

    /// A copy's state says that it has escaped, so the test serves any holder.
    pub(super) fn barrier(&mut self, holder: Reg, value: Reg) {
        let may_have_work = self.asm.label();
        self.asm.lw(T0, holder, STATE as i32);
        self.asm.andi(T0, T0, (ESCAPED | WATCHED) as i32);
        self.asm.bnez(T0, may_have_work);
        let done = self.asm.here();
        self.aside(may_have_work, |it| {
            it.asm.mv(T0, holder);
            it.asm.mv(T1, value);
            it.try_routine(Routine::Barrier, done);
        });
        self.state.limit_reach(Reach::Own);
    }

    pub(super) fn statics(&mut self) {
        let op = self.op();
        let (block, seen) = (op.constants[0], op.constants[0] + statics::SEEN as i32);
        let reference = if op.opcode == Statics { self.reserve_result(0) } else { T1 };
        let ((base, offset), first_use) = (self.asm.address(OWN, seen, T0), self.exit());
        self.asm.lw(reference, base, offset);
        self.asm.beqz(reference, first_use);
        match op.opcode {
            Statics => self.yields(&[reference]),
            Initialize => {}
            _ => {
                let field = block + op.constants[1];
                let near = offset + field - seen;
                let place = if fits(near + 4) { (base, near) } else { self.asm.address(OWN, field, T0) };
                self.load_result(kind_of(op.opcode), place);
            }
        }
    }
}
