//! `StringConcatFactory`: a method for each recipe.

use super::glue::arguments;
use super::{Lowerer, call};
use crate::names::{CONSTRUCTOR, OBJECT_TYPE, STRING, STRING_TYPE, is_reference};
use crate::universe::MethodId;
use rookery_compiler::Inlining;
use rookery_compiler::model::{Constant, Dynamic, Insn, Invoke, Kind};
use std::sync::Arc;

const BUILDER: &str = "java/lang/StringBuilder";
/// In a recipe, the places of the next argument and of the next constant.
const ARGUMENT: u16 = 1;
const CONSTANT: u16 = 2;
/// The room reserved for an argument, so that most builders never grow.
const ARGUMENT_CHARS: usize = 12;

/// Part of a string: its type, and the instructions that push it.
pub type Piece<'d> = (&'d str, Vec<Insn>);

pub fn literal(text: Constant) -> Piece<'static> {
    (STRING_TYPE, vec![Insn::Push(text)])
}

impl Lowerer<'_> {
    pub(super) fn link_concatenation(&mut self, site: &Arc<Dynamic>) -> Option<MethodId> {
        if let Some(&method) = self.concatenations.get(site) {
            return Some(method);
        }
        let method = self.add_glue("concat", &site.descriptor, Inlining::Never, concatenate(pieces(site)?));
        self.concatenations.insert(site.clone(), method);
        Some(method)
    }
}

fn pieces(site: &Dynamic) -> Option<Vec<Piece<'_>>> {
    let mut arguments =
        arguments(&site.descriptor, 0).into_iter().map(|(descriptor, load)| (descriptor, vec![load]));
    let (recipe, mut constants) = match site.arguments.split_first() {
        None => return Some(arguments.collect()),
        Some((Constant::String(recipe), constants)) => (recipe, constants.iter()),
        Some(_) => return None,
    };
    let is_text = |unit: &u16| !matches!(*unit, ARGUMENT | CONSTANT);
    let piece = |units: &[u16]| match units {
        [ARGUMENT] => arguments.next(),
        [CONSTANT] => constants.next().and_then(|constant| {
            let descriptor = match constant {
                Constant::Int(_) => "I",
                Constant::Long(_) => "J",
                Constant::Float(_) => "F",
                Constant::Double(_) => "D",
                Constant::String(_) | Constant::Class(_) => OBJECT_TYPE,
                _ => return None,
            };
            Some((descriptor, vec![Insn::Push(constant.clone())]))
        }),
        text => Some(literal(Constant::String(text.into()))),
    };
    recipe.chunk_by(|a, b| is_text(a) && is_text(b)).map(piece).collect()
}

/// Code that returns the pieces as a new string.
pub fn concatenate(pieces: Vec<Piece>) -> Vec<Insn> {
    let mut insns = Vec::new();
    if pieces.len() == 2 {
        for (descriptor, push) in pieces {
            insns.extend(push);
            if !is_reference(descriptor) {
                insns.push(call(
                    Invoke::Static,
                    STRING,
                    "valueOf",
                    &format!("({}){STRING_TYPE}", overload(descriptor)),
                ));
            }
        }
        let descriptor = format!("({OBJECT_TYPE}{OBJECT_TYPE}){STRING_TYPE}");
        insns.push(call(Invoke::Static, "java/lang/StringConcatHelper", "simpleConcat", &descriptor));
    } else {
        let chars = |(_, push): &Piece| match &push[..] {
            [Insn::Push(Constant::String(text))] => text.len(),
            _ => ARGUMENT_CHARS,
        };
        let capacity = Insn::Push(Constant::Int(pieces.iter().map(chars).sum::<usize>() as i32));
        insns.extend([
            Insn::New(BUILDER.into()),
            Insn::DUP,
            capacity,
            call(Invoke::Special, BUILDER, CONSTRUCTOR, "(I)V"),
        ]);
        for (descriptor, push) in pieces {
            insns.extend(push);
            insns.push(call(
                Invoke::Virtual,
                BUILDER,
                "append",
                &format!("({})L{BUILDER};", overload(descriptor)),
            ));
        }
        insns.push(call(Invoke::Virtual, BUILDER, "toString", &format!("(){STRING_TYPE}")));
    }
    insns.push(Insn::Return(Some(Kind::Ref)));
    insns
}

/// The parameter type of the `append` or `valueOf` that gives a type's string conversion.
fn overload(descriptor: &str) -> &str {
    match descriptor {
        "B" | "S" => "I",
        STRING_TYPE => descriptor,
        _ if is_reference(descriptor) => OBJECT_TYPE,
        _ => descriptor,
    }
}
