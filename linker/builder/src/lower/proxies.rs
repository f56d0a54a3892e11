//! The classes that `java.lang.reflect.Proxy` would write at run time.

use super::glue::{arguments, returning};
use super::{Lowerer, call};
use crate::names::{CONSTRUCTOR, OBJECT_TYPE, Primitive, class_of, package_of};
use crate::universe::{ClassId, MethodId, Origin, blank_class, new_method};
use rookery_compiler::model::{AccessFlags, Constant, Insn, Invoke, Kind, return_type};

const PROXY: &str = "java/lang/reflect/Proxy";

pub struct Proxied {
    pub method: MethodId,
    /// Its index among the methods that its class lists.
    pub slot: usize,
}

impl Lowerer<'_> {
    /// The class, and its method for each of `methods`.
    pub fn add_proxy(
        &mut self,
        interfaces: &[ClassId],
        methods: &[Proxied],
        number: usize,
    ) -> (ClassId, Vec<MethodId>) {
        let declared = || interfaces.iter().map(|&it| &self.universe[it]);
        let hidden = declared().find(|it| !it.access.contains(AccessFlags::PUBLIC));
        let package = hidden.map_or("jdk/proxy1", |it| package_of(&it.name));
        let name = format!("{package}/$Proxy{number}");
        let visibility = if hidden.is_none() { AccessFlags::PUBLIC } else { AccessFlags::empty() };
        let mut class = blank_class(name.trim_start_matches('/'), AccessFlags::FINAL | visibility);
        let origin = hidden.map_or(Origin::User(name.as_str().into()), |it| it.origin.clone());
        (class.superclass, class.interfaces) =
            (Some(PROXY.into()), declared().map(|it| it.name.clone()).collect());
        let takes_handler = "(Ljava/lang/reflect/InvocationHandler;)V";
        let inherited = call(Invoke::Special, PROXY, CONSTRUCTOR, takes_handler);
        let insns = vec![Insn::Load(Kind::Ref, 0), Insn::Load(Kind::Ref, 1), inherited, Insn::Return(None)];
        class.methods.push(new_method(AccessFlags::PUBLIC, CONSTRUCTOR, takes_handler, insns));
        let class = self.universe.generate(class, origin).expect("its supertypes are loaded");
        (class, methods.iter().map(|it| self.add_proxy_method(class, it)).collect())
    }

    fn add_proxy_method(&mut self, class: ClassId, &Proxied { method, slot }: &Proxied) -> MethodId {
        let declared = self.universe.member(method);
        let owner = Insn::Push(Constant::Class(declared.class.clone()));
        let mut insns = vec![Insn::Load(Kind::Ref, 0), owner, Insn::Push(Constant::Int(slot as i32))];
        match arguments(&declared.descriptor, 1) {
            none if none.is_empty() => insns.push(Insn::Push(Constant::Null)),
            given => insns.extend(self.boxed_arguments(given)),
        }
        let dispatch = format!("(Ljava/lang/Class;I[{OBJECT_TYPE}){OBJECT_TYPE}");
        insns.push(call(Invoke::Virtual, PROXY, "dispatch", &dispatch));
        let result = return_type(&declared.descriptor);
        let checked = Primitive::of(result).map_or(class_of(result), |it| it.wrapper);
        insns.extend((result != "V").then(|| Insn::CheckCast(checked.into())));
        insns.extend(self.unboxed(result));
        insns.push(returning(&declared.descriptor));
        let access = AccessFlags::PUBLIC | AccessFlags::FINAL;
        let added =
            self.universe.add_method(class, new_method(access, &declared.name, &declared.descriptor, insns));
        self.universe[added].is_hidden = false;
        added
    }
}
