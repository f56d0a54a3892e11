//! Access control, as in JVMS 5.4.4. Only the class path's code is checked.

use super::{ClassId, Failure, FieldId, Linkable, MethodId, Shape, Universe};
use crate::names::{CONSTRUCTOR, INITIALIZER, binary_name, package_of, quoted_method};
use rookery_compiler::model::{self, AccessFlags, Name};

impl Universe<'_> {
    pub fn is_trusted(&self, class: ClassId) -> bool {
        self[class].is_library() || self[class].shape == Shape::Generated
    }

    pub fn same_package(&self, a: ClassId, b: ClassId) -> bool {
        self[a].is_library() == self[b].is_library() && package_of(&self[a].name) == package_of(&self[b].name)
    }

    pub fn nest_host(&self, class: ClassId) -> &Name {
        self[class].file.nest_host.as_ref().unwrap_or(&self[class].name)
    }

    /// Loads a class for code in `from`.
    pub fn load_for(&mut self, from: ClassId, name: &str) -> Linkable<ClassId> {
        let class = self.load(name)?;
        let element = std::iter::successors(Some(class), |&it| self[it].component()).last().unwrap_or(class);
        if self.is_trusted(from)
            || self[element].access.contains(AccessFlags::PUBLIC)
            || self.same_package(from, element)
        {
            return Ok(class);
        }
        let (class, from) = (self[element].binary_name(), self[from].binary_name());
        Err(Failure::illegal_access(format!("failed to access class {class} from class {from}")))
    }

    pub fn check_field_access(&self, from: ClassId, field: FieldId) -> Linkable<()> {
        let field = &self[field];
        let describe = || format!("field {}.{}", self[field.class].binary_name(), field.name);
        self.check_member_access(from, field.class, field.access, describe)
    }

    /// The rules of `putfield` and `putstatic` for final fields.
    pub fn check_field_update(&self, method: MethodId, field: FieldId) -> Linkable<()> {
        let (method, field) = (&self[method], &self[field]);
        let (kind, initializer) =
            if field.is_static() { ("static", INITIALIZER) } else { ("non-static", CONSTRUCTOR) };
        let from = &self[method.class];
        let place = match () {
            _ if !field.access.contains(AccessFlags::FINAL) || self.is_trusted(method.class) => return Ok(()),
            _ if field.class != method.class => {
                format!("class ({}) than the field's declaring class", from.binary_name())
            }
            _ if *method.name == *initializer || from.file.major_version < model::JAVA_9 => return Ok(()),
            _ => format!("method ({}) than the initializer method {initializer} ", method.name),
        };
        let name = format!("{}.{}", self[field.class].binary_name(), field.name);
        Err(Failure::illegal_access(format!(
            "Update to {kind} final field {name} attempted from a different {place}"
        )))
    }

    pub fn check_method_access(&self, from: ClassId, method: MethodId) -> Linkable<()> {
        let method = &self[method];
        let describe = || {
            format!("method {}", quoted_method(&self[method.class].name, &method.name, &method.descriptor))
        };
        self.check_member_access(from, method.class, method.access, describe)
    }

    fn check_member_access(
        &self,
        from: ClassId,
        owner: ClassId,
        access: AccessFlags,
        describe: impl Fn() -> String,
    ) -> Linkable<()> {
        let neighbours = || self.same_package(from, owner);
        let (allowed, kind) = match () {
            _ if self.is_trusted(from) || access.contains(AccessFlags::PUBLIC) => return Ok(()),
            _ if access.contains(AccessFlags::PRIVATE) => {
                (neighbours() && self.nest_host(from) == self.nest_host(owner), "private ")
            }
            _ if access.contains(AccessFlags::PROTECTED) => {
                (neighbours() || self.is_subtype(from, owner), "protected ")
            }
            _ => (neighbours(), ""),
        };
        let refusal = || format!("class {} tried to access {kind}{}", self[from].binary_name(), describe());
        if allowed { Ok(()) } else { Err(Failure::illegal_access(refusal())) }
    }

    /// The checks of JVMS 5.3.5.
    pub(super) fn check_supertypes(
        &self,
        class: &model::Class,
        superclass: Option<ClassId>,
        interfaces: &[ClassId],
    ) -> Linkable<()> {
        let name = binary_name(&class.name);
        for (&parent, as_interface) in
            superclass.iter().map(|it| (it, false)).chain(interfaces.iter().map(|it| (it, true)))
        {
            let parent = &self[parent];
            let (other, permitted) = (parent.binary_name(), &parent.file.permitted_subclasses);
            let is_neighbour = !parent.is_library() && package_of(&parent.name) == package_of(&class.name);
            let fault = match (as_interface, parent.is_interface()) {
                (false, true) => format!("has interface {other} as super class"),
                (true, false) => format!("can not implement {other}, because it is not an interface"),
                _ if parent.access.contains(AccessFlags::FINAL) => {
                    format!("cannot inherit from final class {other}")
                }
                _ if !permitted.is_empty() && !permitted.contains(&class.name) => {
                    let how =
                        if as_interface { "implement sealed interface" } else { "inherit from sealed class" };
                    format!("cannot {how} {other}")
                }
                _ if is_neighbour || parent.access.contains(AccessFlags::PUBLIC) => continue,
                _ => {
                    let role = if as_interface { "superinterface" } else { "superclass" };
                    return Err(Failure::illegal_access(format!(
                        "class {name} cannot access its {role} {other}"
                    )));
                }
            };
            return Err(Failure::incompatible(format!("class {name} {fault}")));
        }
        let overridable =
            |it: &&model::Method| !it.access.intersects(AccessFlags::STATIC | AccessFlags::PRIVATE);
        for method in class.methods.iter().filter(overridable) {
            let ancestors = superclass.into_iter().flat_map(|it| self.chain(it));
            for upper in ancestors.filter_map(|it| self.declared_method(it, &method.name, &method.descriptor))
            {
                let (upper, owner) = (&self[upper], &self[self[upper].class]);
                let is_visible = upper.access.intersects(AccessFlags::PUBLIC | AccessFlags::PROTECTED)
                    || !upper.is_private() && package_of(&owner.name) == package_of(&class.name);
                if upper.access.contains(AccessFlags::FINAL) && !upper.is_static() && is_visible {
                    let upper = format!("{}.{}{}", owner.binary_name(), upper.name, upper.descriptor);
                    return Err(Failure::incompatible(format!(
                        "class {name} overrides final method {upper}"
                    )));
                }
            }
        }
        Ok(())
    }
}
