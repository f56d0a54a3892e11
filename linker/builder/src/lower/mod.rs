//! Turns a method's bytecode into what the compiler takes: constants folded, dead branches gone, dynamic
//! instructions desugared, and whatever does not link replaced by a throw.

mod concat;
mod constants;
mod convert;
mod glue;
mod handles;
mod instructions;
mod intrinsics;
mod invokers;
mod lambdas;
mod launch;
mod null_actions;
mod proxies;
mod records;
mod sites;
mod switches;

pub use glue::call;
pub use intrinsics::CATALOGUE;
pub use invokers::{ENTRIES_PER_INVOKER, Entry};
pub use null_actions::{null_action, split_line};
pub use proxies::Proxied;

use crate::names::{CONSTRUCTOR, INITIALIZER, quoted_method};
use crate::symbols::{OrderedSet, Symbols, Variable};
use crate::universe::{ClassId, Failure, MethodId, Origin, Shape, Universe, blank_class};
use crate::{Error, Result};
use launch::Main;
use rookery_compiler::model::{AccessFlags, Code, Constant, Dynamic, Insn, Invoke, Name};
use rookery_compiler::{Body, narrow, prune};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The line that `StackTraceElement` gives to a native method.
const NATIVE_LINE: i32 = -2;

pub struct Lowerer<'a> {
    pub universe: Universe<'a>,
    pub symbols: Symbols,
    /// The methods that stand for `Intrinsics.find`, by its first argument.
    pub catalogues: FxHashMap<String, MethodId>,
    /// `None` only while the overlays are checked.
    main: Option<Main>,
    /// The class that holds the methods written here.
    glue: ClassId,
    /// Numbers generated methods and classes.
    generated: u32,
    bodies: FxHashMap<MethodId, Arc<Body>>,
    failures: FxHashMap<MethodId, OrderedSet<Failure>>,
    /// The classes whose initialisers have been searched for constants.
    searched: FxHashSet<ClassId>,
    constant_results: FxHashMap<MethodId, Option<Constant>>,
    /// How many searches for constants are waiting for one another.
    folding_depth: usize,
    /// The instruction that reads each, by its class.
    dynamic_constants: FxHashMap<(ClassId, Arc<Dynamic>), Insn>,
    concatenations: FxHashMap<Arc<Dynamic>, MethodId>,
    accessors: FxHashMap<(Option<Variable>, Name, Name, bool), MethodId>,
}

impl<'a> Lowerer<'a> {
    pub fn new(mut universe: Universe<'a>, main_class: Option<&str>) -> Result<Self> {
        let glue = blank_class("rookery/vm/Glue", AccessFlags::PUBLIC);
        universe.require(crate::names::OBJECT)?;
        let glue = universe.generate(glue, Origin::Library("java.base"));
        Ok(Lowerer {
            glue: glue.map_err(|failure| Error::Library(failure.to_string()))?,
            main: main_class.map(|name| Main::find(&mut universe, name)).transpose()?,
            universe,
            symbols: Symbols::default(),
            catalogues: FxHashMap::default(),
            generated: 0,
            bodies: FxHashMap::default(),
            failures: FxHashMap::default(),
            searched: FxHashSet::default(),
            constant_results: FxHashMap::default(),
            folding_depth: 0,
            dynamic_constants: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            accessors: FxHashMap::default(),
        })
    }

    pub fn main_class(&self) -> ClassId {
        self.main.map_or(self.glue, |main| main.class)
    }

    pub fn body(&mut self, method: MethodId) -> Arc<Body> {
        if let Some(body) = self.bodies.get(&method) {
            return body.clone();
        }
        let code = self.lower(method);
        let (declared, class) = (&self.universe[method], self.universe[method].class);
        let body = Arc::new(Body {
            class: self.universe[class].name.clone(),
            name: declared.name.clone(),
            descriptor: declared.descriptor.clone(),
            is_static: declared.is_static(),
            is_synchronized: declared.access.contains(AccessFlags::SYNCHRONIZED)
                && *declared.name != *INITIALIZER,
            freezes: *declared.name == *CONSTRUCTOR && self.universe.declares_final_fields(class),
            inlining: declared.inlining,
            code,
        });
        self.bodies.insert(method, body.clone());
        body
    }

