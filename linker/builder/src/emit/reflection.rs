//! The instances of `rookery.reflect.ClassInfo` and `MemberInfo`.

use super::Emitter;
use crate::Result;
use crate::lower::Entry;
use crate::names::{CLASS_INFO, INITIALIZER, MEMBER_EXTRAS, MEMBER_INFO};
use crate::reach::{is_constructor, is_method, types_in};
use crate::symbols::Object;
use crate::universe::{ClassId, Shape};
use rookery_abi::object::Ref;
use rookery_compiler::model::{Constant, Declaration, Declarations, Name};
use std::collections::BTreeMap;

const ANNOTATIONS: [&str; 4] = ["annotations", "typeAnnotations", "parameterAnnotations", "defaultValue"];

type Fields = Vec<(&'static str, i64)>;

impl Emitter<'_, '_> {
    pub(super) fn class_info(&mut self, class: ClassId) -> Result<Ref> {
        let (reflection, nothing) = (&self.reach.reflection, Declarations::default());
        if !reflection.abilities.any {
            return Ok(Ref::NULL);
        }
        let declared = reflection.declarations.get(&class).map_or(&nothing, |it| it);
        let has_no_members = matches!(self.universe[class].shape, Shape::Array(_) | Shape::Primitive);
        let is_listed = reflection.exposed.contains_key(&class) || has_no_members;
        let mut fields = self.annotations(&declared.class)?;
        fields.push(("signature", self.signature(&declared.class)?));
        if let Some((name, descriptor)) = &declared.enclosing_method {
            fields.push(("enclosingName", self.text(name)?.0.into()));
            fields.push(("enclosingDescriptor", self.text(descriptor)?.0.into()));
        }
        if is_listed {
            fields.extend(self.member_lists(class, declared)?);
        }
        let members = reflection.abilities.listed(declared).filter(|_| is_listed);
        fields.extend(self.constants(members.chain([&declared.class]))?);
        self.record_of(CLASS_INFO, fields)
    }

    /// All records without content are one.
    fn record_of(&mut self, class: &str, mut fields: Fields) -> Result<Ref> {
        fields.retain(|&(_, value)| value != 0);
        match self.class(class)? {
            class if fields.is_empty() => self.object(&Object::Blank(class)),
            class => self.instance(class, &fields),
        }
    }

    fn member_lists(&mut self, class: ClassId, declared: &Declarations) -> Result<Fields> {
        let (abilities, file) = (self.reach.reflection.abilities, &self.universe[class].file);
        let mut fields =
            vec![("hasInitializer", declared.methods.iter().any(|it| *it.name == *INITIALIZER).into())];
        let lists: [(_, _, Vec<_>); 4] = [
            ("fields", abilities.fields, declared.fields.iter().collect()),
            ("methods", abilities.methods, declared.methods.iter().filter(|it| is_method(it)).collect()),
            (
                "constructors",
                abilities.constructors,
                declared.methods.iter().filter(|it| is_constructor(it)).collect(),
            ),
            ("components", abilities.components, declared.components.iter().collect()),
        ];
        for (name, _, members) in lists.into_iter().filter(|list| list.1) {
            let records = members
                .into_iter()
                .map(|it| Ok(self.member_info(class, it)?.0))
                .collect::<Result<Vec<_>>>()?;
            let list = match self.class(&format!("[L{MEMBER_INFO};"))? {
                array if records.is_empty() => self.object(&Object::Blank(array))?,
                array => self.array(array, &records),
            };
            fields.push((name, list.0.into()));
        }
        let members =
            file.inner_classes.iter().filter(|it| it.outer.as_ref() == Some(&file.name)).map(|it| &it.name);
        let nest = [&file.name].into_iter().chain(&declared.nest_members);
        let lists: [(_, _, Vec<&Name>); 2] = [
            ("memberClasses", abilities.member_classes, members.collect()),
            ("nestMembers", abilities.nest_members, nest.collect()),
        ];
        for (name, _, classes) in lists.into_iter().filter(|list| list.1) {
            let classes = classes.into_iter().filter_map(|it| self.kept(it)).collect();
            fields.push((name, self.object(&Object::Mirrors(classes))?.0.into()));
        }
        Ok(fields)
    }

    fn member_info(&mut self, class: ClassId, member: &Declaration) -> Result<Ref> {
        let (universe, types) = (self.universe, types_in(&member.descriptor));
        let mut fields =
            vec![("name", self.text(&member.name)?.0.into()), ("modifiers", member.access.into())];
        fields.push(("signature", self.signature(member)?));
        let mut extras = self.annotations(member)?;
        let all = types.iter().copied().chain(member.exceptions.iter().map(|it| &**it));
        match all.map(|name| self.kept(name).ok_or(name)).collect::<std::result::Result<Vec<_>, _>>() {
            Err(missing) => extras.push(("missingClass", self.text(missing)?.0.into())),
            Ok(classes) => {
                fields.push(("type", self.places[&classes[0]].mirror.0.into()));
                for (name, list) in
                    [("parameters", &classes[1..types.len()]), ("exceptions", &classes[types.len()..])]
                {
                    fields.push((name, self.object(&Object::Mirrors(list.into()))?.0.into()));
                }
            }
        }
        if let Some(parameters) = &member.parameters {
            let names = parameters.iter().map(|(name, _)| Ok(self.optional_text(name.as_deref())?.0));
            let names = names.collect::<Result<Vec<_>>>()?;
            let modifiers: Vec<_> = parameters.iter().map(|&(_, modifiers)| modifiers).collect();
            extras.push(("parameterNames", self.array(self.class("[Ljava/lang/String;")?, &names).0.into()));
            extras.push(("parameterModifiers", self.array(self.class("[C")?, &modifiers).0.into()));
        }
        fields.push(("extras", self.record_of(MEMBER_EXTRAS, extras)?.0.into()));
        let method = universe.declared_method(class, &member.name, &member.descriptor);
        let field = universe[class]
            .fields
            .iter()
            .copied()
            .find(|&it| universe[it].name == member.name && universe[it].descriptor == member.descriptor);
        fields.extend(field.map(|field| ("offset", self.place_of(field).into())));
        let call = method.map(Entry::Call).or(field.map(Entry::Constant));
        for (entry, invoker, number) in
            [(call, "invoker", "entry"), (method.map(Entry::Special), "specialInvoker", "specialEntry")]
        {
            if let Some(&Some((class, index))) = entry.and_then(|it| self.reach.reflection.entries.get(&it)) {
                fields.extend([
                    (invoker, self.object(&Object::Blank(class))?.0.into()),
                    (number, index.into()),
                ]);
            }
        }
        self.record_of(MEMBER_INFO, fields)
    }

    fn signature(&mut self, declared: &Declaration) -> Result<i64> {
        let abilities = self.reach.reflection.abilities;
        let signature =
            declared.signature.as_deref().filter(|_| abilities.signatures || abilities.components);
        Ok(self.optional_text(signature)?.0.into())
    }

    fn annotations(&mut self, declared: &Declaration) -> Result<Fields> {
        let is_wanted = self.reach.reflection.abilities.annotations;
        let present = ANNOTATIONS
            .into_iter()
            .zip(&declared.annotations)
            .filter_map(|(name, bytes)| Some((name, bytes.clone()?)));
        // Only a method may have the last two, whatever a class file says.
        let most = if declared.descriptor.starts_with('(') { &ANNOTATIONS[..] } else { &ANNOTATIONS[..2] };
        let present = present.filter(|(name, _)| is_wanted && most.contains(name));
        present.map(|(name, bytes)| Ok((name, self.object(&Object::Bytes(bytes))?.0.into()))).collect()
    }

    fn constants<'d>(&mut self, declarations: impl Iterator<Item = &'d Declaration>) -> Result<Fields> {
        let all =
            declarations.filter(|_| self.reach.reflection.abilities.annotations).flat_map(|it| &it.constants);
        let all: BTreeMap<_, _> = all.map(|(index, constant)| (*index, constant)).collect();
        if all.is_empty() {
            return Ok(Vec::new());
        }
        let (mut texts, mut numbers) = (Vec::new(), Vec::new());
        for &constant in all.values() {
            texts.push(if let Constant::String(units) = constant {
                self.object(&Object::String(units.clone()))?.0
            } else {
                0
            });
            numbers.push(match *constant {
                Constant::Int(value) => value.into(),
                Constant::Float(bits) => bits.into(),
                Constant::Long(value) => value,
                Constant::Double(bits) => bits as i64,
                _ => 0,
            });
        }
        Ok(vec![
            ("constantIndexes", self.array(self.class("[C")?, &all.into_keys().collect::<Vec<_>>()).0.into()),
            ("texts", self.array(self.class("[Ljava/lang/String;")?, &texts).0.into()),
            ("numbers", self.array(self.class("[J")?, &numbers).0.into()),
        ])
    }
}
