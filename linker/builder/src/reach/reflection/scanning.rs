//! Keeps the classes that a scanner, such as a test runner, would pick out of a jar.

use super::{Exposure, Reach};
use crate::classpath::notes::same_domain;
use crate::names::{binary_name, descriptor_of, package_of};
use rookery_compiler::model::AccessFlags;
use rookery_compiler::read_texts;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Scanning {
    annotations_tried: usize,
    /// Those whose classes now count as the program's own.
    pub packages: FxHashSet<String>,
}

impl Reach<'_> {
    /// A scanner names the annotations that it looks for. A class that has one, and is not of its makers, is sought.
    pub(super) fn keep_scanned_classes(&mut self) {
        if !self.is_called("rookery/vm/ClassFolders", "locate") || !self.reflection.clues.computes_class_names
        {
            return;
        }
        let universe = &self.lowerer.universe;
        let named = self.reflection.clues.literals.iter().map(|&class| &universe[class]);
        let annotations: Vec<_> = named
            .filter(|class| class.access.contains(AccessFlags::ANNOTATION) && !class.is_library())
            .map(|class| (class.name.clone(), descriptor_of(&class.name)))
            .collect();
        let tried = std::mem::replace(&mut self.reflection.scanning.annotations_tried, annotations.len());
        if tried == annotations.len() {
            return;
        }
        let (class_path, names) = (universe.class_path, self.class_path_names());
        for name in names.iter() {
            let mut foreign = annotations[tried..].iter().filter(|it| !same_domain(&it.0, name)).peekable();
            let file = foreign.peek().and_then(|_| class_path.find(&format!("{name}.class")).ok().flatten());
            let texts = file.as_ref().and_then(|it| read_texts(&it.bytes).ok()).unwrap_or_default();
            let package = package_of(name);
            if foreign.any(|it| texts.contains(&it.1.as_bytes()))
                && self.reflection.scanning.packages.insert(package.into())
            {
                self.reflection.own.clear();
                for sibling in names.iter().filter(|it| package_of(it) == package) {
                    self.keep_exposed(&binary_name(sibling), Exposure::Whole);
                }
            }
        }
    }
}
