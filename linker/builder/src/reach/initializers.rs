//! What initialising a class runs, in the order of JLS 12.4.2.

use super::Reach;
use crate::symbols::{OrderedSet, Symbol};
use crate::universe::ClassId;
use rookery_compiler::Inlining;
use rookery_compiler::model::Insn;

impl Reach<'_> {
    pub(super) fn initialize(&mut self, class: ClassId) {
        if std::mem::replace(&mut self.mention(class).is_initialized, true) {
            return;
        }
        let mut insns = Vec::new();
        for parent in self.initialized_before(class) {
            self.initialize(parent);
            if self.classes[&parent].initializer.is_some() {
                insns.push(self.lowerer.initialize(parent));
            }
        }
        let mut initializer = self.lowerer.static_initializer(class);
        if !insns.is_empty() {
            // A plain static call would ask for the class to be initialised first.
            if let Some(own) = initializer {
                insns.extend([
                    Insn::Push(self.lowerer.symbols.int(Symbol::Code(own))),
                    Insn::CallIndirect(None),
                ]);
            }
            insns.push(Insn::Return(None));
            initializer = Some(self.lowerer.add_glue("initialize", "()V", Inlining::Never, insns));
        }
        self.classes[&class].initializer = initializer;
        initializer.into_iter().for_each(|method| self.reach(method));
    }

    /// The superclass, then the superinterfaces that declare default methods, each after its own.
    fn initialized_before(&self, class: ClassId) -> Vec<ClassId> {
        let universe = &self.lowerer.universe;
        if universe[class].is_interface() {
            return Vec::new();
        }
        let mut interfaces = OrderedSet::default();
        self.add_superinterfaces(class, &mut interfaces);
        let with_defaults = interfaces.into_iter().filter(|&it| universe[it].has_default_methods);
        universe[class].superclass.into_iter().chain(with_defaults).collect()
    }

    fn add_superinterfaces(&self, class: ClassId, found: &mut OrderedSet<ClassId>) {
        for &interface in &self.lowerer.universe[class].interfaces {
            if !found.contains(&interface) {
                self.add_superinterfaces(interface, found);
                found.insert(interface);
            }
        }
    }
}
