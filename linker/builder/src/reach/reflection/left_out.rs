//! Lists what exists but is not in the image, so that a search for it can say so.

use super::Reach;
use crate::names::binary_name;
use rustc_hash::FxHashSet;

/// Hashes of names, in ascending order.
#[derive(Default)]
pub struct LeftOut {
    pub classes: Vec<u64>,
    pub jdk_classes: Vec<u64>,
    pub resources: Vec<u64>,
}

/// FNV-1a, as `rookery.reflect.LeftOut` computes it. They are sorted as Java's longs.
fn hashes(names: impl Iterator<Item = String>) -> Vec<u64> {
    let step = |hash: u64, unit: u16| (hash ^ u64::from(unit)).wrapping_mul(0x100_0000_01b3);
    let mut hashes: Vec<_> =
        names.map(|name| name.encode_utf16().fold(0xcbf2_9ce4_8422_2325, step)).collect();
    hashes.sort_unstable_by_key(|&hash| hash as i64);
    hashes.dedup();
    hashes
}

impl Reach<'_> {
    pub(in crate::reach) fn list_left_out(&mut self) {
        let clues = &self.reflection.clues;
        let (finds_any, lists_resources) =
            (clues.computes_class_names || clues.reads_objects, clues.asks_for_resources);
        // What the JDK looks for by itself was named in a setting.
        if finds_any || lists_resources || self.is_called("rookery/reflect/LeftOut", "checkClass") {
            let names = self.class_path_names();
            self.reflection.left_out.classes = self.absent(names.iter());
        }
        if finds_any {
            let names = self.jdk_names();
            self.reflection.left_out.jdk_classes = self.absent(names.iter());
        }
        if lists_resources {
            let kept: FxHashSet<_> = self.resources.iter().map(|(name, _)| name).collect();
            let names = self.lowerer.universe.class_path.resource_names();
            self.reflection.left_out.resources =
                hashes(names.into_iter().filter(|name| !kept.contains(name)));
        }
    }

    /// A class that was tried and does not load is absent on HotSpot too.
    fn absent<'n>(&self, names: impl Iterator<Item = &'n String>) -> Vec<u64> {
        let universe = &self.lowerer.universe;
        let is_absent = |name: &&String| match universe.loaded(name) {
            Some(class) => !self.classes.contains_key(&class),
            None => !universe.was_tried(name),
        };
        hashes(names.filter(is_absent).map(|name| binary_name(name)))
    }
}
