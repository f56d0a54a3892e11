//! Class files into the [model](crate::model).

mod code;
mod declarations;
mod decode;
mod pool;
mod subroutines;

pub use declarations::{read_declarations, read_texts};

use crate::Error;
use crate::model::{self, Annotation, Class, Field, InnerClass, Method, Name};
use crate::model::{JAVA_1_0, JAVA_7, JAVA_11, JAVA_16, JAVA_17, JAVA_25, VERSION_OF_RELEASE_0};
use crate::narrow::narrowed;
use noak::AccessFlags;
use noak::reader::attributes::annotations::ElementValue;
use noak::reader::{self, Attribute, AttributeContent, DecodeMany};
use pool::Pool;

const MAGIC: [u8; 4] = [0xCA, 0xFE, 0xBA, 0xBE];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Annotations {
    /// Only for trusted classes: nothing bounds how deeply annotations nest.
    Read,
    Skip,
}

impl From<noak::error::DecodeError> for Error {
    fn from(error: noak::error::DecodeError) -> Error {
        match error.kind() {
            noak::error::DecodeErrorKind::UnexpectedEoi => {
                Error::Malformed(format!("it is truncated ({error})"))
            }
            _ => Error::Malformed(error.to_string()),
        }
    }
}

fn malformed<T>(why: impl Into<String>) -> Result<T, Error> {
    Err(Error::Malformed(why.into()))
}

/// Refuses a class file that the JVM of a release would refuse for its version. Java 17's previews pass.
pub fn check_release(bytes: &[u8], release: u32) -> Result<(), Error> {
    const PREVIEW: [u8; 2] = [0xFF; 2];
    match crate::model::release_of(bytes).filter(|_| bytes.starts_with(&MAGIC)) {
        Some(found) if found > release => Err(Error::TooNew(found as u16 + VERSION_OF_RELEASE_0, release)),
        Some(found @ 18..) if bytes[4..6] == PREVIEW => Err(Error::Preview(found)),
        _ => Ok(()),
    }
}

pub fn read_class(bytes: &[u8], annotations: Annotations) -> Result<Class, Error> {
    let Some(&[.., high, low]) = bytes.first_chunk::<8>().filter(|header| header.starts_with(&MAGIC)) else {
        return malformed("it does not start like one");
    };
    let major_version = match u16::from_be_bytes([high, low]) {
        major @ JAVA_1_0..=JAVA_25 => major,
        major @ ..JAVA_1_0 => return malformed(format!("there is no class file version {major}")),
        major => return Err(Error::TooNew(major, (JAVA_25 - VERSION_OF_RELEASE_0).into())),
    };
    let file = reader::Class::new(bytes)?;
    let mut reader = Reader { pool: Pool::new(file.pool()), annotations, major_version };
    let mut access = file.access_flags();
    // Before Java 6 an interface need not say so.
    if access.contains(AccessFlags::INTERFACE) {
        access |= AccessFlags::ABSTRACT;
    }
    let mut class = Class {
        major_version,
        access,
        name: reader.pool.class(file.this_class())?,
        superclass: file.super_class().map(|index| reader.pool.class(index)).transpose()?,
        interfaces: each(file.interfaces(), |index| reader.pool.class(index))?,
        fields: Vec::new(),
        methods: Vec::new(),
        source_file: None,
        generic_signature: None,
        inner_classes: Vec::new(),
        enclosing_class: None,
        nest_host: None,
        permitted_subclasses: Vec::new(),
        record_components: None,
        annotations: reader.annotations(file.attributes())?,
    };
    // Before the methods, whose code refers to the bootstrap methods.
    reader.class_attributes(file.attributes(), &mut class)?;
    class.fields = each(file.fields(), |field| reader.field(&field))?;
    class.methods = each(file.methods(), |method| reader.method(&method))?;
    Ok(class)
}

fn each<T, U>(
    items: impl IntoIterator<Item = Result<T, noak::error::DecodeError>>,
    mut convert: impl FnMut(T) -> Result<U, Error>,
) -> Result<Vec<U>, Error> {
    items.into_iter().map(|item| convert(item?)).collect()
}

type Attributes<'a> = DecodeMany<'a, Attribute<'a>, u16>;

struct Reader<'p, 'a> {
    pool: Pool<'p, 'a>,
    annotations: Annotations,
    major_version: u16,
}

