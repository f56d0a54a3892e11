//! Links each instruction as the JVM would when it first ran.

use super::{Lowerer, call};
use crate::names::{OBJECT, VAR_HANDLE, quoted_method};
use crate::universe::{ClassId, Failure, Linkable, MethodId};
use rookery_abi::access;
use rookery_abi::natives::Native;
use rookery_compiler::model::{
    AccessFlags, Code, Condition, Constant, Dynamic, FieldOp, Insn, Invoke, Kind, Member, Name,
    argument_kinds,
};
use rookery_compiler::prune;
use std::sync::Arc;

/// What replaces an instruction; `None` keeps it.
type Rewrite = Linkable<Option<Vec<Insn>>>;

impl Lowerer<'_> {
    pub(super) fn link_instructions(&mut self, method: MethodId, code: &mut Code) {
        let spare = self.first_spare_local(method, code);
        let handlers = code.catches.len();
        // Nothing can throw a class that cannot be loaded.
        code.catches.retain(|catch| catch.class.as_ref().is_none_or(|name| self.universe.load(name).is_ok()));
        let mut has_dead_code = code.catches.len() < handlers;
        code.rewrite(|_, insn| {
            self.link(method, insn, spare).unwrap_or_else(|failure| {
                has_dead_code = true;
                Some(sparing_null(insn, self.throw(method, failure)))
            })
        });
        if has_dead_code {
            prune(code, |_, _| None);
        }
    }

    pub(super) fn first_spare_local(&self, method: MethodId, code: &Code) -> u16 {
        let method = &self.universe[method];
        let arguments = argument_kinds(&method.descriptor, method.is_static()).map(Kind::words).sum();
        // A method with so many locals is refused by the compiler anyway.
        code.locals().max(arguments).min(usize::from(u16::MAX) - 256) as u16
    }

    fn link(&mut self, method: MethodId, insn: &Insn, spare: u16) -> Rewrite {
        let from = self.universe[method].class;
        match insn {
            Insn::Field(op, member) => self.link_field(method, *op, member),
            Insn::Invoke(how, member) => self.link_call(from, *how, member),
            Insn::InvokeDynamic(site) => self.link_dynamic(from, site).map(Some),
            Insn::New(name) => {
                let class = self.universe.load_for(from, name)?;
                match self.universe[class].access.intersects(AccessFlags::ABSTRACT | AccessFlags::INTERFACE) {
                    true => Err(Failure::Linkage("InstantiationError", self.universe[class].binary_name())),
                    false => Ok(None),
                }
            }
            Insn::NewArray(name)
            | Insn::CheckCast(name)
            | Insn::InstanceOf(name)
            | Insn::Push(Constant::Class(name)) => self.universe.load_for(from, name).map(|_| None),
            Insn::MultiNewArray(name, dimensions) => {
                self.universe.load_for(from, name)?;
                Ok(Some(multi_new_array(name, (*dimensions).into(), spare)))
            }
            Insn::Push(
                made @ (Constant::MethodType(_) | Constant::MethodHandle(_) | Constant::Dynamic(_)),
            ) => Ok(Some(self.push_constant(from, made)?.0)),
            _ => Ok(None),
        }
    }

    fn link_field(&mut self, method: MethodId, op: FieldOp, member: &Arc<Member>) -> Rewrite {
        let from = self.universe[method].class;
        self.universe.load_for(from, &member.class)?;
        let id = self.universe.resolve_field(member)?;
        self.universe.check_field_access(from, id)?;
        let field = &self.universe[id];
        let (is_static, writes) = (
            matches!(op, FieldOp::GetStatic | FieldOp::PutStatic),
            matches!(op, FieldOp::Put | FieldOp::PutStatic),
        );
        let name = || format!("{}.{}", self.universe[field.class].binary_name(), field.name);
        let kind = if is_static { "static" } else { "non-static" };
        if field.is_static() != is_static {
            return Err(Failure::incompatible(format!("Expected {kind} field {}", name())));
        }
        if writes {
            self.universe.check_field_update(method, id)?;
        }
        Ok(match field {
            _ if field.is_stored() => None,
            _ if writes => Some(vec![Insn::Pop(Kind::of(&field.descriptor).map_or(1, Kind::words) as u8)]),
            _ => match (&field.constant, field.getter, &field.unsupported) {
                (_, Some(getter), _) => Some(vec![self.invoke(Invoke::Static, getter)]),
                (Some(constant), ..) => Some(vec![Insn::Push(constant.clone())]),
                (.., what) => return Err(Failure::Unsupported(what.as_deref().unwrap_or_default().into())),
            },
        })
    }

    fn link_call(&mut self, from: ClassId, how: Invoke, member: &Arc<Member>) -> Rewrite {
        let Member { class, name, descriptor } = &**member;
        match (&**class, &**name) {
            (Native::CLASS, _) if how == Invoke::Static => {
                let native =
                    Native::ALL.iter().find(|it| it.name() == &**name && it.descriptor() == &**descriptor);
                if let Some(&native) = native {
                    return Ok(Some(vec![Insn::CallNative(native)]));
                }
            }
            (VAR_HANDLE, _) if how == Invoke::Virtual => {
                if let Some(accessor) = self.access_through_handle(from, None, member) {
                    return Ok(Some(vec![accessor]));
                }
            }
            ("java/lang/ref/Reference", "reachabilityFence")
                if how == Invoke::Static && &**descriptor == "(Ljava/lang/Object;)V" =>
            {
                return Ok(Some(vec![Insn::KeepAlive]));
            }
            ("java/lang/invoke/MethodHandle", "invoke" | "invokeExact") if how == Invoke::Virtual => {
                return Ok(Some(vec![self.call_handle(name, descriptor)?]));
            }
            _ => {}
        }
        let named = self.universe.load_for(from, class)?;
        let resolved = self.universe.resolve_method(member)?;
        if self.universe[named].component().is_some() && how == Invoke::Virtual {
            return Ok(Some(vec![match &**name {
                "clone" => call(
                    Invoke::Static,
                    "rookery/vm/Arrays",
                    "copy",
                    "(Ljava/lang/Object;)Ljava/lang/Object;",
                ),
                _ => call(how, OBJECT, name, descriptor),
            }]));
        }
        self.check_call(from, how, named, resolved)?;
        let target = match how {
            Invoke::Special => self.universe.select_special(from, named, resolved)?,
            _ => resolved,
        };
        // Throwing here, not in the callee, spares the image all that follows the call.
        if let Some(what) = &self.universe[target].unsupported
            && (how == Invoke::Special || self.universe.is_bound_early(target))
        {
            return Err(Failure::Unsupported(what.to_string()));
        }
        Ok((target != resolved).then(|| vec![self.invoke(how, target)]))
    }

    pub(super) fn check_call(
        &self,
        from: ClassId,
        how: Invoke,
        named: ClassId,
        method: MethodId,
    ) -> Linkable<()> {
        let (named, declared) = (&self.universe[named], &self.universe[method]);
        let quoted = || quoted_method(&named.name, &declared.name, &declared.descriptor);
        let fault = match (how, named.is_interface(), declared.is_static()) {
            (Invoke::Virtual, true, _) => {
                format!("Found interface {}, but class was expected", named.binary_name())
            }
            (Invoke::Interface, false, _) => {
                format!("Found class {}, but interface was expected", named.binary_name())
            }
            (Invoke::Static, _, false) => format!("Expected static method {}", quoted()),
            (Invoke::Static, ..) | (.., false) => return self.universe.check_method_access(from, method),
            (Invoke::Virtual, ..) => format!("Expecting non-static method {}", quoted()),
            _ => format!("Expected instance not static method {}", quoted()),
        };
        Err(Failure::incompatible(fault))
    }

    fn link_dynamic(&mut self, from: ClassId, site: &Arc<Dynamic>) -> Linkable<Vec<Insn>> {
        let bootstrap = &site.bootstrap.member;
        let glue = match &*bootstrap.class {
            "java/lang/invoke/LambdaMetafactory" => return self.link_lambda(from, site),
            "java/lang/invoke/StringConcatFactory" => self.link_concatenation(site),
            "java/lang/runtime/ObjectMethods" => self.link_record_method(from, site),
            "java/lang/runtime/SwitchBootstraps" if self.universe.library.release >= 21 => {
                self.link_switch(from, site)?
            }
            _ => return Ok(vec![self.link_at_run_time(from, site)?]),
        };
        Ok(vec![self.invoke(Invoke::Static, glue.ok_or_else(|| malformed_site(site))?)])
    }
}

