//! Between machine code and the worker, which keeps to the C convention.

use super::{Routine, Spare, Writer};
use crate::asm::Reg;
use crate::convention::*;
use rookery_abi::board::map;
use rookery_abi::compiled::{FUEL_SHIFT, Leaving, Service};
use rookery_abi::program::FRAME_LINK_BYTES;

/// The worker's registers that wait in the context. It saves the others itself.
const FIRMWARE: [Reg; 4] = [SCRATCHPAD, RETURN, FRAME, HOME];
const A: [Reg; 8] = ARGUMENTS;

fn slot_of(register: Reg) -> i32 {
    context!(registers) + 4 * register.index() as i32
}

impl Writer<'_> {
    pub(super) fn save(&mut self, registers: impl IntoIterator<Item = Reg>) {
        registers.into_iter().for_each(|register| self.asm.sw(register, SCRATCHPAD, slot_of(register)));
    }

    pub(super) fn restore(&mut self, registers: impl IntoIterator<Item = Reg>) {
        registers.into_iter().for_each(|register| self.asm.lw(register, SCRATCHPAD, slot_of(register)));
    }

    pub(super) fn enter(&mut self) {
        self.asm.lui(T0, map::SCRATCHPAD as i32);
        (0..)
            .zip(FIRMWARE)
            .for_each(|(word, register)| self.asm.sw(register, T0, context!(firmware) + 4 * word));
        self.asm.mv(SCRATCHPAD, T0);
        self.asm.lui(PROGRAM, map::PROGRAM as i32);
        for (register, field) in [(HOME, context!(home)), (SPAN, context!(span)), (OWN, context!(own))] {
            self.asm.lw(register, SCRATCHPAD, field);
        }
        for (to, from) in [T0, FRAME, T1, FUEL].into_iter().zip(A) {
            self.asm.mv(to, from);
        }
        self.asm.lw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        (0..).zip(A).for_each(|(word, register)| self.asm.lw(register, T1, 4 * word));
        self.asm.jr(T0);
    }

    fn leave(&mut self, leaving: Leaving) {
        self.asm.li(A[1], leaving as i32);
        self.asm.mv(A[2], FRAME);
        self.asm.mv(A[3], FUEL);
        for (word, register) in FIRMWARE.into_iter().enumerate().rev() {
            self.asm.lw(register, SCRATCHPAD, context!(firmware) + 4 * word as i32);
        }
        self.asm.jr(RETURN);
    }

    pub(super) fn exit(&mut self) {
        self.save(ALLOCATABLE.into_iter().chain([RETURN]));
        self.asm.mv(A[0], LINK);
        self.leave(Leaving::Exit);
    }

    /// No register holds a value, so one that C keeps can hold the way back.
    pub(super) fn step(&mut self) {
        let ([done, missed], back) =
            (self.labels(), ALLOCATABLE.into_iter().find(|&it| !is_volatile(it)).expect("some are"));
        self.asm.mv(back, LINK);
        self.asm.lw(A[0], LINK, 0);
        self.asm.add(A[0], A[0], PROGRAM);
        self.asm.mv(A[1], FRAME);
        self.asm.addi(FUEL, FUEL, -(1 << FUEL_SHIFT));
        self.asm.srai(A[2], FUEL, FUEL_SHIFT as i32);
        self.asm.lw(T0, SCRATCHPAD, context!(step));
        self.call_worker();
        self.asm.beqz(A[0], missed);
        self.asm.bind(done);
        self.asm.lw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        self.asm.jalr(ZERO, back, 4);

        self.asm.bind(missed);
        self.asm.lw(T0, SCRATCHPAD, context!(step_in_full));
        self.call_worker();
        self.asm.mv(FUEL, A[1]);
        self.asm.bnez(A[0], done);
        self.leave(Leaving::Step);
    }

    pub(super) fn interpret(&mut self) {
        (0..).zip(A).for_each(|(word, register)| self.asm.sw(register, FRAME, 4 * word));
        self.asm.sw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        self.asm.sub(A[0], T0, PROGRAM);
        self.leave(Leaving::Call);
    }

    /// Calls the function at `T0` on the worker's stack.
    fn call_worker(&mut self) {
        self.asm.lw(SCRATCHPAD, SCRATCHPAD, context!(firmware));
        self.asm.jalr(RETURN, T0, 0);
        self.asm.lui(SCRATCHPAD, map::SCRATCHPAD as i32);
    }

    /// Only a command changes [`LINK`], and arithmetic gives none.
    pub(super) fn compute(&mut self) {
        let exposed =
            ALLOCATABLE.into_iter().filter(|it| is_volatile(*it) && !ARITHMETIC.contains(it)).chain([RETURN]);
        self.save(exposed.clone());
        self.call_worker();
        self.restore(exposed);
        self.ret();
    }

    /// Passes the scratch registers to a service, and leaves its word in `T0`, or fails. [`RETURN`] has been
    /// saved, and is restored.
    pub(super) fn ask(&mut self, service: Service) {
        if self.services.iter().all(|it| it.0 != service) {
            self.services.push((service, self.asm.label()));
        }
        let &(_, label) = self.services.iter().find(|it| it.0 == service).expect("it is listed");
        self.asm.jal(RETURN, label);
    }

    pub(super) fn shared_parts(&mut self) {
        self.asm.bind(self.fail);
        self.asm.addi(LINK, LINK, 4);
        self.asm.j(self.start(Routine::Exit));
        for (service, label) in std::mem::take(&mut self.services) {
            let exposed = ALLOCATABLE.into_iter().filter(|it| is_volatile(*it)).chain([LINK]);
            self.asm.bind(label);
            self.asm.sw(RETURN, SCRATCHPAD, Spare::ServiceReturn.offset());
            self.save(exposed.clone());
            for (to, from) in [(A[0], T0), (A[1], T1), (A[2], T2), (A[4], FRAME), (A[5], FUEL)] {
                self.asm.mv(to, from);
            }
            self.asm.addi(A[3], LINK, 4);
            self.asm.lw(T0, SCRATCHPAD, context!(services) + 4 * service as i32);
            self.call_worker();
            self.asm.mv(T0, A[0]);
            self.asm.mv(FUEL, A[1]);
            self.restore(exposed.chain([RETURN]));
            self.asm.beqz(T0, self.fail);
            self.asm.lw(T1, SCRATCHPAD, Spare::ServiceReturn.offset());
            self.asm.jr(T1);
        }
    }
}
