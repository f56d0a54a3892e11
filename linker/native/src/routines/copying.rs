//! Copies into an array that is here, from another or from the image.

use super::{Spare, Writer};
use crate::asm::{Alu, Instruction, Label, Load, Reg, Store};
use crate::convention::*;
use rookery_abi::object::state::{ESCAPED, WATCHED};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, CLASS, STATE};
use rookery_abi::program::ClassFlags;

/// How many units one round copies. Longer rows would crowd an instruction cache.
const ROW: i32 = 32;
/// From here on the worker is quicker, since it shifts whole words.
const MOST_UNALIGNED: i32 = 512;
const LEFT: Spare = Spare::Third;
/// A fourth scratch register, once it is saved.
const T3: Reg = RETURN;

impl Writer<'_> {
    /// Points a register at its array, if that is here and in one piece.
    fn point_at_whole_array(&mut self, array: Reg, elsewhere: Label, refuse: Label) {
        self.point_if_here(array, elsewhere);
        self.asm.mv(array, T2);
        self.asm.lw(T2, array, ARRAY_INLINE_LENGTH as i32);
        self.asm.beqz(T2, refuse);
    }

    pub(super) fn copy_bytes(&mut self) {
        let [
            not_here,
            has_source,
            is_watched,
            admitted,
            in_words,
            in_bytes,
            done,
            backwards,
            refuse,
            restore_and_refuse,
        ] = self.labels();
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
        self.asm.lw(T2, SCRATCHPAD, LEFT.offset());
        self.asm.sub(FUEL, FUEL, T2);
        self.asm.sub(T3, T1, T0);
        self.asm.bltu(T3, T2, backwards);
        self.asm.or(T3, T0, T1);
        self.asm.andi(T3, T3, 3);
        self.asm.beqz(T3, in_words);
        self.asm.sltiu(T3, T2, MOST_UNALIGNED);
        self.asm.beqz(T3, restore_and_refuse);
        self.asm.bind(in_bytes);
        self.copy_units(0, true);
        self.asm.bind(done);
        self.restore([T3]);
        self.asm.jalr(ZERO, LINK, 4);

        self.asm.bind(in_words);
        self.copy_units(2, true);
        self.asm.bnez(T2, in_bytes);
        self.asm.j(done);

        self.asm.bind(backwards);
        self.asm.add(T0, T0, T2);
        self.asm.add(T1, T1, T2);
        self.asm.or(T3, T0, T1);
        self.asm.or(T3, T3, T2);
        self.asm.andi(T3, T3, 3);
        self.asm.bnez(T3, restore_and_refuse);
        self.copy_units(2, false);
        self.asm.j(done);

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

    /// Copies the whole units of `1 << size` in `T2` bytes, by jumping into a row of loads and stores. The pointers
    /// move past them, and `T2` keeps the rest.
    fn copy_units(&mut self, size: i32, is_ascending: bool) {
        const PAIR_BYTES: i32 = 8;
        let (load, store) = if size == 0 { (Load::Byte, Store::Byte) } else { (Load::Word, Store::Word) };
        let (round, is_sized) = (self.asm.here(), self.asm.label());
        self.asm.li(T3, ROW << size);
        self.asm.bgeu(T2, T3, is_sized);
        self.asm.andi(T3, T2, -1 << size);
        self.asm.bind(is_sized);
        self.asm.sub(T2, T2, T3);
        self.asm.sw(T2, SCRATCHPAD, LEFT.offset());
        for pointer in [T0, T1] {
            self.asm.push(Instruction::Alu(
                if is_ascending { Alu::Add } else { Alu::Sub },
                pointer,
                pointer,
                T3,
            ));
        }
        self.asm.slli(T2, T3, PAIR_BYTES.ilog2() as i32 - size);
        self.asm.push(Instruction::Auipc(T3, 0));
        self.asm.sub(T3, T3, T2);
        self.asm.jalr(ZERO, T3, 12 + ROW * PAIR_BYTES);
        for left in (1..=ROW).rev() {
            let offset = ARRAY_ELEMENTS as i32 + (if is_ascending { -left } else { left - 1 } << size);
            self.asm.push(Instruction::Load(load, T2, T0, offset));
            self.asm.push(Instruction::Store(store, T2, T1, offset));
        }
        self.asm.lw(T2, SCRATCHPAD, LEFT.offset());
        self.asm.srli(T3, T2, size);
        self.asm.bnez(T3, round);
    }
}
