/// What a value is to the VM. Floats and doubles travel as their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `int`, the narrower types and `float`.
    Word,
    /// `long` and `double`.
    Wide,
    Ref,
}

impl Kind {
    /// The kind of a field descriptor; none for `V`.
    pub fn of(descriptor: &str) -> Option<Kind> {
        match descriptor.as_bytes().first()? {
            b'V' => None,
            b'J' | b'D' => Some(Kind::Wide),
            b'L' | b'[' => Some(Kind::Ref),
            _ => Some(Kind::Word),
        }
    }

    /// How many locals, stack slots or registers it takes.
    pub fn words(self) -> usize {
        if self == Kind::Wide { 2 } else { 1 }
    }
}

/// Splits off the field descriptor that `text` starts with.
fn split_type(text: &str) -> Option<(&str, &str)> {
    let element = text.trim_start_matches('[');
    let dimensions = text.len() - element.len();
    let length = match element.as_bytes().first()? {
        b'L' => element.find(';').filter(|&end| end > 1)? + 1,
        b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' => 1,
        _ => return None,
    };
    (dimensions <= 255).then(|| text.split_at(dimensions + length))
}

/// The field descriptors of a method's parameters.
pub fn parameters(descriptor: &str) -> impl Iterator<Item = &str> {
    let mut rest = descriptor.get(1..).unwrap_or("");
    std::iter::from_fn(move || {
        let parameter;
        (parameter, rest) = split_type(rest)?;
        Some(parameter)
    })
}

/// The field descriptor of a method's result, or `V`.
pub fn return_type(descriptor: &str) -> &str {
    let parameter_bytes: usize = parameters(descriptor).map(str::len).sum();
    descriptor.get(parameter_bytes + 2..).unwrap_or("")
}

/// The kinds of a method's arguments, the receiver included.
pub fn argument_kinds(descriptor: &str, is_static: bool) -> impl Iterator<Item = Kind> {
    (!is_static).then_some(Kind::Ref).into_iter().chain(parameters(descriptor).filter_map(Kind::of))
}

pub fn is_field_descriptor(text: &str) -> bool {
    split_type(text).is_some_and(|(_, rest)| rest.is_empty())
}

pub fn is_method_descriptor(text: &str) -> bool {
    let result = return_type(text);
    text.starts_with('(')
        && text[..text.len() - result.len()].ends_with(')')
        && (result == "V" || is_field_descriptor(result))
        && argument_kinds(text, true).map(Kind::words).sum::<usize>() <= 255
}

/// The name of the class of arrays of `component`, itself a class name.
pub fn array_of(component: &str) -> String {
    if component.starts_with('[') { format!("[{component}") } else { format!("[L{component};") }
}
