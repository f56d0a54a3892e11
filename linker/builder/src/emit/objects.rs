//! The image's objects. None may change, so each is complete: a string has its hash.

use super::Emitter;
use crate::names::{
    ELEMENT_HANDLE, FIELD_HANDLE, LOOKUP, Primitive, STRING, class_of, descriptor_of, is_reference, storage,
};
use crate::symbols::{Object, Variable};
use crate::universe::ClassId;
use crate::{Error, Result};
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, CLASS, Ref};
use rookery_compiler::model::array_of;

const STRINGS: &str = "[Ljava/lang/String;";
const CLASSES: &str = "[Ljava/lang/Class;";

/// The modes of what `MethodHandles.lookup` returns: all but `UNCONDITIONAL`.
const FULL_POWER: i64 = 0x5F;

/// As `String.hashCode`.
fn hash(units: impl IntoIterator<Item = u16>) -> i32 {
    units.into_iter().fold(0i32, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()))
}

impl Emitter<'_, '_> {
    pub(super) fn object(&mut self, object: &Object) -> Result<Ref> {
        if let Some(&known) = self.objects.get(object) {
            return Ok(known);
        }
        let (reach, universe) = (self.reach, self.universe);
        let made = match *object {
            Object::String(ref units) => self.string(units)?,
            Object::Mirror(class) => self.places[&class].mirror,
            Object::Mirrors(ref classes) => self.mirrors(classes)?,
            Object::ProxyClasses => {
                self.mirrors(&Vec::from_iter(reach.reflection.proxies.values().flatten().copied()))?
            }
            Object::LeftOutClasses => self.array(self.class("[J")?, &reach.reflection.left_out.classes),
            Object::LeftOutJdkClasses => {
                self.array(self.class("[J")?, &reach.reflection.left_out.jdk_classes)
            }
            Object::LeftOutResources => self.array(self.class("[J")?, &reach.reflection.left_out.resources),
            Object::Blank(class) if universe[class].component().is_some() => self.array::<u8>(class, &[]),
            Object::Blank(class) => self.instance(class, &[])?,
            Object::Boxes(wrapper) => self.boxes(wrapper)?,
            Object::Handle(variable) => self.handle(variable)?,
            Object::Lookup(class) => {
                let fields =
                    [("lookupClass", self.places[&class].mirror.0.into()), ("allowedModes", FULL_POWER)];
                self.instance(self.class(LOOKUP)?, &fields)?
            }
            Object::LibraryFile(ref path) => self.array(self.class("[B")?, &universe.library.file(path)?),
            Object::Bytes(ref bytes) => self.array(self.class("[B")?, bytes),
            Object::AllStrings => {
                let strings = self.objects.iter().filter_map(|(object, &string)| match object {
                    Object::String(units) => Some((hash(units.iter().copied()), string)),
                    _ => None,
                });
                self.sorted_array(STRINGS, strings.collect())?
            }
            Object::AllClasses => {
                let by_name = |class: &ClassId| {
                    (hash(universe[*class].binary_name().encode_utf16()), self.places[class].mirror)
                };
                self.sorted_array(CLASSES, reach.classes.keys().map(by_name).collect())?
            }
            Object::ResourceNames => {
                let names = reach
                    .resources
                    .iter()
                    .map(|(name, _)| Ok(self.text(name)?.0))
                    .collect::<Result<Vec<_>>>()?;
                self.array(self.class(STRINGS)?, &names)
            }
            Object::ResourceContents => {
                let bytes = self.class("[B")?;
                let contents: Vec<_> =
                    reach.resources.iter().map(|(_, content)| self.array(bytes, content).0).collect();
                self.array(self.class("[[B")?, &contents)
            }
        };
        self.objects.insert(object.clone(), made);
        Ok(made)
    }

    pub(super) fn text(&mut self, text: &str) -> Result<Ref> {
        self.object(&Object::String(text.encode_utf16().collect()))
    }

    pub(super) fn optional_text(&mut self, text: Option<&str>) -> Result<Ref> {
        text.map_or(Ok(Ref::NULL), |text| self.text(text))
    }

    pub(super) fn mirrors(&mut self, classes: &[ClassId]) -> Result<Ref> {
        let mirrors: Vec<_> = classes.iter().map(|class| self.places[class].mirror.0).collect();
        match self.class(CLASSES)? {
            class if mirrors.is_empty() => self.object(&Object::Blank(class)),
            class => Ok(self.array(class, &mirrors)),
        }
    }

