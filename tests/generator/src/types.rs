//! The types that programs compute with, and their literals.

use crate::Generator;
use std::fmt;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Type {
    #[default]
    Int,
    Long,
    Float,
    Double,
    Byte,
    Short,
    Char,
    Boolean,
    /// The root of each seed's class hierarchy.
    Node,
}

impl Type {
    pub const NUMBERS: [Type; 7] =
        [Type::Int, Type::Long, Type::Float, Type::Double, Type::Byte, Type::Short, Type::Char];

    pub fn all() -> impl Iterator<Item = Type> {
        Type::NUMBERS.into_iter().chain([Type::Boolean, Type::Node])
    }

    pub fn is_integral(self) -> bool {
        matches!(self, Type::Int | Type::Long | Type::Byte | Type::Short | Type::Char)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let names = ["int", "long", "float", "double", "byte", "short", "char", "boolean", "Node"];
        f.write_str(names[*self as usize])
    }
}

/// `Leaf` and `Twig` extend `Node`, and `Bud` extends `Leaf`.
pub const NODES: [&str; 4] = ["Node", "Leaf", "Twig", "Bud"];

const INTS: [i32; 18] =
    [0, 0, 1, 1, -1, 2, 8, 31, 32, 33, 63, 255, 0xffff, 32768, -32769, i32::MIN, i32::MAX, i32::MAX - 1];
const LONGS: [i64; 7] = [i64::MIN, i64::MAX, 1 << 31, -(1 << 31), 1 << 32, 0xffff_ffff, (1 << 53) + 1];
const DOUBLES: [&str; 14] = [
    "0.0",
    "-0.0",
    "1.0",
    "0.5",
    "-4.0",
    "0.1",
    "2147483648.0",
    "-1e19",
    "1e-40",
    "0x1p1023",
    "Double.NaN",
    "Double.MIN_VALUE",
    "Double.POSITIVE_INFINITY",
    "Double.NEGATIVE_INFINITY",
];

impl Generator {
    pub(crate) fn some_type(&mut self) -> Type {
        use Type::*;
        let others = [Long, Long, Long, Double, Double, Float, Byte, Short, Char, Boolean, Node, Node];
        if self.chance(self.habits.variety) { self.pick(&others) } else { Int }
    }

    pub(crate) fn some_number_type(&mut self) -> Type {
        Some(self.some_type()).filter(|it| Type::NUMBERS.contains(it)).unwrap_or_default()
    }

    pub(crate) fn literal(&mut self, ty: Type) -> String {
        let int = match self.random.u8(..5) {
            0 | 1 => self.pick(&INTS),
            2 | 3 => self.random.i32(-9..20),
            _ => self.random.i32(..),
        };
        match ty {
            Type::Int => format!("({int})"),
            Type::Long if self.chance(25) => format!("({}L)", self.pick(&LONGS)),
            Type::Long if self.chance(25) => format!("({}L)", self.random.i64(..)),
            Type::Float | Type::Double if self.chance(40) => format!("(({ty}) {})", self.pick(&DOUBLES)),
            Type::Float | Type::Double if self.chance(50) => format!("(({ty}) ({int} / 7.0))"),
            Type::Boolean => self.random.bool().to_string(),
            Type::Node if self.chance(self.habits.faults) => "((Node) null)".into(),
            Type::Node => format!("((Node) new {}({int}))", self.pick(&NODES)),
            _ => format!("(({ty}) {int})"),
        }
    }
}
