//! Writes the Java classes that mirror the `abi` crate, so that Java repeats none of it.

use bitflags::Flags;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::files::{self, Attribute, OpenFlags, Request, Space};
use rookery_abi::natives::{Native, Shortage};
use rookery_abi::object::{self, statics};
use rookery_abi::program::{Class, ClassFlags, Field, Position, Source, SourceFlags, Table};
use std::mem::offset_of;

/// `Type_field` for each field's offset, and `Type_bytes` for the record's size.
macro_rules! layouts {
    ($($record:ident { $($field:ident),* })*) => {
        [$(
            (concat!(stringify!($record), "_bytes"), size_of::<$record>()),
            $((concat!(stringify!($record), "_", stringify!($field)), offset_of!($record, $field)),)*
        )*]
    };
}

/// `rookery.vm.Abi`.
pub fn constants() -> String {
    let layouts = layouts! {
        Class { flags, size, mirror, fields }
        Field { name, descriptor, offset, access }
        Table { start, count }
        Position { source, line, caller }
        Source { class, method, file, module, descriptor, action, flags }
    };
    let values = [
        ("ArrayElements", object::ARRAY_ELEMENTS),
        ("ClassArray", ClassFlags::ARRAY.bits()),
        ("Fields", object::FIELDS),
        ("Status", statics::STATUS),
        ("StatusFresh", statics::FRESH),
        ("StatusInitialized", statics::INITIALIZED),
        ("StatusFailed", statics::FAILED),
        ("ShortOfHoles", Shortage::Holes as u32),
        ("ShortOfRecords", Shortage::Records as u32),
        ("SourceHidden", SourceFlags::HIDDEN.bits()),
        ("SourceLibrary", SourceFlags::LIBRARY.bits()),
    ];
    let named = layouts.into_iter().map(|(name, value)| (name, value as u32)).chain(values);
    let kinds = (0..).map_while(Kind::from_repr).map(|kind| (format!("{kind:?}"), kind as u32));
    let operations = (0..).map_while(Operation::from_repr).map(|op| (format!("{op:?}"), op as u32));
    let all = named.map(|(name, value)| (name.to_owned(), value)).chain(kinds).chain(operations);
    class("Abi", all.map(|(name, value)| format!("final int {} = {value}", upper_snake_case(&name))))
}

/// `rookery.vm.HostAbi`.
pub fn host_constants() -> String {
    let values = [
        ("BlockBytes", files::BLOCK_BYTES as i32),
        ("Follow", files::FOLLOW),
        ("NoFollow", files::NO_FOLLOW),
        ("FirstHandle", files::FIRST_HANDLE),
        ("Here", files::HERE),
        ("TryAgain", files::TRY_AGAIN),
        ("TooLong", files::TOO_LONG),
        ("NoFiles", files::NO_FILES),
        ("Attributes", (0..).map_while(Attribute::from_repr).count() as i32),
        ("Spaces", (0..).map_while(Space::from_repr).count() as i32),
    ];
    let requests = (0..).map_while(Request::from_repr).map(|it| (format!("{it:?}"), it as i32));
    let attributes = (0..).map_while(Attribute::from_repr).map(|it| (format!("{it:?}"), it as i32));
    let spaces = (0..).map_while(Space::from_repr).map(|it| (format!("{it:?}"), it as i32));
    let named = values.into_iter().map(|(name, value)| (name.to_owned(), value));
    let all = named.chain(requests).chain(attributes).chain(spaces);
    let flags = OpenFlags::FLAGS.iter().map(|flag| (flag.name().to_owned(), flag.value().bits() as i32));
    let all = all.map(|(name, value)| (upper_snake_case(&name), value)).chain(flags);
    class("HostAbi", all.map(|(name, value)| format!("final int {name} = {value}")))
}

/// `rookery.vm.Native`.
pub fn natives() -> String {
    class("Native", Native::ALL.iter().map(|native| signature(native.name(), native.descriptor())))
}

fn class(name: &str, members: impl Iterator<Item = String>) -> String {
    let body: Vec<_> = members.map(|member| format!("    public static {member};\n")).collect();
    format!(
        "package rookery.vm;\n\npublic final class {name} {{\n    private {name}() {{}}\n\n{}}}\n",
        body.concat()
    )
}

fn upper_snake_case(name: &str) -> String {
    let mut result = String::new();
    for (index, letter) in name.char_indices() {
        if index > 0 && letter.is_ascii_uppercase() {
            result.push('_');
        }
        result.push(letter.to_ascii_uppercase());
    }
    result
}

fn signature(name: &str, descriptor: &str) -> String {
    let (mut parameters, mut result) = descriptor[1..].split_once(')').expect("a method descriptor");
    let mut declared = Vec::new();
    while !parameters.is_empty() {
        declared.push(format!("{} p{}", take_type(&mut parameters), declared.len()));
    }
    format!("native {} {name}({})", take_type(&mut result), declared.join(", "))
}

fn take_type(descriptor: &mut &str) -> String {
    let (tag, rest) = descriptor.split_at(1);
    *descriptor = rest;
    match tag {
        "[" => take_type(descriptor) + "[]",
        "L" => {
            let (name, rest) = rest.split_once(';').expect("a class name ends with a semicolon");
            *descriptor = rest;
            name.replace('/', ".")
        }
        "V" => "void".into(),
        "Z" => "boolean".into(),
        "B" => "byte".into(),
        "I" => "int".into(),
        "J" => "long".into(),
        "D" => "double".into(),
        _ => panic!("natives do not use the type {tag}"),
    }
}
