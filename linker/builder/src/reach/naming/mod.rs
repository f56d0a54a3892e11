//! Keeps the parts of the JDK that are found by name: locales, charsets, and the data of its other modules.
//!
//! Each kind is a *catalogue*, a method from a key to an object, which `Intrinsics.find` calls. It starts out
//! empty, and grows whenever the analysis has come upon more names.

mod catalogue;
mod charsets;
mod locales;
mod module_data;

use super::Reach;
use crate::library::Module;
use crate::names::text_of;
use crate::symbols::{Gate, OrderedSet};
use crate::universe::{MethodId, Origin};
use rookery_compiler::model::{Constant, Insn};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Naming {
    /// The string literals of the class path's code.
    pub literals: OrderedSet<String>,
    /// Those of [`Gate::Locales`], [`Gate::Mention`] and [`Gate::Used`] that are open.
    pub gates: FxHashSet<Gate>,
    catalogues: FxHashMap<String, catalogue::Catalogue>,
    charsets: charsets::Charsets,
    locales: locales::Locales,
    module_data: module_data::ModuleData,
}

impl Reach<'_> {
    /// Looks at an instruction of the current method, given those before it.
    pub(super) fn note_names(&mut self, method: MethodId, insn: &Insn, before: &[Insn]) {
        let (naming, universe) = (&mut self.naming, &self.lowerer.universe);
        let class = &universe[universe[method].class];
        match &class.origin {
            Origin::User(file) => {
                let is_own = !file.contains("!/");
                if let Insn::Push(literal @ Constant::String(_)) = insn {
                    naming.literals.extend(text_of(literal));
                }
                naming.locales.note(&class.name, is_own, insn);
                naming.charsets.note_program(is_own, insn);
            }
            Origin::Library(module) => {
                naming.charsets.note_library(&class.name, insn, before);
                if !Module::is_usual(module) {
                    naming.module_data.note(module, &class.name, insn);
                }
            }
        }
    }

    /// Runs whenever no method is left to scan.
    pub(super) fn keep_named_data(&mut self) {
        let is_mentioned = |gate: &&Gate| match gate {
            Gate::Mention(text) => self.naming.literals.iter().any(|literal| literal.contains(&**text)),
            _ => false,
        };
        let mut mentioned: Vec<_> = self.waiting.keys().filter(is_mentioned).cloned().collect();
        mentioned.sort_by_key(|gate| format!("{gate:?}"));
        mentioned.into_iter().for_each(|gate| self.open_named(gate));
        self.keep_locales();
        self.keep_charsets();
        self.keep_module_data();
    }

    pub(super) fn open_named(&mut self, gate: Gate) {
        self.open(&gate);
        self.naming.gates.insert(gate);
    }
}
