//! Arithmetic on ordinary doubles, in the registers of [`ARITHMETIC`]. Whatever is very large, very small or not
//! a number goes on to the worker's functions, with its operands as they came.

use super::{Precision, Routine, Writer};
use crate::asm::{Label, Reg};
use crate::convention::*;
use rookery_abi::compiled::COMPUTED;
use rookery_abi::isa::Opcode;

/// The first operand and the result, and the second operand.
const LOW: Reg = ARITHMETIC[0];
const HIGH: Reg = ARITHMETIC[1];
const SECOND: [Reg; 2] = [ARITHMETIC[2], ARITHMETIC[3]];
const T3: Reg = ARITHMETIC[4];
const T4: Reg = ARITHMETIC[5];

/// The bits of the high word that hold the fraction, and that hold the sign and the exponent.
const FRACTION: i32 = 20;
const TOP: i32 = 12;
const EXPONENT_MASK: i32 = 0x7FF;
const BIAS: i32 = 1023;

/// While adding: the larger operand's sign and exponent, and the bits below the sum's last.
const SIGN_AND_EXPONENT: Reg = T0;
const REST: Reg = T1;

/// The ends of an addition, which serve either order of its operands.
struct Tails {
    general: Label,
    round: Label,
    carried: Label,
    cancelled: Label,
}

