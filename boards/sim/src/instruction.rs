//! RV32IM instructions, in the form that the engines run.

use riscv_decode::Instruction as Encoded;
use riscv_decode::types::{BType, IType, RType, SType, ShiftType};
use rookery_abi::board::aside::Hint;

/// Stands for `x0` as a destination, so that nothing has to keep `x0` zero.
pub const DISCARD: u8 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    /// What zeroed memory holds.
    Undecoded = 0,
    Forbidden,
    /// `lui`, `auipc` and `fence`, which sets nothing.
    Set,
    /// The hints of an aside: the one that a register of 0 turns off, `slt x0`, and the others.
    Begin, Keep, Hint,
    Jal, Jalr,
    Beq, Bne, Blt, Bge, Bltu, Bgeu,
    Lb, Lh, Lw, Lbu, Lhu,
    Sb, Sh, Sw,
    Addi, Slti, Sltiu, Xori, Ori, Andi, Slli, Srli, Srai,
    Add, Sub, Sll, Slt, Sltu, Xor, Srl, Sra, Or, And,
    Mul, Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu,
}

/// An unused source is `x0`, and an unused destination [`DISCARD`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Instruction {
    pub op: Op,
    pub rd: u8,
    pub rs1: u8,
    pub rs2: u8,
    /// Sign-extended. For a branch, `jal` and `auipc`, the instruction's own address is already added.
    pub immediate: u32,
}

fn signed(value: u32, bits: u32) -> u32 {
    ((value << (32 - bits)) as i32 >> (32 - bits)) as u32
}

impl Instruction {
    fn new(op: Op, rd: u32, rs1: u32, rs2: u32, immediate: u32) -> Self {
        Self { op, rd: if rd == 0 { DISCARD } else { rd as u8 }, rs1: rs1 as u8, rs2: rs2 as u8, immediate }
    }

    pub fn decode(word: u32, pc: u32) -> Self {
        let forbidden = Self::new(Op::Forbidden, 0, 0, 0, 0);
        let r = |op, f: RType| Self::new(op, f.rd(), f.rs1(), f.rs2(), 0);
        let i = |op, f: IType| Self::new(op, f.rd(), f.rs1(), 0, signed(f.imm(), 12));
        let s = |op, f: SType| Self::new(op, 0, f.rs1(), f.rs2(), signed(f.imm(), 12));
        let b = |op, f: BType| Self::new(op, 0, f.rs1(), f.rs2(), pc.wrapping_add(signed(f.imm(), 13)));
        let shift = |op, f: ShiftType| match f.shamt() {
            ..32 => Self::new(op, f.rd(), f.rs1(), 0, f.shamt()),
            _ => forbidden,
        };
        macro_rules! decode {
            ($($format:ident: $($op:ident)*;)*) => {
                match riscv_decode::decode(word) {
                    Ok(Encoded::Slt(f)) if f.rd() == 0 => r(Op::Keep, f),
                    Ok(Encoded::Slti(f)) if f.rd() == 0 && f.imm() == Hint::Begin as u32 => i(Op::Begin, f),
                    Ok(Encoded::Slti(f)) if f.rd() == 0 => i(Op::Hint, f),
                    $($(Ok(Encoded::$op(fields)) => $format(Op::$op, fields),)*)*
                    Ok(Encoded::Lui(f)) => Self::new(Op::Set, f.rd(), 0, 0, f.imm()),
                    Ok(Encoded::Auipc(f)) => Self::new(Op::Set, f.rd(), 0, 0, pc.wrapping_add(f.imm())),
                    Ok(Encoded::Jal(f)) => Self::new(Op::Jal, f.rd(), 0, 0, pc.wrapping_add(signed(f.imm(), 21))),
                    Ok(Encoded::Fence(_)) => Self::new(Op::Set, 0, 0, 0, 0),
                    _ => forbidden,
                }
            };
        }
        decode! {
            r: Add Sub Sll Slt Sltu Xor Srl Sra Or And Mul Mulh Mulhsu Mulhu Div Divu Rem Remu;
            i: Jalr Lb Lh Lw Lbu Lhu Addi Slti Sltiu Xori Ori Andi;
            s: Sb Sh Sw;
            b: Beq Bne Blt Bge Bltu Bgeu;
            shift: Slli Srli Srai;
        }
    }
}
