//! The names behind a trace's addresses.

use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_LENGTH, CLASS, Ref};
use rookery_abi::program::{
    self, Class, ClassFlags, Header, LineEntry, Method, Position, Source, SourceFlags, Table,
};
use std::fmt;

/// A line of a method.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub class: String,
    pub method: String,
    pub file: String,
    pub line: i32,
    pub flags: SourceFlags,
}

impl fmt::Display for Frame {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Frame { class, method, file, line, .. } = self;
        match (file.is_empty(), *line < 0) {
            (true, _) => write!(out, "{class}.{method}(Unknown Source)"),
            (_, true) => write!(out, "{class}.{method}({file})"),
            _ => write!(out, "{class}.{method}({file}:{line})"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    /// With its declaring class: `Account.balance`.
    pub name: String,
    pub offset: u32,
    pub volatile: bool,
}

/// What an instance, an array or a block of statics holds.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// As Java source spells it: `Account`, `int[]`.
    pub name: String,
    /// In the order of their offsets.
    pub fields: Vec<Field>,
    /// Set for arrays.
    pub element_bytes: Option<u32>,
}

impl Layout {
    /// The variable at an offset, as reports name it. An array's first element has the index given.
    pub fn variable(&self, offset: u32, first_index: u32) -> String {
        let Layout { name, fields, element_bytes } = self;
        match (element_bytes, fields.iter().rfind(|field| field.offset <= offset)) {
            (Some(size), _) if offset >= ARRAY_ELEMENTS => {
                let index = u64::from(first_index) + u64::from((offset - ARRAY_ELEMENTS) / size);
                format!(
                    "element {index} of {} {name}",
                    if name.starts_with(['i', 'a', 'e', 'o']) { "an" } else { "a" }
                )
            }
            (_, Some(field)) => field.name.clone(),
            _ => format!("the header of {name}"),
        }
    }
}

pub trait Symbols {
    /// The frames at a code address, innermost first: several where calls were inlined.
    fn frames(&self, _code: u32) -> Vec<Frame> {
        Vec::new()
    }

    fn layout(&self, class: u32, statics: bool) -> Layout;

    /// The class of an object in the image.
    fn class_of(&self, _object: Ref) -> Option<u32> {
        None
    }

    /// A byte of an object in the image.
    fn byte(&self, _object: Ref, _offset: u32) -> Option<u8> {
        None
    }
}

/// Reads a `java.lang.String` through a function that gives objects' bytes.
pub fn read_string(string: Ref, byte: &impl Fn(Ref, u32) -> Option<u8>) -> Option<String> {
    const LONGEST: u32 = 1024;
    let value = Ref(read_word(string, program::STRING_VALUE, byte)?);
    let length = read_word(value, ARRAY_LENGTH, byte)?.min(LONGEST);
    let bytes: Vec<u8> =
        (0..length).map(|index| byte(value, ARRAY_ELEMENTS + index)).collect::<Option<_>>()?;
    Some(decode_string(&bytes, byte(string, program::STRING_CODER)? != 0))
}

/// The text of a string's bytes, which are Latin-1 unless `wide`.
pub fn decode_string(bytes: &[u8], wide: bool) -> String {
    if !wide {
        return bytes.iter().copied().map(char::from).collect();
    }
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
    String::from_utf16_lossy(&units)
}

pub fn read_word(object: Ref, offset: u32, byte: &impl Fn(Ref, u32) -> Option<u8>) -> Option<u32> {
    (0..4).rev().try_fold(0, |word, index| Some(word << 8 | u32::from(byte(object, offset + index)?)))
}

/// The symbols of a linked program. Addresses that lead nowhere give empty names.
pub struct Linked<'a>(pub &'a [u8]);

/// Bounds the walks along callers and superclasses.
const LONGEST_CHAIN: usize = 256;

