//! Keeps the classes that the program may look for by name.

use super::{Exposure, Reach};
use crate::names::{binary_name, package_of};
use crate::universe::ClassId;
use rookery_compiler::model::{AccessFlags, Insn, Invoke};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A program with more classes than this does not keep them all for one computed name.
const MAX_OWN_CLASSES: usize = 1000;

/// How far the lists of clues have been gone through.
#[derive(Default)]
pub struct Search {
    strings: usize,
    own_strings: usize,
    fragments: usize,
    has_own_classes: bool,
    packages: BTreeSet<String>,
    /// The classes that wait for a module to be in use.
    optional: Vec<(&'static str, String)>,
    class_path: Option<Arc<BTreeSet<String>>>,
    jdk: Option<Arc<BTreeSet<String>>>,
}

pub fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || "._$".contains(letter)
}

impl Reach<'_> {
    /// Keeps the class that `Class.forName` would find, if any.
    pub(in crate::reach) fn keep_named(&mut self, name: &str) -> Option<ClassId> {
        self.keep_exposed(name, Exposure::Named)
    }

    pub(super) fn keep_exposed(&mut self, name: &str, exposure: Exposure) -> Option<ClassId> {
        let is_name =
            !name.starts_with(';') && name.chars().all(|it| is_name_letter(it) || "[;".contains(it));
        let class = is_name.then(|| self.lowerer.universe.try_load(&name.replace('.', "/")))??;
        self.expose(class, exposure);
        self.initialize(class);
        Some(class)
    }

    /// The internal names of all classes on the class path.
    pub(in crate::reach) fn class_path_names(&mut self) -> Arc<BTreeSet<String>> {
        let class_path = self.lowerer.universe.class_path;
        self.reflection.search.class_path.get_or_insert_with(|| class_path.classes().into()).clone()
    }

    /// Likewise, of those in the JDK's `java` and `javax` packages.
    pub(super) fn jdk_names(&mut self) -> Arc<BTreeSet<String>> {
        let library = &self.lowerer.universe.library;
        let names = || library.modules.standard_classes().map(String::from).collect();
        self.reflection.search.jdk.get_or_insert_with(|| Arc::new(names())).clone()
    }

    pub(super) fn keep_computed_classes(&mut self) {
        if !self.reflection.clues.finds_classes {
            return;
        }
        while let Some(name) =
            self.reflection.clues.strings.get_index(self.reflection.search.strings).cloned()
        {
            self.reflection.search.strings += 1;
            self.consider(&name);
        }
        self.keep_optional_parts();
        while let Some(text) =
            self.reflection.clues.own_strings.get_index(self.reflection.search.own_strings).cloned()
        {
            self.reflection.search.own_strings += 1;
            self.keep_classes_in_text(&text);
        }
        if !self.reflection.clues.computes_class_names {
            return;
        }
        while let Some((text, is_own)) =
            self.reflection.clues.fragments.get_index(self.reflection.search.fragments).cloned()
        {
            self.reflection.search.fragments += 1;
            self.keep_by_prefix(text.split('%').next().unwrap_or_default(), is_own);
        }
        self.keep_nested_by_suffix();
        self.keep_computing_packages();
        if !std::mem::replace(&mut self.reflection.search.has_own_classes, true) {
            self.keep_own_classes();
        }
    }

    /// A library names its optional parts, and classes that it refuses, in literals too. They would bring whole
    /// modules of the JDK along, so each waits until its module is in use.
    fn consider(&mut self, name: &str) {
        let is_name = name.chars().all(is_name_letter);
        let class = is_name.then(|| self.lowerer.universe.try_load(&name.replace('.', "/"))).flatten();
        match class.and_then(|class| Some((class, self.module_needed_by(class)?))) {
            Some((class, module)) => {
                let declared = &self.lowerer.universe[class];
                let is_internal = declared.is_library() && !declared.name.starts_with("java");
                self.reflection.search.optional.extend((!is_internal).then(|| (module, name.into())));
                if declared.is_library() {
                    self.expose(class, Exposure::Listed);
                }
            }
            None => _ = self.keep_named(name),
        }
    }

    fn module_needed_by(&self, class: ClassId) -> Option<&'static str> {
        let universe = &self.lowerer.universe;
        let is_optional = |module: &&str| !matches!(*module, "java.base" | "java.sql" | "jdk.unsupported");
        if universe[class].is_library() {
            return universe[class].module().filter(is_optional);
        }
        let methods = universe.chain(class).flat_map(|it| universe.declared_methods(it));
        let insns = methods.flat_map(|it| &universe[it].code).flat_map(|code| &code.insns);
        let factories = insns.filter_map(|insn| match insn {
            Insn::Invoke(Invoke::Static, called) if called.class.starts_with("javax/") => Some(&called.class),
            _ => None,
        });
        factories
            .filter_map(|it| Some(universe.library.modules.holding(&format!("{it}.class"))?.name))
            .find(is_optional)
    }

    fn keep_optional_parts(&mut self) {
        let in_use = &self.reflection.clues.modules;
        let due: Vec<_> =
            self.reflection.search.optional.extract_if(.., |(module, _)| in_use.contains(module)).collect();
        due.iter().for_each(|(_, name)| _ = self.keep_named(name));
    }

    /// A script, a query or a setting may name classes among other words, and their members after them.
    fn keep_classes_in_text(&mut self, text: &str) {
        self.keep_exposed(text, Exposure::Open);
        for word in text.split(|letter| !is_name_letter(letter)).filter(|word| word.contains('.')) {
            let word = word.strip_prefix("Packages.").unwrap_or(word);
            let ends = word.match_indices('.').map(|(end, _)| end).skip(1).chain([word.len()]);
            ends.take(16).for_each(|end| _ = self.keep_exposed(&word[..end], Exposure::Open));
        }
    }

    /// Keeps the classes of one package whose names start so.
    fn keep_by_prefix(&mut self, prefix: &str, is_own: bool) {
        if !prefix.contains(['.', '$'])
            || prefix.starts_with(['.', '$'])
            || !prefix.chars().all(is_name_letter)
        {
            return;
        }
        let prefix = prefix.replace('.', "/");
        let is_jdk = prefix.starts_with("java/") && is_own;
        let names = if is_jdk { self.jdk_names() } else { self.class_path_names() };
        let following = names.range(prefix.clone()..).take_while(|name| name.starts_with(&prefix));
        for name in following
            .filter(|name| !name[prefix.len()..].contains(if is_jdk { &['/', '$'][..] } else { &['/'] }))
        {
            let class = self.lowerer.universe.try_load(name);
            if class
                .is_some_and(|it| !is_jdk || self.lowerer.universe[it].access.contains(AccessFlags::PUBLIC))
            {
                self.keep_named(&binary_name(name));
            }
        }
    }

    /// Serves `Class.forName(Outer.class.getName() + "$Inner")`.
    fn keep_nested_by_suffix(&mut self) {
        let strings = &self.reflection.clues.strings;
        let nested =
            self.reflection.named.keys().flat_map(|&class| &self.lowerer.universe[class].file.inner_classes);
        let is_named = |name: &&Arc<str>| name.rfind('$').is_some_and(|at| strings.contains(&name[at..]));
        let names: Vec<_> =
            nested.map(|inner| &inner.name).filter(is_named).map(|it| binary_name(it)).collect();
        names.iter().for_each(|name| _ = self.keep_named(name));
    }

    /// Serves `Class.forName(Factory.class.getPackageName() + "." + name)`.
    fn keep_computing_packages(&mut self) {
        let clues = &self.reflection.clues;
        let both = clues.package_askers.iter().filter(|class| clues.name_computers.contains(class));
        let packages: Vec<_> =
            both.map(|&class| binary_name(package_of(&self.lowerer.universe[class].name))).collect();
        for package in packages {
            if self.reflection.search.packages.insert(package.clone()) {
                self.keep_by_prefix(&format!("{package}."), false);
            }
        }
    }

    /// A name may come from the command line, as a test's does.
    fn keep_own_classes(&mut self) {
        let (names, universe) = (self.class_path_names(), &self.lowerer.universe);
        let main = &universe[self.lowerer.main_class()].name;
        let own: Vec<_> = names.iter().filter(|name| universe.class_path.is_own(name, main)).collect();
        if own.len() <= MAX_OWN_CLASSES {
            own.into_iter().for_each(|name| _ = self.keep_named(&binary_name(name)));
        }
    }
}