impl<'a> Reader<'_, 'a> {
    fn class_attributes(&mut self, attributes: Attributes<'a>, class: &mut Class) -> Result<(), Error> {
        /// Each with the first version in which it means anything.
        const WANTED: [(&str, u16); 8] = [
            ("SourceFile", JAVA_1_0),
            ("InnerClasses", JAVA_1_0),
            ("EnclosingMethod", JAVA_1_0),
            ("Signature", JAVA_1_0),
            ("BootstrapMethods", JAVA_7),
            ("NestHost", JAVA_11),
            ("Record", JAVA_16),
            ("PermittedSubclasses", JAVA_17),
        ];
        let wanted: Vec<_> = WANTED.iter().filter(|it| it.1 <= self.major_version).map(|it| it.0).collect();
        let pool = &mut self.pool;
        for content in pool.contents(attributes, &wanted)? {
            match content {
                AttributeContent::SourceFile(it) => class.source_file = Some(pool.text(it.source_file())?),
                AttributeContent::Signature(it) => class.generic_signature = Some(pool.text(it.signature())?),
                AttributeContent::InnerClasses(it) => {
                    class.inner_classes = each(it.classes(), |inner| {
                        Ok(InnerClass {
                            name: pool.class(inner.inner_class())?,
                            outer: inner.outer_class().map(|index| pool.class(index)).transpose()?,
                            simple_name: inner.inner_name().map(|index| pool.text(index)).transpose()?,
                            access: inner.inner_access_flags(),
                        })
                    })?;
                }
                AttributeContent::EnclosingMethod(it) => {
                    class.enclosing_class = Some(pool.class(it.class())?)
                }
                AttributeContent::NestHost(it) => class.nest_host = Some(pool.class(it.host_class())?),
                AttributeContent::PermittedSubclasses(it) => {
                    class.permitted_subclasses = each(it.classes(), |index| pool.class(index))?;
                }
                AttributeContent::Record(it) => {
                    class.record_components = Some(each(it.components(), |component| {
                        let descriptor =
                            pool.descriptor(component.descriptor(), model::is_field_descriptor)?;
                        Ok((pool.text(component.name())?, descriptor))
                    })?);
                }
                AttributeContent::BootstrapMethods(it) => pool.bootstraps = each(it.methods(), Ok)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn field(&mut self, field: &reader::Field<'a>) -> Result<Field, Error> {
        let name = self.pool.text(field.name())?;
        let descriptor = self.pool.descriptor(field.descriptor(), model::is_field_descriptor)?;
        let wanted = field.access_flags().contains(AccessFlags::STATIC).then_some("ConstantValue");
        let mut constant = match self.pool.contents(field.attributes(), wanted.as_slice())?.pop() {
            Some(AttributeContent::ConstantValue(it)) => Some(self.pool.constant(it.value())?),
            _ => None,
        };
        if constant.as_ref().is_some_and(|constant| !suits(constant, &descriptor)) {
            return malformed(format!("the constant value of {name} has the wrong type"));
        }
        if let Some(model::Constant::Int(value)) = &mut constant {
            *value = narrowed(*value, &descriptor);
        }
        let annotations = self.annotations(field.attributes())?;
        Ok(Field { access: field.access_flags(), name, descriptor, constant, annotations })
    }

    fn method(&mut self, method: &reader::Method<'a>) -> Result<Method, Error> {
        let name = self.pool.text(method.name())?;
        // JVMS 2.9.2 and 4.6: an initialiser's other flags are ignored.
        let access = match &*name {
            "<clinit>" if self.major_version < JAVA_7 => AccessFlags::STATIC,
            "<clinit>" => method.access_flags() & AccessFlags::STATIC,
            _ => method.access_flags(),
        };
        let descriptor = self.pool.descriptor(method.descriptor(), model::is_method_descriptor)?;
        let code = match self.pool.contents(method.attributes(), &["Code"])?.pop() {
            Some(AttributeContent::Code(it)) => Some(code::read(&it, &mut self.pool)?),
            _ => None,
        };
        if code.is_some() == access.intersects(AccessFlags::ABSTRACT | AccessFlags::NATIVE) {
            return malformed(format!("{name} must have code exactly if it is neither abstract nor native"));
        }
        Ok(Method { access, name, descriptor, code, annotations: self.annotations(method.attributes())? })
    }

    fn annotations(&mut self, attributes: Attributes<'a>) -> Result<Vec<Annotation>, Error> {
        let mut all = Vec::new();
        if self.annotations == Annotations::Skip {
            return Ok(all);
        }
        for content in
            self.pool.contents(attributes, &["RuntimeVisibleAnnotations", "RuntimeInvisibleAnnotations"])?
        {
            let annotations = match content {
                AttributeContent::RuntimeVisibleAnnotations(it) => it.annotations(),
                AttributeContent::RuntimeInvisibleAnnotations(it) => it.annotations(),
                _ => continue,
            };
            all.extend(each(annotations, |annotation| {
                let elements = each(annotation.pairs(), |pair| self.element(pair.name(), pair.value()))?;
                let elements = elements.into_iter().flatten().collect();
                Ok(Annotation { descriptor: self.pool.text(annotation.type_())?, elements })
            })?);
        }
        Ok(all)
    }

    fn element(
        &mut self,
        name: pool::Text<'a>,
        value: ElementValue<'a>,
    ) -> Result<Option<(Name, model::Constant)>, Error> {
        use ElementValue::*;
        let value = match value {
            Boolean(index) | Byte(index) | Short(index) | Char(index) | Int(index) => {
                self.pool.constant(index)?
            }
            Long(index) => self.pool.constant(index)?,
            Float(index) => self.pool.constant(index)?,
            Double(index) => self.pool.constant(index)?,
            String(index) => self.pool.string(index)?,
            _ => return Ok(None),
        };
        Ok(Some((self.pool.text(name)?, value)))
    }
}

fn suits(constant: &model::Constant, descriptor: &str) -> bool {
    use model::Constant::*;
    matches!(
        (constant, descriptor),
        (Int(_), "I" | "S" | "C" | "B" | "Z")
            | (Long(_), "J")
            | (Float(_), "F")
            | (Double(_), "D")
            | (String(_), "Ljava/lang/String;")
    )
}
