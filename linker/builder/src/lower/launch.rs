//! Finds a program's `main` and calls it, as in JLS 12.1.4.

use super::Lowerer;
use crate::names::CONSTRUCTOR;
use crate::universe::{ClassId, Failure, MethodId, Universe};
use crate::{Error, Result};
use rookery_compiler::Inlining;
use rookery_compiler::model::{AccessFlags, Insn, Invoke, Kind};

const WITH_ARGUMENTS: &str = "([Ljava/lang/String;)V";
/// From this release on, `main` need not be public or static, nor take arguments.
const LENIENT_RELEASE: u32 = 25;

#[derive(Clone, Copy)]
pub struct Main {
    pub class: ClassId,
    method: MethodId,
    /// What makes the receiver, unless the method is static.
    constructor: Option<MethodId>,
}

impl Main {
    pub fn find(universe: &mut Universe, name: &str) -> Result<Main> {
        let internal = name.replace('.', "/");
        let loaded = universe.load(&internal);
        universe.fatal.take().map_or(Ok(()), Err)?;
        let class = loaded.map_err(|failure| match failure {
            Failure::MissingClass(missing) if missing == internal => Error::NoMainClass(name.into()),
            failure => Error::file(name, format!("cannot load the main class: {failure}")),
        })?;
        let file = universe[class].origin.to_string();
        let Some(method) = choose(universe, class) else {
            return Err(Error::NoMainMethod { file, class: name.into() });
        };
        // It runs once, and is the first thing that people disassemble.
        universe[method].inlining = Inlining::Never;
        if universe[method].is_static() {
            return Ok(Main { class, method, constructor: None });
        }
        let constructor = universe.declared_method(class, CONSTRUCTOR, "()V");
        let fault = match constructor.filter(|&it| !universe[it].is_private()) {
            _ if universe[class].access.contains(AccessFlags::ABSTRACT) => "is abstract",
            None => "has no constructor without parameters, or only a private one",
            constructor => return Ok(Main { class, method, constructor }),
        };
        Err(Error::file(file, format!("class {name} {fault}, so its `main` must be static")))
    }
}

fn choose(universe: &Universe, class: ClassId) -> Option<MethodId> {
    let find = |descriptor| universe.find_method(class, "main", descriptor);
    if universe.library.release < LENIENT_RELEASE {
        let required = AccessFlags::PUBLIC | AccessFlags::STATIC;
        return find(WITH_ARGUMENTS).filter(|&main| universe[main].access.contains(required));
    }
    [WITH_ARGUMENTS, "()V"].into_iter().filter_map(find).find(|&main| !universe[main].is_private())
}

impl Lowerer<'_> {
    /// Takes the program's arguments from the stack. The local `spare` is free.
    pub(super) fn invoke_main(&self, spare: u16) -> Vec<Insn> {
        let Some(Main { class, method, constructor }) = self.main else { return vec![Insn::Pop(1)] };
        let takes_arguments = *self.universe[method].descriptor == *WITH_ARGUMENTS;
        if takes_arguments && constructor.is_none() {
            return vec![self.initialize(class), self.invoke(Invoke::Static, method)];
        }
        let mut insns = vec![Insn::Store(Kind::Ref, spare), self.initialize(class)];
        if let Some(constructor) = constructor {
            let new = Insn::New(self.universe[class].name.clone());
            insns.extend([new, Insn::DUP, self.invoke(Invoke::Special, constructor)]);
        }
        insns.extend(takes_arguments.then_some(Insn::Load(Kind::Ref, spare)));
        insns.push(self.invoke(if constructor.is_some() { Invoke::Special } else { Invoke::Static }, method));
        insns
    }
}
