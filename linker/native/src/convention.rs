//! What each machine register is for. No register but the fixed ones survives a call.

use crate::asm::Reg;

pub const ZERO: Reg = Reg::ZERO;
/// A method's return address. It goes into the frame's link only before a call.
pub const RETURN: Reg = Reg(1);
/// Points to the scratchpad, and so reaches the context. The worker's own stack pointer waits there.
pub const SCRATCHPAD: Reg = Reg(2);
/// That pointer happens to be the sign bit too.
pub const SIGN: Reg = SCRATCHPAD;
const _: () = assert!(rookery_abi::board::map::SCRATCHPAD == 1 << 31);
pub const PROGRAM: Reg = Reg(3);
/// A routine's return address.
pub const LINK: Reg = Reg(4);
/// Scratch within one instruction, and a routine's operands and result.
pub const T0: Reg = Reg(5);
pub const T1: Reg = Reg(6);
pub const T2: Reg = Reg(7);

// C functions leave these alone. The three in the middle hold the context's fields of the same names.
pub const FRAME: Reg = Reg(8);
pub const HOME: Reg = Reg(9);
pub const SPAN: Reg = Reg(18);
pub const OWN: Reg = Reg(19);
pub const FUEL: Reg = Reg(20);

/// The first words of a call's arguments, and its result.
pub const ARGUMENTS: [Reg; 8] = numbered([10, 11, 12, 13, 14, 15, 16, 17]);
/// Arithmetic that is not in line takes its operands in the first of these, and may change them all.
pub const ARITHMETIC: [Reg; 6] = numbered([10, 11, 12, 13, 14, 15]);
/// The registers that hold values, in the order to take them. Those that calls need come last.
pub const ALLOCATABLE: [Reg; 19] =
    numbered([17, 16, 28, 29, 30, 31, 21, 22, 23, 24, 25, 26, 27, 15, 14, 13, 12, 11, 10]);

/// Whether a C function may change it.
pub fn is_volatile(register: Reg) -> bool {
    matches!(register.0, 1 | 4..=7 | 10..=17 | 28..)
}

const fn numbered<const N: usize>(numbers: [u8; N]) -> [Reg; N] {
    let (mut registers, mut at) = ([ZERO; N], 0);
    while at < N {
        registers[at] = Reg(numbers[at]);
        at += 1;
    }
    registers
}

/// The offset of a field of the context from [`SCRATCHPAD`].
macro_rules! context {
    ($($field:ident).+) => {
        rookery_abi::compiled::CONTEXT as i32 + std::mem::offset_of!(rookery_abi::compiled::Context, $($field).+) as i32
    };
}
pub(crate) use context;

/// The offset of a field of a class record.
macro_rules! class_field {
    ($field:ident) => {
        std::mem::offset_of!(rookery_abi::program::Class, $field) as i32
    };
}
pub(crate) use class_field;

/// The offset of the pointer to one of the worker's computations.
pub fn computation(number: usize) -> i32 {
    context!(computations) + 4 * number as i32
}

/// The offset of the window that goes with the register that holds an array's length.
pub fn window_of(length: Reg) -> i32 {
    context!(windows) + (length.index() * size_of::<rookery_abi::compiled::Window>()) as i32
}
