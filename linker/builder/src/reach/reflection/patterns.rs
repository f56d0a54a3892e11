//! What the user and the jars ask to keep: `--keep`, and the metadata written for GraalVM's native-image.

use super::metadata::{self, Request};
use super::{Exposure, Reach};
use crate::classpath::notes;
use crate::names::{PRIMITIVES, binary_name, descriptor_of};
use crate::{Error, Result};
use regex_lite::Regex;
use rookery_compiler::model::AccessFlags;

/// `System.getLogger` looks for a provider only if this exists, as if a literal had named it.
const LOGGER_FINDER: &str = "META-INF/services/java.lang.System$LoggerFinder";

#[derive(Default)]
pub struct Requests {
    has_patterns: bool,
    has_metadata: bool,
    /// Each with the class that must be in the image first.
    waiting: Vec<(Option<String>, Request)>,
    pub resources: Vec<Regex>,
    /// The files that they came from, for an image's inputs.
    pub files: Vec<(String, Vec<u8>)>,
}

/// `*` stands for any text without a separator, and `**` for any at all.
pub fn glob(pattern: &str, separator: char) -> String {
    let part = |part: &str| {
        part.split('*').map(regex_lite::escape).collect::<Vec<_>>().join(&format!("[^{separator}]*"))
    };
    let folders = |text: &str| text.split("**").map(part).collect::<Vec<_>>().join(".*");
    pattern.split("**/").map(folders).collect::<Vec<_>>().join("(.*/)?")
}

fn whole(expression: &str) -> Option<Regex> {
    Regex::new(&format!("^(?:{expression})$")).ok()
}

impl Reach<'_> {
    pub(super) fn apply_requests(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.reflection.requests.has_patterns, true) {
            self.read_patterns()?;
        }
        let clues = &self.reflection.clues;
        let is_dynamic =
            clues.reflects || clues.finds_classes || clues.asks_for_resources || clues.reads_objects;
        if is_dynamic && !std::mem::replace(&mut self.reflection.requests.has_metadata, true) {
            for (name, bytes) in self.lowerer.universe.class_path.resources(metadata::is_metadata)? {
                let requests = metadata::read(&name, &bytes).map_err(|cause| Error::file(&name, cause))?;
                self.reflection.requests.waiting.extend(requests);
                self.reflection.requests.files.push((name, bytes));
            }
        }
        for (condition, request) in std::mem::take(&mut self.reflection.requests.waiting) {
            let class = condition.as_ref().map(|name| self.lowerer.universe.loaded(&name.replace('.', "/")));
            match class.is_none_or(|class| class.is_some_and(|class| self.classes.contains_key(&class))) {
                true => self.grant(request),
                false => self.reflection.requests.waiting.push((condition, request)),
            }
        }
        Ok(())
    }

    fn read_patterns(&mut self) -> Result<()> {
        let class_path = self.lowerer.universe.class_path;
        let (stored, given) = (class_path.note(notes::KEPT), class_path.note(notes::TO_KEEP));
        stored.iter().for_each(|pattern| _ = self.keep_pattern(pattern));
        if let Some(vain) = given.iter().find(|pattern| !self.keep_pattern(pattern)) {
            return Err(Error::NothingToKeep(vain.clone()));
        }
        for setting in class_path.note(notes::SETTINGS) {
            self.keep_exposed(setting.rsplit('=').next().unwrap_or_default(), Exposure::Whole);
            self.naming.literals.insert(setting);
        }
        if class_path.find(LOGGER_FINDER).is_ok_and(|found| found.is_some()) {
            self.naming.literals.insert(LOGGER_FINDER.into());
        }
        let all = [stored, given].concat();
        self.reflection
            .requests
            .files
            .extend((!all.is_empty()).then(|| (notes::KEPT.into(), all.join("\n").into())));
        Ok(())
    }

    /// Whether it matches anything.
    fn keep_pattern(&mut self, pattern: &str) -> bool {
        if let Some(names) = pattern.strip_prefix("proxy:") {
            return self.keep_proxy(names.split(',').filter(|name| !name.is_empty()));
        }
        if let Some(tag) = pattern.strip_prefix("locale:") {
            return self.keep_locale(tag);
        }
        if let Some(name) = pattern.strip_prefix("charset:") {
            return self.keep_charset(name);
        }
        let is_class = self.keep_type_named(pattern, Exposure::Whole);
        let (Some(classes), Some(resources)) = (whole(&glob(pattern, '.')), whole(&glob(pattern, '/')))
        else {
            return false;
        };
        let mut names: Vec<_> = self.class_path_names().iter().map(|name| binary_name(name)).collect();
        names.retain(|name| classes.is_match(name));
        if pattern.starts_with("java") && pattern.contains('*') {
            for name in self.jdk_names().iter().filter(|name| classes.is_match(&binary_name(name))) {
                let class = self.lowerer.universe.try_load(name);
                let is_public =
                    class.is_some_and(|it| self.lowerer.universe[it].access.contains(AccessFlags::PUBLIC));
                names.extend(is_public.then(|| binary_name(name)));
            }
        }
        names.iter().for_each(|name| _ = self.keep_exposed(name, Exposure::Whole));
        let class_files = self.class_path_names();
        let class_files =
            class_files.iter().map(|name| format!("{name}.class")).filter(|_| pattern.ends_with(".class"));
        let is_resource = self
            .lowerer
            .universe
            .class_path
            .resource_names()
            .into_iter()
            .chain(class_files)
            .any(|it| resources.is_match(&it));
        self.reflection.requests.resources.extend(is_resource.then_some(resources));
        is_class || is_resource || !names.is_empty()
    }

    /// Takes a name as source code spells it, but with `$` before a nested class.
    fn keep_type_named(&mut self, name: &str, exposure: Exposure) -> bool {
        let element = name.trim_end_matches("[]");
        if element.len() == name.len() {
            return self.keep_exposed(name, exposure).is_some();
        }
        let primitive = PRIMITIVES.iter().find(|it| it.name == element).map(|it| it.descriptor.into());
        let descriptor = primitive.unwrap_or_else(|| descriptor_of(&element.replace('.', "/")));
        self.keep_class(&("[".repeat((name.len() - element.len()) / 2) + &descriptor)).is_some()
    }

    fn keep_proxy<'n>(&mut self, names: impl Iterator<Item = &'n str>) -> bool {
        let interface =
            |name: &str| self.keep_named(name).filter(|&it| self.lowerer.universe[it].is_interface());
        let list: Option<Vec<_>> = names.map(interface).collect();
        list.map(|list| self.reflection.proxies.entry(list).or_default()).is_some()
    }

    /// Metadata may well name what this class path lacks.
    fn grant(&mut self, request: Request) {
        match request {
            Request::Class { name, is_whole, methods } => {
                self.keep_type_named(&name, if is_whole { Exposure::Whole } else { Exposure::Data });
                if let Some(class) = self.lowerer.universe.loaded(&name.replace('.', "/")) {
                    methods.iter().for_each(|method| self.seek(class, method));
                }
            }
            Request::Proxy(names) => drop(self.keep_proxy(names.iter().map(String::as_str))),
            Request::Resources(expression) => self.reflection.requests.resources.extend(whole(&expression)),
            Request::Bundle(name) => drop(self.reflection.clues.strings.insert(name)),
        }
    }
}
