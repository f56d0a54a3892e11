//! RV32IM, described once: its encoding, decoding and text, and the assembler's methods.

use super::{Assembler, Item, Label};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reg(pub u8);

impl Reg {
    pub const ZERO: Reg = Reg(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl fmt::Display for Reg {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            number @ 0..=4 => out.write_str(["zero", "ra", "sp", "gp", "tp"][usize::from(number)]),
            number @ 5..=7 => write!(out, "t{}", number - 5),
            number @ 8..=9 => write!(out, "s{}", number - 8),
            number @ 10..=17 => write!(out, "a{}", number - 10),
            number @ 18..=27 => write!(out, "s{}", number - 16),
            number => write!(out, "t{}", number - 25),
        }
    }
}

/// Defines operations of one format, as `Name mnemonic = funct7 << 3 | funct3`, and a method for each.
macro_rules! operations {
    ($kind:ident $parameters:tt $item:expr; $($name:ident $mnemonic:ident = $function:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind { $($name = $function,)* }

        impl $kind {
            pub const ALL: &[$kind] = &[$($kind::$name,)*];

            fn mnemonic(self) -> &'static str {
                match self { $($kind::$name => stringify!($mnemonic),)* }
            }

            fn with(function: u32) -> Option<$kind> {
                Self::ALL.iter().copied().find(|&it| it as u32 == function)
            }
        }

        impl Assembler { $(operations!(@method $mnemonic $kind::$name, $parameters $item);)* }
    };
    (@method $mnemonic:ident $operation:expr, ($($parameter:ident: $type:ty),*) $item:expr) => {
        pub fn $mnemonic(&mut self, $($parameter: $type),*) {
            self.push(Item::from($item($operation, $($parameter),*)));
        }
    };
}

operations! { Alu (to: Reg, a: Reg, b: Reg) Instruction::Alu;
    Add add = 0, Sll sll = 1, Slt slt = 2, Sltu sltu = 3, Xor xor = 4, Srl srl = 5, Or or = 6, And and = 7,
    Mul mul = 8, Mulh mulh = 9, Mulhsu mulhsu = 10, Mulhu mulhu = 11,
    Div div = 12, Divu divu = 13, Rem rem = 14, Remu remu = 15,
    Sub sub = 0x100, Sra sra = 0x105,
}
operations! { AluImm (to: Reg, a: Reg, b: i32) Instruction::AluImm;
    Add addi = 0, Sll slli = 1, Slt slti = 2, Sltu sltiu = 3, Xor xori = 4, Srl srli = 5, Or ori = 6, And andi = 7,
    Sra srai = 0x105,
}
operations! { Load (to: Reg, base: Reg, offset: i32) Instruction::Load;
    Byte lb = 0, Half lh = 1, Word lw = 2, UnsignedByte lbu = 4, UnsignedHalf lhu = 5,
}
operations! { Store (value: Reg, base: Reg, offset: i32) Instruction::Store;
    Byte sb = 0, Half sh = 1, Word sw = 2,
}
operations! { Cond (a: Reg, b: Reg, to: Label) Item::Branch;
    Eq beq = 0, Ne bne = 1, Lt blt = 4, Ge bge = 5, Ltu bltu = 6, Geu bgeu = 7,
}

impl AluImm {
    pub fn is_shift(self) -> bool {
        matches!(self, AluImm::Sll | AluImm::Srl | AluImm::Sra)
    }
}

impl Cond {
    pub fn negated(self) -> Cond {
        Cond::with(self as u32 ^ 1).expect("conditions come in pairs")
    }
}

/// Offsets of branches and jumps count from the instruction. `Lui` and `Auipc` hold the upper 20 bits in place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Alu(Alu, Reg, Reg, Reg),
    AluImm(AluImm, Reg, Reg, i32),
    Load(Load, Reg, Reg, i32),
    Store(Store, Reg, Reg, i32),
    Branch(Cond, Reg, Reg, i32),
    Jal(Reg, i32),
    Jalr(Reg, Reg, i32),
    Lui(Reg, i32),
    Auipc(Reg, i32),
}

const ALU: u32 = 0x33;
const ALU_IMM: u32 = 0x13;
const LOAD: u32 = 0x03;
const STORE: u32 = 0x23;
const BRANCH: u32 = 0x63;
const JAL: u32 = 0x6F;
const JALR: u32 = 0x67;
const LUI: u32 = 0x37;
const AUIPC: u32 = 0x17;

