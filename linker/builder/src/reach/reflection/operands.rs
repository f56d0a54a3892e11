//! Looks back from an instruction for the literals among its operands. It follows no branch, so it only guesses.

use rookery_compiler::model::{Constant, Insn, Invoke, Kind, Member, Name, parameters};

const MAX_DISTANCE: usize = 256;

/// The literal that a call has for its first operand of this type, the receiver included.
pub fn literal_of_type<'c>(
    how: Invoke,
    called: &Member,
    wanted: &str,
    before: &'c [Insn],
) -> Option<&'c Constant> {
    let receiver = format!("L{};", called.class);
    let types: Vec<_> = (how != Invoke::Static)
        .then_some(&*receiver)
        .into_iter()
        .chain(parameters(&called.descriptor))
        .collect();
    let above = &types[types.iter().position(|&it| it == wanted)? + 1..];
    literal_at(above.iter().filter_map(|it| Kind::of(it)).map(Kind::words).sum(), before)
}

fn literal_at(mut depth: usize, before: &[Insn]) -> Option<&Constant> {
    for (at, insn) in before.iter().enumerate().rev().take(MAX_DISTANCE) {
        let signature = insn.signature();
        let pushed = signature.pushes.map_or(0, Kind::words);
        depth = match insn {
            Insn::Pop(words) => depth + usize::from(*words),
            Insn::Dup { words: 1, under: 0 } => depth.saturating_sub(1),
            Insn::Dup { .. } | Insn::Swap => return None,
            Insn::CheckCast(_) => depth,
            _ if !insn.falls_through() => return None,
            _ if depth >= pushed => depth - pushed + signature.popped_words(),
            Insn::Push(literal) => return Some(literal),
            Insn::Load(Kind::Ref, local) => {
                let is_store = |insn: &Insn| *insn == Insn::Store(Kind::Ref, *local);
                let store = before[..at].iter().rposition(is_store)?;
                return literal_at(0, &before[..store]).filter(|_| !before[..store].iter().any(is_store));
            }
            _ => return None,
        };
    }
    None
}

/// The elements of `new Class[] {…}`, if the next instruction stores its last one. `None` stands for a variable.
pub fn class_array(mut before: &[Insn]) -> Option<Vec<Option<&Name>>> {
    let mut elements = Vec::new();
    loop {
        let [rest @ .., Insn::Dup { .. }, Insn::Push(Constant::Int(_)), element] = before else {
            return None;
        };
        elements.insert(0, if let Insn::Push(Constant::Class(name)) = element { Some(name) } else { None });
        match rest {
            [rest @ .., Insn::ArrayStore(_)] => before = rest,
            [.., Insn::Push(Constant::Int(length)), Insn::NewArray(class)] => {
                return (&**class == "[Ljava/lang/Class;" && *length as usize == elements.len())
                    .then_some(elements);
            }
            _ => return None,
        }
    }
}