impl Linked<'_> {
    pub fn record<T: bytemuck::Pod>(&self, address: u32) -> Option<T> {
        let bytes = self.0.get(address as usize..)?.get(..size_of::<T>())?;
        Some(bytemuck::pod_read_unaligned(bytes))
    }

    pub fn entry<T: bytemuck::Pod>(&self, table: Table, index: u32) -> Option<T> {
        self.record(table.start.checked_add(index.checked_mul(size_of::<T>() as u32)?)?)
    }

    /// Follows addresses from `first` until one is 0.
    pub fn chain<T: bytemuck::Pod>(&self, first: u32, next: impl Fn(&T) -> u32) -> impl Iterator<Item = T> {
        let follow = |address| if address == 0 { None } else { self.record(address) };
        std::iter::successors(follow(first), move |link| follow(next(link))).take(LONGEST_CHAIN)
    }

    pub fn string(&self, string: u32) -> String {
        read_string(Ref(string), &|object, offset| self.byte(object, offset)).unwrap_or_default()
    }

    /// How many entries of a table, which is in the order of its code, start at or before `code`.
    fn rank<T: bytemuck::Pod>(&self, table: Table, code: u32, start: fn(T) -> u32) -> Option<u32> {
        let (mut low, mut high) = (0, table.count);
        while low < high {
            let middle = low.midpoint(high);
            if start(self.entry(table, middle)?) <= code {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        Some(low)
    }

    fn position(&self, code: u32) -> Option<u32> {
        let lines = self.record::<Header>(0)?.lines;
        let rank = self.rank(lines, code, |entry: LineEntry| entry.code)?;
        Some(self.entry::<LineEntry>(lines, rank.checked_sub(1)?)?.position)
    }

    /// The compiled method that `code` lies in, and the one after it.
    pub fn methods_at(&self, code: u32) -> Option<(Method, Option<Method>)> {
        let methods = self.record::<Header>(0)?.methods;
        let rank = self.rank(methods, code, |method: Method| method.code)?;
        Some((
            self.entry(methods, rank.checked_sub(1)?)?,
            self.entry(methods, rank).filter(|_| rank < methods.count),
        ))
    }
}

impl Symbols for Linked<'_> {
    fn frames(&self, code: u32) -> Vec<Frame> {
        let frame = |position: Position| {
            let Source { class, method, file, flags, .. } = self.record(position.source)?;
            let [class, method, file] = [class, method, file].map(|name| self.string(name));
            Some(Frame { class, method, file, line: position.line, flags })
        };
        self.chain(self.position(code | program::ACCESS_POSITION).unwrap_or(0), |position: &Position| {
            position.caller
        })
        .filter_map(frame)
        .collect()
    }

    fn layout(&self, class: u32, statics: bool) -> Layout {
        const STATIC: u32 = 0x08;
        const VOLATILE: u32 = 0x40;
        let own: Class = self.record(class).unwrap_or_default();
        let mut fields = Vec::new();
        for class in self.chain(class, |class: &Class| if statics { 0 } else { class.superclass }) {
            let declared =
                (0..class.fields.count).map_while(|index| self.entry::<program::Field>(class.fields, index));
            fields.extend(declared.filter(|field| (field.access & STATIC != 0) == statics).map(|field| {
                Field {
                    name: format!("{}.{}", self.string(class.name), self.string(field.name)),
                    offset: field.offset,
                    volatile: field.access & VOLATILE != 0,
                }
            }));
        }
        fields.sort_by_key(|field| field.offset);
        let element_bytes = own.flags.contains(ClassFlags::ARRAY).then(|| 1 << (own.size & 3));
        Layout { name: source_name(&self.string(own.name)), fields, element_bytes }
    }

    fn class_of(&self, object: Ref) -> Option<u32> {
        read_word(object, CLASS, &|object, offset| self.byte(object, offset))
    }

    fn byte(&self, object: Ref, offset: u32) -> Option<u8> {
        self.0.get(object.address() as usize + offset as usize).copied().filter(|_| object.is_image())
    }
}

/// Turns `[[I` into `int[][]`.
fn source_name(name: &str) -> String {
    let element = name.trim_start_matches('[');
    let dimensions = name.len() - element.len();
    let element = match element {
        _ if dimensions == 0 => element,
        "Z" => "boolean",
        "B" => "byte",
        "C" => "char",
        "S" => "short",
        "I" => "int",
        "J" => "long",
        "F" => "float",
        "D" => "double",
        _ => element.strip_prefix('L').unwrap_or(element).trim_end_matches(';'),
    };
    element.to_owned() + &"[]".repeat(dimensions)
}
