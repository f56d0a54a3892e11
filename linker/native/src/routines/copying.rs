//! Short copies between arrays. The rest are the interpreter's, whose overhead they can bear.

use super::{Spare, Writer};
use crate::asm::{Instruction, Label, Load, Reg, Store};
use crate::convention::*;
use rookery_abi::object::state::{ESCAPED, WATCHED};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, CLASS, STATE};
use rookery_abi::program::ClassFlags;

/// The most bytes, or aligned words.
const MOST_UNITS: i32 = 128;
/// A fourth scratch register, once it is saved.
const T3: Reg = RETURN;

impl Writer<'_> {
    /// Points a register at its array, if that is here. It goes on with `T2` changed.
    fn point_at_whole_array(&mut self, array: Reg, elsewhere: Label, refuse: Label) {
        self.asm.sub(T2, array, HOME);
        self.asm.bgeu(T2, SPAN, elsewhere);
        self.asm.slli(T2, T2, 3);
        self.asm.add(array, T2, OWN);
        self.asm.lw(T2, array, ARRAY_INLINE_LENGTH as i32);
        self.asm.beqz(T2, refuse);
    }

    pub(super) fn copy_bytes(&mut self) {
        let [not_here, has_source, is_watched, admitted, in_bytes, backwards, refuse, restore_and_refuse] =
            self.labels();
        self.point_at_whole_array(T0, not_here, refuse);
        self.asm.bind(has_source);
        self.point_at_whole_array(T1, refuse, refuse);
        self.asm.lw(T2, T1, STATE as i32);
        self.asm.andi(T2, T2, (ESCAPED | WATCHED) as i32);
        self.asm.bnez(T2, is_watched);
        self.asm.bind(admitted);
        self.save([T3]);
        for (pointer, offset) in [(T0, Spare::First), (T1, Spare::Second)] {
            self.asm.lw(T2, SCRATCHPAD, offset.offset());
            self.asm.add(pointer, pointer, T2);
        }
        self.asm.lw(T2, SCRATCHPAD, Spare::Third.offset());
        self.asm.sub(T3, T1, T0);
        self.asm.bltu(T3, T2, backwards);
        self.unless_aligned(in_bytes);
        self.copy_units(2, true, restore_and_refuse);
        self.asm.bind(in_bytes);
        self.copy_units(0, true, restore_and_refuse);
        self.asm.bind(backwards);
        self.unless_aligned(restore_and_refuse);
        self.copy_units(2, false, restore_and_refuse);

        self.asm.bind(not_here);
        self.asm.bge(T0, ZERO, refuse);
        self.point_into_image(T0, T0);
        self.asm.j(has_source);
        self.asm.bind(is_watched);
        self.asm.lw(T2, T1, CLASS as i32);
        self.asm.add(T2, T2, PROGRAM);
        self.asm.lw(T2, T2, class_field!(flags));
        self.asm.andi(T2, T2, ClassFlags::REFERENCE_ARRAY.bits() as i32);
        self.asm.beqz(T2, admitted);
        self.ret();
        self.asm.bind(restore_and_refuse);
        self.restore([T3]);
        self.asm.bind(refuse);
        self.ret();
    }

    fn unless_aligned(&mut self, to: Label) {
        self.asm.or(T3, T0, T1);
        self.asm.or(T3, T3, T2);
        self.asm.andi(T3, T3, 3);
        self.asm.bnez(T3, to);
    }

    /// Copies `T2` bytes in units of `1 << size`, by jumping into a row of loads and stores.
    fn copy_units(&mut self, size: i32, is_ascending: bool, too_many: Label) {
        const PAIR_BYTES: i32 = 8;
        let (load, store) = if size == 0 { (Load::Byte, Store::Byte) } else { (Load::Word, Store::Word) };
        self.asm.sltiu(T3, T2, (MOST_UNITS << size) + 1);
        self.asm.beqz(T3, too_many);
        if is_ascending {
            self.asm.add(T0, T0, T2);
            self.asm.add(T1, T1, T2);
        }
        self.asm.slli(T2, T2, PAIR_BYTES.ilog2() as i32 - size);
        self.asm.push(Instruction::Auipc(T3, 0));
        self.asm.sub(T3, T3, T2);
        self.asm.jalr(ZERO, T3, 12 + MOST_UNITS * PAIR_BYTES);
        for left in (1..=MOST_UNITS).rev() {
            let offset = ARRAY_ELEMENTS as i32 + (if is_ascending { -left } else { left - 1 } << size);
            self.asm.push(Instruction::Load(load, T2, T0, offset));
            self.asm.push(Instruction::Store(store, T2, T1, offset));
        }
        self.restore([T3]);
        self.asm.jalr(ZERO, LINK, 4);
    }
}
