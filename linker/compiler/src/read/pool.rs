//! Constant pool entries as shared symbolic values.

use super::{Attributes, each, malformed};
use crate::Error;
use crate::model::{self, Constant, Dynamic, FieldOp, HandleKind, Invoke, Member, MethodHandle, Name};
use noak::reader::attributes::BootstrapMethod;
use noak::reader::cpool::{self, ConstantPool, Index, Item, MethodKind};
use noak::reader::{Attribute, AttributeContent};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How deeply dynamic constants may nest, which also ends any cycle among them.
const MAX_DYNAMIC_DEPTH: u32 = 16;

pub type Text<'a> = Index<cpool::Utf8<'a>>;

pub struct Pool<'p, 'a> {
    raw: &'p ConstantPool<'a>,
    pub bootstraps: Vec<BootstrapMethod<'a>>,
    texts: FxHashMap<u16, Name>,
    members: FxHashMap<u16, Arc<Member>>,
    constants: FxHashMap<u16, Constant>,
    dynamic_depth: u32,
}

impl<'p, 'a> Pool<'p, 'a> {
    pub fn new(raw: &'p ConstantPool<'a>) -> Self {
        let (texts, members, constants) = Default::default();
        Pool { raw, bootstraps: Vec::new(), texts, members, constants, dynamic_depth: 0 }
    }

