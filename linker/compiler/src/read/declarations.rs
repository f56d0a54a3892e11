//! What a class file says that only reflection asks about.

use super::pool::Pool;
use super::{Attributes, each};
use crate::Error;
use crate::model::{self, AccessFlags, Constant, Declaration, Declarations, Name};
use noak::reader::cpool::{Index, Item};
use noak::reader::{self, AttributeContent};

/// In the order of [`Declaration::annotations`].
const ANNOTATIONS: [&str; 4] = [
    "RuntimeVisibleAnnotations",
    "RuntimeVisibleTypeAnnotations",
    "RuntimeVisibleParameterAnnotations",
    "AnnotationDefault",
];

/// The texts of the constant pool, in its order and as the file encodes them.
pub fn read_texts(bytes: &[u8]) -> Result<Vec<&[u8]>, Error> {
    let file = reader::Class::new(bytes)?;
    let texts =
        file.pool().iter().filter_map(|it| if let Item::Utf8(text) = it { Some(text.content) } else { None });
    Ok(texts.map(|text| text.as_bytes()).collect())
}

pub fn read_declarations(bytes: &[u8]) -> Result<Declarations, Error> {
    let file = reader::Class::new(bytes)?;
    let pool = &mut Pool::new(file.pool());
    let name = pool.class(file.this_class())?;
    let class = declaration(pool, file.access_flags(), name.clone(), name, file.attributes())?;
    let mut all = Declarations { class, ..Declarations::default() };
    all.fields = each(file.fields(), |it| {
        let descriptor = pool.descriptor(it.descriptor(), model::is_field_descriptor)?;
        let name = pool.text(it.name())?;
        declaration(pool, it.access_flags(), name, descriptor, it.attributes())
    })?;
    all.methods = each(file.methods(), |it| {
        let descriptor = pool.descriptor(it.descriptor(), model::is_method_descriptor)?;
        let name = pool.text(it.name())?;
        declaration(pool, it.access_flags(), name, descriptor, it.attributes())
    })?;
    for content in pool.contents(file.attributes(), &["EnclosingMethod", "NestMembers", "Record"])? {
        match content {
            AttributeContent::EnclosingMethod(it) => {
                all.enclosing_method = it.method().map(|it| pool.name_and_type(it, false)).transpose()?
            }
            AttributeContent::NestMembers(it) => all.nest_members = each(it.classes(), |it| pool.class(it))?,
            AttributeContent::Record(it) => {
                all.components = each(it.components(), |it| {
                    let descriptor = pool.descriptor(it.descriptor(), model::is_field_descriptor)?;
                    let name = pool.text(it.name())?;
                    declaration(pool, AccessFlags::empty(), name, descriptor, it.attributes())
                })?
            }
            _ => {}
        }
    }
    Ok(all)
}

fn declaration<'a>(
    pool: &mut Pool<'_, 'a>,
    access: AccessFlags,
    name: Name,
    descriptor: Name,
    attributes: Attributes<'a>,
) -> Result<Declaration, Error> {
    let mut it = Declaration { access: access.bits(), name, descriptor, ..Declaration::default() };
    for content in pool.contents(attributes.clone(), &["Signature", "Exceptions"])? {
        match content {
            AttributeContent::Signature(found) => it.signature = Some(pool.text(found.signature())?),
            AttributeContent::Exceptions(found) => {
                it.exceptions = each(found.exceptions(), |at| pool.class(at))?
            }
            _ => {}
        }
    }
    if let Some(table) = pool.attributes(attributes.clone(), &["MethodParameters"])?.pop() {
        let rows = table.content().get(1..).unwrap_or_default().as_chunks().0;
        let mut name = |index| pool.text(Index::new(index).ok()?).ok();
        let row = |&[a, b, c, d]: &[u8; 4]| (name(u16::from_be_bytes([a, b])), u16::from_be_bytes([c, d]));
        it.parameters = Some(rows.iter().map(row).collect());
    }
    for (slot, name) in it.annotations.iter_mut().zip(ANNOTATIONS) {
        *slot = pool.attributes(attributes.clone(), &[name])?.pop().map(|found| found.content().into());
    }
    // The JDK parses annotations when asked. Taking every two bytes for an index finds all that it can need.
    let indexes = it.annotations.iter().flatten().flat_map(|bytes| bytes.windows(2));
    let indexes = indexes.map(|pair| u16::from_be_bytes([pair[0], pair[1]]));
    it.constants = indexes.filter_map(|index| Some((index, element_constant(pool, index)?))).collect();
    it.constants.sort_by_key(|&(index, _)| index);
    it.constants.dedup_by_key(|&mut (index, _)| index);
    Ok(it)
}

fn element_constant(pool: &mut Pool, index: u16) -> Option<Constant> {
    use noak::reader::cpool::Item;
    match pool.item(Index::<Item>::new(index).ok()?).ok()? {
        Item::Utf8(_) => pool.string(Index::new(index).ok()?).ok(),
        Item::Integer(_) | Item::Long(_) | Item::Float(_) | Item::Double(_) => {
            pool.constant(Index::<Item>::new(index).ok()?).ok()
        }
        _ => None,
    }
}
