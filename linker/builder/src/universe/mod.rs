//! The classes loaded so far, their members, and the JVM's rules for finding them.

mod access;
mod define;
mod failure;
mod load;
mod packer;
mod resolve;
mod select;

pub use define::new_method;
pub use failure::{Failure, Linkable};
pub use load::blank_class;
pub use rookery_compiler::MethodId;

use crate::library::Library;
use crate::names::{self, binary_name};
use crate::{ClassPath, Error};
use packer::Packer;
use rookery_compiler::Inlining;
use rookery_compiler::model::{self, AccessFlags, Code, Constant, Member, Name};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FieldId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The name of the JDK's module.
    Library(&'static str),
    /// How messages name the file.
    User(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Declared,
    /// Made by the linker: its code is trusted and stays out of stack traces.
    Generated,
    Array(ClassId),
    Primitive,
}

pub struct Class {
    pub name: Name,
    pub origin: Origin,
    pub shape: Shape,
    pub access: AccessFlags,
    /// The class file, less its fields and methods.
    pub file: model::Class,
    pub superclass: Option<ClassId>,
    pub interfaces: Vec<ClassId>,
    /// Itself and all that it extends and implements, in ascending order; not other arrays.
    pub supertypes: Vec<ClassId>,
    pub fields: Vec<FieldId>,
    /// By name.
    methods: FxHashMap<Name, Vec<MethodId>>,
    pub has_default_methods: bool,
    pub instance: Packer,
    pub statics: Packer,
}

pub struct Field {
    pub class: ClassId,
    pub name: Name,
    pub descriptor: Name,
    pub access: AccessFlags,
    pub offset: u32,
    /// Whether it is final and only its class's initialiser, or constructors, write it.
    pub is_stable: bool,
    /// The value of a static that is never stored, because the linker knows it.
    pub constant: Option<Constant>,
    /// The method that stands in for reading it.
    pub getter: Option<MethodId>,
    pub unsupported: Option<Name>,
}

pub struct Method {
    pub class: ClassId,
    pub name: Name,
    pub descriptor: Name,
    pub access: AccessFlags,
    pub code: Option<Code>,
    pub source_file: Option<Name>,
    pub inlining: Inlining,
    pub is_hidden: bool,
    /// Whether its code is an overlay's.
    pub is_overlay: bool,
    pub unsupported: Option<Name>,
}

pub struct Universe<'a> {
    pub library: Library,
    pub class_path: &'a ClassPath,
    by_name: FxHashMap<Name, Linkable<ClassId>>,
    /// How many classes are waiting for a supertype to load.
    depth: usize,
    loaded_bytes: usize,
    classes: Vec<Class>,
    fields: Vec<Field>,
    methods: Vec<Method>,
    resolved_fields: FxHashMap<Arc<Member>, FieldId>,
    resolved_methods: FxHashMap<Arc<Member>, MethodId>,
    /// The first bad file met; it ends the link.
    pub fatal: Option<Error>,
}

macro_rules! index_by {
    ($($id:ty => $list:ident: $item:ty),*) => {$(
        impl Index<$id> for Universe<'_> {
            type Output = $item;
            fn index(&self, id: $id) -> &$item { &self.$list[id.0 as usize] }
        }
        impl IndexMut<$id> for Universe<'_> {
            fn index_mut(&mut self, id: $id) -> &mut $item { &mut self.$list[id.0 as usize] }
        }
    )*};
}
index_by!(ClassId => classes: Class, FieldId => fields: Field, MethodId => methods: Method);

impl Class {
    pub fn is_interface(&self) -> bool {
        self.access.contains(AccessFlags::INTERFACE)
    }

    pub fn is_library(&self) -> bool {
        self.module().is_some()
    }

    pub fn component(&self) -> Option<ClassId> {
        if let Shape::Array(component) = self.shape { Some(component) } else { None }
    }

    /// How its own `InnerClasses` attribute describes it.
    pub fn as_inner(&self) -> Option<&model::InnerClass> {
        self.file.inner_classes.iter().find(|inner| inner.name == self.name)
    }

    pub fn declaring_class(&self) -> Option<&Name> {
        self.as_inner()?.outer.as_ref()
    }

    pub fn enclosing_class(&self) -> Option<&Name> {
        self.declaring_class().or(self.file.enclosing_class.as_ref())
    }

    pub fn simple_name(&self) -> String {
        match self.as_inner() {
            Some(inner) => inner.simple_name.as_deref().unwrap_or_default().into(),
            None => binary_name(self.name.rsplit('/').next().unwrap_or_default()),
        }
    }

