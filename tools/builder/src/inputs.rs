//! The files that an image carries, so that another release can link it again.

use crate::reach::Reach;
use crate::{Files, Result};

/// The class path's classes that were loaded, and the resources that were kept.
pub fn gather(reach: &Reach) -> Result<Files> {
    let universe = &reach.lowerer.universe;
    let mut files: Files = reach.resources.iter().rev().cloned().collect();
    for class in universe.class_path_classes() {
        let name = format!("{class}.class");
        files.extend(universe.class_path.find(&name)?.map(|found| (name, found.bytes)));
    }
    Ok(files)
}
