//! Writes the small methods that stand in for the JVM's dynamic features.

use super::Lowerer;
use crate::universe::{ClassId, Failure, MethodId, new_method};
use rookery_compiler::Inlining;
use rookery_compiler::model::{AccessFlags, Code, Insn, Invoke, Kind, Member, parameters, return_type};

pub fn call(how: Invoke, class: &str, name: &str, descriptor: &str) -> Insn {
    Insn::Invoke(how, Member::new(class, name, descriptor))
}

/// The type of each parameter, and the instruction that loads it. The first is in local `first`.
pub fn arguments(descriptor: &str, first: u16) -> Vec<(&str, Insn)> {
    let mut next = first;
    let load = |parameter| {
        let (kind, local) = (Kind::of(parameter).unwrap_or(Kind::Word), next);
        next += kind.words() as u16;
        (parameter, Insn::Load(kind, local))
    };
    parameters(descriptor).map(load).collect()
}

pub fn returning(descriptor: &str) -> Insn {
    Insn::Return(Kind::of(return_type(descriptor)))
}

impl Lowerer<'_> {
    /// Adds a static method, which is trusted and stays out of stack traces.
    pub fn add_glue(
        &mut self,
        purpose: &str,
        descriptor: &str,
        inlining: Inlining,
        insns: Vec<Insn>,
    ) -> MethodId {
        self.generated += 1;
        let name = format!("{purpose}${}", self.generated);
        let method = self.universe.add_method(
            self.glue,
            new_method(AccessFlags::PUBLIC | AccessFlags::STATIC, &name, descriptor, insns),
        );
        self.universe[method].inlining = inlining;
        method
    }

    /// A method that takes the arguments of the instance method `like`, and throws.
    pub fn add_failing(&mut self, like: MethodId, failure: Failure) -> MethodId {
        let descriptor = self.universe[like].descriptor.clone();
        let method = self.add_glue("fail", &descriptor, Inlining::Never, Vec::new());
        self.universe[method].access = AccessFlags::FINAL;
        self.universe[method].code = Some(Code::new(self.throw(method, failure)));
        method
    }

    pub fn invoke(&self, how: Invoke, method: MethodId) -> Insn {
        Insn::Invoke(how, self.universe.member(method))
    }

    pub fn initialize(&self, class: ClassId) -> Insn {
        Insn::Initialize(self.universe[class].name.clone())
    }
}
