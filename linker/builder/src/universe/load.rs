//! Loading, as in JVMS 5.3: the library's classes come before the class path's.

use super::{ClassId, Failure, FieldId, Linkable, Origin, Shape, Universe};
use crate::names::{INITIALIZER, OBJECT, binary_name, class_of};
use crate::{Error, Result};
use rookery_compiler::model::{self, AccessFlags, Name, is_field_descriptor};
use rookery_compiler::{Annotations, check_release, read_class};

const MAX_SUPERTYPES: usize = 1000;
/// The most that the class files read from the class path may take together.
const MAX_LOADED_BYTES: usize = 128 << 20;

impl Universe<'_> {
    pub fn load(&mut self, name: &str) -> Linkable<ClassId> {
        if let Some(known) = self.by_name.get(name) {
            return known.clone();
        }
        let name = Name::from(name);
        self.by_name.insert(name.clone(), Err(Failure::Linkage("ClassCircularityError", name.to_string())));
        self.depth += 1;
        let outcome = self.create(&name);
        self.depth -= 1;
        self.by_name.insert(name, outcome.clone());
        outcome
    }

    /// Loads a class that may be no more than a guess, so that a bad file is no error.
    pub fn try_load(&mut self, name: &str) -> Option<ClassId> {
        let earlier = self.fatal.take();
        let class = self.load(name).ok();
        self.fatal = earlier.or(self.fatal.take().filter(|error| matches!(error, Error::Misfit { .. })));
        class
    }

    /// Loads a class that the linker itself needs.
    pub fn require(&mut self, name: &str) -> Result<ClassId> {
        self.load(name).map_err(|failure| self.fatal.take().unwrap_or(Error::Library(failure.to_string())))
    }

    /// Finds a field that the linker itself needs.
    pub fn require_field(&mut self, class: &str, name: &str) -> Result<FieldId> {
        let owner = self.require(class)?;
        self.declared_field(owner, name)
            .ok_or_else(|| Error::Library(format!("it has no {}.{name}", binary_name(class))))
    }

    /// Adds a class that the linker has written.
    pub fn generate(&mut self, file: model::Class, origin: Origin) -> Linkable<ClassId> {
        let name = file.name.clone();
        let outcome = self.derive(file, origin, Shape::Generated);
        self.by_name.insert(name, outcome.clone());
        outcome
    }

    fn create(&mut self, name: &Name) -> Linkable<ClassId> {
        let missing = || Failure::MissingClass(name.to_string());
        let sealed = AccessFlags::FINAL | AccessFlags::ABSTRACT;
        if name.starts_with(';') {
            let file = model::Class { superclass: None, ..blank_class(name, sealed | AccessFlags::PUBLIC) };
            return self.derive(file, Origin::Library("java.base"), Shape::Primitive);
        }
        if let Some(component) = name.strip_prefix('[') {
            if !is_field_descriptor(name) {
                return Err(missing());
            }
            let component = self.load(class_of(component))?;
            let mut file = blank_class(name, sealed | (self[component].access & AccessFlags::PUBLIC));
            file.interfaces = vec!["java/lang/Cloneable".into(), "java/io/Serializable".into()];
            return self.derive(file, self[component].origin.clone(), Shape::Array(component));
        }
        match self.read(name) {
            Ok(Some((file, _))) if file.name != *name => {
                Err(Failure::Linkage("NoClassDefFoundError", format!("{} (wrong name: {name})", file.name)))
            }
            Ok(Some((file, origin))) => self.derive(file, origin, Shape::Declared),
            Ok(None) => Err(missing()),
            Err(error) => Err(self.refuse(name, error)),
        }
    }

    fn refuse(&mut self, class: &str, error: Error) -> Failure {
        self.fatal.get_or_insert(error);
        Failure::Linkage("ClassFormatError", format!("{class} cannot be read"))
    }

    fn read(&mut self, name: &str) -> Result<Option<(model::Class, Origin)>> {
        if self.depth > MAX_SUPERTYPES {
            return Err(too_deep(name));
        }
        if let Some((class, module)) = self.library.take(name)? {
            return Ok(Some((class, Origin::Library(module))));
        }
        if name.starts_with("java/") {
            return Ok(None);
        }
        let Some(found) = self.class_path.find(&format!("{name}.class"))? else { return Ok(None) };
        self.loaded_bytes += found.bytes.len();
        if self.loaded_bytes > MAX_LOADED_BYTES {
            return Err(Error::TooLarge(format!(
                "it uses more than {} MiB of class files",
                MAX_LOADED_BYTES >> 20
            )));
        }
        check_release(&found.bytes, self.library.release)
            .map_err(|error| Error::file(&found.origin, error))?;
        let class =
            read_class(&found.bytes, Annotations::Skip).map_err(|error| Error::file(&found.origin, error))?;
        if class.superclass.is_none() {
            return Err(Error::file(found.origin, "not a valid class file: it has no superclass"));
        }
        Ok(Some((class, Origin::User(found.origin.into()))))
    }

    fn derive(&mut self, file: model::Class, origin: Origin, shape: Shape) -> Linkable<ClassId> {
        let superclass = file.superclass.as_ref().map(|name| self.load(name)).transpose()?;
        let interfaces = file.interfaces.iter().map(|name| self.load(name)).collect::<Linkable<Vec<_>>>()?;
        if matches!((&origin, shape), (Origin::User(_), Shape::Declared)) {
            check_initializers(&file)?;
            self.check_supertypes(&file, superclass, &interfaces)?;
        }
        let class = self.define(file, origin, shape, superclass, interfaces);
        let name = self[class].name.clone();
        if self[class].supertypes.len() > MAX_SUPERTYPES + 1 {
            return Err(self.refuse(&name, too_deep(&name)));
        }
        Ok(class)
    }
}

/// JVMS 2.9.2. The reader has made those of older class files static.
fn check_initializers(class: &model::Class) -> Linkable<()> {
    for method in class.methods.iter().filter(|method| *method.name == *INITIALIZER) {
        let (name, descriptor) = (&class.name, &method.descriptor);
        let fault = if !method.access.contains(AccessFlags::STATIC) {
            format!("Method <clinit> is not static in class file {name}")
        } else if !descriptor.ends_with(")V")
            || class.major_version >= model::JAVA_7 && **descriptor != *"()V"
        {
            format!("Method \"<clinit>\" in class {name} has illegal signature \"{descriptor}\"")
        } else {
            continue;
        };
        return Err(Failure::Linkage("ClassFormatError", fault));
    }
    Ok(())
}

fn too_deep(class: &str) -> Error {
    Error::TooLarge(format!("a class has more than {MAX_SUPERTYPES} supertypes, at {}", binary_name(class)))
}

/// A subclass of `Object` with no members.
pub fn blank_class(name: &str, access: AccessFlags) -> model::Class {
    model::Class {
        major_version: 61,
        access,
        name: name.into(),
        superclass: Some(OBJECT.into()),
        interfaces: Vec::new(),
        fields: Vec::new(),
        methods: Vec::new(),
        source_file: None,
        generic_signature: None,
        inner_classes: Vec::new(),
        enclosing_class: None,
        nest_host: None,
        permitted_subclasses: Vec::new(),
        record_components: None,
        annotations: Vec::new(),
    }
}
