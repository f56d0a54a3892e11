//! Reads what reflection tells about classes, and keeps every class that this names.

use super::signatures::classes_in;
use super::{Exposure, Reach};
use crate::names::{
    CLASS, CLASS_INFO, CONSTRUCTOR, INITIALIZER, MEMBER_EXTRAS, MEMBER_INFO, class_of, text_of,
};
use crate::universe::{ClassId, Shape};
use rookery_compiler::model::{
    AccessFlags, Declaration, Declarations, is_field_descriptor, parameters, return_type,
};
use rookery_compiler::read_declarations;
use std::sync::Arc;

/// HotSpot hides their fields.
const OPAQUE: [&str; 7] = [
    "java/lang/ClassLoader",
    "java/lang/Module",
    "java/lang/reflect/AccessibleObject",
    "java/lang/reflect/Constructor",
    "java/lang/reflect/Field",
    "java/lang/reflect/Method",
    "jdk/internal/reflect/Reflection",
];

/// What the program can ask about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Abilities {
    pub any: bool,
    pub fields: bool,
    pub methods: bool,
    pub constructors: bool,
    pub components: bool,
    pub member_classes: bool,
    pub nest_members: bool,
    pub enclosing_methods: bool,
    pub annotations: bool,
    pub signatures: bool,
}

impl Abilities {
    /// The members of a class that the image lists.
    pub fn listed(self, declared: &Declarations) -> impl Iterator<Item = &Declaration> {
        let is_listed =
            move |it: &&Declaration| self.methods && is_method(it) || self.constructors && is_constructor(it);
        let fields = declared.fields.iter().filter(move |_| self.fields);
        fields
            .chain(declared.methods.iter().filter(is_listed))
            .chain(declared.components.iter().filter(move |_| self.components))
    }
}

pub fn is_constructor(method: &Declaration) -> bool {
    *method.name == *CONSTRUCTOR
}

pub fn is_method(method: &Declaration) -> bool {
    !is_constructor(method) && *method.name != *INITIALIZER
}

/// The class of a variable; or those of a method's result and parameters.
pub fn types_in(descriptor: &str) -> Vec<&str> {
    match descriptor.starts_with('(') {
        true => [return_type(descriptor)].into_iter().chain(parameters(descriptor)).map(class_of).collect(),
        false => vec![class_of(descriptor)],
    }
}

