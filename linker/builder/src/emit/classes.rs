//! Class records.

use super::Emitter;
use crate::Result;
use crate::names::{CLASS, OBJECT, STRING, descriptor_of, is_reference, storage};
use crate::symbols::Selector;
use crate::universe::{ClassId, Field, FieldId, Shape};
use rookery_abi::program::{self, ClassFlags, Table};
use rookery_compiler::model::AccessFlags;

const REFERENCE: &str = "java/lang/ref/Reference";
/// Its value and link are written only under a bin's lock. Some of its subclasses do use atomics.
const MAP_ENTRY: &str = "java/util/concurrent/ConcurrentHashMap$Node";
const STRENGTHS: [(&str, ClassFlags); 3] = [
    ("java/lang/ref/SoftReference", ClassFlags::SOFT),
    ("java/lang/ref/WeakReference", ClassFlags::WEAK),
    ("java/lang/ref/PhantomReference", ClassFlags::PHANTOM),
];

impl Emitter<'_, '_> {
    /// Returns the table of those that have statics.
    pub(super) fn write_classes(&mut self, dispatch: u32) -> Result<Table> {
        let mut with_statics = Vec::new();
        for &class in self.reach.classes.keys() {
            let record = self.record(class, dispatch)?;
            self.out.write(self.places[&class].record, &record);
            self.write_mirror(class)?;
            with_statics.extend((record.statics_bytes > 0).then_some(self.places[&class].record));
        }
        Ok(self.out.table(&with_statics))
    }

    fn record(&mut self, class: ClassId, dispatch: u32) -> Result<program::Class> {
        let (universe, place) = (self.universe, self.places[&class]);
        let declared = &universe[class];
        let flags = self.flags(class);
        let is_weak = STRENGTHS.iter().any(|&(_, strength)| flags.contains(strength));
        let is_referent =
            |field: &Field| &*field.name == "referent" && *universe[field.class].name == *REFERENCE;
        let fields = universe.instance_fields(class).map(|field| &universe[field]);
        let mut references: Vec<_> =
            fields.filter(|it| it.is_reference() && !(is_weak && is_referent(it))).collect();
        let is_final = |field: &Field| field.access.contains(AccessFlags::FINAL);
        references.sort_by_key(|field| (!is_final(field), field.offset));
        let own = declared.fields.iter().map(|&field| &universe[field]);
        let statics =
            own.filter(|it| place.statics.1 > 0 && it.is_static() && it.is_stored() && it.is_reference());
        let component =
            declared.component().map(|component| (component, descriptor_of(&universe[component].name)));
        let checked_component =
            component.as_ref().filter(|(it, name)| is_reference(name) && *universe[*it].name != *OBJECT);
        let record_of = |class: Option<ClassId>| class.map_or(0, |class| self.places[&class].record);
        Ok(program::Class {
            flags,
            size: component
                .as_ref()
                .map_or(declared.instance.bytes(), |(_, name)| storage(name).bytes().ilog2()),
            row: dispatch + self.rows.offset(class),
            selector: self.rows.selector(Selector::Type(class)),
            component_selector: checked_component
                .map_or(0, |&(it, _)| self.rows.selector(Selector::Type(it))),
            last_freezer: record_of(universe.chain(class).find(|&it| universe.declares_final_fields(it))),
            constant_words: self.constant_words(class),
            superclass: record_of(declared.superclass),
            final_references: references.iter().filter(|field| is_final(field)).count() as u32,
            references: self.out.table(&references.iter().map(|field| field.offset).collect::<Vec<_>>()),
            mirror: place.mirror.0,
            name: self.text(&declared.binary_name())?.0,
            statics: place.statics.0,
            statics_bytes: place.statics.1,
            static_references: self.out.table(&statics.map(|field| field.offset).collect::<Vec<_>>()),
            fields: self.write_fields(class)?,
        })
    }

    fn flags(&self, class: ClassId) -> ClassFlags {
        let universe = self.universe;
        if let Some(component) = universe[class].component() {
            let is_primitive = universe[component].shape == Shape::Primitive;
            return if is_primitive {
                ClassFlags::ARRAY
            } else {
                ClassFlags::ARRAY | ClassFlags::REFERENCE_ARRAY
            };
        }
        let mut flags: ClassFlags =
            STRENGTHS.iter().filter(|(name, _)| universe.extends(class, name)).map(|it| it.1).collect();
        let is_constant = |field: FieldId| universe[field].is_stable && !universe[field].is_reference();
        let is_immutable = matches!(&*universe[class].name, STRING | CLASS)
            || universe.instance_fields(class).all(is_constant);
        flags.set(ClassFlags::IMMUTABLE, is_immutable);
        flags.set(ClassFlags::UNMANAGED, &*universe[class].name == MAP_ENTRY);
        flags
    }

    fn constant_words(&self, class: ClassId) -> u32 {
        let fields = || self.universe.instance_fields(class).map(|field| &self.universe[field]);
        let words_of = |field: &Field| {
            let words = if storage(&field.descriptor).bytes() == 8 { 0b11u32 } else { 1 };
            words.checked_shl(field.offset / 4).unwrap_or(0)
        };
        let changing =
            fields().filter(|field| !field.is_stable).fold(0, |mask, field| mask | words_of(field));
        if fields().any(|field| field.is_stable) { !changing } else { 0 }
    }

    /// A field's offset; 0 for a static that the image does not store.
    pub(super) fn place_of(&self, field: FieldId) -> u32 {
        let field = &self.universe[field];
        let has_room = field.is_stored() && (!field.is_static() || self.places[&field.class].statics.1 > 0);
        if has_room { field.offset } else { 0 }
    }

    fn write_fields(&mut self, class: ClassId) -> Result<Table> {
        let (mut ids, mut rows) = (Vec::new(), Vec::new());
        for &id in &self.universe[class].fields {
            let field = &self.universe[id];
            if self.place_of(id) != 0 || self.reach.is_called("rookery/reflect/FieldRows", "find") {
                ids.push(id);
                rows.push(program::Field {
                    name: self.text(&field.name)?.0,
                    descriptor: self.text(&field.descriptor)?.0,
                    offset: self.place_of(id),
                    access: field.access.bits().into(),
                });
            }
        }
        let table = self.out.table(&rows);
        self.field_rows.extend(ids.into_iter().zip((table.start..).step_by(size_of::<program::Field>())));
        Ok(table)
    }
}
