//! Writes the patch that gives `Unsafe` one `Access` instruction for each type and operation.
//!
//! The JDK derives the other accessors from these. Left alone, it would build the narrow and the
//! read-modify-write ones from compare-and-set loops on whole words.

use std::fmt::Write;

struct Type {
    /// As in the accessors' names.
    name: &'static str,
    java: &'static str,
    /// The intrinsic, with `OP` for the operation.
    access: &'static str,
    /// Convert `$` to and from what the intrinsic takes.
    to_raw: &'static str,
    from_raw: &'static str,
    /// The rows of [`READ_MODIFY_WRITE`] that the JDK does not derive from another type's.
    updates: usize,
}

const READ_MODIFY_WRITE: [(&str, &str); 5] =
    [("Set", "SWAP"), ("Add", "ADD"), ("BitwiseAnd", "AND"), ("BitwiseOr", "OR"), ("BitwiseXor", "XOR")];

const fn row(
    name: &'static str,
    java: &'static str,
    access: &'static str,
    conversions: [&'static str; 2],
    updates: usize,
) -> Type {
    Type { name, java, access, to_raw: conversions[0], from_raw: conversions[1], updates }
}

const TYPES: [Type; 9] = [
    row("Boolean", "boolean", "accessInt(OP, Abi.I8", ["$ ? 1 : 0", "$ != 0"], 0),
    row("Byte", "byte", "accessInt(OP, Abi.I8", ["$", "(byte) $"], 5),
    row("Short", "short", "accessInt(OP, Abi.I16", ["$", "(short) $"], 5),
    row("Char", "char", "accessInt(OP, Abi.U16", ["$", "(char) $"], 0),
    row("Int", "int", "accessInt(OP, Abi.I32", ["$", "$"], 5),
    row(
        "Float",
        "float",
        "accessInt(OP, Abi.I32",
        ["Intrinsics.floatToBits($)", "Intrinsics.bitsToFloat($)"],
        0,
    ),
    row("Long", "long", "accessLong(OP", ["$", "$"], 5),
    row("Double", "double", "accessLong(OP", ["Intrinsics.doubleToBits($)", "Intrinsics.bitsToDouble($)"], 0),
    row("Reference", "Object", "accessRef(OP", ["$", "$"], 1),
];

impl Type {
    fn call(&self, operation: &str, value: Option<&str>, expected: Option<&str>) -> String {
        let unused = if self.java == "Object" { "null" } else { "0" };
        let [value, expected] =
            [value, expected].map(|v| v.map_or(unused.into(), |v| self.to_raw.replace('$', v)));
        let access = self.access.replace("OP", &format!("Abi.{operation}"));
        format!("Intrinsics.{access}, o, (int) offset, {value}, {expected})")
    }

    fn returning(&self, operation: &str, value: Option<&str>, expected: Option<&str>) -> String {
        format!("return {}", self.from_raw.replace('$', &self.call(operation, value, expected)))
    }

    fn write_accessors(&self, out: &mut String) {
        let Type { name, java, .. } = self;
        let mut method = |result: &str, name: String, parameters: &str, body: String| {
            writeln!(
                out,
                "    @Inline public {result} {name}(Object o, long offset{parameters}) {{ {body}; }}"
            )
            .expect("strings grow");
        };
        let (one, two) = (format!(", {java} x"), format!(", {java} expected, {java} x"));
        for (suffix, prefix) in [("", "PLAIN_"), ("Volatile", "")] {
            method(
                java,
                format!("get{name}{suffix}"),
                "",
                self.returning(&format!("{prefix}LOAD"), None, None),
            );
            method(
                "void",
                format!("put{name}{suffix}"),
                &one,
                self.call(&format!("{prefix}STORE"), Some("x"), None),
            );
        }
        if self.updates == 0 {
            return;
        }
        let exchange = self.returning("COMPARE_AND_EXCHANGE", Some("x"), Some("expected"));
        method(java, format!("compareAndExchange{name}"), &two, exchange);
        let set = match *java {
            "long" => "Intrinsics.compareAndSetLong(o, (int) offset, x, expected)".into(),
            "Object" => "Intrinsics.compareAndSetRef(o, (int) offset, x, expected)".into(),
            _ => self.call("COMPARE_AND_SET", Some("x"), Some("expected")) + " != 0",
        };
        method("boolean", format!("compareAndSet{name}"), &two, format!("return {set}"));
        for (verb, operation) in &READ_MODIFY_WRITE[..self.updates] {
            for order in ["", "Acquire", "Release"] {
                method(
                    java,
                    format!("getAnd{verb}{name}{order}"),
                    &one,
                    self.returning(operation, Some("x"), None),
                );
            }
        }
    }
}

/// `rookery.vm.UnsafeAccessors`.
pub fn patch() -> String {
    let mut out = String::from("package rookery.vm;\n\nimport rookery.link.*;\n\n");
    out += "@Patch(\"jdk/internal/misc/Unsafe\")\nfinal class UnsafeAccessors {\n    private UnsafeAccessors() {}\n\n";
    for kind in &TYPES {
        kind.write_accessors(&mut out);
    }
    out + "}\n"
}
