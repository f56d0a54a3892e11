//! `LambdaMetafactory`: a class for each lambda or method reference.

use super::glue::{arguments, array, returning};
use super::instructions::malformed_site;
use super::sites::reference_kind;
use super::{Lowerer, call};
use crate::names::{CONSTRUCTOR, OBJECT_TYPE, STRING_TYPE, class_of, descriptor_of};
use crate::symbols::Object;
use crate::universe::{ClassId, Linkable, blank_class, new_method};
use rookery_compiler::Inlining;
use rookery_compiler::model::{
    AccessFlags, Constant, Dynamic, Field, FieldOp, HandleKind, Insn, Invoke, Kind, Member, Method,
    MethodHandle, Name, parameters, return_type,
};
use std::sync::Arc;

/// The flags of `altMetafactory`.
const SERIALIZABLE: i32 = 1;
const MARKERS: i32 = 2;
const BRIDGES: i32 = 4;

struct Lambda<'s> {
    interfaces: Vec<Name>,
    /// The interface method's descriptor, then those of its bridges.
    descriptors: Vec<&'s str>,
    target: &'s MethodHandle,
    /// The interface method's descriptor before erasure.
    instantiated: &'s str,
    is_serializable: bool,
}

impl<'s> Lambda<'s> {
    fn parse(site: &'s Dynamic) -> Option<Self> {
        use Constant::{Class, Int, MethodHandle, MethodType};
        let [MethodType(erased), MethodHandle(target), MethodType(instantiated), extra @ ..] =
            &site.arguments[..]
        else {
            return None;
        };
        let interfaces = vec![class_of(return_type(&site.descriptor)).into()];
        let flags = if let Some(&Int(flags)) = extra.first() { flags } else { 0 };
        let is_serializable = flags & SERIALIZABLE != 0;
        let mut lambda =
            Lambda { interfaces, descriptors: vec![erased], target, instantiated, is_serializable };
        if flags & !(SERIALIZABLE | MARKERS | BRIDGES) != 0 {
            return None;
        }
        // The counts before the markers and the bridges are redundant, since their kinds differ.
        for argument in extra {
            match argument {
                Class(marker) if !lambda.interfaces.contains(marker) => {
                    lambda.interfaces.push(marker.clone())
                }
                MethodType(bridge) if !lambda.descriptors.contains(&&**bridge) => {
                    lambda.descriptors.push(bridge)
                }
                _ => {}
            }
        }
        let serializable = Name::from("java/io/Serializable");
        if is_serializable && !lambda.interfaces.contains(&serializable) {
            lambda.interfaces.push(serializable);
        }
        Some(lambda)
    }
}

