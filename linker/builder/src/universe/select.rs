//! Which method a call runs, as in JVMS 5.4.5, 5.4.6 and `invokespecial`.

use super::{ClassId, Failure, Linkable, Method, MethodId, Universe};
use crate::names::{CONSTRUCTOR, quoted_method, signature, source_name};
use rookery_compiler::model::{AccessFlags, return_type};

impl Universe<'_> {
    /// Whether every receiver runs the resolved method itself.
    pub fn is_bound_early(&self, method: MethodId) -> bool {
        let Method { class, name, access, .. } = &self[method];
        access.intersects(AccessFlags::PRIVATE | AccessFlags::STATIC | AccessFlags::FINAL)
            || self[*class].access.contains(AccessFlags::FINAL)
            || **name == *CONSTRUCTOR
    }

    pub fn select(&self, receiver: ClassId, resolved: MethodId) -> Linkable<MethodId> {
        let Method { class: owner, name, descriptor, .. } = &self[resolved];
        let below_owner = self.chain(receiver).take_while(|class| class != owner);
        let declared = below_owner.filter_map(|class| self.declared_method(class, name, descriptor));
        let candidates: Vec<_> =
            declared.filter(|&it| !self[it].is_private() && !self[it].is_static()).collect();
        // Going down, a method overrides the resolved one if it can override that or any overrider.
        let mut overriders = vec![resolved];
        for &candidate in candidates.iter().rev() {
            if overriders.iter().any(|&upper| self.can_override(candidate, upper)) {
                overriders.push(candidate);
            }
        }
        let selected = overriders[overriders.len() - 1];
        if self[self[selected].class].is_interface() {
            return self.select_default(receiver, resolved);
        }
        if self[*owner].is_interface() && !self[selected].access.contains(AccessFlags::PUBLIC) {
            return Err(Failure::illegal_access(quoted_method(&self[receiver].name, name, descriptor)));
        }
        if self[selected].is_abstract() {
            Err(self.abstract_method(receiver, resolved))
        } else {
            Ok(selected)
        }
    }

    /// The target of `invokespecial` in `caller`, naming the class `named`.
    pub fn select_special(&self, caller: ClassId, named: ClassId, resolved: MethodId) -> Linkable<MethodId> {
        let Method { name, descriptor, .. } = &self[resolved];
        if **name == *CONSTRUCTOR || self[resolved].is_private() {
            return Ok(resolved);
        }
        let is_super = named != caller && !self[named].is_interface() && self.is_subtype(caller, named);
        let start = self[caller].superclass.filter(|_| is_super).unwrap_or(named);
        let declared = self.chain(start).filter_map(|class| self.declared_method(class, name, descriptor));
        match declared.into_iter().find(|&it| !self[it].is_static()) {
            Some(found) if self[found].is_abstract() => Err(Failure::Linkage(
                "AbstractMethodError",
                quoted_method(&self[start].name, name, descriptor),
            )),
            Some(found) => Ok(found),
            None => self.select_default(start, resolved),
        }
    }

    fn can_override(&self, lower: MethodId, upper: MethodId) -> bool {
        self[upper].access.intersects(AccessFlags::PUBLIC | AccessFlags::PROTECTED)
            || self.same_package(self[lower].class, self[upper].class)
    }

    fn select_default(&self, receiver: ClassId, resolved: MethodId) -> Linkable<MethodId> {
        let Method { name, descriptor, .. } = &self[resolved];
        let mut defaults = self.maximally_specific(receiver, name, descriptor);
        defaults.retain(|&it| !self[it].is_abstract());
        match defaults[..] {
            [] => Err(self.abstract_method(receiver, resolved)),
            [only] => Ok(only),
            _ => {
                let each: String =
                    defaults.iter().map(|&it| format!(" {}.{name}", self[self[it].class].name)).collect();
                Err(Failure::incompatible(format!("Conflicting default methods:{each}")))
            }
        }
    }

    fn abstract_method(&self, receiver: ClassId, resolved: MethodId) -> Failure {
        let Method { class, name, descriptor, .. } = &self[resolved];
        let message = format!(
            "Receiver class {} does not define or inherit an implementation of the resolved method '{}{} {}' of {} {}.",
            self[receiver].binary_name(),
            if self[resolved].is_abstract() { "abstract " } else { "" },
            source_name(return_type(descriptor)),
            signature(name, descriptor),
            if self[*class].is_interface() { "interface" } else { "abstract class" },
            self[*class].binary_name(),
        );
        Failure::Linkage("AbstractMethodError", message)
    }
}
