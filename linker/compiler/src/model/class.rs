use super::{Code, Constant, Name};
pub use noak::AccessFlags;

// The major versions at which a rule changed.
pub const JAVA_1_0: u16 = 45;
pub const JAVA_7: u16 = 51;
pub const JAVA_9: u16 = 53;
pub const JAVA_11: u16 = 55;
pub const JAVA_16: u16 = 60;
pub const JAVA_17: u16 = 61;
pub const JAVA_25: u16 = 69;
/// From Java 5 on, a major version is this much more than its release.
pub const VERSION_OF_RELEASE_0: u16 = 44;

/// The release of Java that a class file was compiled for.
pub fn release_of(bytes: &[u8]) -> Option<u32> {
    let &[.., high, low] = bytes.first_chunk::<8>()?;
    u16::from_be_bytes([high, low]).checked_sub(VERSION_OF_RELEASE_0).map(u32::from)
}

#[derive(Clone, Debug)]
pub struct Class {
    pub major_version: u16,
    pub access: AccessFlags,
    pub name: Name,
    pub superclass: Option<Name>,
    pub interfaces: Vec<Name>,
    pub fields: Vec<Field>,
    pub methods: Vec<Method>,
    pub source_file: Option<Name>,
    /// Its type parameters and generic supertypes, as in JVMS 4.7.9.1; not checked.
    pub generic_signature: Option<Name>,
    pub inner_classes: Vec<InnerClass>,
    /// The class around a local or anonymous class.
    pub enclosing_class: Option<Name>,
    pub nest_host: Option<Name>,
    pub permitted_subclasses: Vec<Name>,
    /// The names and descriptors of a record's components.
    pub record_components: Option<Vec<(Name, Name)>>,
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub struct InnerClass {
    pub name: Name,
    pub outer: Option<Name>,
    pub simple_name: Option<Name>,
    pub access: AccessFlags,
}

#[derive(Clone, Debug)]
pub struct Field {
    pub access: AccessFlags,
    pub name: Name,
    pub descriptor: Name,
    /// The `ConstantValue` attribute.
    pub constant: Option<Constant>,
    pub annotations: Vec<Annotation>,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub access: AccessFlags,
    pub name: Name,
    pub descriptor: Name,
    pub code: Option<Code>,
    pub annotations: Vec<Annotation>,
}

/// An annotation of either retention.
#[derive(Clone, Debug)]
pub struct Annotation {
    /// Such as `Lrookery/vm/Patch;`.
    pub descriptor: Name,
    /// Only the elements that are numbers, booleans or strings.
    pub elements: Vec<(Name, Constant)>,
}
