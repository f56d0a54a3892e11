//! Keeps what reflection may ask for. Each ability costs nothing until code uses it, and then applies to the
//! classes that the program gives a reason for. `docs/reflection.md` has the rules.

mod calls;
mod classes;
mod clues;
mod describe;
mod left_out;
mod management;
mod metadata;
mod operands;
mod order;
mod patterns;
mod providers;
mod proxies;
mod scanning;
mod serial;
mod signatures;

pub use describe::{Abilities, is_constructor, is_method, types_in};

use super::Reach;
use crate::Result;
use crate::lower::Entry;
use crate::names::{CLASS, PRIMITIVES, descriptor_of, package_of};
use crate::symbols::{Gate, OrderedMap};
use crate::universe::{ClassId, MethodId, Shape};
use clues::Clues;
use left_out::LeftOut;
use rookery_compiler::Inlining;
use rookery_compiler::model::{AccessFlags, Declarations, Insn, Invoke, Kind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// How much of a class reflection can call. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    /// Its members are listed; those that are sought by name, and its plain getters, can be called.
    Listed,
    /// Some code names it: constructors, statics, and methods that are named like any literal.
    Named,
    /// It may be data of the program's: accessors, factories and annotated methods.
    Data,
    /// The program's own code names it: all methods, if any code goes through them.
    Open,
    /// All methods.
    Whole,
}

#[derive(Default)]
pub struct Reflection {
    pub clues: Clues,
    /// The classes that are exposed for their own sake, and not only as supertypes.
    named: OrderedMap<ClassId, Exposure>,
    /// The classes whose members are listed.
    pub exposed: OrderedMap<ClassId, Exposure>,
    pub declarations: FxHashMap<ClassId, Arc<Declarations>>,
    pub abilities: Abilities,
    /// With what abilities each class was last described, and how exposed it was.
    described: FxHashMap<ClassId, (Abilities, Option<Exposure>)>,
    /// What can be called, and once it is written, the class and the number of its invoker's entry.
    pub entries: OrderedMap<Entry, Option<(ClassId, u8)>>,
    pub proxies: OrderedMap<Vec<ClassId>, Option<ClassId>>,
    /// Each method of a proxy class, and the method that it stands for.
    proxy_methods: Vec<(MethodId, MethodId)>,
    serialized: FxHashSet<ClassId>,
    /// What [`Reach::is_own`] has found. It is asked of every class with code.
    own: FxHashMap<ClassId, bool>,
    search: classes::Search,
    pub scanning: scanning::Scanning,
    name_order: order::NameOrder,
    providers: providers::Providers,
    pub requests: patterns::Requests,
    pub left_out: LeftOut,
}

