//! Adapts a value to another type, as lambdas and `VarHandle`s do: widening, boxing, unboxing and casts.

use super::{Lowerer, call};
use crate::names::{OBJECT_TYPE, Primitive, class_of};
use rookery_abi::isa::Opcode;
use rookery_compiler::model::{Insn, Invoke, Kind};

impl Lowerer<'_> {
    /// `None` if no value of the first descriptor converts to the second.
    pub(super) fn convert(&mut self, from: &str, to: &str) -> Option<Vec<Insn>> {
        match (Primitive::of(from), Primitive::of(to)) {
            _ if from == to => Some(Vec::new()),
            _ if to == "V" => Some(vec![Insn::Pop(Kind::of(from)?.words() as u8)]),
            _ if from == "V" => None,
            (Some(_), Some(_)) => widen(from, to),
            (Some(primitive), None) => {
                let boxed = Primitive::boxed_by(to).unwrap_or(primitive);
                let wrapper = format!("L{};", boxed.wrapper);
                let mut insns = widen(from, boxed.descriptor)?;
                insns.push(call(
                    Invoke::Static,
                    boxed.wrapper,
                    "valueOf",
                    &format!("({}){wrapper}", boxed.descriptor),
                ));
                insns.extend(self.cast(&wrapper, to));
                Some(insns)
            }
            (None, Some(wanted)) => match Primitive::boxed_by(from) {
                Some(boxed) => {
                    Some([vec![unbox(boxed.wrapper, boxed)], widen(boxed.descriptor, to)?].concat())
                }
                None => {
                    let class = if matches!(to, "Z" | "C") { wanted.wrapper } else { "java/lang/Number" };
                    Some(vec![Insn::CheckCast(class.into()), unbox(class, wanted)])
                }
            },
            (None, None) => Some(self.cast(from, to).into_iter().collect()),
        }
    }

    fn cast(&mut self, from: &str, to: &str) -> Option<Insn> {
        let mut is_subtype = || {
            let (from, to) =
                (self.universe.load(class_of(from)).ok()?, self.universe.load(class_of(to)).ok()?);
            Some(self.universe.is_subtype(from, to))
        };
        let is_safe = to == OBJECT_TYPE || from != OBJECT_TYPE && is_subtype() == Some(true);
        (!is_safe).then(|| Insn::CheckCast(class_of(to).into()))
    }
}

fn unbox(class: &str, to: &Primitive) -> Insn {
    call(Invoke::Virtual, class, &format!("{}Value", to.name), &format!("(){}", to.descriptor))
}

/// JLS 5.1.2.
fn widen(from: &str, to: &str) -> Option<Vec<Insn>> {
    let opcode = match (from, to) {
        _ if from == to => return Some(Vec::new()),
        ("B", "S") | ("B" | "S" | "C", "I") => return Some(Vec::new()),
        ("B" | "S" | "C" | "I", "J") => Opcode::IntToLong,
        ("B" | "S" | "C" | "I", "F") => Opcode::IntToFloat,
        ("B" | "S" | "C" | "I", "D") => Opcode::IntToDouble,
        ("J", "F") => Opcode::LongToFloat,
        ("J", "D") => Opcode::LongToDouble,
        ("F", "D") => Opcode::FloatToDouble,
        _ => return None,
    };
    Some(vec![Insn::Compute(opcode)])
}
