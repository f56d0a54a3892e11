//! Writes the small methods that stand in for the JVM's dynamic features.

use super::Lowerer;
use crate::names::OBJECT;
use crate::universe::{ClassId, Failure, MethodId, new_method};
use rookery_abi::access;
use rookery_compiler::Inlining;
use rookery_compiler::model::{
    AccessFlags, Code, Condition, Constant, Insn, Invoke, Kind, Member, array_of, parameters, return_type,
};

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

/// Pushes an `Object[]`, given the code that pushes each element.
pub fn array(elements: Vec<Vec<Insn>>) -> Vec<Insn> {
    let int = |value: usize| Insn::Push(Constant::Int(value as i32));
    let mut insns = vec![int(elements.len()), Insn::NewArray(array_of(OBJECT).into())];
    for (index, element) in elements.iter().enumerate() {
        insns.extend(
            [&[Insn::DUP, int(index)], &element[..], &[Insn::ArrayStore(access::Kind::Ref)]].concat(),
        );
    }
    insns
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

    /// Likewise, a method to call in place of the instance method `like`.
    fn add_stand_in(
        &mut self,
        purpose: &str,
        like: MethodId,
        inlining: Inlining,
        insns: Vec<Insn>,
    ) -> MethodId {
        let descriptor = self.universe[like].descriptor.clone();
        let method = self.add_glue(purpose, &descriptor, inlining, insns);
        self.universe[method].access = AccessFlags::FINAL;
        method
    }

    pub fn add_failing(&mut self, like: MethodId, failure: Failure) -> MethodId {
        let method = self.add_stand_in("fail", like, Inlining::Never, Vec::new());
        self.universe[method].code = Some(Code::new(self.throw(method, failure)));
        method
    }

    /// Calls `target` directly if the receiver has the interface, and lets the real call throw if not.
    pub fn add_guard(&mut self, called: &Member, target: MethodId) -> MethodId {
        let loads = arguments(&called.descriptor, 1).into_iter().map(|(_, load)| load);
        let loads: Vec<_> = [Insn::Load(Kind::Ref, 0)].into_iter().chain(loads).collect();
        let test = [loads[0].clone(), Insn::InstanceOf(called.class.clone())];
        let direct = [self.invoke(Invoke::Special, target), returning(&called.descriptor)];
        let failing =
            [Insn::Invoke(Invoke::Interface, called.clone().into()), Insn::Push(Constant::Null), Insn::Throw];
        let branch =
            [Insn::If(Kind::Word, Condition::Eq, (test.len() + 1 + loads.len() + direct.len()) as u32)];
        let insns = [&test[..], &branch, &loads, &direct, &loads, &failing].concat();
        self.add_stand_in("guard", target, Inlining::Always, insns)
    }

    /// Pushes an array of these arguments.
    pub(super) fn boxed_arguments(&mut self, arguments: Vec<(&str, Insn)>) -> Vec<Insn> {
        array(
            arguments
                .into_iter()
                .map(|(descriptor, load)| [vec![load], self.boxed(descriptor)].concat())
                .collect(),
        )
    }

    pub fn invoke(&self, how: Invoke, method: MethodId) -> Insn {
        Insn::Invoke(how, self.universe.member(method))
    }

    pub fn initialize(&self, class: ClassId) -> Insn {
        Insn::Initialize(self.universe[class].name.clone())
    }
}
