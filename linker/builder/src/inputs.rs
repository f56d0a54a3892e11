//! The files that an image carries, so that another release can link it again.

use crate::classpath::notes;
use crate::names::{class_of, package_of};
use crate::reach::Reach;
use crate::symbols::OrderedSet;
use crate::{ClassPath, Files, Result};
use rookery_compiler::model::{Class, Constant, Insn, Name, parameters, return_type};
use rookery_compiler::{Annotations, read_class};

/// The resources and manifests that were kept, the classes that were loaded, and all that those name in turn: another
/// class library may call methods that this one does not.
pub fn gather(reach: &Reach) -> Result<Files> {
    let universe = &reach.lowerer.universe;
    let mut files: Files =
        reach.resources.iter().chain(&reach.reflection.requests.files).rev().cloned().collect();
    for (&class, facts) in &reach.classes {
        if let Some(manifest) = &facts.manifest {
            files.insert(ClassPath::stored_manifest(&universe[class].name), manifest.to_vec());
        }
    }
    let mut classes: OrderedSet<Name> = universe.class_path_classes().cloned().collect();
    let mut next = 0;
    while let Some(class) = classes.get_index(next) {
        next += 1;
        let file = format!("{class}.class");
        let Some(found) = universe.class_path.find(&file)? else { continue };
        // A bad class that this link did not need is left out.
        if let Ok(class) = read_class(&found.bytes, Annotations::Skip) {
            let elements = named_by(&class).into_iter().map(|name| match name.starts_with('[') {
                true => class_of(name.trim_start_matches('[')),
                false => name,
            });
            classes.extend(elements.filter(|name| !name.starts_with("java/")).map(Name::from));
            files.insert(file, found.bytes);
        }
    }
    let main = &universe[reach.lowerer.main_class()].name;
    let mut foreign: Vec<_> = files.keys().filter_map(|file| file.strip_suffix(".class")).collect();
    let scanned = &reach.reflection.scanning.packages;
    foreign.retain(|class| !universe.class_path.is_own(class, main) && !scanned.contains(package_of(class)));
    if !foreign.is_empty() {
        files.insert(notes::THIRD_PARTY.into(), foreign.join("\n").into());
    }
    Ok(files)
}

fn named_by(class: &Class) -> Vec<&str> {
    let related = class.superclass.iter().chain(&class.interfaces).chain(&class.nest_host);
    let mut names: Vec<&str> =
        related.chain(class.inner_classes.iter().map(|inner| &inner.name)).map(|it| &**it).collect();
    names.extend(class.fields.iter().map(|field| class_of(&field.descriptor)));
    for method in &class.methods {
        names.extend(types_in(&method.descriptor));
        let Some(code) = &method.code else { continue };
        names.extend(code.catches.iter().filter_map(|catch| catch.class.as_deref()));
        for insn in &code.insns {
            match insn {
                Insn::Field(_, member) | Insn::Invoke(_, member) => names.push(&member.class),
                Insn::New(name)
                | Insn::NewArray(name)
                | Insn::MultiNewArray(name, _)
                | Insn::CheckCast(name)
                | Insn::InstanceOf(name)
                | Insn::Push(Constant::Class(name)) => names.push(name),
                Insn::InvokeDynamic(site) => {
                    names.extend(types_in(&site.descriptor));
                    for argument in &site.arguments {
                        match argument {
                            Constant::Class(name) => names.push(name),
                            Constant::MethodType(descriptor) => names.extend(types_in(descriptor)),
                            Constant::MethodHandle(handle) => names.push(&handle.member.class),
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
        }
    }
    names
}

fn types_in(descriptor: &str) -> impl Iterator<Item = &str> {
    parameters(descriptor).chain([return_type(descriptor)]).map(class_of)
}
