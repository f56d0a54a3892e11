//! Rapid type analysis: the methods that can run, given the classes that can have instances.

mod flow;
mod initializers;
mod naming;
mod reflection;
mod resources;
mod scan;

pub use reflection::{is_constructor, is_method, types_in};

use crate::lower::Lowerer;
use crate::symbols::{Gate, OrderedMap};
use crate::universe::{ClassId, FieldId, MethodId};
use crate::{Error, Result};
use flow::Progress;
use reflection::Reflection;
use resources::Search;
use rookery_abi::natives::Hook;
use rookery_compiler::model::{Label, Member};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// The classes of the objects that every image holds.
const ALWAYS_INSTANTIATED: [&str; 8] = [
    "java/lang/String",
    "java/lang/Class",
    "java/lang/OutOfMemoryError",
    "java/lang/StackOverflowError",
    "[B",
    "[I",
    "[Ljava/lang/Object;",
    "[Ljava/lang/Class;",
];

/// A virtual or interface call: the class that it names, and the method that this resolves to.
pub type Call = (ClassId, MethodId);

/// What the analysis has found out about a class in the image.
#[derive(Default)]
pub struct Facts {
    pub is_instantiated: bool,
    pub is_initialized: bool,
    /// Initialises the supertypes, then the class; `None` if that runs no code.
    pub initializer: Option<MethodId>,
    pub enum_values: Option<MethodId>,
    /// That of the jar which holds the class.
    pub manifest: Option<Arc<[u8]>>,
    /// The instantiated subtypes, itself included.
    instances: Vec<ClassId>,
    /// The resolved methods of the calls that name it.
    calls: Vec<MethodId>,
}

pub struct Reach<'a> {
    pub lowerer: Lowerer<'a>,
    /// In the order found, each with the index of the method that led to it.
    pub methods: OrderedMap<MethodId, Option<usize>>,
    pub hooks: Vec<MethodId>,
    /// The classes in the image, supertypes and components first.
    pub classes: OrderedMap<ClassId, Facts>,
    /// For each call, the method that each class of receiver runs.
    pub targets: FxHashMap<Call, OrderedMap<ClassId, MethodId>>,
    pub resources: Vec<(String, Vec<u8>)>,
    /// Where walks are to start.
    pending: VecDeque<(MethodId, Label)>,
    waiting: FxHashMap<Gate, Vec<(MethodId, Label)>>,
    progress: FxHashMap<MethodId, Progress>,
    /// The index of the method being walked.
    current: Option<usize>,
    read_fields: FxHashSet<FieldId>,
    pub reflection: Reflection,
    search: Search,
    naming: naming::Naming,
}

impl<'a> Reach<'a> {
    pub fn analyse(lowerer: Lowerer<'a>) -> Result<Self> {
        let mut reach = Reach {
            lowerer,
            methods: OrderedMap::default(),
            hooks: Vec::new(),
            classes: OrderedMap::default(),
            targets: FxHashMap::default(),
            resources: Vec::new(),
            pending: VecDeque::new(),
            waiting: FxHashMap::default(),
            progress: FxHashMap::default(),
            current: None,
            read_fields: FxHashSet::default(),
            reflection: Reflection::default(),
            search: Search::default(),
            naming: naming::Naming::default(),
        };
        reach.add_roots()?;
        loop {
            while let Some((method, start)) = reach.pending.pop_front() {
                reach.current = reach.methods.get_index_of(&method);
                let outcome = reach.walk(method, start);
                reach.lowerer.universe.fatal.take().map_or(Ok(()), Err)?;
                let name = || reach.lowerer.universe.describe(method);
                outcome.map_err(|failure| Error::Library(format!("{failure}, needed by {}", name())))?;
            }
            // What only reflection reaches is blamed on the program's entry.
            reach.current = Some(0);
            let progress = reach.reflection_progress();
            reach.reflect()?;
            reach.keep_named_data();
            if reach.pending.is_empty() && progress == reach.reflection_progress() {
                break;
            }
        }
        reach.list_left_out();
        reach.methods.keys().copied().collect::<Vec<_>>().into_iter().for_each(|method| reach.cut(method));
        Ok(reach)
    }

    fn add_roots(&mut self) -> Result<()> {
        for name in ALWAYS_INSTANTIATED {
            let class = self.lowerer.universe.require(name)?;
            self.instantiate(class);
        }
        for hook in Hook::ALL {
            let method = self.lowerer.universe.resolve_method(&Member::new(
                Hook::CLASS,
                hook.name(),
                hook.descriptor(),
            ));
            let method = method.map_err(|failure| {
                self.lowerer.universe.fatal.take().unwrap_or(Error::Library(failure.to_string()))
            })?;
            self.hooks.push(method);
            self.reach(method);
        }
        Ok(())
    }

    fn reach(&mut self, method: MethodId) {
        if !self.methods.contains_key(&method) {
            self.methods.insert(method, self.current);
            self.pending.push_back((method, 0));
            let declared = &self.lowerer.universe[method];
            self.open(&Gate::Method(declared.class, declared.name.clone()));
        }
    }

    /// Gives a class a record and a mirror.
    fn mention(&mut self, class: ClassId) -> &mut Facts {
        if !self.classes.contains_key(&class) {
            let declared = &self.lowerer.universe[class];
            let parents = declared.superclass.iter().chain(&declared.interfaces).copied();
            for related in parents.chain(declared.component()).collect::<Vec<_>>() {
                self.mention(related);
            }
            self.classes.insert(class, Facts::default());
            // Reflection and `multianewarray` make arrays of any class that the image has.
            if self.lowerer.universe[class].component().is_some() {
                self.instantiate(class);
            }
        }
        &mut self.classes[&class]
    }

    fn instantiate(&mut self, class: ClassId) {
        if std::mem::replace(&mut self.mention(class).is_instantiated, true) {
            return;
        }
        for supertype in self.lowerer.universe[class].supertypes.clone() {
            let facts = &mut self.classes[&supertype];
            facts.instances.push(class);
            for resolved in facts.calls.clone() {
                self.select(class, (supertype, resolved));
            }
            self.open(&Gate::Instance(supertype));
        }
    }

    fn dispatch(&mut self, call @ (named, resolved): Call) {
        if self.targets.contains_key(&call) {
            return;
        }
        self.targets.insert(call, OrderedMap::default());
        let facts = self.mention(named);
        facts.calls.push(resolved);
        for receiver in facts.instances.clone() {
            self.select(receiver, call);
        }
    }

    fn select(&mut self, receiver: ClassId, call @ (_, resolved): Call) {
        let target = self.lowerer.universe.select(receiver, resolved);
        let target = target.unwrap_or_else(|failure| self.lowerer.add_failing(resolved, failure));
        self.targets.entry(call).or_default().insert(receiver, target);
        self.reach(target);
    }
}
