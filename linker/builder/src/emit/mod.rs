//! Writes the program: code first, then the records and objects that it refers to.

mod buffer;
mod classes;
mod dispatch;
mod methods;
mod mirrors;
mod null_sites;
mod objects;
mod reflection;

use crate::compile::Code;
use crate::names::CLASS;
use crate::reach::Reach;
use crate::symbols::{Object, OrderedMap, Symbol, Symbols};
use crate::universe::{ClassId, FieldId, MethodId, Universe};
use crate::{Error, Result};
use buffer::Buffer;
use dispatch::{Rows, Vtables};
use rookery_abi::object::Ref;
use rookery_abi::program::Header;
use rookery_compiler::Word;
use rustc_hash::FxHashMap;

/// The address of each compiled method.
pub type Addresses = FxHashMap<MethodId, u32>;

/// Where the parts of a class lie.
#[derive(Clone, Copy)]
struct Place {
    record: u32,
    mirror: Ref,
    /// Its block's offset among all statics, and its size.
    statics: (u32, u32),
}

struct Emitter<'r, 'a> {
    reach: &'r Reach<'a>,
    universe: &'r Universe<'a>,
    symbols: &'r Symbols,
    out: Buffer,
    code: Addresses,
    vtables: Vtables,
    rows: Rows,
    places: FxHashMap<ClassId, Place>,
    /// The address of each field's row in its class's table.
    field_rows: FxHashMap<FieldId, u32>,
    objects: OrderedMap<Object, Ref>,
}

pub fn emit(reach: &mut Reach, code: &Code) -> Result<(Vec<u8>, Addresses)> {
    let mut offset = |class, field| {
        let universe = &mut reach.lowerer.universe;
        universe.require_field(class, field).map(|field| universe[field].offset)
    };
    let reference = "java/lang/ref/Reference";
    let mut header = Header {
        thread_interrupted: offset("java/lang/Thread", "interrupted")?,
        reference_referent: offset(reference, "referent")?,
        reference_discovered: offset(reference, "discovered")?,
        reference_notifies: offset(reference, "notifies")?,
        ..bytemuck::Zeroable::zeroed()
    };
    let mut emitter = Emitter::new(reach, code);
    emitter.out.reserve(size_of::<Header>() as u32);
    header.end_thread = emitter.place_code(code);
    header.statics_bytes = emitter.place_classes();
    let mut records: Vec<_> = emitter.places.values().map(|place| place.record).collect();
    records.sort_unstable();
    header.classes = emitter.out.table(&records);
    header.dispatch = emitter.write_dispatch();
    header.classes_with_statics = emitter.write_classes(header.dispatch.start)?;
    emitter.write_method_tables(code, &mut header)?;
    header.out_of_memory = emitter.error("java/lang/OutOfMemoryError", Some("Java heap space"))?.0;
    header.stack_overflow = emitter.error("java/lang/StackOverflowError", None)?.0;
    header.int_array = emitter.places[&emitter.class("[I")?].record;
    header.object_array = emitter.places[&emitter.class("[Ljava/lang/Object;")?].record;
    emitter.relocate(code)?;
    for (slot, hook) in header.hooks.iter_mut().zip(&reach.hooks) {
        *slot = emitter.code[hook];
    }
    emitter.out.write(0, &header);
    let program = emitter.out.finish();
    Error::check_size(program.len())?;
    Ok((program, emitter.code))
}

impl<'r, 'a> Emitter<'r, 'a> {
    fn new(reach: &'r Reach<'a>, code: &Code) -> Self {
        Emitter {
            reach,
            universe: &reach.lowerer.universe,
            symbols: &reach.lowerer.symbols,
            out: Buffer::default(),
            code: Addresses::default(),
            vtables: Vtables::new(reach, code),
            rows: Rows::new(reach, code),
            places: FxHashMap::default(),
            field_rows: FxHashMap::default(),
            objects: OrderedMap::default(),
        }
    }

    /// A class that the analysis has put in the image for the emitter's sake.
    fn class(&self, name: &str) -> Result<ClassId> {
        self.kept(name).ok_or_else(|| Error::Library(format!("it has no class {name}")))
    }

    /// A class, if it is in the image.
    fn kept(&self, name: &str) -> Option<ClassId> {
        self.universe.loaded(name).filter(|class| self.places.contains_key(class))
    }

    /// Reserves every record, mirror and block of statics, and returns the size of all the blocks.
    fn place_classes(&mut self) -> u32 {
        let mirrors = self.universe.loaded(CLASS).map_or(0, |class| self.universe[class].instance.bytes());
        let mut statics = 0;
        for class in self.by_descent() {
            let facts = &self.reach.classes[&class];
            let declared = &self.universe[class];
            let stores = declared
                .fields
                .iter()
                .map(|&field| &self.universe[field])
                .any(|it| it.is_static() && it.is_stored());
            let has_block = facts.initializer.is_some() || facts.is_initialized && stores;
            let bytes = if has_block { declared.statics.bytes() } else { 0 };
            let slots = if facts.is_instantiated { self.vtables.bytes(class) } else { 0 };
            let record = self.out.reserve(size_of::<rookery_abi::program::Class>() as u32 + slots);
            let mirror = Ref::image(self.out.reserve_object(mirrors));
            self.places.insert(class, Place { record, mirror, statics: (statics, bytes) });
            statics += bytes;
        }
        statics
    }

    /// Each class is followed by its subclasses, so that a test of a type may be one of a range.
    fn by_descent(&self) -> Vec<ClassId> {
        let mut classes: Vec<_> = self.reach.classes.keys().copied().collect();
        classes.sort_by_cached_key(|&class| {
            let mut path: Vec<_> =
                self.universe.chain(class).map(|it| self.reach.classes.get_index_of(&it)).collect();
            path.reverse();
            path
        });
        classes
    }

    fn value(&mut self, word: Word) -> Result<u32> {
        Ok(match word {
            Word::Known(value) => value as u32,
            Word::Code(method) => self.code[&method],
            Word::Symbol(symbol) => match self.symbols.get(symbol) {
                Symbol::Record(class) => self.places[class].record,
                Symbol::Statics(class) => self.places[class].statics.0,
                Symbol::Selector(selector) => self.rows.selector(*selector),
                Symbol::Slot(method) => self.vtables.slot(*method),
                Symbol::Code(method) => self.code[method],
                Symbol::Object(object) => self.object(object)?.0,
                Symbol::IsOpen(_) => unreachable!("the analysis has answered"),
            },
        })
    }

    fn relocate(&mut self, code: &Code) -> Result<()> {
        let all = code
            .methods
            .iter()
            .flat_map(|(method, compiled)| compiled.relocations.iter().map(move |it| (method, it)));
        // The list of all strings can only be made once the others are.
        let (last, first): (Vec<_>, Vec<_>) = all.partition(|(_, relocation)| {
            matches!(relocation.word, Word::Symbol(symbol) if *self.symbols.get(symbol) == Symbol::Object(Object::AllStrings))
        });
        for (method, relocation) in first.into_iter().chain(last) {
            let value = self.value(relocation.word)?;
            self.out.write(self.code[method] + relocation.offset, &value);
        }
        Ok(())
    }
}
