//! Writes the patches for the two classes through which later JDKs read and write numbers in byte arrays.
//!
//! Left alone, they would go through `VarHandle`s that box every value.

use std::fmt::Write;

/// A name as in the accessors', its type, the type in the names of `Unsafe`, and how `$` converts from and to that.
const TYPES: [[&str; 5]; 9] = [
    ["Char", "char", "Char", "$", "$"],
    ["Short", "short", "Short", "$", "$"],
    ["UnsignedShort", "int", "Char", "$", "(char) $"],
    ["Int", "int", "Int", "$", "$"],
    ["Long", "long", "Long", "$", "$"],
    ["Float", "float", "Int", "Float.intBitsToFloat($)", "Float.floatToIntBits($)"],
    ["FloatRaw", "float", "Int", "Float.intBitsToFloat($)", "Float.floatToRawIntBits($)"],
    ["Double", "double", "Long", "Double.longBitsToDouble($)", "Double.doubleToLongBits($)"],
    ["DoubleRaw", "double", "Long", "Double.longBitsToDouble($)", "Double.doubleToRawLongBits($)"],
];

pub fn patches() -> String {
    let mut out = String::from(
        "package rookery.vm;

import jdk.internal.misc.Unsafe;
import rookery.link.*;

@Since(21)
final class ByteArrays {
    @Inline static long place(byte[] array, int at, int bytes) {
        if (at < 0 || at > array.length - bytes) Hooks.indexOutOfBounds(at, array.length - bytes + 1);
        return Abi.ARRAY_ELEMENTS + at;
    }
",
    );
    for (class, is_big) in [("ByteArray", true), ("ByteArrayLittleEndian", false)] {
        let patch = format!("@Patch(value = \"jdk/internal/util/{class}\", dropInitializer = true)");
        writeln!(out, "    {patch} static final class {class} {{\n        private {class}() {{}}").unwrap();
        for [name, java, raw, from_raw, to_raw] in TYPES {
            let bytes = if raw == "Long" {
                8
            } else if raw == "Int" {
                4
            } else {
                2
            };
            let place = format!("{raw}Unaligned(array, place(array, at, {bytes})");
            let get = from_raw.replace('$', &format!("Unsafe.getUnsafe().get{place}, {is_big})"));
            let put = format!("Unsafe.getUnsafe().put{place}, {}, {is_big})", to_raw.replace('$', "value"));
            writeln!(out, "        public static {java} get{name}(byte[] array, int at) {{ return {get}; }}")
                .unwrap();
            writeln!(
                out,
                "        public static void set{name}(byte[] array, int at, {java} value) {{ {put}; }}"
            )
            .unwrap();
        }
        out += "    }\n";
    }
    out + "}\n"
}
