//! Accesses fused with the arithmetic that feeds them or that they feed.

use crate::frames::Then;
use crate::interpreter::cpu::{Source, instructions};
use rookery_abi::access::Kind;

/// Defines rows of `Name: (operand: type, ...) Kind[index] => |element| result;`, given the element's bits.
macro_rules! loads {
    ($($name:ident: ($($operand:ident: $type:ty),*) $kind:ident[$index:expr] => |$element:ident| $result:expr;)*) => {
        instructions! { last_tier: SPREAD, traced: true;
            $($name(op, cpu) {
                $(let $operand: $type = op.$operand.value(cpu.frame);)*
                let $element = cpu.load(cpu.frame.reference(op.array), $index as u32, Kind::$kind)?;
                cpu.frame.set(op.dst, $result);
                Ok(Then::Next)
            })*
        }
    };
}

loads! {
    AddImmLoad32: (index: i32, bias: i32) I32[index.wrapping_add(bias)] => |element| element as i32;
    AddImmLoad64: (index: i32, bias: i32) I64[index.wrapping_add(bias)] => |element| element;
    ConstLoad32: (index: i32) I32[index] => |element| element as i32;
    ConstLoad64: (index: i32) I64[index] => |element| element;
    LoadI8AndImm: (index: i32, c: i32) I8[index] => |element| element as i32 & c;
    Load32Add: (index: i32, c: i32) I32[index] => |element| c.wrapping_add(element as i32);
    Load64DoubleAdd: (index: i32, c: f64) I64[index] => |element| f64::from_bits(element) + c;
    Load64DoubleMul: (index: i32, c: f64) I64[index] => |element| f64::from_bits(element) * c;
}

instructions! { last_tier: SPREAD, traced: true;
    Get32AddImm(op, cpu) {
        let value = cpu.get(cpu.frame.reference(op.object), op.offset.into(), Kind::I32)?;
        cpu.frame.set(op.dst, op.c.wrapping_add(value as i32));
        Ok(Then::Next)
    }

    ConstPut8(op, cpu) {
        cpu.put(cpu.frame.reference(op.object), op.offset.into(), Kind::I8, (op.value as u8).into())?;
        Ok(Then::Next)
    }

    ConstPut32(op, cpu) {
        cpu.put(cpu.frame.reference(op.object), op.offset.into(), Kind::I32, (op.value as u32).into())?;
        Ok(Then::Next)
    }
}
