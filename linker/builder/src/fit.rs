//! Whether the overlays fit a JDK. Merging a patch checks what it declares; this checks what overlays' code uses.

use crate::library::Library;
use crate::lower::Lowerer;
use crate::reach::Reach;
use crate::universe::{Failure, MethodId, Universe};
use crate::{ClassPath, Error, Result};
use std::path::Path;

/// All that is wrong with any overlay, whether or not a program would use it.
pub fn misfits(jdk: &Path, overlays: &[(&str, &[u8])]) -> Result<Vec<Error>> {
    let (library, class_path) = (Library::open(jdk, overlays)?, ClassPath::default());
    let overlaid = library.overlaid();
    let mut lowerer = Lowerer::new(Universe::new(library, &class_path), None)?;
    let (mut found, mut methods) = (Vec::new(), Vec::new());
    for name in overlaid {
        let universe = &mut lowerer.universe;
        match (universe.load(&name), universe.fatal.take()) {
            (_, Some(error)) => found.push(error),
            (Err(failure), _) if is_misfit(&failure) => found.push(universe.library.misfit(&name, failure)),
            (class, _) => methods.extend(class.into_iter().flat_map(|it| universe.declared_methods(it))),
        }
    }
    methods.retain(|&method| lowerer.universe[method].is_overlay);
    for method in methods {
        lowerer.body(method);
        found.extend(misfits_in(&lowerer, method));
    }
    Ok(found)
}

/// Fails if an overlay in the program would throw for want of something in the JDK.
pub fn check_reached(reach: &Reach) -> Result<()> {
    let overlays = reach.methods.keys().filter(|&&method| reach.lowerer.universe[method].is_overlay);
    overlays.flat_map(|&method| misfits_in(&reach.lowerer, method)).next().map_or(Ok(()), Err)
}

fn misfits_in(lowerer: &Lowerer, method: MethodId) -> Vec<Error> {
    let universe = &lowerer.universe;
    let file = universe[method].source_file.as_deref().unwrap_or_default();
    let describe = |failure| {
        let cause = format!("{failure}, in {}", universe.describe(method));
        universe.library.misfit(file.trim_end_matches(".java"), cause)
    };
    lowerer.failures(method).into_iter().filter(|failure| is_misfit(failure)).map(describe).collect()
}

/// A class that could not be read has been reported already.
fn is_misfit(failure: &Failure) -> bool {
    !matches!(failure, Failure::Unsupported(_) | Failure::Linkage("ClassFormatError", _))
}
