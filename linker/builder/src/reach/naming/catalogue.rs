//! Writes a catalogue's code: a chain of methods, each of which knows a few keys and asks the one before.

use super::Reach;
use crate::lower::{CATALOGUE, call};
use crate::names::{CONSTRUCTOR, STRING};
use crate::symbols::Object;
use crate::universe::{MethodId, new_method};
use rookery_compiler::Inlining;
use rookery_compiler::model::{AccessFlags, Condition, Constant, Insn, Invoke, Kind};
use rustc_hash::FxHashSet;

const ENTRIES_IN_A_METHOD: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Entry {
    /// A new instance of this class.
    Instance(String),
    /// The bytes of this file of the JDK's.
    File(String),
    Text(String),
}

pub struct Catalogue {
    newest: MethodId,
    entries: FxHashSet<(String, Entry)>,
}

/// Words in the form that `rookery.vm.Catalogue.lists` searches.
pub fn list<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    words.into_iter().fold(" ".into(), |list: String, word| list + word + " ")
}

impl Reach<'_> {
    /// The method that stands for a catalogue, once something calls it.
    pub(super) fn catalogue(&self, name: &str) -> Option<MethodId> {
        self.lowerer.catalogues.get(name).copied().filter(|front| self.methods.contains_key(front))
    }

    /// Adds entries, which hide older ones with their keys. Any other key gives the list of `all` that the JDK has.
    pub(super) fn fill(
        &mut self,
        name: &str,
        all: impl FnOnce() -> String,
        mut entries: Vec<(String, Entry)>,
    ) {
        let Some(front) = self.catalogue(name) else { return };
        let mut catalogue = self.naming.catalogues.remove(name).unwrap_or_else(|| {
            let insns = vec![Insn::Push(Constant::string(&all())), Insn::Return(Some(Kind::Ref))];
            Catalogue { newest: self.add_link(insns), entries: FxHashSet::default() }
        });
        entries.retain(|entry| catalogue.entries.insert(entry.clone()));
        for some in entries.chunks(ENTRIES_IN_A_METHOD) {
            let mut insns = Vec::new();
            for (key, entry) in some {
                let value = self.value_of(entry);
                let next = insns.len() + 5 + value.len();
                insns.extend([
                    Insn::Push(Constant::string(key)),
                    Insn::Load(Kind::Ref, 0),
                    call(Invoke::Virtual, STRING, "equals", "(Ljava/lang/Object;)Z"),
                    Insn::If(Kind::Word, Condition::Eq, next as _),
                ]);
                insns.extend(value.into_iter().chain([Insn::Return(Some(Kind::Ref))]));
            }
            insns.extend(self.asking(catalogue.newest));
            catalogue.newest = self.add_link(insns);
        }
        let code = new_method(AccessFlags::STATIC, name, CATALOGUE, self.asking(catalogue.newest)).code;
        code.into_iter().for_each(|code| self.lowerer.replace_code(front, code));
        self.naming.catalogues.insert(name.into(), catalogue);
    }

    fn value_of(&mut self, entry: &Entry) -> Vec<Insn> {
        match entry {
            Entry::Instance(class) => {
                vec![
                    Insn::New(class.as_str().into()),
                    Insn::DUP,
                    call(Invoke::Special, class, CONSTRUCTOR, "()V"),
                ]
            }
            Entry::File(file) => {
                vec![Insn::Push(
                    self.lowerer.symbols.reference(Object::LibraryFile(format!("classes/{file}"))),
                )]
            }
            Entry::Text(text) => vec![Insn::Push(Constant::string(text))],
        }
    }

    fn asking(&mut self, link: MethodId) -> Vec<Insn> {
        let ask = self.lowerer.invoke(Invoke::Static, link);
        // No walk comes to the new code of a catalogue's own method, and a call to glue cannot fail.
        _ = self.scan(&ask);
        vec![Insn::Load(Kind::Ref, 0), ask, Insn::Return(Some(Kind::Ref))]
    }

    fn add_link(&mut self, insns: Vec<Insn>) -> MethodId {
        let method = self.lowerer.add_glue("find", CATALOGUE, Inlining::Never, insns);
        self.reach(method);
        method
    }
}
