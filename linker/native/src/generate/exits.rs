//! The ways between machine code and the interpreter.

use super::registers::offset_of;
use super::state::{Held, Reach, State};
use super::{Entry, Generator};
use crate::asm::{Item, Label, Reg, Target};
use crate::convention::{ARGUMENTS, FRAME, LINK, RETURN};
use crate::method::Slots;
use crate::routines::Routine;
use rookery_abi::compiled::{Exit, Spill};
use rookery_abi::program::FRAME_LINK_BYTES;
use smallvec::SmallVec;

impl Generator<'_> {
    pub(super) fn call_routine(&mut self, routine: Routine) {
        self.asm.push(Item::Call(LINK, Target::Routine(routine.number())));
    }

    /// Describes how to bring the frame up to date from the registers as they are.
    fn describe_exit(&mut self, code: u32, live: Slots, flags: u32) {
        let spills = self.state.dirty(live).filter(|&(_, slot)| slot < Slots::TEMPORARY);
        let spills: SmallVec<[Spill; 20]> = spills
            .map(|(register, slot)| Spill { machine_register: register.0, frame_register: slot })
            .collect();
        let flags = flags | if self.state.is_linked { 0 } else { Exit::UNLINKED };
        self.asm.push(Item::Data(Exit::new(code, flags, spills.len() as u32).0));
        for pair in spills.chunks(2) {
            self.asm.push(Item::Data(bytemuck::cast([pair[0], pair[pair.len() - 1]])));
        }
    }

    /// Has the interpreter go on at a code address.
    pub(super) fn leave_at(&mut self, code: u32, live: Slots, flags: u32) {
        self.call_routine(Routine::Exit);
        self.describe_exit(code, live, flags);
    }

    /// Where to jump to have the interpreter run this instruction. It holds until a register is next taken.
    pub(super) fn exit(&mut self) -> Label {
        let label = self.asm.label();
        self.exit_from(label);
        label
    }

    pub(super) fn exit_from(&mut self, label: Label) {
        let op = self.op();
        self.aside(label, |it| it.leave_at(op.address, op.live_before(), 0));
    }

    /// Calls a routine that may take this instruction's exit, and else goes on at a label.
    pub(super) fn try_routine(&mut self, routine: Routine, then: Label) {
        self.call_routine(routine);
        self.after_routine(then);
    }

    pub(super) fn after_routine(&mut self, then: Label) {
        self.asm.j(then);
        self.describe_exit(self.op().address, self.op().live_before(), 0);
    }

    pub(super) fn flush(&mut self, live: Slots) {
        for (register, slot) in self.state.dirty(live) {
            self.asm.sw(register, FRAME, offset_of(slot));
        }
    }

    /// Has the interpreter run this instruction. The code that follows must be an entry, in case the thread blocks.
    fn hand_over(&mut self) {
        self.flush(self.op().live_before());
        if !self.state.is_linked {
            self.asm.sw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        }
        self.call_routine(Routine::Step);
        self.asm.push(Item::Data(self.op().address));
    }

    pub(super) fn step(&mut self) {
        let op = self.op();
        if op.is_call() {
            self.leave_at(op.address, op.live_before(), 0);
        } else {
            self.hand_over();
        }
        self.come_back(0);
    }

    /// Goes on after a call or a step, with only so many words of its result in registers.
    pub(super) fn come_back(&mut self, words: u8) {
        let op = self.op();
        self.state = State::empty(self.state.is_linked);
        for (word, register) in (0..words).zip(ARGUMENTS) {
            self.state.set(register, Held::dirty(op.output + word));
        }
        self.entries.push(Entry {
            code: op.following,
            register: offset_of(op.output) as u16,
            label: self.asm.here(),
        });
    }

    /// Ends an instruction whose code has jumped to `slow`, unless it has left these results.
    /// The interpreter may then acquire or move the thread, so no pointer is certain afterwards.
    pub(super) fn or_else_step(&mut self, slow: Label, results: &[Reg]) {
        self.aside(slow, Self::hand_over);
        self.yields(results);
        self.state.retain_live(self.op().live_after);
        self.state.limit_reach(Reach::Unknown);
        let done = self.asm.here();
        self.admit_from_frame(self.op().following, done);
    }

    /// Makes an entry, which loads the registers as they are here and goes to a label.
    pub(super) fn admit_from_frame(&mut self, code: u32, then: Label) {
        let label = self.asm.label();
        self.entries.push(Entry { code, register: 0, label });
        self.aside(label, |it| {
            let empty = State::empty(it.state.is_linked);
            let wanted = std::mem::replace(&mut it.state, empty);
            it.conform(&wanted, Slots::default());
            it.asm.j(then);
        });
    }
}
