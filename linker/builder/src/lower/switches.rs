//! `SwitchBootstraps`: for each switch on patterns, a method that finds the first label to match from an index on.

use super::{Lowerer, call};
use crate::names::{OBJECT_TYPE, Primitive, STRING, class_of, text_of};
use crate::universe::{ClassId, Linkable, MethodId};
use rookery_compiler::Inlining;
use rookery_compiler::model::{
    Condition, Constant, Dynamic, FieldOp, Insn, Invoke, Kind, Label, Member, Name, parameters, return_type,
};

/// The local that holds the value, boxed.
const VALUE: u16 = 3;
/// Stands for the start of the next label's test.
const NEXT: Label = Label::MAX;
/// A larger switch is not inlined.
const MOST_INLINED_LABELS: usize = 8;

enum Test {
    Type(Name),
    Text(Constant),
    Number(i32),
    /// An enum, and the name of one of its constants.
    Constant(Name, String),
}

impl Lowerer<'_> {
    /// `None` if the site is malformed.
    pub(super) fn link_switch(&mut self, from: ClassId, site: &Dynamic) -> Linkable<Option<MethodId>> {
        let [selector, "I"] = parameters(&site.descriptor).collect::<Vec<_>>()[..] else { return Ok(None) };
        let of_enum = (&*site.bootstrap.member.name == "enumSwitch").then(|| class_of(selector));
        let tests: Option<Vec<_>> = site.arguments.iter().map(|label| Test::of(label, of_enum)).collect();
        let (Some(tests), Some(kind), "I") = (tests, Kind::of(selector), return_type(&site.descriptor))
        else {
            return Ok(None);
        };
        let int = |value: usize| Insn::Push(Constant::Int(value as i32));
        let answer = Insn::Return(Some(Kind::Word));
        let mut insns = [vec![Insn::Load(kind, 0)], self.boxed(selector)].concat();
        insns.extend([Insn::Store(Kind::Ref, VALUE), Insn::Load(Kind::Ref, VALUE)]);
        let unless_null = Insn::If(Kind::Ref, Condition::Ne, insns.len() as Label + 3);
        insns.extend([unless_null, Insn::Push(Constant::Int(-1)), answer.clone()]);
        for (index, test) in tests.iter().enumerate() {
            let start = insns.len();
            insns.extend(self.test(from, test)?);
            insns.extend([Insn::Load(Kind::Word, kind.words() as u16), int(index)]);
            insns.extend([Insn::IfCompare(Kind::Word, Condition::Gt, NEXT), int(index), answer.clone()]);
            let next = insns.len() as Label;
            insns[start..].iter_mut().flat_map(Insn::labels_mut).for_each(|label| *label = next);
        }
        insns.extend([int(tests.len()), answer]);
        let inlining = if tests.len() <= MOST_INLINED_LABELS { Inlining::Always } else { Inlining::Never };
        Ok(Some(self.add_glue("switch", &site.descriptor, inlining, insns)))
    }

    /// Code that goes on if the value matches, and else jumps to [`NEXT`].
    fn test(&mut self, from: ClassId, test: &Test) -> Linkable<Vec<Insn>> {
        let (value, or_next) = (Insn::Load(Kind::Ref, VALUE), Insn::If(Kind::Word, Condition::Eq, NEXT));
        Ok(match test {
            Test::Type(class) => {
                self.universe.load_for(from, class)?;
                vec![value, Insn::InstanceOf(class.clone()), or_next]
            }
            Test::Text(text) => {
                let equals = call(Invoke::Virtual, STRING, "equals", &format!("({OBJECT_TYPE})Z"));
                vec![Insn::Push(text.clone()), value, equals, or_next]
            }
            &Test::Number(number) => {
                let is = call(Invoke::Static, "rookery/vm/Switches", "is", &format!("({OBJECT_TYPE}I)Z"));
                vec![value, Insn::Push(Constant::Int(number)), is, or_next]
            }
            Test::Constant(class, name) => {
                let (id, descriptor) = (self.universe.load(class)?, format!("L{class};"));
                if self.universe.find_field(id, name, &descriptor).is_none() {
                    return Ok(vec![Insn::Push(Constant::Int(0)), or_next]);
                }
                // The type comes first, so that another kind of value does not initialise the enum.
                let constant = Insn::Field(FieldOp::GetStatic, Member::new(class, name, &descriptor));
                let is_same = Insn::IfCompare(Kind::Ref, Condition::Ne, NEXT);
                vec![value.clone(), Insn::InstanceOf(class.clone()), or_next, value, constant, is_same]
            }
        })
    }
}

impl Test {
    fn of(label: &Constant, of_enum: Option<&str>) -> Option<Test> {
        Some(match (label, of_enum) {
            (Constant::Class(class), _) => Test::Type(class.clone()),
            (Constant::String(_), Some(class)) => Test::Constant(class.into(), text_of(label)?),
            (Constant::String(_), None) => Test::Text(label.clone()),
            (&Constant::Int(number), None) => Test::Number(number),
            // Outside previews, a primitive type labels only a value of that very type.
            (Constant::Dynamic(made), None) if &*made.bootstrap.member.name == "primitiveClass" => {
                Test::Type(Primitive::of(&made.name)?.wrapper.into())
            }
            // `EnumDesc.of(ClassDesc.of(class), name)`.
            (Constant::Dynamic(made), None) => {
                let [_, Constant::Dynamic(class), name] = &made.arguments[..] else { return None };
                Test::Constant(text_of(class.arguments.get(1)?)?.replace('.', "/").into(), text_of(name)?)
            }
            _ => return None,
        })
    }
}