pub fn malformed_site(site: &Dynamic) -> Failure {
    let message = format!(
        "the arguments of {} do not suit {}{}",
        site.bootstrap.member.name, site.name, site.descriptor
    );
    Failure::Linkage("BootstrapMethodError", message)
}

/// A type test does not resolve its class for null.
fn sparing_null(insn: &Insn, throw: Vec<Insn>) -> Vec<Insn> {
    let result = match insn {
        Insn::CheckCast(_) => Constant::Null,
        Insn::InstanceOf(_) => Constant::Int(0),
        _ => return throw,
    };
    let test = Insn::If(Kind::Ref, Condition::Eq, throw.len() as u32 + 1);
    [test].into_iter().chain(throw).chain([Insn::Push(result)]).collect()
}

fn multi_new_array(class: &Name, dimensions: u16, spare: u16) -> Vec<Insn> {
    let mut insns: Vec<_> =
        (0..dimensions).rev().map(|index| Insn::Store(Kind::Word, spare + index)).collect();
    let int = |value: u16| Insn::Push(Constant::Int(value.into()));
    insns.extend([Insn::Push(Constant::Class(class.clone())), int(dimensions), Insn::NewArray("[I".into())]);
    for index in 0..dimensions {
        let store = Insn::ArrayStore(access::Kind::I32);
        insns.extend([Insn::DUP, int(index), Insn::Load(Kind::Word, spare + index), store]);
    }
    insns.push(call(
        Invoke::Static,
        "rookery/vm/Arrays",
        "multiNew",
        "(Ljava/lang/Class;[I)Ljava/lang/Object;",
    ));
    insns
}
