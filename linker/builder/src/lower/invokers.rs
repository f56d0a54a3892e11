//! The classes through which reflection calls: each has one method, a switch over a few calls.

use super::Lowerer;
use crate::names::{CONSTRUCTOR, OBJECT_TYPE, Primitive};
use crate::universe::{ClassId, FieldId, MethodId, Origin, blank_class, new_method};
use rookery_abi::access;
use rookery_compiler::model::{
    AccessFlags, Constant, FieldOp, Insn, Invoke, Kind, Member, Switch, parameters, return_type,
};

pub const ENTRIES_PER_INVOKER: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entry {
    /// A constructor runs on the receiver that it is given.
    Call(MethodId),
    /// As `invokespecial` does.
    Special(MethodId),
    /// Reads a static that is not stored.
    Constant(FieldId),
}

impl Lowerer<'_> {
    /// A subclass of `rookery.reflect.Invoker`.
    pub fn add_invoker(&mut self, entries: &[Entry]) -> ClassId {
        let (mut insns, mut cases) = (vec![Insn::Load(Kind::Word, 1), Insn::Nop], Vec::new());
        for (number, &entry) in (0..).zip(entries) {
            cases.push((number, insns.len() as u32));
            insns.extend(self.enter(entry));
        }
        insns[1] = Insn::Switch(Box::new(Switch { default: cases.remove(0).1, cases }));
        self.generated += 1;
        let mut class =
            blank_class(&format!("rookery/reflect/Invoker${}", self.generated), AccessFlags::FINAL);
        class.superclass = Some("rookery/reflect/Invoker".into());
        let descriptor = format!("(I{OBJECT_TYPE}[{OBJECT_TYPE}){OBJECT_TYPE}");
        class.methods.push(new_method(AccessFlags::PUBLIC, "invoke", &descriptor, insns));
        self.universe.generate(class, Origin::Library("java.base")).expect("the library has the superclass")
    }

    fn enter(&mut self, entry: Entry) -> Vec<Insn> {
        let (mut insns, result) = match entry {
            Entry::Constant(field) => {
                let field = &self.universe[field];
                let member = Member::new(&self.universe[field.class].name, &field.name, &field.descriptor);
                (vec![Insn::Field(FieldOp::GetStatic, member)], field.descriptor.to_string())
            }
            Entry::Call(method) | Entry::Special(method) => (
                self.call_on_boxes(method, entry == Entry::Special(method)),
                return_type(&self.universe[method].descriptor).into(),
            ),
        };
        insns.extend(self.boxed(&result));
        insns.push(Insn::Return(Some(Kind::Ref)));
        insns
    }

    /// Boxes the value on the stack, if need be; for `void`, pushes null.
    pub(super) fn boxed(&mut self, descriptor: &str) -> Vec<Insn> {
        self.convert(descriptor, OBJECT_TYPE).unwrap_or(vec![Insn::Push(Constant::Null)])
    }

    /// Unboxes what is known to be in its own box.
    pub(super) fn unboxed(&mut self, descriptor: &str) -> Vec<Insn> {
        let primitive = Primitive::of(descriptor);
        primitive.and_then(|it| self.convert(&format!("L{};", it.wrapper), descriptor)).unwrap_or_default()
    }

    fn call_on_boxes(&mut self, id: MethodId, is_special: bool) -> Vec<Insn> {
        let method = &self.universe[id];
        let how = match () {
            _ if method.is_static() => Invoke::Static,
            _ if is_special || method.is_private() || *method.name == *CONSTRUCTOR => Invoke::Special,
            _ if self.universe[method.class].is_interface() => Invoke::Interface,
            _ => Invoke::Virtual,
        };
        let mut insns = Vec::from_iter((how != Invoke::Static).then_some(Insn::Load(Kind::Ref, 2)));
        for (index, parameter) in (0..).zip(parameters(&method.descriptor.clone())) {
            insns.extend([
                Insn::Load(Kind::Ref, 3),
                Insn::Push(Constant::Int(index)),
                Insn::ArrayLoad(access::Kind::Ref),
            ]);
            insns.extend(self.unboxed(parameter));
        }
        insns.push(self.invoke(how, id));
        insns
    }
}