    pub fn module(&self) -> Option<&'static str> {
        if let Origin::Library(module) = self.origin { Some(module) } else { None }
    }

    pub fn binary_name(&self) -> String {
        binary_name(&self.name)
    }
}

impl Field {
    pub fn is_static(&self) -> bool {
        self.access.contains(AccessFlags::STATIC)
    }

    pub fn is_reference(&self) -> bool {
        names::is_reference(&self.descriptor)
    }

    /// Whether it takes room in an instance or in a block of statics.
    pub fn is_stored(&self) -> bool {
        self.constant.is_none() && self.getter.is_none() && self.unsupported.is_none()
    }
}

impl Method {
    pub fn is_static(&self) -> bool {
        self.access.contains(AccessFlags::STATIC)
    }

    pub fn is_private(&self) -> bool {
        self.access.contains(AccessFlags::PRIVATE)
    }

    pub fn is_abstract(&self) -> bool {
        self.access.contains(AccessFlags::ABSTRACT)
    }
}

impl<'a> Universe<'a> {
    pub fn new(library: Library, class_path: &'a ClassPath) -> Self {
        let (by_name, classes, fields, methods, resolved_fields, resolved_methods) = Default::default();
        Universe {
            library,
            class_path,
            by_name,
            depth: 0,
            loaded_bytes: 0,
            classes,
            fields,
            methods,
            resolved_fields,
            resolved_methods,
            fatal: None,
        }
    }

    /// The names that have been looked for on the class path, found or not.
    pub fn class_path_classes(&self) -> impl Iterator<Item = &Name> {
        let is_own = |&class: &ClassId| !self[class].is_library() && self[class].shape == Shape::Declared;
        self.by_name
            .iter()
            .filter(move |(_, class)| class.as_ref().map_or(true, is_own))
            .map(|(name, _)| name)
    }

    /// A class that has been loaded.
    pub fn loaded(&self, name: &str) -> Option<ClassId> {
        self.by_name.get(name)?.as_ref().ok().copied()
    }

    pub fn was_tried(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The class, then its superclasses.
    pub fn chain(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self[class].superclass)
    }

    pub fn is_subtype(&self, class: ClassId, of: ClassId) -> bool {
        match (self[class].component(), self[of].component()) {
            (Some(component), Some(of)) => self.is_subtype(component, of),
            _ => self[class].supertypes.binary_search(&of).is_ok(),
        }
    }

    pub fn extends(&self, class: ClassId, name: &str) -> bool {
        self.loaded(name).is_some_and(|of| self.is_subtype(class, of))
    }

    pub fn methods_named(&self, class: ClassId, name: &str) -> &[MethodId] {
        self[class].methods.get(name).map_or(&[], Vec::as_slice)
    }

    /// In the order of the class file.
    pub fn declared_methods(&self, class: ClassId) -> Vec<MethodId> {
        let mut methods: Vec<_> = self[class].methods.values().flatten().copied().collect();
        methods.sort_unstable();
        methods
    }

    pub fn declared_method(&self, class: ClassId, name: &str, descriptor: &str) -> Option<MethodId> {
        self.methods_named(class, name).iter().copied().find(|&it| *self[it].descriptor == *descriptor)
    }

    pub fn declared_field(&self, class: ClassId, name: &str) -> Option<FieldId> {
        self[class].fields.iter().copied().find(|&it| *self[it].name == *name)
    }

    /// The instance fields of a class and its superclasses.
    pub fn instance_fields(&self, class: ClassId) -> impl Iterator<Item = FieldId> {
        self.chain(class).flat_map(|class| &self[class].fields).copied().filter(|&it| !self[it].is_static())
    }

    pub fn declares_final_fields(&self, class: ClassId) -> bool {
        let mut fields = self[class].fields.iter().map(|&field| &self[field]);
        fields.any(|field| !field.is_static() && field.access.contains(AccessFlags::FINAL))
    }

    /// How an instruction names a method.
    pub fn member(&self, method: MethodId) -> Arc<Member> {
        let Method { class, name, descriptor, .. } = &self[method];
        Arc::new(Member {
            class: self[*class].name.clone(),
            name: name.clone(),
            descriptor: descriptor.clone(),
        })
    }

    /// As in `java.lang.String.indexOf(int, int)`.
    pub fn describe(&self, method: MethodId) -> String {
        let Method { class, name, descriptor, .. } = &self[method];
        format!("{}.{}", self[*class].binary_name(), names::signature(name, descriptor))
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Origin::Library(module) => write!(f, "the module {module}"),
            Origin::User(file) => f.write_str(file),
        }
    }
}
