//! Jumps, branches and switches.

use crate::interpreter::cpu::{Source, instructions};
use rookery_abi::isa::layout;
use rookery_kernel::Double;

/// Defines rows of `Name | Name: (operand: type, ...) => taken;`.
macro_rules! branches {
    ($($($name:ident)|+: $operands:tt => $taken:expr;)*) => {$($(branches!(@one $name $operands $taken);)+)*};
    (@one $name:ident ($($operand:ident: $type:ty),*) $taken:expr) => {
        instructions! { last_tier: NEAR, traced: false;
            $name(op, cpu) {
                $(let $operand: $type = op.$operand.value(cpu.frame);)*
                cpu.branch($taken, op.target)
            }
        }
    };
}

branches! {
    Jump: () => true;
    IfEq | IfEqImm: (a: i32, b: i32) => a == b;
    IfNe | IfNeImm: (a: i32, b: i32) => a != b;
    IfLt | IfLtImm: (a: i32, b: i32) => a < b;
    IfLe: (a: i32, b: i32) => a <= b;
    IfGtImm: (a: i32, b: i32) => a > b;
    IfZero: (a: i32) => a == 0;
    IfNonZero: (a: i32) => a != 0;
    IfLongEq: (a: i64, b: i64) => a == b;
    IfLongNe: (a: i64, b: i64) => a != b;
    IfLongLt: (a: i64, b: i64) => a < b;
    IfLongLe: (a: i64, b: i64) => a <= b;
    IfDoubleLt: (a: Double, b: Double) => a < b;
    IfDoubleLe: (a: Double, b: Double) => a <= b;
    IfDoubleNotLt: (a: Double, b: Double) => !a.lt(&b);
    IfDoubleNotLe: (a: Double, b: Double) => !a.le(&b);
}

macro_rules! steps {
    ($($($name:ident)|+: $comparison:tt;)*) => {
        instructions! { last_tier: NEAR, traced: false;
            $($($name(op, cpu) {
                let a = cpu.frame.get::<i32>(op.a).wrapping_add(op.step.value(cpu.frame));
                cpu.frame.set(op.a, a);
                cpu.branch(a $comparison op.b.value(cpu.frame), op.target)
            })+)*
        }
    };
}

steps! {
    StepIfLt | StepIfLtImm: <;
    StepIfLe: <=;
    StepIfGt | StepIfGtImm: >;
    StepIfGe: >=;
}

/// Defines rows of `IfZero, IfNonZero = First(operands), tier, traced;`, which run `First` and test its result.
macro_rules! tests {
    ($($zero:ident, $other:ident = $first:ident $operands:tt, $tier:ident, $traced:literal;)*) => {$(
        tests!(@one $zero == $first $operands $tier $traced);
        tests!(@one $other != $first $operands $tier $traced);
    )*};
    (@one $name:ident $comparison:tt $first:ident ($($operand:ident),*) $tier:ident $traced:literal) => {
        instructions! { last_tier: $tier, traced: $traced;
            $name(op, cpu) {
                layout::$first { opcode: 0, dst: op.dst, $($operand: op.$operand),* }.execute(cpu)?;
                cpu.branch(cpu.frame.get::<u32>(op.dst) $comparison 0, op.target)
            }
        }
    };
}

tests! {
    AndImmIfZero, AndImmIfNonZero = AndImm(a, b), NEAR, false;
    GetI8IfZero, GetI8IfNonZero = GetI8(object, offset), SPREAD, true;
    Get32IfZero, Get32IfNonZero = Get32(object, offset), SPREAD, true;
    InstanceOfIfZero, InstanceOfIfNonZero = InstanceOf(object, selector), FAR, false;
}

instructions! { last_tier: NEAR, traced: false;
    TableSwitch(op, cpu) {
        let case = cpu.frame.get::<i32>(op.a).wrapping_sub(op.low);
        let is_listed = (case as u32) < op.count as u32;
        cpu.branch(true, if is_listed { *cpu.pc.past::<Self>().offset(4 * case).read() } else { op.default })
    }

    LookupSwitch(op, cpu) {
        let wanted = cpu.frame.get::<i32>(op.a);
        let (mut low, mut high) = (0, op.count);
        while low < high {
            let middle = (low + high) >> 1;
            let [key, target] = *cpu.pc.past::<Self>().offset(8 * middle).read::<[i32; 2]>();
            if key == wanted {
                return cpu.branch(true, target);
            }
            if key < wanted { low = middle + 1 } else { high = middle }
        }
        cpu.branch(true, op.default)
    }
}
