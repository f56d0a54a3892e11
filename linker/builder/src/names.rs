//! Class names and descriptors: the well-known ones, and their forms.

use rookery_abi::access;
use rookery_compiler::model::{Constant, parameters, return_type};

pub const OBJECT: &str = "java/lang/Object";
pub const CLASS: &str = "java/lang/Class";
pub const STRING: &str = "java/lang/String";
pub const VAR_HANDLE: &str = "java/lang/invoke/VarHandle";
pub const FIELD_HANDLE: &str = "java/lang/invoke/FieldHandle";
pub const ELEMENT_HANDLE: &str = "java/lang/invoke/ElementHandle";
pub const LOOKUP: &str = "java/lang/invoke/MethodHandles$Lookup";
pub const CLASS_INFO: &str = "rookery/reflect/ClassInfo";
pub const MEMBER_INFO: &str = "rookery/reflect/MemberInfo";
pub const MEMBER_EXTRAS: &str = "rookery/reflect/MemberInfo$Extras";
pub const UNSAFE: &str = "jdk/internal/misc/Unsafe";
pub const OBJECT_TYPE: &str = "Ljava/lang/Object;";
pub const STRING_TYPE: &str = "Ljava/lang/String;";
pub const CONSTRUCTOR: &str = "<init>";
pub const INITIALIZER: &str = "<clinit>";

pub struct Primitive {
    pub descriptor: &'static str,
    pub name: &'static str,
    pub wrapper: &'static str,
}

pub const PRIMITIVES: [Primitive; 9] = [
    Primitive { descriptor: "Z", name: "boolean", wrapper: "java/lang/Boolean" },
    Primitive { descriptor: "B", name: "byte", wrapper: "java/lang/Byte" },
    Primitive { descriptor: "S", name: "short", wrapper: "java/lang/Short" },
    Primitive { descriptor: "C", name: "char", wrapper: "java/lang/Character" },
    Primitive { descriptor: "I", name: "int", wrapper: "java/lang/Integer" },
    Primitive { descriptor: "J", name: "long", wrapper: "java/lang/Long" },
    Primitive { descriptor: "F", name: "float", wrapper: "java/lang/Float" },
    Primitive { descriptor: "D", name: "double", wrapper: "java/lang/Double" },
    Primitive { descriptor: "V", name: "void", wrapper: "java/lang/Void" },
];

impl Primitive {
    pub fn of(descriptor: &str) -> Option<&'static Primitive> {
        PRIMITIVES.iter().find(|it| it.descriptor == descriptor)
    }

    /// The type that a wrapper's descriptor boxes.
    pub fn boxed_by(descriptor: &str) -> Option<&'static Primitive> {
        PRIMITIVES.iter().find(|it| it.wrapper == class_of(descriptor))
    }
}

/// The name of the class that a field descriptor stands for. The primitive types get names that no class
/// file may use: `;I`.
pub fn class_of(descriptor: &str) -> &str {
    match descriptor.as_bytes().first() {
        Some(b'L') => &descriptor[1..descriptor.len() - 1],
        Some(b'[') => descriptor,
        _ => [";Z", ";B", ";S", ";C", ";I", ";J", ";F", ";D"]
            .into_iter()
            .find(|name| name[1..] == *descriptor)
            .unwrap_or(";V"),
    }
}

/// The inverse of [`class_of`].
pub fn descriptor_of(class: &str) -> String {
    match class.strip_prefix(';') {
        Some(primitive) => primitive.into(),
        None if class.starts_with('[') => class.into(),
        None => format!("L{class};"),
    }
}

pub fn is_reference(descriptor: &str) -> bool {
    descriptor.starts_with(['L', '['])
}

pub fn package_of(class: &str) -> &str {
    class.rsplit_once('/').map_or("", |(package, _)| package)
}

/// As `Class.getName` gives it. The dot in a lambda's class, which no class file may use, becomes a slash.
pub fn binary_name(class: &str) -> String {
    let swap = |letter| match letter {
        '/' => '.',
        '.' => '/',
        other => other,
    };
    let primitive = class.strip_prefix(';').and_then(Primitive::of);
    primitive.map_or_else(|| class.chars().map(swap).collect(), |it| it.name.into())
}

pub fn text_of(constant: &Constant) -> Option<String> {
    if let Constant::String(units) = constant { Some(String::from_utf16_lossy(units)) } else { None }
}

/// A type as source code spells it.
pub fn source_name(descriptor: &str) -> String {
    match descriptor.strip_prefix('[') {
        Some(component) => source_name(component) + "[]",
        None => binary_name(class_of(descriptor)),
    }
}

/// As in `indexOf(int, int)`.
pub fn signature(name: &str, descriptor: &str) -> String {
    format!("{name}({})", parameters(descriptor).map(source_name).collect::<Vec<_>>().join(", "))
}

/// As HotSpot's messages have it: `'int java.lang.String.length()'`.
pub fn quoted_method(class: &str, name: &str, descriptor: &str) -> String {
    format!(
        "'{} {}.{}'",
        source_name(return_type(descriptor)),
        binary_name(class),
        signature(name, descriptor)
    )
}

/// How a variable of this type is stored.
pub fn storage(descriptor: &str) -> access::Kind {
    match descriptor {
        "Z" | "B" => access::Kind::I8,
        "S" => access::Kind::I16,
        "C" => access::Kind::U16,
        "I" | "F" => access::Kind::I32,
        "J" | "D" => access::Kind::I64,
        _ => access::Kind::Ref,
    }
}
