//! Translates the instructions that only compute.

use super::emitter::{EAX, ECX, EDX, Emitter, Place, with_source, x86};
use crate::instruction::{DISCARD, Instruction, Op};
use dynasmrt::DynasmApi;

impl Emitter {
    pub fn compute(&mut self, Instruction { op, rd, mut rs1, mut rs2, immediate }: Instruction) {
        if rd == DISCARD {
            return;
        }
        if rd == rs2 && matches!(op, Op::Add | Op::Xor | Op::Or | Op::And | Op::Mul) {
            (rs1, rs2) = (rs2, rs1);
        }
        // The result must not replace the second source before that is read.
        let result = if rd == rs2 && rd != rs1 { EAX } else { Self::home(rd, EAX) };
        let constant = immediate as i32;

        macro_rules! binary {
            ($operation:ident) => {{
                self.copy(result, rs1);
                with_source!(self, $operation, result, rs2);
            }};
            ($operation:ident, $($operand:tt)*) => {{
                self.copy(result, rs1);
                x86!(self; $operation Rd(result), $($operand)*);
            }};
        }
        macro_rules! shift {
            ($operation:ident) => {{
                self.copy(ECX, rs2);
                binary!($operation, cl);
            }};
        }
        macro_rules! set_if {
            ($condition:ident) => {{
                x86!(self; xor ecx, ecx);
                if matches!(op, Op::Slt | Op::Sltu) {
                    self.compare(rs1, rs2);
                } else {
                    let left = self.read(rs1, EAX);
                    x86!(self; cmp Rd(left), constant);
                }
                x86!(self; $condition cl);
                return self.write(rd, ECX);
            }};
        }
        match op {
            Op::Set => return self.set(rd, immediate),
            Op::Addi if rs1 == 0 => return self.set(rd, immediate),
            Op::Addi if immediate == 0 => {
                let source = self.read(rs1, result);
                return self.write(rd, source);
            }
            Op::Addi => self.add(result, rs1, immediate),
            Op::Xori => binary!(xor, constant),
            Op::Ori => binary!(or, constant),
            Op::Andi => binary!(and, constant),
            Op::Slli => binary!(shl, constant as i8),
            Op::Srli => binary!(shr, constant as i8),
            Op::Srai => binary!(sar, constant as i8),
            Op::Add => binary!(add),
            Op::Sub => binary!(sub),
            Op::Xor => binary!(xor),
            Op::Or => binary!(or),
            Op::And => binary!(and),
            Op::Mul => binary!(imul),
            Op::Sll => shift!(shl),
            Op::Srl => shift!(shr),
            Op::Sra => shift!(sar),
            Op::Slt | Op::Slti => set_if!(setl),
            Op::Sltu | Op::Sltiu => set_if!(setb),
            Op::Mulh | Op::Mulhsu | Op::Mulhu => {
                self.widen(rs1, op != Op::Mulhu, rs2, op == Op::Mulh);
                x86!(self; imul rax, rcx; shr rax, 32);
                return self.write(rd, EAX);
            }
            Op::Div | Op::Divu | Op::Rem | Op::Remu => {
                self.divide(op, rs1, rs2);
                return self.write(rd, EAX);
            }
            _ => unreachable!("{op:?} does more than compute"),
        }
        self.write(rd, result);
    }

    /// Puts two registers in `rax` and `rcx`, as 64-bit numbers.
    fn widen(&mut self, left: u8, left_is_signed: bool, right: u8, right_is_signed: bool) {
        for (host, register, is_signed) in [(EAX, left, left_is_signed), (ECX, right, right_is_signed)] {
            self.copy(host, register);
            if is_signed {
                x86!(self; movsxd Rq(host), Rd(host));
            }
        }
    }

    /// Leaves the result in `eax`. The host traps on the two divisions that RISC-V defines results for.
    fn divide(&mut self, op: Op, dividend: u8, divisor: u8) {
        let (is_signed, is_remainder) = (matches!(op, Op::Div | Op::Rem), matches!(op, Op::Rem | Op::Remu));
        self.widen(dividend, false, divisor, false);
        x86!(self; test ecx, ecx; jnz >nonzero);
        if !is_remainder {
            x86!(self; mov eax, -1);
        }
        x86!(self; jmp >done; nonzero:);
        if is_signed {
            x86!(self; cmp ecx, -1; jne >ordinary; imul eax, eax, -i32::from(!is_remainder); jmp >done);
            x86!(self; ordinary:; push rdx; cdq; idiv ecx);
        } else {
            x86!(self; push rdx; xor edx, edx; div ecx);
        }
        if is_remainder {
            x86!(self; mov eax, Rd(EDX));
        }
        x86!(self; pop rdx; done:);
    }
}