    /// Gives a lowered method other code, less what its constants rule out.
    pub fn replace_code(&mut self, method: MethodId, mut code: Code) {
        prune(&mut code, |_, _| None);
        self.bodies.entry(method).and_modify(|body| *body = Arc::new(Body { code, ..Body::clone(body) }));
    }

    /// What a lowered method throws in place of doing what its source says.
    pub fn failures(&self, method: MethodId) -> Vec<&Failure> {
        let Some(failures) = self.failures.get(&method) else { return Vec::new() };
        let pushes = self.bodies[&method].code.insns.iter();
        let remaining: FxHashSet<_> =
            pushes.filter_map(|insn| if let Insn::Push(it) = insn { Some(it) } else { None }).collect();
        failures.iter().filter(|failure| remaining.contains(&Constant::string(&failure.message()))).collect()
    }

    /// A class's `<clinit>`, unless nothing is left of it.
    pub fn static_initializer(&mut self, class: ClassId) -> Option<MethodId> {
        let method = self.universe.declared_method(class, INITIALIZER, "()V")?;
        let has_effect = constants::straight_return(&self.body(method).code).is_none();
        (has_effect && self.universe[method].is_static()).then_some(method)
    }

    fn lower(&mut self, method: MethodId) -> Code {
        if *self.universe[method].name == *INITIALIZER {
            self.find_constants(self.universe[method].class);
        }
        if let Some(failure) = self.refusal(method) {
            let mut code = Code::new(self.throw(method, failure));
            if self.universe[method].code.is_none() {
                code.lines.fill(NATIVE_LINE);
            }
            return code;
        }
        let declared = &self.universe[method];
        let mut code = declared.code.clone().unwrap_or_else(|| Code::new(vec![Insn::Return(None)]));
        if self.universe[declared.class].shape == Shape::Declared {
            null_actions::mark(&mut code);
            narrow(&mut code, &declared.descriptor, declared.is_static());
        }
        self.fold(method, &mut code);
        self.link_instructions(method, &mut code);
        code
    }

    /// Why a method cannot run at all.
    fn refusal(&self, method: MethodId) -> Option<Failure> {
        let declared = &self.universe[method];
        let class = &self.universe[declared.class];
        match &declared.unsupported {
            Some(what) => Some(Failure::Unsupported(what.to_string())),
            None if declared.code.is_some() => None,
            None if !class.is_library() => {
                let name = quoted_method(&class.name, &declared.name, &declared.descriptor);
                Some(Failure::Linkage("UnsatisfiedLinkError", name))
            }
            None if matches!(&*declared.name, "registerNatives" | "initIDs" | "initNative") => None,
            None => {
                Some(Failure::Unsupported(format!("the native method {}", self.universe.describe(method))))
            }
        }
    }

    /// Code for `method` that throws, whatever is on the stack.
    fn throw(&mut self, method: MethodId, failure: Failure) -> Vec<Insn> {
        let message = Insn::Push(Constant::string(&failure.message()));
        let error = match failure {
            Failure::Linkage(error, _) => Some(error),
            Failure::MissingClass(_) => Some("NoClassDefFoundError"),
            Failure::Unsupported(_) => None,
        };
        self.failures.entry(method).or_default().insert(failure);
        let Some(class) = error.map(|error| format!("java/lang/{error}")) else {
            let descriptor = "(Ljava/lang/String;)Ljava/lang/RuntimeException;";
            return vec![
                message,
                call(Invoke::Static, "rookery/vm/Failures", "unsupported", descriptor),
                Insn::Throw,
            ];
        };
        let constructor = call(Invoke::Special, &class, CONSTRUCTOR, "(Ljava/lang/String;)V");
        vec![Insn::New(class.into()), Insn::DUP, message, constructor, Insn::Throw]
    }
}
