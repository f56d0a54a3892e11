//! `ObjectMethods`: a record's `toString`, `hashCode` and `equals`.

use super::concat::{concatenate, literal};
use super::{Lowerer, call};
use crate::names::{OBJECT_TYPE, Primitive, STRING_TYPE, text_of};
use crate::universe::{ClassId, MethodId};
use rookery_abi::isa::Opcode;
use rookery_compiler::Inlining;
use rookery_compiler::model::{
    Condition, Constant, Dynamic, FieldOp, HandleKind, Insn, Invoke, Kind, Member, Name,
};
use std::sync::Arc;

const OBJECTS: &str = "java/util/Objects";

impl Lowerer<'_> {
    pub(super) fn link_record_method(&mut self, record: ClassId, site: &Dynamic) -> Option<MethodId> {
        let [Constant::Class(class), names, getters @ ..] = &site.arguments[..] else { return None };
        let field = |getter: &Constant| match getter {
            Constant::MethodHandle(handle) if handle.kind == HandleKind::Field(FieldOp::Get) => {
                Some(handle.member.clone()).filter(|field| field.class == *class)
            }
            _ => None,
        };
        let fields: Vec<_> = getters.iter().map(field).collect::<Option<_>>()?;
        let (signature, insns) = match &*site.name {
            _ if *class != self.universe[record].name => return None,
            "toString" => (
                format!("){STRING_TYPE}"),
                to_string(&self.universe[record].simple_name(), &text_of(names)?, &fields),
            ),
            "hashCode" => (")I".into(), hash_code(&fields)),
            "equals" => (format!("{OBJECT_TYPE})Z"), equals(class, &fields)),
            _ => return None,
        };
        let suits = *site.descriptor == format!("(L{class};{signature}");
        suits.then(|| self.add_glue(&site.name, &site.descriptor, Inlining::Always, insns))
    }
}

fn read(local: u16, field: &Arc<Member>) -> [Insn; 2] {
    [Insn::Load(Kind::Ref, local), Insn::Field(FieldOp::Get, field.clone())]
}

fn to_string(record: &str, names: &str, fields: &[Arc<Member>]) -> Vec<Insn> {
    let (mut pieces, mut text) = (Vec::new(), format!("{record}["));
    for (index, (name, field)) in names.split(';').zip(fields).enumerate() {
        text += if index == 0 { "" } else { ", " };
        pieces.push(literal(Constant::string(&format!("{}{name}=", std::mem::take(&mut text)))));
        pieces.push((&*field.descriptor, read(0, field).into()));
    }
    pieces.push(literal(Constant::string(&(text + "]"))));
    concatenate(pieces)
}

fn hash_code(fields: &[Arc<Member>]) -> Vec<Insn> {
    let mut insns = vec![Insn::Push(Constant::Int(0))];
    for field in fields {
        let (class, parameter) =
            Primitive::of(&field.descriptor).map_or((OBJECTS, OBJECT_TYPE), |it| (it.wrapper, it.descriptor));
        insns.extend([Insn::Push(Constant::Int(31)), Insn::Compute(Opcode::Mul)]);
        insns.extend(read(0, field));
        insns.extend([
            call(Invoke::Static, class, "hashCode", &format!("({parameter})I")),
            Insn::Compute(Opcode::Add),
        ]);
    }
    insns.push(Insn::Return(Some(Kind::Word)));
    insns
}

fn equals(record: &Name, fields: &[Arc<Member>]) -> Vec<Insn> {
    let answer = |value| [Insn::Push(Constant::Int(value)), Insn::Return(Some(Kind::Word))];
    let other = || Insn::Load(Kind::Ref, 1);
    // The branches are aimed once the two answers have their places.
    let (same, different) = (0, 1);
    let mut insns = vec![Insn::Load(Kind::Ref, 0), other(), Insn::IfCompare(Kind::Ref, Condition::Eq, same)];
    insns.extend([other(), Insn::InstanceOf(record.clone()), Insn::If(Kind::Word, Condition::Eq, different)]);
    // The JDK compares the last component first.
    for field in fields.iter().rev() {
        insns.extend([read(0, field), read(1, field)].concat());
        let descriptor = &*field.descriptor;
        match Primitive::of(descriptor) {
            Some(primitive) if matches!(descriptor, "J" | "F" | "D") => insns.extend([
                call(Invoke::Static, primitive.wrapper, "compare", &format!("({descriptor}{descriptor})I")),
                Insn::If(Kind::Word, Condition::Ne, different),
            ]),
            Some(_) => insns.push(Insn::IfCompare(Kind::Word, Condition::Ne, different)),
            None => insns.extend([
                call(Invoke::Static, OBJECTS, "equals", &format!("({OBJECT_TYPE}{OBJECT_TYPE})Z")),
                Insn::If(Kind::Word, Condition::Eq, different),
            ]),
        }
    }
    let answers = insns.len() as u32;
    insns.iter_mut().flat_map(Insn::labels_mut).for_each(|label| *label = answers + 2 * *label);
    insns.extend([answer(1), answer(0)].concat());
    insns
}
