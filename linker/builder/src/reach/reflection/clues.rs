//! Notes what the instructions say about the program's use of reflection.

use super::operands::{class_array, literal_of_type};
use super::{Exposure, Reach};
use crate::names::{CLASS, CONSTRUCTOR, LOOKUP, STRING_TYPE, package_of, text_of};
use crate::symbols::{Gate, OrderedSet};
use crate::universe::{ClassId, MethodId, Shape};
use rookery_compiler::model::{Constant, Insn, Invoke, Member};
use rustc_hash::{FxHashMap, FxHashSet};

const CLASS_TYPE: &str = "Ljava/lang/Class;";

/// Unless it says otherwise, each is about the class path's code.
#[derive(Default)]
pub struct Clues {
    pub reads_resources: bool,
    pub formats_dates: bool,
    pub configures_logging: bool,
    pub asks_for_resources: bool,
    pub(super) reflects: bool,
    pub(super) asks_for_classes: bool,
    /// Whether it looks for classes by name, and whether by one that is no literal.
    pub(super) finds_classes: bool,
    pub(super) computes_class_names: bool,
    /// Whether it lists methods, or looks for one by a name that is no literal.
    pub(super) goes_through_methods: bool,
    pub(super) makes_arrays: bool,
    pub(super) makes_proxies: bool,
    /// Whether the program's own code does.
    pub(super) reads_objects: bool,
    /// The classes of all class literals, the JDK's too.
    pub(super) literals: OrderedSet<ClassId>,
    /// The JDK's modules whose static methods or constructors it calls.
    pub(super) modules: FxHashSet<&'static str>,
    pub strings: OrderedSet<String>,
    pub own_strings: OrderedSet<String>,
    /// The literals that are joined to other text, each with whether it is the program's own.
    pub(super) fragments: OrderedSet<(String, bool)>,
    /// The classes that ask for a package's name, and those that compute the names of classes.
    pub(super) package_askers: OrderedSet<ClassId>,
    pub(super) name_computers: FxHashSet<ClassId>,
    /// The names by which any code looks for methods: of a class that is not known, and of each that is.
    pub(super) sought: FxHashSet<String>,
    pub(super) sought_in: FxHashMap<ClassId, FxHashSet<String>>,
    /// The elements of each `new Class[] {…}` of interfaces. `None` stands for a variable.
    pub(super) interface_lists: OrderedSet<Vec<Option<ClassId>>>,
}