/// Where a format keeps its immediate: pieces as (lowest bit in the value, in the word, bits), the sign's last.
#[derive(Clone, Copy)]
struct Immediate(&'static [(u32, u32, u32)]);

const I_TYPE: Immediate = Immediate(&[(0, 20, 12)]);
const S_TYPE: Immediate = Immediate(&[(0, 7, 5), (5, 25, 7)]);
const B_TYPE: Immediate = Immediate(&[(1, 8, 4), (5, 25, 6), (11, 7, 1), (12, 31, 1)]);
const J_TYPE: Immediate = Immediate(&[(1, 21, 10), (11, 20, 1), (12, 12, 8), (20, 31, 1)]);
const U_TYPE: Immediate = Immediate(&[(12, 12, 20)]);

impl Immediate {
    #[inline(always)]
    fn pack(self, value: i32) -> u32 {
        let word = self
            .0
            .iter()
            .fold(0, |word, &(from, to, bits)| word | (value as u32 >> from & ((1 << bits) - 1)) << to);
        assert_eq!(self.unpack(word), value, "the immediate does not fit");
        word
    }

    #[inline(always)]
    fn unpack(self, word: u32) -> i32 {
        let value = self
            .0
            .iter()
            .fold(0, |value, &(to, from, bits)| value | (word >> from & ((1 << bits) - 1)) << to);
        let unused = self.0.last().map_or(0, |&(lowest, _, bits)| 32 - lowest - bits);
        (value << unused) as i32 >> unused
    }
}

impl Instruction {
    #[inline(always)]
    pub fn encode(self) -> u32 {
        const NONE: Reg = Reg::ZERO;
        let fields = |opcode: u32, function: u32, [to, a, b]: [Reg; 3]| {
            let registers = u32::from(to.0) << 7 | u32::from(a.0) << 15 | u32::from(b.0) << 20;
            opcode | (function & 7) << 12 | function >> 3 << 25 | registers
        };
        match self {
            Self::Alu(operation, to, a, b) => fields(ALU, operation as u32, [to, a, b]),
            Self::AluImm(operation, to, a, b) => {
                assert!(!operation.is_shift() || (0..32).contains(&b), "no such shift");
                fields(ALU_IMM, operation as u32, [to, a, NONE]) | I_TYPE.pack(b)
            }
            Self::Load(width, to, base, offset) => {
                fields(LOAD, width as u32, [to, base, NONE]) | I_TYPE.pack(offset)
            }
            Self::Store(width, value, base, offset) => {
                fields(STORE, width as u32, [NONE, base, value]) | S_TYPE.pack(offset)
            }
            Self::Branch(test, a, b, offset) => {
                fields(BRANCH, test as u32, [NONE, a, b]) | B_TYPE.pack(offset)
            }
            Self::Jal(link, offset) => fields(JAL, 0, [link, NONE, NONE]) | J_TYPE.pack(offset),
            Self::Jalr(link, base, offset) => fields(JALR, 0, [link, base, NONE]) | I_TYPE.pack(offset),
            Self::Lui(to, upper) => fields(LUI, 0, [to, NONE, NONE]) | U_TYPE.pack(upper),
            Self::Auipc(to, upper) => fields(AUIPC, 0, [to, NONE, NONE]) | U_TYPE.pack(upper),
        }
    }

    pub fn decode(word: u32) -> Option<Instruction> {
        let [to, a, b] = [7, 15, 20].map(|at| Reg((word >> at & 31) as u8));
        let short = word >> 12 & 7;
        let long = word >> 25 << 3 | short;
        Some(match word & 0x7F {
            ALU => Self::Alu(Alu::with(long)?, to, a, b),
            ALU_IMM if AluImm::with(short)?.is_shift() => {
                Self::AluImm(AluImm::with(long)?, to, a, b.0.into())
            }
            ALU_IMM => Self::AluImm(AluImm::with(short)?, to, a, I_TYPE.unpack(word)),
            LOAD => Self::Load(Load::with(short)?, to, a, I_TYPE.unpack(word)),
            STORE => Self::Store(Store::with(short)?, b, a, S_TYPE.unpack(word)),
            BRANCH => Self::Branch(Cond::with(short)?, a, b, B_TYPE.unpack(word)),
            JAL => Self::Jal(to, J_TYPE.unpack(word)),
            JALR if short == 0 => Self::Jalr(to, a, I_TYPE.unpack(word)),
            LUI => Self::Lui(to, U_TYPE.unpack(word)),
            AUIPC => Self::Auipc(to, U_TYPE.unpack(word)),
            _ => return None,
        })
    }

    /// As binutils writes it without aliases, if it lies at `pointer`.
    pub fn text(self, pointer: u32) -> String {
        let target = |offset| pointer.wrapping_add_signed(offset);
        match self {
            Self::Alu(operation, to, a, b) => format!("{} {to},{a},{b}", operation.mnemonic()),
            Self::AluImm(shift, to, a, b) if shift.is_shift() => {
                format!("{} {to},{a},{b:#x}", shift.mnemonic())
            }
            Self::AluImm(operation, to, a, b) => format!("{} {to},{a},{b}", operation.mnemonic()),
            Self::Load(width, to, base, offset) => format!("{} {to},{offset}({base})", width.mnemonic()),
            Self::Store(width, value, base, offset) => {
                format!("{} {value},{offset}({base})", width.mnemonic())
            }
            Self::Branch(test, a, b, offset) => format!("{} {a},{b},{:#x}", test.mnemonic(), target(offset)),
            Self::Jal(link, offset) => format!("jal {link},{:#x}", target(offset)),
            Self::Jalr(link, base, offset) => format!("jalr {link},{offset}({base})"),
            Self::Lui(to, upper) => format!("lui {to},{:#x}", upper as u32 >> 12),
            Self::Auipc(to, upper) => format!("auipc {to},{:#x}", upper as u32 >> 12),
        }
    }
}
