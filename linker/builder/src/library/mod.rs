//! The class library: the JDK's modules with the overlays applied.

pub mod marks;
mod modules;
mod patch;
mod rename;

pub use modules::Module;

use crate::names::{binary_name, text_of};
use crate::{Error, Result};
use marks::Marks;
use memchr::memmem::Finder;
use modules::Modules;
use rename::Renamer;
use rookery_compiler::model::{Class, Member, Name};
use rookery_compiler::{Annotations, read_class};
use rustc_hash::FxHashMap;
use std::path::Path;

const BASE: &str = "java.base";
/// Its constants name the classes, and the packages, whose own code is unsupported.
const FENCE: &str = "rookery/link/Fence";

pub struct Library {
    pub modules: Modules,
    /// Overlays that replace a class or add one, until they are handed over. Few are, so none is read before.
    whole: FxHashMap<Name, Option<Box<[u8]>>>,
    /// By target.
    patches: FxHashMap<Name, Vec<Class>>,
    renamer: Renamer,
    /// By target; they apply to the classes nested in it too.
    replacements: FxHashMap<Name, Renamer>,
    fence: Vec<String>,
}

impl Library {
    pub fn open(jdk: &Path, overlays: &[(&str, &[u8])]) -> Result<Library> {
        let modules = Modules::open(jdk)?;
        let (whole, patches, renamer, replacements, fence) = Default::default();
        let mut library = Library { modules, whole, patches, renamer, replacements, fence };
        let marks = ["Lrookery/link/Patch;", "Lrookery/link/Replaces;"].map(Finder::new);
        let mut stand_ins = Vec::new();
        for &(file, bytes) in overlays {
            let name = file.strip_suffix(".class").unwrap_or(file);
            if name != FENCE && marks.iter().all(|mark| mark.find(bytes).is_none()) {
                library.whole.insert(name.into(), Some(bytes.into()));
                continue;
            }
            let class = read_overlay(name, bytes)?;
            match class.annotations.text("Patch") {
                Some(target) => {
                    library.renamer.add(&class, &target);
                    library.patches.entry(target).or_default().push(class);
                }
                None if *class.name == *FENCE => {
                    let constants = class.fields.iter().filter_map(|field| field.constant.as_ref());
                    library.fence = constants.filter_map(text_of).collect();
                }
                None => {
                    library.whole.insert(class.name.clone(), Some(bytes.into()));
                    stand_ins.push(class);
                }
            }
        }
        library.check_targets()?;
        library.gather_replacements(&stand_ins);
        Ok(library)
    }

    fn gather_replacements(&mut self, stand_ins: &[Class]) {
        for class in stand_ins {
            let patch = class.name.rsplit_once('$').and_then(|(outer, _)| self.renamer.target_of(outer));
            if let Some((original, target)) = class.annotations.text("Replaces").zip(patch) {
                self.replacements
                    .entry(target.clone())
                    .or_default()
                    .replace_class(original, class.name.clone());
            }
        }
        for (target, patches) in &self.patches {
            for method in patches.iter().flat_map(|patch| &patch.methods) {
                if let Some(original) = method.annotations.text("Replaces") {
                    let mut replacement = Member::new(target, &method.name, &method.descriptor);
                    self.renamer.member(&mut replacement);
                    self.replacements.entry(target.clone()).or_default().replace_calls(original, replacement);
                }
            }
        }
    }

    /// The JDK's own class file, without overlays.
    pub fn class_bytes(&self, class: &str) -> Option<Vec<u8>> {
        self.module_of(class)?.read(&class_file(class)).ok()?
    }

    /// A file of a jmod.
    pub fn file(&self, path: &str) -> Result<Vec<u8>> {
        let holder = path.strip_prefix("classes/").and_then(|file| self.modules.holding(file));
        let bytes =
            holder.or(self.modules.named(BASE)).map_or(Ok(None), |module| module.archive.read(path))?;
        bytes.ok_or_else(|| Error::Library(format!("it has no file {path}")))
    }

    fn check_targets(&self) -> Result<()> {
        let required =
            self.patches.iter().filter(|(_, all)| all.iter().any(|it| !it.annotations.has("Optional")));
        let missing = required.map(|(target, _)| target).filter(|target| self.module_of(target).is_none());
        missing.min().map_or(Ok(()), |target| Err(Error::Library(format!("it has no class {target}"))))
    }

    fn module_of(&self, class: &str) -> Option<&Module> {
        self.modules.holding(&class_file(class))
    }

    /// Whether an overlay stands in for the whole class, and so may lack some of its members.
    pub fn replaces(&self, class: &str) -> bool {
        self.whole.contains_key(class)
    }

    /// Hands over a class, once, with the name of its module.
    pub fn take(&mut self, name: &str) -> Result<Option<(Class, &'static str)>> {
        if let Some(bytes) = self.whole.get_mut(name).and_then(Option::take) {
            let mut class = read_overlay(name, &bytes)?;
            self.renamer.apply(&mut class);
            return Ok(Some((class, self.modules.usual_holder(&class_file(name)).unwrap_or(BASE))));
        }
        let file = class_file(name);
        let Some(module) = self.modules.holding(&file) else { return Ok(None) };
        let bytes = module.read(&file)?.unwrap_or_default();
        let mut class = read_class(&bytes, Annotations::Skip)
            .map_err(|error| Error::file(module.archive.describe(&file), error))?;
        let scopes = name.match_indices('$').map(|(end, _)| &name[..end]).chain([name]);
        scopes.filter_map(|scope| self.replacements.get(scope)).for_each(|renamer| renamer.apply(&mut class));
        let patches = self.patches.remove(name).unwrap_or_default();
        let refusal = patches.iter().find_map(|patch| patch.annotations.text("Unsupported"));
        if let Some(what) = refusal.or_else(|| self.is_fenced(name).then(|| binary_name(name).into())) {
            patch::refuse(&mut class, &what);
        }
        for mut patch in patches {
            self.renamer.apply(&mut patch);
            patch::merge(&mut class, patch)?;
        }
        Ok(Some((class, module.name)))
    }

    fn is_fenced(&self, class: &str) -> bool {
        self.fence.iter().any(|entry| match class.strip_prefix(entry) {
            Some(rest) => rest.is_empty() || rest.starts_with('$') || entry.ends_with('/'),
            None => false,
        })
    }
}

fn read_overlay(name: &str, bytes: &[u8]) -> Result<Class> {
    read_class(bytes, Annotations::Read).map_err(|error| Error::file(name, error))
}

fn class_file(class: &str) -> String {
    format!("{class}.class")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_patch_fits_the_installed_jdk() {
        let mut library = Library::open(&crate::tests::jdk(), rookery_classlib::OVERLAYS).unwrap();
        let targets: Vec<_> = library.patches.keys().cloned().collect();
        let misfits: Vec<_> =
            targets.iter().filter_map(|target| Some(library.take(target).err()?.to_string())).collect();
        assert!(!targets.is_empty() && misfits.is_empty(), "{misfits:#?}");
    }
}
