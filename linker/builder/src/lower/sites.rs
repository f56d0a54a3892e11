//! Method handles in class files: their calls and constants, and what bootstrap methods link at run time.

use super::glue::{arguments, array, returning};
use super::{Lowerer, call};
use crate::names::{INITIALIZER, LOOKUP, OBJECT_TYPE, STRING_TYPE, class_of};
use crate::reach::types_in;
use crate::symbols::Object;
use crate::universe::{ClassId, Linkable, Origin, blank_class, new_method};
use rookery_compiler::Inlining;
use rookery_compiler::model::{
    AccessFlags, Constant, Dynamic, Field, FieldOp, HandleKind, Insn, Invoke, Kind, Member, MethodHandle,
    return_type,
};
use std::sync::Arc;

const SITES: &str = "java/lang/invoke/Sites";
const HANDLE: &str = "Ljava/lang/invoke/MethodHandle;";
const SIGNATURE: &str = "[Ljava/lang/Class;";

/// Its number in a class file.
pub fn reference_kind(kind: HandleKind) -> i32 {
    use {FieldOp::*, HandleKind as Is, Invoke::*};
    let in_order = [Get, GetStatic, Put, PutStatic].map(Is::Field).into_iter();
    let calls =
        [Is::Invoke(Virtual), Is::Invoke(Static), Is::Invoke(Special), Is::New, Is::Invoke(Interface)];
    in_order.chain(calls).position(|it| it == kind).map_or(0, |index| index as i32 + 1)
}