impl Lowerer<'_> {
    pub(super) fn link_lambda(&mut self, host: ClassId, site: &Dynamic) -> Linkable<Vec<Insn>> {
        let lambda = Lambda::parse(site).ok_or_else(|| malformed_site(site))?;
        self.check_lambda(host, site, &lambda)?;
        self.generated += 1;
        let name = {
            let number = if self.universe.library.release < 21 {
                format!("${}", self.generated)
            } else {
                String::new()
            };
            format!("{}$$Lambda{number}.{:#018x}", self.universe[host].name, self.generated)
        };
        let mut class = blank_class(&name, AccessFlags::FINAL | AccessFlags::SYNTHETIC);
        let captures: Vec<_> = (1..)
            .zip(parameters(&site.descriptor))
            .map(|(number, descriptor)| Member::new(&name, &format!("arg${number}"), descriptor))
            .collect();
        for descriptor in &lambda.descriptors {
            let insns = self.forward(&lambda, &captures, descriptor).ok_or_else(|| malformed_site(site))?;
            class.methods.push(new_method(AccessFlags::PUBLIC, &site.name, descriptor, insns));
        }
        if lambda.is_serializable {
            class.methods.push(self.write_replace(host, &site.name, &lambda, &captures));
        }
        class.nest_host = Some(self.universe.nest_host(host).clone());
        class.interfaces = lambda.interfaces;
        class.fields = captures.iter().map(|capture| captured_field(capture)).collect();
        let constructor = constructor(&captures);
        let construct = call(Invoke::Special, &name, CONSTRUCTOR, &constructor.descriptor);
        class.methods.push(constructor);
        let class = self.universe.generate(class, self.universe[host].origin.clone())?;
        if captures.is_empty() {
            return Ok(vec![
                self.initialize(class),
                Insn::Push(self.symbols.reference(Object::Blank(class))),
            ]);
        }
        let mut insns = vec![Insn::New(name.into()), Insn::DUP];
        insns.extend(arguments(&site.descriptor, 0).into_iter().map(|(_, load)| load));
        insns.extend([construct, Insn::Return(Some(Kind::Ref))]);
        let factory = self.add_glue("capture", &site.descriptor, Inlining::Always, insns);
        Ok(vec![self.invoke(Invoke::Static, factory)])
    }

    /// The lambda's class is trusted, so its host answers for what it calls.
    fn check_lambda(&mut self, host: ClassId, site: &Dynamic, lambda: &Lambda) -> Linkable<()> {
        for interface in &lambda.interfaces {
            let interface = self.universe.load_for(host, interface)?;
            if !self.universe[interface].is_interface() {
                return Err(malformed_site(site));
            }
        }
        let member = &lambda.target.member;
        let how = match lambda.target.kind {
            HandleKind::Invoke(how) if !member.name.starts_with('<') => how,
            HandleKind::New if *member.name == *CONSTRUCTOR => Invoke::Special,
            _ => return Err(malformed_site(site)),
        };
        if self.universe.is_trusted(host) {
            return Ok(());
        }
        let named = self.universe.load_for(host, &member.class)?;
        let method = self.universe.resolve_method(member)?;
        self.check_call(host, how, named, method)
    }

    /// What serialization writes in the lambda's place.
    fn write_replace(
        &mut self,
        host: ClassId,
        name: &str,
        lambda: &Lambda,
        captures: &[Arc<Member>],
    ) -> Method {
        const FORM: &str = "java/lang/invoke/SerializedLambda";
        let MethodHandle { kind, member } = lambda.target;
        let text = |text: &str| Insn::Push(Constant::string(text));
        let host = Insn::Push(Constant::Class(self.universe[host].name.clone()));
        let mut insns = vec![Insn::New(FORM.into()), Insn::DUP, host];
        insns.extend([&*lambda.interfaces[0], name, lambda.descriptors[0]].map(text));
        insns.push(Insn::Push(Constant::Int(reference_kind(*kind))));
        insns.extend([&*member.class, &member.name, &member.descriptor, lambda.instantiated].map(text));
        let read = |it: &Arc<Member>| {
            [
                vec![Insn::Load(Kind::Ref, 0), Insn::Field(FieldOp::Get, it.clone())],
                self.boxed(&it.descriptor),
            ]
            .concat()
        };
        insns.extend(array(captures.iter().map(read).collect()));
        let takes =
            format!("(Ljava/lang/Class;{}I{}[{OBJECT_TYPE})V", STRING_TYPE.repeat(3), STRING_TYPE.repeat(4));
        insns.extend([call(Invoke::Special, FORM, CONSTRUCTOR, &takes), Insn::Return(Some(Kind::Ref))]);
        new_method(
            AccessFlags::PRIVATE | AccessFlags::FINAL,
            "writeReplace",
            &format!("(){OBJECT_TYPE}"),
            insns,
        )
    }

    /// The body of the interface method, or of a bridge, with this descriptor.
    fn forward(&mut self, lambda: &Lambda, captures: &[Arc<Member>], descriptor: &str) -> Option<Vec<Insn>> {
        let MethodHandle { kind, member } = lambda.target;
        let owner = descriptor_of(&member.class);
        let (mut insns, how, receiver, result) = match *kind {
            HandleKind::Invoke(how) => {
                (Vec::new(), how, (how != Invoke::Static).then_some(&*owner), return_type(&member.descriptor))
            }
            _ => (vec![Insn::New(member.class.clone()), Insn::DUP], Invoke::Special, None, &*owner),
        };
        let mut wanted = receiver.into_iter().chain(parameters(&member.descriptor));
        for capture in captures {
            insns.extend([Insn::Load(Kind::Ref, 0), Insn::Field(FieldOp::Get, capture.clone())]);
            insns.extend(self.convert(&capture.descriptor, wanted.next()?)?);
        }
        let mut instantiated = parameters(lambda.instantiated);
        for (erased, load) in arguments(descriptor, 1) {
            let specific = instantiated.next()?;
            insns.push(load);
            insns.extend(self.convert(erased, specific)?);
            insns.extend(self.convert(specific, wanted.next()?)?);
        }
        insns.push(Insn::Invoke(how, member.clone()));
        insns.extend(self.convert(result, return_type(descriptor))?);
        insns.push(returning(descriptor));
        wanted.next().is_none().then_some(insns)
    }
}

fn captured_field(capture: &Member) -> Field {
    Field {
        access: AccessFlags::PRIVATE | AccessFlags::FINAL,
        name: capture.name.clone(),
        descriptor: capture.descriptor.clone(),
        constant: None,
        annotations: Vec::new(),
    }
}

fn constructor(captures: &[Arc<Member>]) -> Method {
    let descriptor =
        format!("({})V", captures.iter().map(|capture| &*capture.descriptor).collect::<String>());
    let stores = arguments(&descriptor, 1).into_iter().zip(captures).flat_map(|((_, load), capture)| {
        [Insn::Load(Kind::Ref, 0), load, Insn::Field(FieldOp::Put, capture.clone())]
    });
    new_method(AccessFlags::PRIVATE, CONSTRUCTOR, &descriptor, stores.chain([Insn::Return(None)]).collect())
}