impl Reach<'_> {
    /// Looks at an instruction of the current method, given all of them.
    pub(in crate::reach) fn note_reflection(&mut self, method: MethodId, insns: &[Insn], at: usize) {
        if let Insn::Push(constant) = &insns[at] {
            let universe = &self.lowerer.universe;
            self.reflection.providers.note(&universe[universe[method].class].name, constant);
        }
        match &insns[at] {
            Insn::Push(Constant::Class(name)) => {
                let Some(class) = self.lowerer.universe.loaded(name) else { return };
                self.reflection.clues.literals.insert(class);
                if let Some(author) = self.author(method) {
                    let exposure = if self.is_own(author) { Exposure::Open } else { Exposure::Named };
                    self.expose(class, exposure);
                }
            }
            Insn::Push(Constant::String(units)) => self.note_string(method, units, insns.get(at + 1)),
            // What a stream holds is usually cast at once.
            Insn::CheckCast(name)
                if matches!(&insns[..at], [.., Insn::Invoke(_, it)] if *it.name == *"readObject")
                    && self.author(method).is_some_and(|author| self.is_own(author)) =>
            {
                self.keep_class(name).into_iter().for_each(|class| self.expose(class, Exposure::Data));
            }
            Insn::ArrayStore(_) if self.author(method).is_some() => self.note_interfaces(&insns[..at]),
            Insn::Invoke(how, called) => self.note_call(method, *how, called, &insns[..at]),
            _ => {}
        }
    }

    /// The class, of the class path's, that a method was written in. Glue counts as its first caller's.
    pub(in crate::reach) fn author(&self, method: MethodId) -> Option<ClassId> {
        let universe = &self.lowerer.universe;
        let caller = |&method: &MethodId| Some(*self.methods.get_index(self.methods[&method]?)?.0);
        let class = &universe[universe[method].class];
        if class.shape == Shape::Generated && !class.is_library() {
            return universe.loaded(class.name.split_once("$$Lambda")?.0);
        }
        let classes = std::iter::successors(Some(method), caller).map(|method| universe[method].class);
        classes
            .take(3)
            .find(|&it| universe[it].shape != Shape::Generated)
            .filter(|&it| !universe[it].is_library())
    }

    fn note_string(&mut self, method: MethodId, units: &[u16], next: Option<&Insn>) {
        if !self.reflection.clues.formats_dates && has_date_conversion(units) {
            self.reflection.clues.formats_dates = true;
            self.open(&Gate::DateFormat);
        }
        let Some(author) = self.author(method) else { return };
        let (text, is_own) = (String::from_utf16_lossy(units), self.is_own(author));
        let universe = &self.lowerer.universe;
        let is_joined = universe[universe[method].class].shape == Shape::Generated
            || text.contains("%s")
            || matches!(next, Some(Insn::Invoke(_, it)) if it.class.starts_with("java/lang/StringBu"));
        let clues = &mut self.reflection.clues;
        clues.fragments.extend((is_joined || is_own).then(|| (text.clone(), is_own)));
        clues.own_strings.extend(is_own.then(|| text.clone()));
        clues.strings.insert(text);
    }

    fn note_interfaces(&mut self, before: &[Insn]) {
        let universe = &self.lowerer.universe;
        let interface = |name: &str| universe.loaded(name).filter(|&class| universe[class].is_interface());
        let element = |name: Option<&_>| {
            name.map_or(Some(None), |name: &std::sync::Arc<str>| interface(name).map(Some))
        };
        let list = class_array(before).and_then(|names| names.into_iter().map(element).collect());
        self.reflection.clues.interface_lists.extend(list);
    }

    fn note_call(&mut self, method: MethodId, how: Invoke, called: &Member, before: &[Insn]) {
        let (owner, name, author) = (&*called.class, &*called.name, self.author(method));
        let text = || literal_of_type(how, called, STRING_TYPE, before).and_then(text_of);
        let class = |reach: &Self| match literal_of_type(how, called, CLASS_TYPE, before) {
            Some(Constant::Class(class)) => reach.lowerer.universe.loaded(class),
            _ => None,
        };
        let is_finder =
            matches!(owner, CLASS | LOOKUP | "java/lang/invoke/Sites") || owner.ends_with("FieldUpdater");
        match name {
            "forName" | "loadClass" | "findClass" | "findSystemClass"
                if called.descriptor.ends_with(CLASS_TYPE) =>
            {
                let (literal, clues) = (text(), &mut self.reflection.clues);
                clues.finds_classes |= author.is_some();
                clues.computes_class_names |= author.is_some() && literal.is_none();
                clues.name_computers.extend(author.filter(|_| literal.is_none()));
                literal.into_iter().for_each(|name| _ = self.keep_named(&name));
            }
            "ensureClassInitialized" | "ensureInitialized" => {
                class(self).into_iter().for_each(|it| self.initialize(it))
            }
            "getMethod" | "getDeclaredMethod" | "findStatic" | "findVirtual" | "findSpecial" | "bind"
            | "findConstant"
                if is_finder =>
            {
                match (class(self), text()) {
                    (Some(class), Some(name)) => self.seek(class, &name),
                    (_, Some(name)) => drop(self.reflection.clues.sought.insert(name)),
                    (_, None) => self.reflection.clues.goes_through_methods |= author.is_some(),
                }
            }
            "getConstructor" | "getDeclaredConstructor" | "findConstructor" | "newInstance" if is_finder => {
                class(self).into_iter().for_each(|class| self.seek(class, CONSTRUCTOR))
            }
            "getField"
            | "getDeclaredField"
            | "findGetter"
            | "findSetter"
            | "findStaticGetter"
            | "findStaticSetter"
            | "findStaticVarHandle"
            | "newUpdater"
                if is_finder =>
            {
                if let Some(class) = class(self) {
                    self.expose(class, Exposure::Listed);
                    self.initialize(class);
                }
            }
            _ => {}
        }
        if let Some(author) = author {
            self.note_use(author, owner, name);
            if self.is_own(author) {
                self.open_named(Gate::Used(called.class.clone()));
            }
            let universe = &self.lowerer.universe;
            let starts_use = matches!(how, Invoke::Static | Invoke::Special);
            self.reflection
                .clues
                .modules
                .extend(universe.loaded(owner).filter(|_| starts_use).and_then(|it| universe[it].module()));
        }
    }

    pub(in crate::reach) fn seek(&mut self, class: ClassId, name: &str) {
        self.expose(class, Exposure::Listed);
        let owners =
            if name == CONSTRUCTOR { vec![class] } else { self.lowerer.universe[class].supertypes.clone() };
        for owner in owners {
            self.reflection.clues.sought_in.entry(owner).or_default().insert(name.into());
        }
    }

    fn note_use(&mut self, author: ClassId, owner: &str, name: &str) {
        const QUESTIONS: [&str; 12] = [
            "getDeclared",
            "getMethod",
            "getField",
            "getConstructor",
            "getRecord",
            "getClasses",
            "getNestMembers",
            "getEnclosingMethod",
            "getEnclosingConstructor",
            "newInstance",
            "getAnnotation",
            "isAnnotationPresent",
        ];
        let is_own = name.starts_with("read") && self.is_own(author);
        let clues = &mut self.reflection.clues;
        let is_beans = package_of(owner) == "java/beans" && !owner.contains("Change")
            || package_of(owner) == "javax/management" && name.contains("MBean")
            || owner == "javax/management/StandardMBean";
        clues.reflects |= match owner {
            CLASS => QUESTIONS.iter().any(|start| name.starts_with(start)),
            LOOKUP => !name.ends_with("VarHandle") && (name.starts_with("find") || name == "bind"),
            _ => is_beans || matches!(name, "allocateInstance" | "newProxyInstance"),
        };
        clues.goes_through_methods |= is_beans;
        match name {
            "getClass" => clues.asks_for_classes = true,
            "getMethods" | "getDeclaredMethods" | "getRecordComponents" if owner == CLASS => {
                clues.goes_through_methods = true
            }
            "newInstance" if owner == "java/lang/reflect/Array" => clues.makes_arrays = true,
            "arrayType" => clues.makes_arrays = true,
            "newProxyInstance"
            | "getProxyClass"
            | "asInterfaceInstance"
            | "metafactory"
            | "newMBeanProxy"
            | "newMXBeanProxy"
            | "newPlatformMXBeanProxy" => clues.makes_proxies = true,
            "getPackage" | "getPackageName" if owner == CLASS => drop(clues.package_askers.insert(author)),
            "resolveProxyClass" => (clues.makes_proxies, clues.finds_classes) = (true, true),
            "readObject" | "readUnshared" => clues.reads_objects |= is_own,
            "readConfiguration" | "updateConfiguration" => clues.configures_logging = true,
            _ => {
                clues.asks_for_resources |=
                    name.starts_with("getResource") || name.starts_with("getSystemResource")
            }
        }
    }
}

/// Whether a format string has a `%t` or `%T`.
fn has_date_conversion(text: &[u16]) -> bool {
    let is = |unit: u16, letters: &[u8]| u8::try_from(unit).is_ok_and(|byte| letters.contains(&byte));
    let conversion = |specifier: &[u16]| specifier.iter().copied().find(|&unit| !is(unit, b"0123456789$<-"));
    text.split(|&unit| is(unit, b"%")).skip(1).filter_map(conversion).any(|unit| is(unit, b"tT"))
}
