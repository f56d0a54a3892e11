//! The instances of `java.lang.Class`.

use super::Emitter;
use crate::Result;
use crate::names::{CLASS, INITIALIZER, binary_name, class_of, descriptor_of, package_of};
use crate::symbols::Object;
use crate::universe::{Class, ClassId, MethodId, Shape};
use rookery_compiler::model::{AccessFlags, Name};

const VISIBILITY: AccessFlags = AccessFlags::PUBLIC.union(AccessFlags::PROTECTED).union(AccessFlags::PRIVATE);

impl Emitter<'_, '_> {
    pub(super) fn write_mirror(&mut self, class: ClassId) -> Result<()> {
        let (universe, place) = (self.universe, self.places[&class]);
        let (declared, facts) = (&universe[class], &self.reach.classes[&class]);
        let permitted: Vec<_> =
            declared.file.permitted_subclasses.iter().filter_map(|name| self.kept(name)).collect();
        let permitted = if permitted.is_empty() { 0 } else { self.mirrors(&permitted)?.0 };
        let interfaces = self.mirrors(&declared.interfaces)?.0;
        let (name, simple_name) =
            (self.text(&declared.binary_name())?.0, self.text(&declared.simple_name())?.0);
        let element = declared.name.trim_start_matches('[');
        let package = match if declared.component().is_some() { class_of(element) } else { element } {
            primitive if primitive.starts_with(';') => "java.lang".into(),
            class => binary_name(package_of(class)),
        };
        let package = self.text(&package)?.0;
        let module = self.optional_text(declared.module())?.0;
        let manifest = facts.manifest.clone().map(|it| self.object(&Object::Bytes(it))).transpose()?;
        let info = self.class_info(class)?.0;
        let code = |method: Option<MethodId>| method.map_or(0, |method| self.code[&method]);
        let mirror = |class: Option<ClassId>| class.map_or(0, |class| self.places[&class].mirror.0);
        let named = |name: Option<&Name>| mirror(name.and_then(|name| self.kept(name)));
        let has_initializer = |&it: &ClassId| !universe.methods_named(it, INITIALIZER).is_empty();
        let is_initializable =
            facts.is_initialized || declared.is_library() || !declared.supertypes.iter().any(has_initializer);
        let fields = [
            ("handle", place.record),
            ("initializer", code(facts.initializer)),
            ("enumValues", code(facts.enum_values)),
            ("info", info),
            ("manifest", manifest.map_or(0, |it| it.0)),
            ("modifiers", self.modifiers(class).bits().into()),
            ("name", name),
            ("packageName", package),
            ("simpleName", simple_name),
            ("moduleName", module),
            ("superclass", mirror(declared.superclass.filter(|_| !declared.is_interface()))),
            ("interfaces", interfaces),
            ("componentType", mirror(declared.component())),
            ("arrayType", mirror(self.kept(&format!("[{}", descriptor_of(&declared.name))))),
            ("declaringClass", named(declared.declaring_class())),
            ("enclosingClass", named(declared.enclosing_class())),
            ("nestHost", named(declared.file.nest_host.as_ref())),
            ("permittedSubclasses", permitted),
            ("primitive", (declared.shape == Shape::Primitive).into()),
            ("generated", (declared.shape == Shape::Generated).into()),
            ("hidden", (declared.shape == Shape::Generated && declared.name.contains('.')).into()),
            ("instantiable", facts.is_instantiated.into()),
            ("initializable", is_initializable.into()),
            ("selfComparable", is_self_comparable(declared).into()),
        ];
        self.fill(place.mirror, self.class(CLASS)?, &fields.map(|(name, value)| (name, value.into())))
    }

    fn modifiers(&self, class: ClassId) -> AccessFlags {
        let declared = &self.universe[class];
        match declared.component() {
            Some(component) => {
                self.modifiers(component) & VISIBILITY | AccessFlags::ABSTRACT | AccessFlags::FINAL
            }
            None => declared.as_inner().map_or(declared.access, |inner| inner.access) - AccessFlags::SUPER,
        }
    }
}

/// Whether a class is declared as `C implements Comparable<C>`, with no type arguments on the second `C`.
fn is_self_comparable(class: &Class) -> bool {
    let signature = class.file.generic_signature.as_deref().unwrap_or_default();
    let is_outermost = |before: &str| before.matches('<').count() == before.matches('>').count();
    let wanted = format!("Ljava/lang/Comparable<L{};>;", class.name);
    signature.match_indices(&wanted).any(|(at, _)| is_outermost(&signature[..at]))
}
