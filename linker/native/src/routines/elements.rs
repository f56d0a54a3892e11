//! Elements of arrays that are not here in one piece, and stores into copies.

use super::{Routine, Spare, Writer};
use crate::asm::{Label, Reg};
use crate::convention::*;
use rookery_abi::compiled::layout::*;
use rookery_abi::compiled::{Service, Window};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, LEAF_BYTES};
use std::mem::offset_of;

const HEADER: i32 = ARRAY_ELEMENTS as i32;
const CHUNK_SHIFT: i32 = CHUNK_BYTES.ilog2() as i32;
/// A fourth scratch register, once it is saved.
const T3: Reg = RETURN;

impl Writer<'_> {
    fn set_window(&mut self, [low, high]: [Reg; 2], spare: Reg) {
        self.asm.lw(spare, SCRATCHPAD, Spare::Second.offset());
        self.asm.sw(low, spare, offset_of!(Window, low) as i32);
        self.asm.sw(high, spare, offset_of!(Window, high) as i32);
    }

    pub(super) fn element(&mut self, routine: Routine, size: i32) {
        let [not_in_heap, stale, absent, has_base] = self.labels();
        let is_window = matches!(routine, Routine::Window(_));
        if is_window {
            self.asm.sw(T2, SCRATCHPAD, Spare::Second.offset());
        }
        self.asm.bge(ZERO, T0, not_in_heap);
        self.save([T3]);
        let probe = self.asm.here();
        let chunk_of_index = |it: &mut Self, to: Reg| {
            it.asm.addi(to, T1, HEADER >> size);
            it.asm.srli(to, to, CHUNK_SHIFT - size);
        };
        self.find_chunk(chunk_of_index, |it| it.asm.bgeu(T1, T3, absent), [absent, stale]);
        if is_window {
            self.window_on_chunk(size);
        }
        self.restore([T3]);
        self.asm.lw(T0, T2, ENTRY_ORIGIN);
        self.asm.add(T0, T0, SCRATCHPAD);
        self.asm.bind(has_base);
        self.return_element(routine, size);

        self.asm.bind(stale);
        self.asm.lw(T0, T2, ENTRY_OBJECT);
        self.asm.bind(absent);
        if !is_window {
            self.descend_to_leaf(size, probe, has_base);
        }
        self.asm.sw(T1, SCRATCHPAD, Spare::First.offset());
        self.asm.li(T2, size);
        self.ask(Service::Element);
        if is_window {
            self.asm.lw(T0, SCRATCHPAD, context!(run.window.low));
            self.asm.lw(T1, SCRATCHPAD, context!(run.window.high));
            self.set_window([T0, T1], T2);
        }
        self.asm.lw(T0, SCRATCHPAD, context!(run.base));
        self.asm.lw(T1, SCRATCHPAD, Spare::First.offset());
        self.asm.j(has_base);

        self.asm.bind(not_in_heap);
        self.asm.beqz(T0, self.fail);
        self.point_into_image(T0, T0);
        self.asm.lw(T2, T0, ARRAY_INLINE_LENGTH as i32);
        self.asm.bgeu(T1, T2, self.fail);
        if is_window {
            self.set_window([ZERO, T2], T1);
        }
        self.asm.j(has_base);
    }

    /// If the array is a spread one whose spine is here or cached, replaces it and the index by those of the leaf.
    /// It then goes to `probe` unless the leaf is here, and else to `has_base` with [`T3`] restored.
    fn descend_to_leaf(&mut self, size: i32, probe: Label, has_base: Label) {
        let [elsewhere, has_shape, has_spine, unusable, otherwise] = self.labels();
        let leaf_shift = LEAF_BYTES.ilog2() as i32 - size;
        let check_length = |it: &mut Self, length: i32| {
            it.asm.lw(T3, T2, length);
            it.asm.bgeu(T1, T3, otherwise);
            // A shorter one has crumbs for leaves.
            it.asm.srli(T3, T3, leaf_shift + 1);
            it.asm.beqz(T3, otherwise);
        };
        self.point_if_here(T0, elsewhere);
        check_length(self, ARRAY_LENGTH as i32);
        self.asm.bind(has_spine);
        self.asm.srli(T3, T1, leaf_shift);
        self.asm.slli(T0, T3, leaf_shift);
        self.asm.sub(T1, T1, T0);
        self.asm.slli(T3, T3, 2);
        self.asm.add(T3, T3, T2);
        self.asm.lw(T0, T3, HEADER);
        self.point_if_here(T0, probe);
        self.asm.lw(T3, T2, ARRAY_INLINE_LENGTH as i32);
        self.asm.bgeu(T1, T3, otherwise);
        self.asm.mv(T0, T2);
        self.restore([T3]);
        self.asm.j(has_base);

        self.asm.bind(elsewhere);
        self.find_way([T0, T2, T3], has_shape);
        self.asm.j(otherwise);
        self.asm.bind(has_shape);
        check_length(self, WAY_LENGTH);
        let chunk_of_leaf = |it: &mut Self, to: Reg| {
            it.asm.srli(to, T1, leaf_shift);
            it.asm.addi(to, to, HEADER >> 2);
            it.asm.srli(to, to, CHUNK_SHIFT - 2);
        };
        let is_spine = |it: &mut Self| it.asm.bnez(T3, otherwise);
        self.find_chunk(chunk_of_leaf, is_spine, [otherwise, unusable]);
        self.asm.lw(T2, T2, ENTRY_ORIGIN);
        self.asm.add(T2, T2, SCRATCHPAD);
        self.asm.j(has_spine);
        self.asm.bind(unusable);
        self.asm.lw(T0, T2, ENTRY_OBJECT);
        self.asm.bind(otherwise);
    }

    /// Points `T2` at the entry for a chunk of the array in `T0`, and leaves the chunk's number there. `check` sees
    /// the inline length in [`T3`]. Only the way to `stale` loses the array.
    fn find_chunk(
        &mut self,
        chunk: impl Fn(&mut Self, Reg),
        check: impl FnOnce(&mut Self),
        [absent, stale]: [Label; 2],
    ) {
        chunk(self, T2);
        self.asm.xor(T2, T2, T0);
        self.probe(context!(lines), ENTRY_BYTES, [T2, T2, T3]);
        self.asm.lw(T3, T2, ENTRY_OBJECT);
        self.asm.bne(T3, T0, absent);
        self.asm.lw(T3, T2, ENTRY_INLINE_LENGTH);
        check(self);
        self.load_epoch(T3, context!(lines));
        self.asm.lw(T0, T2, ENTRY_STAMP);
        self.asm.xor(T0, T0, T3);
        chunk(self, T3);
        self.asm.bne(T0, T3, stale);
    }

    /// For the chunk whose number is `T0` and whose entry `T2` points to.
    fn window_on_chunk(&mut self, size: i32) {
        let [is_within, is_later] = self.labels();
        self.asm.slli(T0, T0, CHUNK_SHIFT - size);
        self.asm.addi(T0, T0, -(HEADER >> size));
        self.asm.addi(T1, T0, CHUNK_BYTES >> size);
        self.asm.lw(T3, T2, ENTRY_INLINE_LENGTH);
        self.asm.bltu(T1, T3, is_within);
        self.asm.mv(T1, T3);
        self.asm.bind(is_within);
        self.asm.bge(T0, ZERO, is_later);
        self.asm.li(T0, 0);
        self.asm.bind(is_later);
        self.set_window([T0, T1], T3);
    }

    /// From the base in `T0` and the index in `T1`.
    fn return_element(&mut self, routine: Routine, size: i32) {
        if matches!(routine, Routine::Window(_)) {
            return self.ret();
        }
        self.asm.slli(T1, T1, size);
        if matches!(routine, Routine::Element(_)) {
            self.asm.add(T0, T0, T1);
            return self.ret();
        }
        self.asm.add(T2, T0, T1);
        self.asm.sw(T2, SCRATCHPAD, Spare::First.offset());
        self.asm.addi(T1, T1, HEADER);
        self.soil(size, |it| {
            it.asm.lw(T0, SCRATCHPAD, Spare::First.offset());
            it.ret();
        });
    }

    /// A spread array's leaves hold whole chunks' worth, so an offset in the array gives that in the line too.
    pub(super) fn soil(&mut self, size: i32, finish: impl FnOnce(&mut Self)) {
        let [is_closed, is_open, done] = self.labels();
        self.asm.add(T0, T0, T1);
        self.asm.bgeu(T0, OWN, done);
        self.asm.bge(T0, ZERO, self.fail);
        self.asm.andi(T1, T1, CHUNK_BYTES - 1);
        self.asm.sub(T1, T0, T1);
        self.asm.lw(T2, T1, LINE_IS_OPEN);
        self.asm.beqz(T2, is_closed);
        self.asm.bind(is_open);
        self.asm.srli(T1, T0, 3);
        self.asm.lw(T2, SCRATCHPAD, context!(dirty_bits));
        self.asm.add(T1, T1, T2);
        self.asm.li(T2, (1 << (1 << size)) - 1);
        if size < 3 {
            self.asm.andi(T0, T0, 7);
            self.asm.sll(T0, T2, T0);
            self.asm.lbu(T2, T1, 0);
            self.asm.or(T2, T2, T0);
        }
        self.asm.sb(T2, T1, 0);
        self.asm.bind(done);
        finish(self);

        self.asm.bind(is_closed);
        self.asm.sw(T0, SCRATCHPAD, Spare::Soiled.offset());
        self.asm.mv(T0, T1);
        self.save([RETURN]);
        self.ask(Service::Open);
        self.asm.lw(T0, SCRATCHPAD, Spare::Soiled.offset());
        self.asm.j(is_open);
    }

    pub(super) fn slot(&mut self) {
        self.save([RETURN]);
        self.ask(Service::Slot);
        self.asm.addi(T0, T0, -HEADER);
        self.ret();
    }
}
