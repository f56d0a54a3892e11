//! What the JDK's other modules load by name: the classes in their literals, and the files beside their classes.

use super::Reach;
use super::catalogue::Entry;
use crate::names::{CONSTRUCTOR, binary_name, package_of, text_of};
use crate::symbols::OrderedSet;
use rookery_compiler::model::{Constant, Insn, Name};

const CATALOGUE: &str = "files";
/// The exported classes that their modules make by name.
const DEFAULT_FACTORIES: [&str; 2] =
    ["java.util.prefs.FileSystemPreferencesFactory", "javax.management.MBeanServerBuilder"];

#[derive(Default)]
pub struct ModuleData {
    /// With their modules.
    packages: OrderedSet<(&'static str, String)>,
    last_class: Option<Name>,
    /// The literals that have yet to be tried.
    strings: Vec<String>,
    files: OrderedSet<String>,
    packages_tried: usize,
}

impl ModuleData {
    pub fn note(&mut self, module: &'static str, class: &Name, insn: &Insn) {
        if self.last_class.as_ref() != Some(class) {
            self.packages.insert((module, package_of(class).into()));
            self.last_class = Some(class.clone());
        }
        match insn {
            Insn::Push(literal @ Constant::String(_)) => {
                self.strings
                    .extend(text_of(literal).filter(|text| text.contains(['.', '/']) && !text.contains(' ')));
            }
            Insn::Push(Constant::Class(class)) => self.strings.push(binary_name(class)),
            _ => {}
        }
    }
}

impl Reach<'_> {
    pub(super) fn keep_module_data(&mut self) {
        for literal in std::mem::take(&mut self.naming.module_data.strings) {
            let (modules, stem) = (&self.lowerer.universe.library.modules, literal.replace('.', "/"));
            let files = [literal.trim_start_matches('/').into(), format!("{stem}.properties")];
            self.naming
                .module_data
                .files
                .extend(files.into_iter().filter(|file| modules.holding(file).is_some()));
            // An exported class is more likely a type in a table than something to make.
            if !stem.starts_with("java")
                && !stem.starts_with("org/")
                && modules.holding(&format!("{stem}.class")).is_some()
            {
                self.keep_named(&literal);
            } else if DEFAULT_FACTORIES.contains(&&*literal) {
                self.keep_class(&stem).into_iter().for_each(|class| self.seek(class, CONSTRUCTOR));
            }
        }

        let ModuleData { packages, packages_tried, files, .. } = &mut self.naming.module_data;
        for (module, package) in packages.iter().skip(*packages_tried) {
            let module = self.lowerer.universe.library.modules.named(module);
            let is_beside = |file: &&str| {
                file.ends_with(".properties") && !file.contains('_') && package_of(file) == package
            };
            let mut beside: Vec<_> =
                module.iter().flat_map(|module| module.files()).filter(is_beside).collect();
            beside.sort_unstable();
            files.extend(beside.into_iter().map(String::from));
        }
        *packages_tried = packages.len();
        let entries = files.iter().map(|file| (file.clone(), Entry::File(file.clone()))).collect();
        self.fill(CATALOGUE, String::new, entries);
    }
}
