//! Values that code mentions before they are known.

use crate::universe::{ClassId, FieldId, MethodId};
use rookery_compiler::Word;
use rookery_compiler::model::{Constant, Name};
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

/// These iterate in the order of insertion, which keeps the program's bytes the same from run to run.
pub type OrderedSet<T> = indexmap::IndexSet<T, FxBuildHasher>;
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Record(ClassId),
    Statics(ClassId),
    Selector(Selector),
    /// The vtable slot of a resolved method.
    Slot(MethodId),
    Code(MethodId),
    /// 1 or 0, once the analysis is over.
    IsOpen(Gate),
    Object(Object),
}

/// Something that the analysis may find.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// An instance of the class or of a subtype.
    Instance(ClassId),
    /// A reachable method of this name.
    Method(ClassId, Name),
    /// A literal that formats a date or a time.
    DateFormat,
    /// The name of a locale other than the root, English and US English.
    Locales,
    /// A literal on the class path that holds this text.
    Mention(Name),
    /// A call from the program's own code to a method of this class.
    Used(Name),
}

/// A column of the dispatch table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Type(ClassId),
    Method(MethodId),
}

/// An object in the image.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Object {
    String(Arc<[u16]>),
    Mirror(ClassId),
    Mirrors(Arc<[ClassId]>),
    /// An instance whose fields are zero, or an empty array.
    Blank(ClassId),
    /// The array of a wrapper class's cached boxes.
    Boxes(ClassId),
    Handle(Variable),
    /// The `MethodHandles.Lookup` of a class.
    Lookup(ClassId),
    /// The bytes of a file of the JDK's.
    LibraryFile(String),
    Bytes(Arc<[u8]>),
    AllStrings,
    AllClasses,
    ProxyClasses,
    LeftOutClasses,
    LeftOutJdkClasses,
    LeftOutResources,
    ResourceNames,
    ResourceContents,
}

/// What a `VarHandle` refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// The class that was named, and the field found there.
    Field(ClassId, FieldId),
    /// An element of an array of this class.
    Element(ClassId),
}

#[derive(Default)]
pub struct Symbols(OrderedSet<Symbol>);

impl Symbols {
    fn number(&mut self, symbol: Symbol) -> u32 {
        self.0.insert_full(symbol).0 as u32
    }

    pub fn get(&self, number: u32) -> &Symbol {
        &self.0[number as usize]
    }

    pub fn word(&mut self, symbol: Symbol) -> Word {
        Word::Symbol(self.number(symbol))
    }

    pub fn int(&mut self, symbol: Symbol) -> Constant {
        Constant::LinkedInt(self.number(symbol))
    }

    pub fn reference(&mut self, object: Object) -> Constant {
        Constant::LinkedRef(self.number(Symbol::Object(object)))
    }
}