impl Reach<'_> {
    pub(super) fn declarations(&mut self, class: ClassId) -> Arc<Declarations> {
        if !self.reflection.declarations.contains_key(&class) {
            let declarations = Arc::new(self.read_declarations(class));
            self.reflection.declarations.insert(class, declarations);
        }
        self.reflection.declarations[&class].clone()
    }

    /// The JDK's classes look as they do on HotSpot, but for the fields of those that overlays replace.
    fn read_declarations(&mut self, id: ClassId) -> Declarations {
        let (universe, class) = (&self.lowerer.universe, &self.lowerer.universe[id]);
        let bytes = match class.shape {
            Shape::Declared if class.is_library() => universe.library.class_bytes(&class.name),
            Shape::Declared => {
                universe.class_path.find(&format!("{}.class", class.name)).ok().flatten().map(|it| it.bytes)
            }
            _ => None,
        };
        let read = bytes.and_then(|bytes| {
            let mut declared = read_declarations(&bytes).ok()?;
            self.reflection.name_order.sort(universe.library.modules.home(), &bytes, &mut declared.methods);
            Some(declared)
        });
        let plain = |access: AccessFlags, name: &Arc<str>, descriptor: &Arc<str>| Declaration {
            access: access.bits(),
            name: name.clone(),
            descriptor: descriptor.clone(),
            ..Declaration::default()
        };
        let has_own_fields = read.is_none() || universe.library.replaces(&class.name);
        let mut declared = read.unwrap_or_else(|| {
            let methods = universe.declared_methods(id).into_iter().map(|it| &universe[it]);
            let methods = methods.map(|it| plain(it.access, &it.name, &it.descriptor)).collect();
            Declarations { methods, ..Declarations::default() }
        });
        if has_own_fields {
            // Its private methods are the overlay's too, since serialization looks for some.
            let is_private = |method: &Declaration| method.access & AccessFlags::PRIVATE.bits() != 0;
            let own = universe.declared_methods(id).into_iter().map(|it| &universe[it]);
            declared.methods.retain(|method| !is_private(method));
            declared
                .methods
                .extend(own.map(|it| plain(it.access, &it.name, &it.descriptor)).filter(is_private));
            let fields = class.fields.iter().map(|&it| &universe[it]);
            declared.fields = fields.map(|it| plain(it.access, &it.name, &it.descriptor)).collect();
        }
        // One that an overlay computes is as good as final.
        let is_computed =
            |name: &str| universe.declared_field(id, name).is_some_and(|it| universe[it].getter.is_some());
        declared
            .fields
            .iter_mut()
            .filter(|it| is_computed(&it.name))
            .for_each(|it| it.access |= AccessFlags::FINAL.bits());
        let is_static = |field: &Declaration| field.access & AccessFlags::STATIC.bits() != 0;
        declared
            .fields
            .retain(|field| !OPAQUE.contains(&&*class.name) && (*class.name != *CLASS || is_static(field)));
        declared
    }

    fn find_abilities(&self) -> Abilities {
        let is_read = |field| self.is_read(CLASS_INFO, field);
        Abilities {
            any: self.is_read(CLASS, "info"),
            fields: is_read("fields"),
            methods: is_read("methods"),
            constructors: is_read("constructors"),
            components: is_read("components"),
            member_classes: is_read("memberClasses"),
            nest_members: is_read("nestMembers"),
            enclosing_methods: is_read("enclosingName"),
            annotations: self.is_called("jdk/internal/reflect/AnnotationConstants", "getUTF8At"),
            signatures: self.is_called("sun/reflect/generics/parser/SignatureParser", "make"),
        }
    }

    pub(super) fn describe_classes(&mut self) {
        let abilities = self.find_abilities();
        self.reflection.abilities = abilities;
        if !abilities.any {
            return;
        }
        let records = format!("[L{MEMBER_INFO};");
        for name in [CLASS_INFO, MEMBER_INFO, MEMBER_EXTRAS, &records, "[Ljava/lang/String;", "[C", "[J"] {
            self.keep_class(name).into_iter().for_each(|class| self.instantiate(class));
        }
        let (has_packages, mut index) = (self.is_called("java/lang/Package", "annotated"), 0);
        while let Some((&class, _)) = self.classes.get_index(index) {
            index += 1;
            let state = (abilities, self.reflection.exposed.get(&class).copied());
            if self.reflection.described.insert(class, state) != Some(state) {
                self.describe(class, abilities, state.1);
            }
            if has_packages
                && let Some((package, _)) = self.lowerer.universe[class].name.clone().rsplit_once('/')
            {
                self.keep_class(&format!("{package}/package-info"));
            }
        }
    }

    fn describe(&mut self, class: ClassId, abilities: Abilities, exposure: Option<Exposure>) {
        if exposure.is_none()
            && !abilities.annotations
            && !abilities.signatures
            && !abilities.enclosing_methods
        {
            return;
        }
        let (declared, is_own) = (self.declarations(class), self.is_own(class));
        let holds_data = exposure >= Some(Exposure::Data) && !self.lowerer.universe[class].is_library();
        self.keep_attributes(&declared.class, abilities, is_own, is_own);
        if abilities.enclosing_methods && declared.enclosing_method.is_some() && exposure.is_some() {
            let outer = self.lowerer.universe[class].enclosing_class().cloned();
            outer
                .and_then(|it| self.keep_class(&it))
                .into_iter()
                .for_each(|it| self.expose(it, Exposure::Listed));
        }
        let Some(_) = exposure else { return };
        for member in abilities.listed(&declared) {
            let is_ordinary = member.access & (AccessFlags::STATIC | AccessFlags::SYNTHETIC).bits() == 0;
            let is_data = holds_data && is_ordinary && (is_own || !member.descriptor.starts_with('('));
            for name in types_in(&member.descriptor) {
                self.keep_type(name, is_own, is_data);
            }
            member.exceptions.iter().for_each(|name| _ = self.keep_class(name));
            self.keep_attributes(member, abilities, is_own, is_data);
        }
        let file = &self.lowerer.universe[class].file;
        let members = file
            .inner_classes
            .iter()
            .filter(|it| abilities.member_classes && it.outer.as_ref() == Some(&file.name));
        let nest = declared.nest_members.iter().filter(|_| abilities.nest_members);
        for name in members.map(|it| &it.name).chain(nest).cloned().collect::<Vec<_>>() {
            self.keep_class(&name);
        }
    }

    fn keep_type(&mut self, name: &str, is_listed: bool, is_data: bool) {
        let Some(class) = self.keep_class(name).filter(|_| is_listed || is_data) else { return };
        let universe = &self.lowerer.universe;
        let element =
            std::iter::successors(Some(class), |&it| universe[it].component()).last().unwrap_or(class);
        self.expose(element, if is_data { Exposure::Data } else { Exposure::Listed });
    }

    fn keep_attributes(&mut self, declared: &Declaration, abilities: Abilities, is_own: bool, is_data: bool) {
        for name in declared.signature.iter().filter(|_| abilities.signatures).flat_map(|it| classes_in(it)) {
            self.keep_type(&name, is_own, is_data);
        }
        let texts =
            declared.constants.iter().filter(|_| abilities.annotations).filter_map(|(_, it)| text_of(it));
        for text in texts {
            let is_type = is_field_descriptor(&text) || text == "V";
            let Some(class) = is_type.then(|| self.keep_class(class_of(&text))).flatten() else {
                // It may name a method, as that of a test's parameters does.
                self.reflection.clues.own_strings.extend(is_own.then_some(text));
                continue;
            };
            if self.lowerer.universe[class].access.contains(AccessFlags::ANNOTATION) {
                self.expose(class, Exposure::Whole);
                self.reflection.proxies.entry(vec![class]).or_default();
            } else {
                self.expose(class, if is_own { Exposure::Open } else { Exposure::Named });
            }
        }
    }
}