impl Lowerer<'_> {
    /// In place of `invoke` or `invokeExact` with this descriptor.
    pub(super) fn call_handle(&mut self, name: &str, descriptor: &str) -> Linkable<Insn> {
        let mut insns = vec![Insn::Load(Kind::Ref, 0)];
        insns.extend(self.apply_handle(name, descriptor, 1)?);
        let glue = self.add_glue(name, &format!("({HANDLE}{}", &descriptor[1..]), Inlining::Never, insns);
        Ok(self.invoke(Invoke::Static, glue))
    }

    /// Calls the handle on the stack with the locals from `first` on, and returns its result.
    fn apply_handle(&mut self, name: &str, descriptor: &str, first: u16) -> Linkable<Vec<Insn>> {
        let mut insns = vec![self.signature(descriptor)?];
        insns.extend(self.boxed_arguments(arguments(descriptor, first)));
        insns.push(call(
            Invoke::Static,
            SITES,
            name,
            &format!("({HANDLE}{SIGNATURE}[{OBJECT_TYPE}){OBJECT_TYPE}"),
        ));
        insns.extend(self.unboxed(return_type(descriptor)));
        insns.push(returning(descriptor));
        Ok(insns)
    }

    fn signature(&mut self, descriptor: &str) -> Linkable<Insn> {
        let classes = types_in(descriptor).into_iter().map(|name| self.universe.load(name));
        let classes = classes.collect::<Linkable<_>>()?;
        Ok(Insn::Push(self.symbols.reference(Object::Mirrors(classes))))
    }

    /// Pushes any constant of a class file, and gives its descriptor.
    pub(super) fn push_constant(
        &mut self,
        from: ClassId,
        constant: &Constant,
    ) -> Linkable<(Vec<Insn>, Arc<str>)> {
        let plain = |descriptor: &str| (vec![Insn::Push(constant.clone())], descriptor.into());
        Ok(match constant {
            Constant::Int(_) => plain("I"),
            Constant::Long(_) => plain("J"),
            Constant::Float(_) => plain("F"),
            Constant::Double(_) => plain("D"),
            Constant::MethodType(descriptor) => (self.push_type(descriptor)?, OBJECT_TYPE.into()),
            Constant::MethodHandle(handle) => (self.push_handle(from, handle)?, OBJECT_TYPE.into()),
            Constant::Dynamic(dynamic) => {
                if !self.dynamic_constants.contains_key(&(from, dynamic.clone())) {
                    let cell = self.add_cell(from, dynamic)?;
                    self.dynamic_constants.insert((from, dynamic.clone()), cell);
                }
                let cell = self.dynamic_constants[&(from, dynamic.clone())].clone();
                let value = call(Invoke::Static, SITES, "valueOf", &format!("({OBJECT_TYPE}){OBJECT_TYPE}"));
                ([vec![cell, value], self.unboxed(&dynamic.descriptor)].concat(), dynamic.descriptor.clone())
            }
            _ => plain(OBJECT_TYPE),
        })
    }

    fn push_type(&mut self, descriptor: &str) -> Linkable<Vec<Insn>> {
        let make =
            call(Invoke::Static, SITES, "type", &format!("({SIGNATURE})Ljava/lang/invoke/MethodType;"));
        Ok(vec![self.signature(descriptor)?, make])
    }

    fn push_handle(
        &mut self,
        from: ClassId,
        MethodHandle { kind, member }: &MethodHandle,
    ) -> Linkable<Vec<Insn>> {
        self.universe.load_for(from, &member.class)?;
        let lookup = self.symbols.reference(Object::Lookup(from));
        let names = [Constant::Class(member.class.clone()), Constant::string(&member.name)];
        let mut insns = Vec::from([lookup, Constant::Int(reference_kind(*kind))].map(Insn::Push));
        insns.extend(names.map(Insn::Push));
        let find = format!("(L{LOOKUP};ILjava/lang/Class;{STRING_TYPE}{SIGNATURE}){HANDLE}");
        insns.extend([
            self.signature(&member.descriptor)?,
            call(Invoke::Static, SITES, "findConstant", &find),
        ]);
        Ok(insns)
    }

    /// In place of an `invokedynamic` whose bootstrap method only the running program can call.
    pub(super) fn link_at_run_time(&mut self, from: ClassId, site: &Dynamic) -> Linkable<Insn> {
        let target = call(Invoke::Static, SITES, "targetOf", &format!("({OBJECT_TYPE}){HANDLE}"));
        let mut insns = vec![self.add_cell(from, site)?, target];
        insns.extend(self.apply_handle("invokeExact", &site.descriptor, 0)?);
        let glue = self.add_glue("site", &site.descriptor, Inlining::Never, insns);
        Ok(self.invoke(Invoke::Static, glue))
    }

    /// Adds a class whose initialiser runs the bootstrap method, and gives the instruction that reads the outcome.
    fn add_cell(&mut self, from: ClassId, dynamic: &Dynamic) -> Linkable<Insn> {
        let described = match dynamic.descriptor.starts_with('(') {
            true => self.push_type(&dynamic.descriptor)?,
            false => vec![Insn::Push(Constant::Class(class_of(&dynamic.descriptor).into()))],
        };
        let lookup = Insn::Push(self.symbols.reference(Object::Lookup(from)));
        let mut elements = vec![vec![lookup], vec![Insn::Push(Constant::string(&dynamic.name))], described];
        for argument in &dynamic.arguments {
            let (insns, descriptor) = self.push_constant(from, argument)?;
            elements.push([insns, self.boxed(&descriptor)].concat());
        }
        self.generated += 1;
        let mut class = blank_class(&format!("rookery/vm/Site${}", self.generated), AccessFlags::FINAL);
        let cell = Member::new(&class.name, "outcome", OBJECT_TYPE);
        let mut insns = [self.push_handle(from, &dynamic.bootstrap)?, array(elements)].concat();
        insns.push(call(Invoke::Static, SITES, "link", &format!("({HANDLE}[{OBJECT_TYPE}){OBJECT_TYPE}")));
        insns.extend([Insn::Field(FieldOp::PutStatic, cell.clone()), Insn::Return(None)]);
        class.methods.push(new_method(AccessFlags::STATIC, INITIALIZER, "()V", insns));
        let (name, descriptor) = (cell.name.clone(), cell.descriptor.clone());
        let access = AccessFlags::STATIC | AccessFlags::FINAL;
        class.fields.push(Field { access, name, descriptor, constant: None, annotations: Vec::new() });
        self.universe.generate(class, Origin::Library("java.base"))?;
        Ok(Insn::Field(FieldOp::GetStatic, cell))
    }
}
