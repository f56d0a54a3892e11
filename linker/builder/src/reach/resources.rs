//! Keeps the resources, bundles, service providers and manifests that the program may ask for.

use super::Reach;
use crate::Result;
use crate::names::{binary_name, package_of};
use crate::universe::Shape;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

const SERVICES: &str = "META-INF/services/";
const BUNDLE: &str = "java/util/ResourceBundle";
const LOGGING_PARTS: [&str; 3] =
    ["java/util/logging/Handler", "java/util/logging/Formatter", "java/util/logging/Filter"];

/// What has been looked for on the class path so far.
#[derive(Default)]
pub struct Search {
    /// All that decided the last search for resources: numbers of words, bundles' names and patterns, and services.
    tried: Option<(usize, usize, usize, bool)>,
    classes: Option<BTreeSet<String>>,
    /// By package.
    manifests: FxHashMap<String, Option<Arc<[u8]>>>,
}

impl Reach<'_> {
    /// Keeps each resource that shares a word with a string literal of the class path's code.
    pub(super) fn keep_resources(&mut self) -> Result<()> {
        if !self.reflection.clues.reads_resources {
            return Ok(());
        }
        let words: FxHashSet<_> =
            self.reflection.clues.strings.iter().flat_map(|it| literal_words(it)).collect();
        let families = self.bundle_families(&words);
        let loads_services = self.is_called("java/util/ServiceLoader", "load");
        let patterns = &self.reflection.requests.resources;
        let basis = Some((words.len(), families.len(), patterns.len(), loads_services));
        if std::mem::replace(&mut self.search.tried, basis) == basis {
            return Ok(());
        }
        let is_bundle = |name: &str| stems(last_word(name)).any(|stem| families.contains(stem));
        let universe = &self.lowerer.universe;
        let (class_path, main) = (universe.class_path, universe[self.lowerer.main_class()].name.clone());
        let computes_class_files = self.reflection.clues.own_strings.contains(".class");
        let is_wanted = |name: &str| {
            if let Some(class) = name.strip_suffix(".class") {
                return patterns.iter().any(|it| it.as_str().contains("class") && it.is_match(name))
                    || words.contains(name.rsplit('/').next().unwrap_or(name))
                    || computes_class_files && class_path.is_own(class, &main);
            }
            name.starts_with(SERVICES)
                || patterns.iter().any(|it| it.is_match(name))
                || resource_words(name).any(|word| words.contains(word))
                || name.strip_suffix(".properties").is_some_and(is_bundle)
        };
        let universe = &mut self.lowerer.universe;
        self.resources = universe.class_path.resources(is_wanted)?;
        let mut kept = Vec::new();
        if !families.is_empty() {
            let classes = self.search.classes.get_or_insert_with(|| universe.class_path.classes());
            for name in classes.iter().filter(|name| is_bundle(name)) {
                if universe.try_load(name).is_some_and(|class| universe.extends(class, BUNDLE)) {
                    kept.push(binary_name(name));
                }
            }
        }
        for (_, list) in self.resources.iter().filter(|(it, _)| loads_services && it.starts_with(SERVICES)) {
            let provider = |line: &str| line.split('#').next().unwrap_or_default().trim().to_owned();
            kept.extend(String::from_utf8_lossy(list).split(['\r', '\n']).map(provider));
        }
        kept.iter().for_each(|name| _ = self.keep_named(name));
        Ok(())
    }

    /// How the base names of bundles may end: like a literal, or like one of the program's classes.
    fn bundle_families(&self, words: &FxHashSet<&str>) -> FxHashSet<String> {
        if !self.is_called("java/util/ResourceBundle$Control", "newBundle") {
            return FxHashSet::default();
        }
        let classes = self.classes.keys().map(|&class| &self.lowerer.universe[class]);
        let own = classes.filter(|class| !class.is_library()).map(|class| &*class.name);
        own.chain(words.iter().copied()).map(|name| last_word(name).into()).collect()
    }

    /// Keeps the handlers, formatters and filters that a configuration, in a literal or a resource, may name.
    pub(super) fn keep_logging_classes(&mut self) {
        if !self.reflection.clues.configures_logging {
            return;
        }
        let files = self.resources.iter().filter(|(name, _)| name.ends_with(".properties"));
        let files = files.map(|(_, text)| String::from_utf8_lossy(text).into_owned());
        let texts: Vec<_> = self.reflection.clues.strings.iter().cloned().chain(files).collect();
        let is_separator = |letter: char| !letter.is_alphanumeric() && !"._$".contains(letter);
        for word in texts.iter().flat_map(|text| text.split(is_separator)) {
            let universe = &mut self.lowerer.universe;
            if word.starts_with(char::is_alphabetic)
                && let Some(class) = universe.try_load(&word.replace('.', "/"))
                && LOGGING_PARTS.iter().any(|part| universe.extends(class, part))
            {
                self.keep_named(word);
            }
        }
    }

    pub(super) fn keep_manifests(&mut self) -> Result<()> {
        if !self.is_read(crate::names::CLASS, "manifest") {
            return Ok(());
        }
        let (universe, known) = (&self.lowerer.universe, &mut self.search.manifests);
        for (&class, facts) in &mut self.classes {
            let class = &universe[class];
            if !class.is_library() && class.shape == Shape::Declared {
                let package = package_of(&class.name);
                if !known.contains_key(package) {
                    known
                        .insert(package.into(), universe.class_path.manifest_of(&class.name)?.map(Arc::from));
                }
                facts.manifest = known[package].clone();
            }
        }
        Ok(())
    }
}

fn last_word(name: &str) -> &str {
    name.rsplit(['/', '$']).next().unwrap_or(name)
}

/// A name, and what is left of it without each possible suffix for a locale.
fn stems(name: &str) -> impl Iterator<Item = &str> {
    name.match_indices('_').map(|(end, _)| &name[..end]).chain([name])
}

/// What a literal may say about a resource: a file's name, a folder, an extension, a bundle's name.
fn literal_words(literal: &str) -> impl Iterator<Item = &str> {
    literal.split('/').filter(|part| !part.is_empty() && !part.contains(' ') || part.contains('.')).flat_map(
        |part| {
            let dot = part.rfind('.');
            let extension = dot.filter(|&dot| dot == 0 || part.contains('%')).map(|dot| &part[dot..]);
            [Some(part), extension, dot.map(|dot| &part[dot + 1..])].into_iter().flatten()
        },
    )
}

/// A resource's name, its stem with and without a locale, its extension and its folder.
fn resource_words(name: &str) -> impl Iterator<Item = &str> {
    let mut parts = name.rsplit('/');
    let file = parts.next().unwrap_or(name);
    let (stem, extension) = file.split_at(file.rfind('.').unwrap_or(file.len()));
    stems(stem).chain([file, extension]).chain(parts.next()).filter(|word| !word.is_empty())
}
