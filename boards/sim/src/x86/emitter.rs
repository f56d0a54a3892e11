//! Where a core's registers live in translated code, and how to reach them.
//!
//! `rax` and `rcx` are free within an instruction. Registers hold 32-bit values with zeroes above.

use crate::instruction::DISCARD;
use crate::memory::State;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, VecAssembler};
use std::mem::offset_of;

pub const EAX: u8 = 0;
pub const ECX: u8 = 1;
pub const EDX: u8 = 2;
/// Counts instructions down.
pub const FUEL: u8 = 13;
/// The start of the code's mapping.
pub const SHARED: u8 = 14;
/// The core's `State`.
pub const CORE: u8 = 15;

/// The registers that firmware uses most, each with the host's register that holds it.
const RESIDENT: [(u8, u8); 10] =
    [(10, 3), (11, 5), (12, 6), (13, 7), (14, 8), (15, 9), (16, 10), (17, 11), (5, 12), (6, EDX)];

macro_rules! x86 {
    ($emitter:expr; $($code:tt)*) => {{
        #[allow(unused_imports, reason = "only code with labels needs it")]
        use dynasmrt::DynasmLabelApi;
        let assembler = &mut $emitter.assembler;
        dynasmrt::dynasm!(assembler; .arch x64; $($code)*)
    }};
}
pub(super) use x86;

/// Emits `operation HOST, SOURCE`, from one of the host's registers and one of the core's.
macro_rules! with_source {
    ($emitter:expr, $operation:ident, $host:expr, $source:expr) => {
        match Place::of($source) {
            Place::Host(source) => x86!($emitter; $operation Rd($host), Rd(source)),
            Place::State(offset) => x86!($emitter; $operation Rd($host), [BYTE r15 + offset]),
        }
    };
}
pub(super) use with_source;

pub enum Place {
    Host(u8),
    /// An offset from `CORE`. `x0` is there too, and always zero.
    State(i8),
}

impl Place {
    pub fn of(register: u8) -> Self {
        match RESIDENT.iter().find(|(resident, _)| *resident == register) {
            Some(&(_, host)) => Place::Host(host),
            None => Place::State(state_offset(register)),
        }
    }
}

fn state_offset(register: u8) -> i8 {
    i8::try_from(offset_of!(State, registers) + 4 * usize::from(register)).expect("`DISCARD` has no place")
}

pub struct Emitter {
    pub assembler: VecAssembler<X64Relocation>,
    start: usize,
}

impl Emitter {
    /// For code that will be at this offset in the mapping.
    pub fn new(start: usize) -> Self {
        Self { assembler: VecAssembler::new(start), start }
    }

    pub fn offset(&self) -> usize {
        self.start + self.assembler.offset().0
    }

    pub fn finish(self) -> Vec<u8> {
        self.assembler.finalize().expect("every label is placed")
    }

    pub fn pad_to(&mut self, offset: usize) {
        assert!(self.offset() <= offset);
        while self.offset() < offset {
            x86!(self; nop);
        }
    }

    pub fn jump_to(&mut self, offset: usize) {
        const JUMP: u8 = 0xE9;
        self.assembler.push(JUMP);
        self.assembler.push_i32(offset as i32 - (self.offset() as i32 + 4));
    }

    pub fn load_registers(&mut self) {
        for (register, host) in RESIDENT {
            x86!(self; mov Rd(host), [BYTE r15 + state_offset(register)]);
        }
    }

    pub fn save_registers(&mut self) {
        for (register, host) in RESIDENT {
            x86!(self; mov [BYTE r15 + state_offset(register)], Rd(host));
        }
    }

    /// The host's register that has the value of `register`: its own, or else `spare`.
    pub fn read(&mut self, register: u8, spare: u8) -> u8 {
        let host = Self::home(register, spare);
        self.copy(host, register);
        host
    }

    pub fn copy(&mut self, host: u8, register: u8) {
        match Place::of(register) {
            _ if register == 0 => x86!(self; mov Rd(host), 0),
            Place::Host(own) if own == host => {}
            _ => with_source!(self, mov, host, register),
        }
    }

    /// The host's register in which to work out a value for `register`: its own, or else `spare`.
    pub fn home(register: u8, spare: u8) -> u8 {
        match (register != DISCARD).then(|| Place::of(register)) {
            Some(Place::Host(own)) => own,
            _ => spare,
        }
    }

    pub fn write(&mut self, register: u8, host: u8) {
        match (register != DISCARD).then(|| Place::of(register)) {
            Some(Place::Host(own)) if own != host => x86!(self; mov Rd(own), Rd(host)),
            Some(Place::State(offset)) => x86!(self; mov [BYTE r15 + offset], Rd(host)),
            _ => {}
        }
    }

    pub fn set(&mut self, register: u8, value: u32) {
        match (register != DISCARD).then(|| Place::of(register)) {
            Some(Place::Host(own)) => x86!(self; mov Rd(own), value as i32),
            Some(Place::State(offset)) => x86!(self; mov DWORD [BYTE r15 + offset], value as i32),
            None => {}
        }
    }

    /// Sets `host` to `register` plus `addend`.
    pub fn add(&mut self, host: u8, register: u8, addend: u32) {
        if addend == 0 {
            return self.copy(host, register);
        }
        let source = self.read(register, host);
        match i8::try_from(addend as i32) {
            Ok(short) => x86!(self; lea Rd(host), [BYTE Rq(source) + short]),
            Err(_) => x86!(self; lea Rd(host), [Rq(source) + addend as i32]),
        }
    }

    /// Sets the flags for `left` against `right`.
    pub fn compare(&mut self, left: u8, right: u8) {
        let left = self.read(left, EAX);
        match right {
            0 => x86!(self; test Rd(left), Rd(left)),
            _ => with_source!(self, cmp, left, right),
        }
    }
}
