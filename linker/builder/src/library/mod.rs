//! The class library: the JDK's modules with the overlays applied.

mod jimage;
pub mod marks;
mod modules;
mod patch;
mod releases;
mod rename;

pub use modules::{Module, base_module};
pub use releases::{RELEASES, listed_releases};

use crate::names::{binary_name, text_of};
use crate::{Error, Result};
use marks::Marks;
use memchr::memmem::Finder;
use modules::Modules;
use rename::Renamer;
use rookery_compiler::model::{Class, Constant, Member, Name, release_of};
use rookery_compiler::{Annotations, read_class};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::Path;

const BASE: &str = "java.base";
/// Its constants name the classes, and the packages, whose own code is unsupported.
const FENCE: &str = "rookery/link/Fence";

pub struct Library {
    /// As in 17.
    pub release: u32,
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
        let object = modules.file("classes/java/lang/Object.class")?.unwrap_or_default();
        let release = release_of(&object).filter(|release| RELEASES.contains(release));
        let release = release.ok_or_else(|| Error::Library(format!("it is not {}", listed_releases())))?;
        let (whole, patches, renamer, replacements, fence) = Default::default();
        let mut library = Library { release, modules, whole, patches, renamer, replacements, fence };
        let marks = ["Patch", "Replaces", "Since", "Before"].map(|mark| format!("Lrookery/link/{mark};"));
        let marks = marks.each_ref().map(Finder::new);
        let (mut stand_ins, mut left_out) = (Vec::new(), Vec::<String>::new());
        // A class comes before those nested in it.
        for &(file, bytes) in overlays {
            let name = file.strip_suffix(".class").unwrap_or(file);
            if left_out.iter().any(|outer| name.starts_with(outer)) {
                continue;
            }
            if name != FENCE && marks.iter().all(|mark| mark.find(bytes).is_none()) {
                library.whole.insert(name.into(), Some(bytes.into()));
                continue;
            }
            let class = library.read_overlay(name, bytes)?;
            match class.annotations.text("Patch") {
                _ if !releases::admit(&class.annotations, release) => left_out.push(format!("{name}$")),
                Some(target) => {
                    let target = library.present_name(&class, target);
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

    fn read_overlay(&self, name: &str, bytes: &[u8]) -> Result<Class> {
        let mut class = read_class(bytes, Annotations::Read).map_err(|error| Error::file(name, error))?;
        releases::narrow(&mut class, self.release);
        Ok(class)
    }

    /// What this release calls a patch's target. The JDK that compiled the overlays may have used the other name.
    fn present_name(&mut self, patch: &Class, old: Name) -> Name {
        let (release, new) =
            (patch.annotations.element("Moved", "in"), patch.annotations.element("Moved", "to"));
        let (Some(&Constant::Int(release)), Some(new)) = (release, new.and_then(text_of)) else { return old };
        let (present, other) =
            if self.release >= release as u32 { (new.into(), old) } else { (old, new.into()) };
        if self.modules.usual_holder(&class_file(&other)).is_none() {
            self.renamer.replace_class(other, Name::clone(&present));
        }
        present
    }

    /// The classes that overlays change, replace or add, in order of name, unless they have been handed over.
    pub fn overlaid(&self) -> Vec<Name> {
        let patched = self.patches.keys().filter(|target| self.has(target));
        let names: BTreeSet<_> = self.whole.keys().chain(patched).cloned().collect();
        names.into_iter().collect()
    }

    pub fn misfit(&self, overlay: &str, cause: impl ToString) -> Error {
        Error::Misfit { overlay: binary_name(overlay), release: self.release, cause: cause.to_string() }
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

    /// A file of the JDK's, by its path in a jmod.
    pub fn file(&self, path: &str) -> Result<Vec<u8>> {
        self.modules.file(path)?.ok_or_else(|| Error::Library(format!("it has no file {path}")))
    }

    fn check_targets(&self) -> Result<()> {
        let all = self.patches.iter().flat_map(|(target, all)| all.iter().map(move |patch| (target, patch)));
        let missing = all.filter(|(target, patch)| !patch.annotations.has("Optional") && !self.has(target));
        missing.map(|(target, patch)| (&patch.name, target)).min().map_or(Ok(()), |(patch, target)| {
            Err(self.misfit(patch, format!("there is no class {}", binary_name(target))))
        })
    }

    fn has(&self, class: &str) -> bool {
        self.replaces(class) || self.module_of(class).is_some()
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
            let mut class = self.read_overlay(name, &bytes)?;
            self.renamer.apply(&mut class);
            self.apply_patches(&mut class)?;
            return Ok(Some((class, self.modules.usual_holder(&class_file(name)).unwrap_or(BASE))));
        }
        let file = class_file(name);
        let Some(module) = self.modules.holding(&file) else { return Ok(None) };
        let bytes = module.read(&file)?.unwrap_or_default();
        let mut class = read_class(&bytes, Annotations::Skip)
            .map_err(|error| Error::file(module.describe(&file), error))?;
        self.check_replacements(&class)?;
        let scopes = name.match_indices('$').map(|(end, _)| &name[..end]).chain([name]);
        scopes.filter_map(|scope| self.replacements.get(scope)).for_each(|renamer| renamer.apply(&mut class));
        let refusal = self
            .patches
            .get(name)
            .into_iter()
            .flatten()
            .find_map(|patch| patch.annotations.text("Unsupported"));
        if let Some(what) = refusal.or_else(|| self.is_fenced(name).then(|| binary_name(name).into())) {
            patch::refuse(&mut class, &what);
        }
        let module = module.name;
        self.apply_patches(&mut class)?;
        Ok(Some((class, module)))
    }

    fn apply_patches(&mut self, class: &mut Class) -> Result<()> {
        for mut patch in self.patches.remove(&class.name).unwrap_or_default() {
            let name = patch.name.clone();
            self.renamer.apply(&mut patch);
            patch::merge(class, patch).map_err(|missing| {
                self.misfit(
                    &name,
                    format!("there is no {}.{}", binary_name(&class.name), missing.join(", nor ")),
                )
            })?;
        }
        Ok(())
    }

    /// A `@Replaces` that meets no call would leave the JDK's code to do without it.
    fn check_replacements(&self, target: &Class) -> Result<()> {
        let (Some(renamer), Some(patches)) =
            (self.replacements.get(&target.name), self.patches.get(&target.name))
        else {
            return Ok(());
        };
        let mut unused = renamer.replaced_calls();
        renamer.strike_calls_in(target, &mut unused);
        let prefix = format!("{}$", target.name);
        for nested in target.inner_classes.iter().filter(|it| it.name.starts_with(&prefix)) {
            let bytes = (!unused.is_empty()).then(|| self.class_bytes(&nested.name)).flatten();
            if let Some(Ok(nested)) = bytes.map(|bytes| read_class(&bytes, Annotations::Skip)) {
                renamer.strike_calls_in(&nested, &mut unused);
            }
        }
        for patch in patches {
            let required = patch.methods.iter().filter(|it| !it.annotations.has("Optional"));
            let mut originals = required.filter_map(|it| it.annotations.text("Replaces"));
            if let Some(call) = originals.find(|it| unused.iter().any(|(original, _)| original == it)) {
                let cause = format!("{} never calls {}", binary_name(&target.name), call.replace('/', "."));
                return Err(self.misfit(&patch.name, cause));
            }
        }
        Ok(())
    }

    fn is_fenced(&self, class: &str) -> bool {
        self.fence.iter().any(|entry| match class.strip_prefix(entry) {
            Some(rest) => rest.is_empty() || rest.starts_with('$') || entry.ends_with('/'),
            None => false,
        })
    }
}

fn class_file(class: &str) -> String {
    format!("{class}.class")
}
