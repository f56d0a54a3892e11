//! Objects that are not here: in the image, or in one of the cache's tables. Each table gets one probe.

use super::{Spare, Writer};
use crate::asm::{Assembler, Label, Reg};
use crate::convention::*;
use rookery_abi::compiled::layout::*;
use rookery_abi::compiled::{Lookup, Service};
use rookery_abi::object::state::ESCAPED;
use rookery_abi::object::{ARRAY_LENGTH, CLASS, STATE};
use rookery_abi::program::Dispatch;
use std::mem::offset_of;

/// Takes a class in `T0` and a selector in `T1`. It leaves them equal if the class has the selector.
pub fn load_selector(asm: &mut Assembler) {
    asm.add(T0, T0, PROGRAM);
    asm.lw(T0, T0, class_field!(row));
    asm.add(T0, T0, PROGRAM);
    asm.add(T0, T0, T1);
    asm.lw(T0, T0, offset_of!(Dispatch, selector) as i32);
}

impl Writer<'_> {
    /// Points `slot` at a key's place in the table that the context describes at `lookup`.
    pub(super) fn probe(&mut self, lookup: i32, slot_bytes: i32, [key, slot, spare]: [Reg; 3]) {
        self.asm.lw(spare, SCRATCHPAD, lookup + offset_of!(Lookup, multiplier) as i32);
        self.asm.mul(slot, key, spare);
        self.asm.lw(spare, SCRATCHPAD, lookup + offset_of!(Lookup, shift) as i32);
        self.asm.srl(slot, slot, spare);
        self.asm.slli(slot, slot, slot_bytes.ilog2() as i32);
        self.asm.lw(spare, SCRATCHPAD, lookup + offset_of!(Lookup, table) as i32);
        self.asm.add(slot, slot, spare);
    }

    pub(super) fn load_epoch(&mut self, to: Reg, lookup: i32) {
        self.asm.lw(to, SCRATCHPAD, lookup + offset_of!(Lookup, epoch) as i32);
        self.asm.lw(to, to, 0);
    }

    /// Adding the scratchpad's address clears the top bit, which marks such a reference.
    pub(super) fn point_into_image(&mut self, to: Reg, object: Reg) {
        self.asm.add(to, object, PROGRAM);
        self.asm.add(to, to, SCRATCHPAD);
    }

    /// Returns with the first chunk of the object in `T0` if a table has it, and else goes on with `T0` as it was.
    fn return_if_cached(&mut self, lookup: i32, check: impl FnOnce(&mut Self, Label)) {
        let [unusable, absent] = self.labels();
        self.probe(lookup, ENTRY_BYTES, [T0, T1, T2]);
        self.asm.lw(T2, T1, ENTRY_OBJECT);
        self.asm.bne(T2, T0, absent);
        self.load_epoch(T2, lookup);
        self.asm.lw(T0, T1, ENTRY_STAMP);
        self.asm.bne(T0, T2, unusable);
        check(self, unusable);
        self.asm.lw(T0, T1, ENTRY_ORIGIN);
        self.asm.add(T0, T0, SCRATCHPAD);
        self.return_pointer();
        self.asm.bind(unusable);
        self.asm.lw(T0, T1, ENTRY_OBJECT);
        self.asm.bind(absent);
    }

    fn return_pointer(&mut self) {
        self.asm.sub(T0, T0, OWN);
        self.ret();
    }

    pub(super) fn copy(&mut self, takes_constants: bool) {
        let [not_in_heap] = self.labels();
        self.asm.add(T0, T0, HOME);
        self.asm.bge(ZERO, T0, not_in_heap);
        if takes_constants {
            self.asm.sw(T1, SCRATCHPAD, Spare::First.offset());
        }
        self.return_if_cached(context!(lines), |_, _| {});
        if takes_constants {
            self.return_if_cached(context!(constants), |it, changes| {
                it.asm.lw(T0, T1, ENTRY_INLINE_LENGTH);
                it.asm.lw(T2, SCRATCHPAD, Spare::First.offset());
                it.asm.and(T0, T0, T2);
                it.asm.bne(T0, T2, changes);
            });
            self.asm.lw(T1, SCRATCHPAD, Spare::First.offset());
        } else {
            self.asm.li(T1, 0);
        }
        self.save([RETURN]);
        self.ask(Service::Copy);
        self.return_pointer();

        self.asm.bind(not_in_heap);
        self.asm.beqz(T0, self.fail);
        self.point_into_image(T0, T0);
        self.return_pointer();
    }

    /// Jumps with `way` pointing at an object's shape, if that is known.
    pub(super) fn find_way(&mut self, [object, way, spare]: [Reg; 3], found: Label) {
        self.probe(context!(shapes), WAYS * WAY_BYTES, [object, way, spare]);
        for number in 0..WAYS {
            if number != 0 {
                self.asm.addi(way, way, WAY_BYTES);
            }
            self.asm.lw(spare, way, WAY_OBJECT);
            self.asm.beq(spare, object, found);
        }
    }

    /// Fills the context's header for the object in `T0`, which is not null, and then does `finish`.
    fn with_header(&mut self, finish: impl Fn(&mut Self)) {
        const { assert!(WAY_LENGTH == ARRAY_LENGTH as i32) };
        let [in_image, found, has_class] = self.labels();
        self.asm.blt(T0, ZERO, in_image);
        self.find_way([T0, T1, T2], found);
        self.save([RETURN]);
        self.ask(Service::Header);
        finish(self);

        self.asm.bind(in_image);
        self.point_into_image(T1, T0);
        self.asm.lw(T2, T1, CLASS as i32);
        self.asm.j(has_class);
        self.asm.bind(found);
        self.asm.lw(T2, T1, WAY_CLASS);
        self.asm.bind(has_class);
        self.asm.sw(T2, SCRATCHPAD, context!(header) + CLASS as i32);
        self.asm.lw(T2, T1, WAY_LENGTH);
        self.asm.sw(T2, SCRATCHPAD, context!(header) + ARRAY_LENGTH as i32);
        finish(self);
    }

    pub(super) fn header(&mut self) {
        self.asm.add(T0, T0, HOME);
        self.asm.beqz(T0, self.fail);
        self.with_header(|it| {
            it.asm.addi(T0, SCRATCHPAD, context!(header));
            it.return_pointer();
        });
    }

    /// Points `T2` at an object that lives here, or jumps.
    pub(super) fn point_if_here(&mut self, object: Reg, elsewhere: Label) {
        self.asm.sub(T2, object, HOME);
        self.asm.bgeu(T2, SPAN, elsewhere);
        self.asm.slli(T2, T2, 3);
        self.asm.add(T2, T2, OWN);
    }

    pub(super) fn fits(&mut self) {
        let [has_class, done] = self.labels();
        self.asm.beqz(T0, done);
        self.asm.sw(T1, SCRATCHPAD, Spare::First.offset());
        self.with_header(|it| it.asm.j(has_class));
        self.asm.bind(has_class);
        self.asm.lw(T0, SCRATCHPAD, context!(header) + CLASS as i32);
        self.asm.lw(T1, SCRATCHPAD, Spare::First.offset());
        load_selector(&mut self.asm);
        self.asm.bne(T0, T1, self.fail);
        self.asm.bind(done);
        self.ret();
    }

    /// Only a private value gives the barrier work.
    pub(super) fn barrier(&mut self) {
        let [done] = self.labels();
        self.point_if_here(T1, done);
        self.asm.lw(T2, T2, STATE as i32);
        self.asm.andi(T2, T2, ESCAPED as i32);
        self.asm.bnez(T2, done);
        self.save([RETURN]);
        self.ask(Service::Barrier);
        self.asm.bind(done);
        self.ret();
    }
}
