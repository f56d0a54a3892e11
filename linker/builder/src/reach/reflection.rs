//! Keeps what reflection may ask for. Each ability of `Class` costs nothing until code uses it, and then
//! applies to the classes that the program names in literals.

use super::Reach;
use crate::Result;
use crate::names::{CLASS, CONSTRUCTOR, PRIMITIVES, binary_name, descriptor_of, text_of};
use crate::symbols::{Gate, OrderedSet};
use crate::universe::{ClassId, MethodId, Shape};
use rookery_compiler::Inlining;
use rookery_compiler::model::{AccessFlags, Constant, Insn, Invoke, Kind, Name};

/// How many dimensions `Array.newInstance` can add to a named class.
const ARRAY_DIMENSIONS: usize = 3;
/// How many instructions may lie between a literal and the reflective call that it is taken to be for.
const LITERAL_DISTANCE: usize = 8;

#[derive(Default)]
pub struct Reflection {
    pub reads_resources: bool,
    pub formats_dates: bool,
    pub configures_logging: bool,
    /// The classes of all class literals.
    literals: OrderedSet<ClassId>,
    /// The classes that the class path's code names, by a literal or by a string.
    pub(super) named: OrderedSet<ClassId>,
    /// The string literals of the class path's code.
    pub(super) strings: OrderedSet<String>,
    /// How many of those have been tried as the names of classes.
    tried_as_classes: usize,
    /// Whether that code looks for a class by a name that is not a literal, and makes arrays reflectively.
    computes_names: bool,
    makes_arrays: bool,
}