    /// With null for its trace, cause and suppressed exceptions, a throwable lets none of them be set.
    pub(super) fn error(&mut self, class: &str, message: Option<&str>) -> Result<Ref> {
        let message = self.optional_text(message)?;
        self.instance(self.class(class)?, &[("detailMessage", message.0.into())])
    }

    fn string(&mut self, units: &[u16]) -> Result<Ref> {
        let latin1: Option<Vec<u8>> = units.iter().map(|&unit| u8::try_from(unit).ok()).collect();
        let coder = latin1.is_none().into();
        let bytes = latin1.unwrap_or_else(|| units.iter().flat_map(|unit| unit.to_le_bytes()).collect());
        let (value, hash) = (self.array(self.class("[B")?, &bytes), hash(units.iter().copied()));
        let fields = [
            ("value", value.0.into()),
            ("coder", coder),
            ("hash", hash.into()),
            ("hashIsZero", (hash == 0).into()),
        ];
        self.instance(self.class(STRING)?, &fields)
    }

    fn boxes(&mut self, wrapper: ClassId) -> Result<Ref> {
        let name = &self.universe[wrapper].name;
        let values = match Primitive::boxed_by(&descriptor_of(name)).map(|primitive| primitive.descriptor) {
            Some("Z") => 0..2,
            Some("C") => 0..128,
            _ => -128..128,
        };
        let boxes = values
            .map(|value| Ok(self.instance(wrapper, &[("value", value)])?.0))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.array(self.class(&array_of(name))?, &boxes))
    }

    fn handle(&mut self, variable: Variable) -> Result<Ref> {
        let universe = self.universe;
        let mirror = |emitter: &Self, class: ClassId| i64::from(emitter.places[&class].mirror.0);
        let (class, descriptor, mut fields) = match variable {
            Variable::Element(array) => {
                (ELEMENT_HANDLE, &universe[array].name[1..], vec![("arrayType", mirror(self, array))])
            }
            Variable::Field(receiver, field) => {
                let owner = ("owner", mirror(self, universe[field].class));
                let fields = vec![
                    ("receiver", mirror(self, receiver)),
                    owner,
                    ("row", self.field_rows[&field].into()),
                ];
                (FIELD_HANDLE, &*universe[field].descriptor, fields)
            }
        };
        let tag = if is_reference(descriptor) { b'L' } else { descriptor.as_bytes()[0] };
        fields.extend([("type", mirror(self, self.class(class_of(descriptor))?)), ("tag", tag.into())]);
        self.instance(self.class(class)?, &fields)
    }

    pub(super) fn instance(&mut self, class: ClassId, fields: &[(&str, i64)]) -> Result<Ref> {
        let object = Ref::image(self.out.reserve_object(self.universe[class].instance.bytes()));
        self.fill(object, class, fields).map(|()| object)
    }

    /// Writes an instance's class, and its fields by name.
    pub(super) fn fill(&mut self, object: Ref, class: ClassId, fields: &[(&str, i64)]) -> Result<()> {
        let universe = self.universe;
        self.out.write(object.address() + CLASS, &self.places[&class].record);
        for &(name, value) in fields {
            let field = universe
                .instance_fields(class)
                .map(|field| &universe[field])
                .find(|field| *field.name == *name);
            let field = field.ok_or_else(|| {
                Error::Library(format!("it has no {}.{name}", universe[class].binary_name()))
            })?;
            let bytes = storage(&field.descriptor).bytes() as usize;
            self.out.write_bytes(object.address() + field.offset, &value.to_le_bytes()[..bytes]);
        }
        Ok(())
    }

    pub(super) fn array<T: bytemuck::Pod>(&mut self, class: ClassId, elements: &[T]) -> Ref {
        let address = self.out.reserve_object(ARRAY_ELEMENTS + size_of_val(elements) as u32);
        self.out.write(address + CLASS, &self.places[&class].record);
        for length in [ARRAY_LENGTH, ARRAY_INLINE_LENGTH] {
            self.out.write(address + length, &(elements.len() as u32));
        }
        self.out.write_bytes(address + ARRAY_ELEMENTS, bytemuck::cast_slice(elements));
        Ref::image(address)
    }

    fn sorted_array(&mut self, class: &str, mut keyed: Vec<(i32, Ref)>) -> Result<Ref> {
        keyed.sort_unstable();
        Ok(self.array(self.class(class)?, &keyed.iter().map(|(_, element)| element.0).collect::<Vec<_>>()))
    }
}