impl Reach<'_> {
    pub(super) fn is_read(&self, class: &str, field: &str) -> bool {
        let universe = &self.lowerer.universe;
        let field = universe.loaded(class).and_then(|class| universe.declared_field(class, field));
        field.is_some_and(|field| self.read_fields.contains(&field))
    }

    pub fn is_called(&self, class: &str, method: &str) -> bool {
        let class = self.lowerer.universe.loaded(class);
        class.is_some_and(|class| self.is_open(&Gate::Method(class, method.into())))
    }

    /// Whether a class is the program's, and not the JDK's or a third party's.
    pub(crate) fn is_own(&mut self, class: ClassId) -> bool {
        let (universe, main) = (&self.lowerer.universe, self.lowerer.main_class());
        let declared = &universe[class];
        let scanned = &self.reflection.scanning.packages;
        let decide = || {
            universe.class_path.is_own(&declared.name, &universe[main].name)
                || scanned.contains(package_of(&declared.name))
        };
        !declared.is_library()
            && declared.shape == Shape::Declared
            && *self.reflection.own.entry(class).or_insert_with(decide)
    }

    pub(super) fn expose(&mut self, class: ClassId, exposure: Exposure) {
        let raise = |levels: &mut OrderedMap<ClassId, Exposure>, class, exposure| {
            let level = levels.entry(class).or_insert(exposure);
            *level = exposure.max(*level);
        };
        self.mention(class);
        if exposure > Exposure::Listed {
            raise(&mut self.reflection.named, class, exposure);
        }
        let universe = &self.lowerer.universe;
        for &supertype in &universe[class].supertypes {
            let is_capped = supertype != class && universe[supertype].is_library();
            let most = if is_capped { Exposure::Open } else { Exposure::Whole };
            raise(&mut self.reflection.exposed, supertype, exposure.min(most));
        }
    }

    /// Runs whenever no method is left to scan.
    pub(super) fn reflect(&mut self) -> Result<()> {
        self.apply_requests()?;
        self.keep_resources()?;
        self.keep_manifests()?;
        self.keep_logging_classes();
        self.keep_computed_classes();
        self.keep_scanned_classes();
        self.keep_engines();
        self.keep_managed_beans();
        self.expose_by_use();
        self.keep_serializable();
        self.keep_rethrown();
        self.keep_proxies();
        self.describe_classes();
        self.keep_calls();
        let named: Vec<_> = self.reflection.named.keys().copied().collect();
        let instantiated = self.instantiated();
        if self.is_read(CLASS, "enumValues") {
            let literals: Vec<_> = self.reflection.clues.literals.iter().copied().collect();
            for &class in literals.iter().chain(&named).chain(&instantiated) {
                // A constant with a body is of a subclass.
                let superclass = self.lowerer.universe[class].superclass;
                [class].into_iter().chain(superclass).for_each(|class| self.keep_enum_values(class));
            }
        }
        if self.is_called("rookery/vm/Classes", "initialize") {
            let own = named.iter().filter(|&&class| !self.lowerer.universe[class].is_library());
            own.copied().collect::<Vec<_>>().into_iter().for_each(|class| self.initialize(class));
        }
        if self.is_read(CLASS, "arrayType") {
            self.keep_arrays(&instantiated);
        }
        self.keep_relatives();
        Ok(())
    }

    /// Changes whenever [`Reach::reflect`] may have more to do, though it has found no method.
    pub(super) fn reflection_progress(&self) -> [usize; 6] {
        let levels =
            |levels: &OrderedMap<_, Exposure>| levels.values().map(|&it| it as usize + 1).sum::<usize>();
        let instances = self.classes.values().filter(|facts| facts.is_instantiated).count();
        [
            self.classes.len(),
            instances,
            levels(&self.reflection.exposed),
            levels(&self.reflection.named),
            self.reflection.entries.len(),
            self.reflection.clues.own_strings.len(),
        ]
    }

    fn instantiated(&self) -> Vec<ClassId> {
        let all = self.classes.iter().filter(|(_, facts)| facts.is_instantiated).map(|(&class, _)| class);
        all.filter(|&class| self.lowerer.universe[class].component().is_none()).collect()
    }

    /// Once the class path's code reflects at all, it may do so on whatever it holds.
    fn expose_by_use(&mut self) {
        if !self.reflection.clues.reflects {
            return;
        }
        for index in 0..self.classes.len() {
            let (&class, facts) = self.classes.get_index(index).expect("classes only grow");
            let is_visible =
                self.reflection.clues.asks_for_classes || !self.lowerer.universe[class].is_library();
            let is_listed = facts.is_instantiated && is_visible
                || facts.is_initialized && !self.lowerer.universe[class].is_library();
            if self.is_own(class) {
                self.expose(class, Exposure::Whole);
            } else if is_listed && !self.reflection.exposed.contains_key(&class) {
                self.expose(class, Exposure::Listed);
            }
        }
    }

    fn keep_enum_values(&mut self, class: ClassId) {
        let universe = &self.lowerer.universe;
        if universe[class].access.contains(AccessFlags::ENUM)
            && let Some(values) =
                universe.declared_method(class, "values", &format!("()[L{};", universe[class].name))
            && universe[values].is_static()
            && self.mention(class).enum_values.is_none()
        {
            let insns = vec![self.lowerer.invoke(Invoke::Static, values), Insn::Return(Some(Kind::Ref))];
            let method = self.lowerer.add_glue("values", "()Ljava/lang/Object;", Inlining::Never, insns);
            self.reach(method);
            self.classes[&class].enum_values = Some(method);
        }
    }

    fn keep_arrays(&mut self, instantiated: &[ClassId]) {
        /// How many dimensions `Array.newInstance` can add to a primitive, or to a class that the program names.
        const DIMENSIONS: usize = 3;
        let Reflection { named, clues, .. } = &self.reflection;
        let element = |&class: &ClassId| descriptor_of(&self.lowerer.universe[class].name);
        let dimensions = |level| if clues.makes_arrays && level >= Exposure::Data { DIMENSIONS } else { 1 };
        let mut elements: Vec<_> =
            named.iter().map(|(class, &level)| (element(class), dimensions(level))).collect();
        if clues.makes_arrays {
            elements.extend(PRIMITIVES.iter().map(|primitive| (primitive.descriptor.into(), DIMENSIONS)));
            let declared =
                instantiated.iter().filter(|&&it| self.lowerer.universe[it].shape == Shape::Declared);
            elements.extend(declared.chain(&clues.literals).map(|class| (element(class), 1)));
        }
        for (element, dimensions) in elements {
            self.keep_class(&("[".repeat(dimensions) + &element));
        }
    }

    /// Keeps the classes that mirrors point to.
    fn keep_relatives(&mut self) {
        let outer = self.is_read(CLASS, "enclosingClass") || self.is_read(CLASS, "declaringClass");
        let (host, permitted) = (self.is_read(CLASS, "nestHost"), self.is_read(CLASS, "permittedSubclasses"));
        let mut index = 0;
        while let Some((&class, _)) = self.classes.get_index(index) {
            index += 1;
            let class = &self.lowerer.universe[class];
            let mut names: Vec<_> = class.enclosing_class().filter(|_| outer).into_iter().cloned().collect();
            names.extend(class.file.nest_host.iter().filter(|_| host).cloned());
            names.extend(class.file.permitted_subclasses.iter().filter(|_| permitted).cloned());
            names.iter().for_each(|name| _ = self.keep_class(name));
        }
    }

    pub(super) fn keep_class(&mut self, name: &str) -> Option<ClassId> {
        let class = self.lowerer.universe.try_load(name)?;
        self.mention(class);
        Some(class)
    }

    /// Lets reflection make instances without a `new`.
    fn keep_instances(&mut self, class: ClassId) {
        if !self.lowerer.universe[class].access.intersects(AccessFlags::ABSTRACT | AccessFlags::INTERFACE) {
            self.initialize(class);
            self.instantiate(class);
        }
    }
}