impl Reach<'_> {
    /// Looks at an instruction of the current method, given those before it.
    pub(super) fn note_reflection(&mut self, method: MethodId, insn: &Insn, before: &[Insn]) {
        let is_user = self.is_from_class_path(method);
        let last_literal = || {
            before.iter().rev().take(LITERAL_DISTANCE).find_map(|insn| match insn {
                Insn::Push(literal @ (Constant::Class(_) | Constant::String(_))) => Some(literal),
                _ => None,
            })
        };
        match insn {
            Insn::Push(Constant::Class(name)) => {
                let class = self.lowerer.universe.loaded(name);
                self.reflection.literals.extend(class);
                self.reflection.named.extend(class.filter(|_| is_user));
            }
            Insn::Push(literal @ Constant::String(units)) => {
                self.reflection.strings.extend(is_user.then(|| text_of(literal)).flatten());
                if !self.reflection.formats_dates && has_date_conversion(units) {
                    self.reflection.formats_dates = true;
                    self.open(&Gate::DateFormat);
                }
            }
            Insn::Invoke(_, member) => match &*member.name {
                "forName" | "loadClass" if member.descriptor.ends_with(")Ljava/lang/Class;") => {
                    self.reflection.computes_names |= is_user;
                    last_literal().and_then(text_of).into_iter().for_each(|name| self.keep_named(&name));
                }
                "ensureClassInitialized" | "ensureInitialized" => {
                    if let Some(Constant::Class(name)) = last_literal()
                        && let Some(class) = self.lowerer.universe.loaded(name)
                    {
                        self.initialize(class);
                    }
                }
                "newInstance" if &*member.class == "java/lang/reflect/Array" => {
                    self.reflection.makes_arrays |= is_user
                }
                "readConfiguration" | "updateConfiguration" => self.reflection.configures_logging |= is_user,
                "arrayType" => self.reflection.makes_arrays |= is_user,
                _ => {}
            },
            _ => {}
        }
    }

    /// Glue counts as its first caller's.
    fn is_from_class_path(&self, method: MethodId) -> bool {
        let class = |method: MethodId| &self.lowerer.universe[self.lowerer.universe[method].class];
        let caller = || Some(*self.methods.get_index(self.methods[&method]?)?.0);
        !class(method).is_library()
            || class(method).shape == Shape::Generated && caller().is_some_and(|it| !class(it).is_library())
    }

    /// Keeps the class that `Class.forName` would find, if any.
    pub(super) fn keep_named(&mut self, name: &str) {
        let is_name = |letter: char| letter.is_alphanumeric() || "._$[;".contains(letter);
        if !name.starts_with(';')
            && name.chars().all(is_name)
            && let Some(class) = self.lowerer.universe.try_load(&name.replace('.', "/"))
        {
            self.reflection.named.insert(class);
            self.initialize(class);
        }
    }

    pub(super) fn is_read(&mut self, mirror_field: &str) -> Result<bool> {
        Ok(self.read_fields.contains(&self.lowerer.universe.require_field(CLASS, mirror_field)?))
    }

    pub(super) fn is_called(&self, class: &str, method: &str) -> bool {
        self.lowerer
            .universe
            .loaded(class)
            .is_some_and(|class| self.is_open(&Gate::Method(class, method.into())))
    }

    /// Runs whenever no method is left to scan.
    pub(super) fn reflect(&mut self) -> Result<()> {
        self.keep_resources()?;
        self.keep_manifests()?;
        self.keep_logging_classes();
        while self.reflection.computes_names
            && let Some(name) = self.reflection.strings.get_index(self.reflection.tried_as_classes).cloned()
        {
            self.reflection.tried_as_classes += 1;
            self.keep_named(&name);
        }
        self.keep_nested_by_suffix();
        let universe = &self.lowerer.universe;
        let named: Vec<_> = self.reflection.named.iter().copied().collect();
        let instantiated =
            self.classes.iter().filter(|(_, facts)| facts.is_instantiated).map(|(&class, _)| class);
        let instantiated: Vec<_> =
            instantiated.filter(|&class| universe[class].shape == Shape::Declared).collect();
        let own = instantiated.iter().filter(|&&class| !universe[class].is_library());
        let exposed: Vec<_> = named.iter().chain(own).copied().collect();
        if self.is_read("enumValues")? {
            let literals: Vec<_> = self.reflection.literals.iter().copied().collect();
            for &class in literals.iter().chain(&named).chain(&instantiated) {
                // A constant with a body is of a subclass.
                let superclass = self.lowerer.universe[class].superclass;
                [class].into_iter().chain(superclass).for_each(|class| self.keep_enum_values(class));
            }
        }
        if self.is_read("factory")? {
            exposed.iter().for_each(|&class| self.keep_factory(class));
        }
        if self.is_called("rookery/vm/Classes", "initialize") {
            let own = named.iter().filter(|&&class| !self.lowerer.universe[class].is_library());
            own.copied().collect::<Vec<_>>().into_iter().for_each(|class| self.initialize(class));
        }
        self.keep_fields(&exposed)?;
        if self.is_called(crate::names::UNSAFE, "allocateInstance") {
            named.iter().for_each(|&class| self.keep_allocatable(class));
        }
        if self.is_read("arrayType")? {
            self.keep_arrays(&named, &instantiated);
        }
        self.keep_relatives()
    }

    /// Serves `Class.forName(Outer.class.getName() + "$Inner")`.
    fn keep_nested_by_suffix(&mut self) {
        let Reflection { computes_names: true, named, strings, .. } = &self.reflection else { return };
        let nested = named.iter().flat_map(|&class| &self.lowerer.universe[class].file.inner_classes);
        let is_named = |name: &&Name| name.rfind('$').is_some_and(|at| strings.contains(&name[at..]));
        let names: Vec<_> =
            nested.map(|inner| &inner.name).filter(is_named).map(|name| binary_name(name)).collect();
        names.iter().for_each(|name| self.keep_named(name));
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
            self.classes[&class].enum_values = Some(self.add_entry("values", insns));
        }
    }

    fn keep_factory(&mut self, class: ClassId) {
        let universe = &self.lowerer.universe;
        if !universe[class].access.intersects(AccessFlags::ABSTRACT | AccessFlags::INTERFACE)
            && let Some(constructor) = universe.declared_method(class, CONSTRUCTOR, "()V")
            && self.mention(class).factory.is_none()
        {
            let (new, construct) = (
                Insn::New(self.lowerer.universe[class].name.clone()),
                self.lowerer.invoke(Invoke::Special, constructor),
            );
            let insns = vec![new, Insn::DUP, construct, Insn::Return(Some(Kind::Ref))];
            self.classes[&class].factory = Some(self.add_entry("create", insns));
        }
    }

    pub(super) fn add_entry(&mut self, purpose: &str, insns: Vec<Insn>) -> MethodId {
        let method = self.lowerer.add_glue(purpose, "()Ljava/lang/Object;", Inlining::Never, insns);
        self.reach(method);
        method
    }

    fn keep_allocatable(&mut self, class: ClassId) {
        if !self.lowerer.universe[class].access.intersects(AccessFlags::ABSTRACT | AccessFlags::INTERFACE) {
            self.initialize(class);
            self.instantiate(class);
        }
    }

    fn keep_arrays(&mut self, named: &[ClassId], instantiated: &[ClassId]) {
        let element = |&class: &ClassId| descriptor_of(&self.lowerer.universe[class].name);
        let mut elements: Vec<_> = named.iter().map(|class| (element(class), 1)).collect();
        if self.reflection.makes_arrays {
            elements.extend(PRIMITIVES.iter().map(|primitive| (primitive.descriptor.into(), 1)));
            elements.iter_mut().for_each(|(_, dimensions)| *dimensions = ARRAY_DIMENSIONS);
            elements.extend(
                instantiated.iter().chain(&self.reflection.literals).map(|class| (element(class), 1)),
            );
        }
        for (element, dimensions) in elements {
            self.keep_class(&("[".repeat(dimensions) + &element));
        }
    }

    /// Keeps the classes that mirrors point to.
    fn keep_relatives(&mut self) -> Result<()> {
        let outer = self.is_read("enclosingClass")? || self.is_read("declaringClass")?;
        let permitted = self.is_read("permittedSubclasses")?;
        let mut index = 0;
        while let Some((&class, _)) = self.classes.get_index(index) {
            index += 1;
            let class = &self.lowerer.universe[class];
            let mut names: Vec<_> = class.enclosing_class().filter(|_| outer).into_iter().cloned().collect();
            names.extend(class.file.permitted_subclasses.iter().filter(|_| permitted).cloned());
            names.iter().for_each(|name| self.keep_class(name));
        }
        Ok(())
    }

    pub(super) fn keep_class(&mut self, name: &str) {
        if let Some(class) = self.lowerer.universe.try_load(name) {
            self.mention(class);
        }
    }
}

/// Whether a format string has a `%t` or `%T`.
fn has_date_conversion(text: &[u16]) -> bool {
    let is = |unit: u16, letters: &[u8]| u8::try_from(unit).is_ok_and(|byte| letters.contains(&byte));
    let conversion = |specifier: &[u16]| specifier.iter().copied().find(|&unit| !is(unit, b"0123456789$<-"));
    text.split(|&unit| is(unit, b"%")).skip(1).filter_map(conversion).any(|unit| is(unit, b"tT"))
}