impl Writer<'_> {
    fn leave_to_worker(&mut self, opcode: Opcode) {
        self.asm.lw(
            T0,
            SCRATCHPAD,
            computation(COMPUTED.iter().position(|&it| it == opcode).expect("it is computed")),
        );
        self.asm.j(self.start(Routine::Compute));
    }

    /// Runs into the addition.
    pub(super) fn subtract_doubles(&mut self) {
        self.asm.xor(SECOND[1], SECOND[1], SIGN);
    }

    /// The smaller significand is added to the larger number as it is packed. Unless that changes the exponent,
    /// the sum needs only rounding.
    pub(super) fn add_doubles(&mut self) {
        let [general, round, carried, cancelled, second_is_larger] = self.labels();
        let tails = Tails { general, round, carried, cancelled };
        self.asm.srli(SIGN_AND_EXPONENT, HIGH, FRACTION);
        self.asm.srli(T1, SECOND[1], FRACTION);
        self.asm.andi(T3, SIGN_AND_EXPONENT, EXPONENT_MASK);
        self.asm.andi(T4, T1, EXPONENT_MASK);
        self.asm.bltu(T3, T4, second_is_larger);
        self.add_in_order([LOW, HIGH], SECOND, [T3, T4], &tails);
        self.asm.bind(second_is_larger);
        self.asm.mv(SIGN_AND_EXPONENT, T1);
        self.add_in_order(SECOND, [LOW, HIGH], [T4, T3], &tails);
        self.asm.bind(general);
        self.leave_to_worker(Opcode::DoubleAdd);
        self.asm.bind(carried);
        self.halve_sum();
        self.round(round);
        self.asm.bind(cancelled);
        self.normalize_difference(round);
    }

    fn add_in_order(&mut self, large: [Reg; 2], small: [Reg; 2], [spare, distance]: [Reg; 2], tails: &Tails) {
        // From this exponent on, no result is subnormal, and a zero is far smaller than the other operand.
        const LEAST: i32 = 64;
        let [far_apart, level, aligned, opposed] = self.labels();
        self.asm.sub(distance, spare, distance);
        self.asm.addi(spare, spare, -LEAST);
        self.asm.sltiu(spare, spare, EXPONENT_MASK - 1 - LEAST);
        self.asm.beqz(spare, tails.general);
        self.asm.andi(spare, distance, -32);
        self.asm.bnez(spare, far_apart);
        self.asm.xor(T2, large[1], small[1]);
        self.asm.slli(small[1], small[1], TOP - 1);
        self.asm.or(small[1], small[1], SIGN);
        self.asm.srli(small[1], small[1], TOP - 1);
        self.asm.beqz(distance, level);
        self.asm.sub(spare, ZERO, distance);
        self.asm.sll(REST, small[0], spare);
        self.asm.srl(small[0], small[0], distance);
        self.asm.sll(spare, small[1], spare);
        self.asm.or(small[0], small[0], spare);
        self.asm.srl(small[1], small[1], distance);
        self.asm.bind(aligned);
        self.asm.blt(T2, ZERO, opposed);
        self.asm.add(LOW, LOW, SECOND[0]);
        self.asm.sltu(spare, LOW, SECOND[0]);
        self.asm.add(HIGH, HIGH, SECOND[1]);
        self.asm.add(HIGH, HIGH, spare);
        self.asm.srli(spare, HIGH, FRACTION);
        self.asm.bne(spare, SIGN_AND_EXPONENT, tails.carried);
        self.return_unless_half(tails.round);

        self.asm.bind(opposed);
        self.asm.sltu(spare, large[0], small[0]);
        self.asm.sub(LOW, large[0], small[0]);
        self.asm.sub(HIGH, large[1], small[1]);
        self.asm.sub(HIGH, HIGH, spare);
        self.asm.sltu(T2, ZERO, REST);
        self.asm.sub(REST, ZERO, REST);
        self.asm.sltu(spare, LOW, T2);
        self.asm.sub(LOW, LOW, T2);
        self.asm.sub(HIGH, HIGH, spare);
        self.asm.srli(spare, HIGH, FRACTION);
        self.asm.bne(spare, SIGN_AND_EXPONENT, tails.cancelled);
        self.return_unless_half(tails.round);

        self.asm.bind(level);
        self.asm.li(REST, 0);
        self.asm.j(aligned);
        // Less than a quarter of the last place changes nothing.
        self.asm.bind(far_apart);
        self.asm.sltiu(spare, distance, f64::MANTISSA_DIGITS as i32 + 2);
        self.asm.bnez(spare, tails.general);
        self.asm.mv(LOW, large[0]);
        self.asm.mv(HIGH, large[1]);
        self.ret();
    }

    fn return_unless_half(&mut self, round: Label) {
        self.asm.blt(REST, ZERO, round);
        self.ret();
    }

    /// To nearest even. From its label on, [`REST`] is at least a half.
    fn round(&mut self, label: Label) {
        let [up, done] = self.labels();
        self.asm.bge(REST, ZERO, done);
        self.asm.bind(label);
        self.asm.bne(REST, SIGN, up);
        self.asm.andi(T2, LOW, 1);
        self.asm.beqz(T2, done);
        self.asm.bind(up);
        self.asm.addi(LOW, LOW, 1);
        self.asm.bnez(LOW, done);
        self.asm.addi(HIGH, HIGH, 1);
        self.asm.bind(done);
        self.ret();
    }

    /// The sum has reached the next binade. No bit is lost, since the last of [`REST`] is 0.
    fn halve_sum(&mut self) {
        self.asm.addi(T0, SIGN_AND_EXPONENT, 1);
        self.asm.slli(T0, T0, FRACTION);
        self.asm.sub(HIGH, HIGH, T0);
        for (lower, upper) in [(REST, LOW), (LOW, HIGH)] {
            self.asm.srli(lower, lower, 1);
            self.asm.slli(T2, upper, 31);
            self.asm.or(lower, lower, T2);
        }
        self.asm.srli(HIGH, HIGH, 1);
        self.asm.add(HIGH, HIGH, T0);
    }

    fn shift_difference(&mut self, distance: i32) {
        for (upper, lower) in [(HIGH, LOW), (LOW, REST)] {
            self.asm.slli(upper, upper, distance);
            self.asm.srli(T2, lower, 32 - distance);
            self.asm.or(upper, upper, T2);
        }
        self.asm.slli(REST, REST, distance);
        self.asm.addi(SIGN_AND_EXPONENT, SIGN_AND_EXPONENT, -distance);
    }

    /// The difference has lost its leading one, and is negative if the exponents were equal and misleading.
    fn normalize_difference(&mut self, round: Label) {
        let [is_negative, check, test, by_four, by_sixteen, is_zero] = self.labels();
        self.asm.addi(SIGN_AND_EXPONENT, SIGN_AND_EXPONENT, -1);
        self.asm.slli(T2, SIGN_AND_EXPONENT, FRACTION);
        self.asm.sub(HIGH, HIGH, T2);
        self.asm.blt(HIGH, ZERO, is_negative);
        self.asm.bind(check);
        self.asm.srli(T2, HIGH, FRACTION - 3);
        self.asm.beqz(T2, by_four);
        self.shift_difference(1);
        self.asm.bind(test);
        self.asm.srli(T2, HIGH, FRACTION);
        self.asm.beqz(T2, check);
        self.asm.slli(T2, SIGN_AND_EXPONENT, FRACTION);
        self.asm.add(HIGH, HIGH, T2);
        self.return_unless_half(round);

        self.asm.bind(by_four);
        self.asm.srli(T2, HIGH, FRACTION - 15);
        self.asm.beqz(T2, by_sixteen);
        self.shift_difference(4);
        self.asm.j(test);
        self.asm.bind(by_sixteen);
        self.asm.or(T2, HIGH, LOW);
        self.asm.or(T2, T2, REST);
        self.asm.beqz(T2, is_zero);
        self.shift_difference(16);
        self.asm.j(test);
        self.asm.bind(is_zero);
        self.ret();

        self.asm.bind(is_negative);
        self.asm.sltu(T2, ZERO, LOW);
        self.asm.sub(LOW, ZERO, LOW);
        self.asm.sub(HIGH, ZERO, HIGH);
        self.asm.sub(HIGH, HIGH, T2);
        self.asm.xori(SIGN_AND_EXPONENT, SIGN_AND_EXPONENT, !EXPONENT_MASK);
        self.asm.j(check);
    }

    /// Three partial products give the top 64 bits to within 2. The fourth matters only close to a tie.
    pub(super) fn multiply_doubles(&mut self) {
        // Both exponents must lie in the 512 from here.
        const LEAST: i32 = 768;
        let ([unusual, is_smaller], [low, high]) = (self.labels(), [T3, T4]);
        for (top, word) in [(T0, HIGH), (T1, SECOND[1])] {
            self.asm.srli(top, word, FRACTION);
            self.asm.addi(top, top, -LEAST);
        }
        self.asm.or(T2, T0, T1);
        self.asm.andi(T2, T2, EXPONENT_MASK & -512);
        self.asm.bnez(T2, unusual);
        self.asm.add(T0, T0, T1);
        for [low, high] in [[LOW, HIGH], SECOND] {
            self.asm.slli(high, high, TOP - 1);
            self.asm.srli(T2, low, FRACTION + 1);
            self.asm.or(high, high, T2);
            self.asm.or(high, high, SIGN);
            self.asm.slli(low, low, TOP - 1);
        }
        self.asm.mul(low, HIGH, SECOND[1]);
        self.asm.mulhu(high, HIGH, SECOND[1]);
        for (a, b) in [(HIGH, SECOND[0]), (LOW, SECOND[1])] {
            self.asm.mulhu(T2, a, b);
            self.add_to_product(T2);
        }
        self.asm.bge(high, ZERO, is_smaller);
        self.finish_product(TOP - 1, 2 * LEAST - BIAS);
        self.asm.bind(is_smaller);
        self.finish_product(TOP - 2, 2 * LEAST - BIAS - 1);
        self.asm.bind(unusual);
        self.multiply_by_zero();
        self.leave_to_worker(Opcode::DoubleMul);
    }

    /// It changes the term.
    fn add_to_product(&mut self, term: Reg) {
        self.asm.add(T3, T3, term);
        self.asm.sltu(term, T3, term);
        self.asm.add(T4, T4, term);
    }

    /// The product has `guard` bits to drop. `T0` plus `bias` is its sign and exponent, less the leading one.
    fn finish_product(&mut self, guard: i32, bias: i32) {
        let ([near_tie, settled], [low, high]) = (self.labels(), [T3, T4]);
        let (half, mask) = (1 << (guard - 1), (1 << guard) - 1);
        self.asm.addi(low, low, half);
        self.asm.sltiu(T2, low, half);
        self.asm.add(high, high, T2);
        self.asm.addi(T2, low, 2);
        self.asm.andi(T2, T2, mask & !3);
        self.asm.beqz(T2, near_tie);
        self.asm.bind(settled);
        self.asm.srli(LOW, low, guard);
        self.asm.slli(T2, high, 32 - guard);
        self.asm.or(LOW, LOW, T2);
        self.asm.srli(HIGH, high, guard);
        self.asm.addi(T0, T0, bias);
        self.asm.slli(T0, T0, FRACTION);
        self.asm.add(HIGH, HIGH, T0);
        self.ret();

        self.asm.bind(near_tie);
        self.asm.mulhu(T1, LOW, SECOND[0]);
        for (a, b) in [(HIGH, SECOND[0]), (LOW, SECOND[1])] {
            self.asm.mul(T2, a, b);
            self.asm.add(T1, T1, T2);
            self.asm.sltu(T2, T1, T2);
            self.add_to_product(T2);
        }
        self.asm.mul(T2, LOW, SECOND[0]);
        self.asm.or(T1, T1, T2);
        self.asm.andi(T2, low, mask);
        self.asm.or(T1, T1, T2);
        self.asm.bnez(T1, settled);
        self.asm.li(T2, !(1 << guard));
        self.asm.and(low, low, T2);
        self.asm.j(settled);
    }

    /// Returns if one factor is zero and the other is finite.
    fn multiply_by_zero(&mut self) {
        let [is_zero, general] = self.labels();
        self.asm.lui(T2, Precision::Double.infinity() << 1);
        for (top, high) in [(T0, HIGH), (T1, SECOND[1])] {
            self.asm.slli(top, high, 1);
            self.asm.bgeu(top, T2, general);
        }
        self.asm.or(T0, T0, LOW);
        self.asm.beqz(T0, is_zero);
        self.asm.or(T1, T1, SECOND[0]);
        self.asm.bnez(T1, general);
        self.asm.bind(is_zero);
        self.asm.xor(HIGH, HIGH, SECOND[1]);
        self.asm.and(HIGH, HIGH, SIGN);
        self.asm.li(LOW, 0);
        self.ret();
        self.asm.bind(general);
    }

    pub(super) fn int_to_double(&mut self) {
        let [done] = self.labels();
        self.asm.and(HIGH, LOW, SIGN);
        self.asm.beqz(LOW, done);
        self.asm.srai(T1, LOW, 31);
        self.asm.xor(T0, LOW, T1);
        self.asm.sub(T0, T0, T1);
        // The leading one adds 1 to the exponent.
        self.asm.li(T1, BIAS + 30);
        self.shift_out_zeros(true, -1);
        self.asm.slli(LOW, T0, FRACTION + 1);
        self.asm.srli(T0, T0, TOP - 1);
        self.asm.slli(T1, T1, FRACTION);
        self.asm.add(T0, T0, T1);
        self.asm.or(HIGH, HIGH, T0);
        self.asm.bind(done);
        self.ret();
    }

    pub(super) fn double_to_int(&mut self) {
        let [is_fraction, general] = self.labels();
        self.asm.slli(T0, HIGH, 1);
        self.asm.srli(T0, T0, FRACTION + 1);
        self.asm.addi(T0, T0, -BIAS);
        self.asm.blt(T0, ZERO, is_fraction);
        self.asm.sltiu(T1, T0, 31);
        self.asm.beqz(T1, general);
        self.asm.slli(T1, HIGH, TOP - 1);
        self.asm.srli(LOW, LOW, FRACTION + 1);
        self.asm.or(LOW, LOW, T1);
        self.asm.or(LOW, LOW, SIGN);
        self.asm.xori(T0, T0, 31);
        self.asm.srl(LOW, LOW, T0);
        self.asm.srai(HIGH, HIGH, 31);
        self.asm.xor(LOW, LOW, HIGH);
        self.asm.sub(LOW, LOW, HIGH);
        self.ret();
        self.asm.bind(is_fraction);
        self.asm.li(LOW, 0);
        self.ret();
        self.asm.bind(general);
        self.leave_to_worker(Opcode::DoubleToInt);
    }
}
