//! Writes the patch that sends each of `VarHandle`'s access modes to `Variables.access`.

/// A family of modes: its name's stem, the endings it takes, its result and its operation.
const FAMILIES: [(&str, &[&str], &str, &str); 12] = [
    ("get", &[""], "Object", "PLAIN_LOAD"),
    ("set", &[""], "void", "PLAIN_STORE"),
    ("get", &["Volatile", "Acquire", "Opaque"], "Object", "LOAD"),
    ("set", &["Volatile", "Release", "Opaque"], "void", "STORE"),
    ("compareAndSet", &[""], "boolean", "COMPARE_AND_SET"),
    ("weakCompareAndSet", &["", "Plain", "Acquire", "Release"], "boolean", "COMPARE_AND_SET"),
    ("compareAndExchange", ORDERS, "Object", "COMPARE_AND_EXCHANGE"),
    ("getAndSet", ORDERS, "Object", "SWAP"),
    ("getAndAdd", ORDERS, "Object", "ADD"),
    ("getAndBitwiseAnd", ORDERS, "Object", "AND"),
    ("getAndBitwiseOr", ORDERS, "Object", "OR"),
    ("getAndBitwiseXor", ORDERS, "Object", "XOR"),
];
const ORDERS: &[&str] = &["", "Acquire", "Release"];

/// `java.lang.invoke.VarHandleModes`.
pub fn patch() -> String {
    let (mut methods, mut cases) = (String::new(), String::new());
    for (stem, endings, result, operation) in FAMILIES {
        let outcome = match result {
            "void" => "",
            "boolean" => "return (Boolean) ",
            _ => "return ",
        };
        let body = format!("{outcome}((Variables) (Object) this).access(Abi.{operation}, arguments);");
        for ending in endings {
            methods +=
                &format!("    @Hidden public {result} {stem}{ending}(Object... arguments) {{ {body} }}\n");
            cases += &format!("            case \"{stem}{ending}\" -> Abi.{operation};\n");
        }
    }
    format!(
        "package java.lang.invoke;

import rookery.link.*;
import rookery.vm.Abi;

@Patch(\"java/lang/invoke/VarHandle\")
final class VarHandleModes {{
    private VarHandleModes() {{}}

{methods}
    @Added
    static int operationOf(String mode) {{
        return switch (mode) {{
{cases}            default -> throw new IllegalArgumentException(mode);
        }};
    }}
}}
"
    )
}