    pub fn attributes(
        &self,
        attributes: Attributes<'a>,
        names: &[&str],
    ) -> Result<Vec<Attribute<'a>>, Error> {
        let mut wanted = Vec::new();
        for attribute in attributes {
            let attribute = attribute?;
            let name = self.raw.get(attribute.name())?.content.as_bytes();
            if names.iter().any(|it| it.as_bytes() == name) {
                wanted.push(attribute);
            }
        }
        Ok(wanted)
    }

    pub fn contents(
        &self,
        attributes: Attributes<'a>,
        names: &[&str],
    ) -> Result<Vec<AttributeContent<'a>>, Error> {
        self.attributes(attributes, names)?.iter().map(|it| Ok(it.read_content(self.raw)?)).collect()
    }

    pub fn item<T>(&self, index: Index<T>) -> Result<&'p Item<'a>, Error> {
        Ok(self.raw.get(Index::<Item>::new(index.as_u16())?)?)
    }

    pub fn text(&mut self, index: Text<'a>) -> Result<Name, Error> {
        if let Some(text) = self.texts.get(&index.as_u16()) {
            return Ok(text.clone());
        }
        let content = self.raw.get(index)?.content;
        let text: Name = match content.to_str() {
            Some(text) => text.into(),
            None => String::from_utf16_lossy(&utf16(content.as_bytes())).into(),
        };
        self.texts.insert(index.as_u16(), text.clone());
        Ok(text)
    }

    pub fn string(&self, index: Text<'a>) -> Result<Constant, Error> {
        Ok(Constant::String(utf16(self.raw.get(index)?.content.as_bytes()).into()))
    }

    pub fn descriptor(&mut self, index: Text<'a>, is_valid: fn(&str) -> bool) -> Result<Name, Error> {
        let text = self.text(index)?;
        if is_valid(&text) { Ok(text) } else { malformed(format!("bad descriptor {text:?}")) }
    }

    pub fn class(&mut self, index: Index<cpool::Class<'a>>) -> Result<Name, Error> {
        let name = self.text(self.raw.get(index)?.name)?;
        let is_valid = match name.starts_with('[') {
            true => model::is_field_descriptor(&name),
            false => {
                !name.is_empty() && !name.starts_with('/') && !name.bytes().any(|it| b".;[".contains(&it))
            }
        };
        if is_valid { Ok(name) } else { malformed(format!("bad class name {name:?}")) }
    }

    pub fn member<T>(&mut self, index: Index<T>, is_field: bool) -> Result<Arc<Member>, Error> {
        let (class, name_and_type) = match (self.item(index)?, is_field) {
            (Item::FieldRef(it), true) => (it.class, it.name_and_type),
            (Item::MethodRef(it), false) => (it.class, it.name_and_type),
            (Item::InterfaceMethodRef(it), false) => (it.class, it.name_and_type),
            _ => return malformed("a field or method reference names the wrong kind of constant"),
        };
        if let Some(member) = self.members.get(&index.as_u16()) {
            return Ok(member.clone());
        }
        let (name, descriptor) = self.name_and_type(name_and_type, is_field)?;
        let member = Arc::new(Member { class: self.class(class)?, name, descriptor });
        self.members.insert(index.as_u16(), member.clone());
        Ok(member)
    }

    pub fn name_and_type(
        &mut self,
        index: Index<cpool::NameAndType<'a>>,
        is_field: bool,
    ) -> Result<(Name, Name), Error> {
        let entry = self.raw.get(index)?;
        let is_valid = if is_field { model::is_field_descriptor } else { model::is_method_descriptor };
        Ok((self.text(entry.name)?, self.descriptor(entry.descriptor, is_valid)?))
    }

    pub fn constant<T>(&mut self, index: Index<T>) -> Result<Constant, Error> {
        if let Some(constant) = self.constants.get(&index.as_u16()) {
            return Ok(constant.clone());
        }
        let constant = match self.item(index)? {
            Item::Integer(it) => Constant::Int(it.value),
            Item::Long(it) => Constant::Long(it.value),
            Item::Float(it) => Constant::Float(it.value.to_bits()),
            Item::Double(it) => Constant::Double(it.value.to_bits()),
            Item::String(it) => self.string(it.string)?,
            Item::Class(_) => Constant::Class(self.class(Index::new(index.as_u16())?)?),
            Item::MethodType(it) => {
                Constant::MethodType(self.descriptor(it.descriptor, model::is_method_descriptor)?)
            }
            Item::MethodHandle(it) => Constant::MethodHandle(self.handle(it)?),
            Item::Dynamic(it) => {
                Constant::Dynamic(self.dynamic(it.bootstrap_method_attr, it.name_and_type, true)?)
            }
            _ => return malformed("a constant that cannot be loaded is used as a value"),
        };
        self.constants.insert(index.as_u16(), constant.clone());
        Ok(constant)
    }

    pub fn call_site(&mut self, index: Index<cpool::InvokeDynamic<'a>>) -> Result<Arc<Dynamic>, Error> {
        let site = self.raw.get(index)?;
        self.dynamic(site.bootstrap_method_attr, site.name_and_type, false)
    }

    fn dynamic(
        &mut self,
        bootstrap: u16,
        name_and_type: Index<cpool::NameAndType<'a>>,
        is_constant: bool,
    ) -> Result<Arc<Dynamic>, Error> {
        let Some(method) = self.bootstraps.get(usize::from(bootstrap)).cloned() else {
            return malformed("a bootstrap method is missing");
        };
        if self.dynamic_depth == MAX_DYNAMIC_DEPTH {
            return malformed("dynamic constants nest too deeply");
        }
        self.dynamic_depth += 1;
        let arguments = each(method.arguments(), |index| self.constant(index))?;
        self.dynamic_depth -= 1;
        let (name, descriptor) = self.name_and_type(name_and_type, is_constant)?;
        let bootstrap = self.handle(self.raw.get(method.method_ref())?)?;
        Ok(Arc::new(Dynamic { name, descriptor, bootstrap, arguments }))
    }

    fn handle(&mut self, handle: &cpool::MethodHandle<'a>) -> Result<MethodHandle, Error> {
        let kind = match handle.kind {
            MethodKind::GetField => HandleKind::Field(FieldOp::Get),
            MethodKind::PutField => HandleKind::Field(FieldOp::Put),
            MethodKind::GetStatic => HandleKind::Field(FieldOp::GetStatic),
            MethodKind::PutStatic => HandleKind::Field(FieldOp::PutStatic),
            MethodKind::InvokeStatic => HandleKind::Invoke(Invoke::Static),
            MethodKind::InvokeSpecial => HandleKind::Invoke(Invoke::Special),
            MethodKind::InvokeVirtual => HandleKind::Invoke(Invoke::Virtual),
            MethodKind::InvokeInterface => HandleKind::Invoke(Invoke::Interface),
            MethodKind::NewInvokeSpecial => HandleKind::New,
        };
        Ok(MethodHandle {
            kind,
            member: self.member(handle.reference, matches!(kind, HandleKind::Field(_)))?,
        })
    }
}

/// Modified UTF-8 encodes each UTF-16 unit by itself. Going through `char` would lose lone surrogates.
fn utf16(bytes: &[u8]) -> Vec<u16> {
    let mut units: Vec<u16> = Vec::with_capacity(bytes.len());
    for &byte in bytes {
        match (byte.leading_ones(), units.last_mut()) {
            (1, Some(unit)) => *unit = *unit << 6 | u16::from(byte & 0x3F),
            (marker, _) => units.push(u16::from(byte) & (0xFF >> marker)),
        }
    }
    units
}
