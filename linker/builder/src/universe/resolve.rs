//! Resolution of fields and methods, as in JVMS 5.4.3.

use super::{ClassId, Failure, FieldId, Linkable, MethodId, Universe};
use crate::names::{CONSTRUCTOR, binary_name, quoted_method, signature};
use rookery_compiler::model::{AccessFlags, Member};
use std::sync::Arc;

impl Universe<'_> {
    pub fn resolve_field(&mut self, member: &Arc<Member>) -> Linkable<FieldId> {
        if let Some(&field) = self.resolved_fields.get(member) {
            return Ok(field);
        }
        let class = self.load(&member.class)?;
        let field = self.find_field(class, &member.name, &member.descriptor);
        let field = field.ok_or_else(|| Failure::Linkage("NoSuchFieldError", member.name.to_string()))?;
        self.resolved_fields.insert(member.clone(), field);
        Ok(field)
    }

    pub fn resolve_method(&mut self, member: &Arc<Member>) -> Linkable<MethodId> {
        if let Some(&method) = self.resolved_methods.get(member) {
            return Ok(method);
        }
        let class = self.load(&member.class)?;
        let Member { class: owner, name, descriptor } = &**member;
        let missing = || match self.library.replaces(owner) {
            true => Failure::Unsupported(format!("{}.{}", binary_name(owner), signature(name, descriptor))),
            false => Failure::Linkage("NoSuchMethodError", quoted_method(owner, name, descriptor)),
        };
        let method = self.find_method(class, name, descriptor).ok_or_else(missing)?;
        self.resolved_methods.insert(member.clone(), method);
        Ok(method)
    }

    /// What a member has already been resolved to.
    pub fn resolved_field(&self, member: &Member) -> FieldId {
        self.resolved_fields[member]
    }

    pub fn resolved_method(&self, member: &Member) -> MethodId {
        self.resolved_methods[member]
    }

    pub fn find_field(&self, class: ClassId, name: &str, descriptor: &str) -> Option<FieldId> {
        let declared = |class: ClassId| {
            let mut fields = self[class].fields.iter().copied();
            fields.find(|&it| *self[it].name == *name && *self[it].descriptor == *descriptor)
        };
        // Depth first, interfaces before the superclass; diamonds are searched once.
        let (mut pending, mut seen) = (vec![class], Vec::new());
        while let Some(class) = pending.pop() {
            if let Some(field) = declared(class) {
                return Some(field);
            }
            if !seen.contains(&class) {
                seen.push(class);
                pending.extend(self[class].superclass.iter().chain(self[class].interfaces.iter().rev()));
            }
        }
        None
    }

    pub fn find_method(&self, class: ClassId, name: &str, descriptor: &str) -> Option<MethodId> {
        if name == CONSTRUCTOR {
            return self.declared_method(class, name, descriptor);
        }
        let visible = |&method: &MethodId| {
            let method = &self[method];
            let from_object = self[class].is_interface() && method.class != class;
            !from_object || method.access.contains(AccessFlags::PUBLIC) && !method.is_static()
        };
        let inherited = self.chain(class).find_map(|class| self.declared_method(class, name, descriptor));
        inherited.filter(visible).or_else(|| {
            let candidates = self.maximally_specific(class, name, descriptor);
            candidates.iter().find(|&&it| !self[it].is_abstract()).or(candidates.first()).copied()
        })
    }

    /// The superinterfaces' methods that no other one's overrides.
    pub(super) fn maximally_specific(&self, class: ClassId, name: &str, descriptor: &str) -> Vec<MethodId> {
        let interfaces = self[class].supertypes.iter().filter(|&&it| self[it].is_interface());
        let declared = interfaces.filter_map(|&it| self.declared_method(it, name, descriptor));
        let all: Vec<_> = declared.filter(|&it| !self[it].is_private() && !self[it].is_static()).collect();
        let overridden = |method: MethodId| {
            all.iter().any(|&other| other != method && self.is_subtype(self[other].class, self[method].class))
        };
        all.iter().copied().filter(|&method| !overridden(method)).collect()
    }
}
