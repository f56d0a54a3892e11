//! Expressions of exactly the type asked for, each in parentheses unless it is a primary.

use crate::Generator;
use crate::classes::ARRAY_LENGTH;
use crate::types::NODES;
use crate::types::Type::{self, *};

impl Generator {
    pub(crate) fn expression(&mut self, ty: Type, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| self.chance(85)) else { return self.leaf(ty) };
        if self.chance(self.habits.calls)
            && let Some(call) = self.call(ty, depth)
        {
            return call;
        }
        if self.chance(self.habits.memory) {
            return self.in_memory(ty, depth);
        }
        match (self.random.u8(..20), ty) {
            (0 | 1, _) => {
                let [yes, no] = self.pair(ty, depth);
                format!("({} ? {yes} : {no})", self.expression(Boolean, depth))
            }
            (2, _) => format!("({})", self.assignment(ty, depth)),
            (_, Boolean) => self.condition(depth),
            (3 | 4, Node) if self.habits.faults > 0 => {
                format!("((Node) ({}) {})", self.pick(&NODES), self.expression(Node, depth))
            }
            (_, Node) => self.leaf(Node),
            (3..=5, _) => {
                let from = self.some_number_type();
                format!("(({ty}) {})", self.expression(from, depth))
            }
            (6, _) => {
                let operator = if ty.is_integral() && self.chance(50) { "~" } else { "-" };
                format!("(({ty}) {operator}{})", self.expression(ty, depth))
            }
            (7, _) => self.library(ty, depth),
            (8, Int) => self.idiom(depth),
            _ => {
                let (operator, right) = self.operation(ty, depth);
                format!("(({ty}) ({} {operator} {right}))", self.expression(ty, depth))
            }
        }
    }

    fn pair(&mut self, ty: Type, depth: u8) -> [String; 2] {
        [self.expression(ty, depth), self.expression(ty, depth)]
    }

    fn leaf(&mut self, ty: Type) -> String {
        let names: Vec<_> =
            self.variables.iter().filter(|it| it.ty == ty).map(|it| it.name.clone()).collect();
        match ty {
            _ if !names.is_empty() && self.chance(75) => self.pick(&names),
            Node if self.is_instance && self.chance(50) => "((Node) this)".into(),
            _ if self.chance(self.habits.memory) => format!("{ty}Static"),
            _ => self.literal(ty),
        }
    }

    /// A binary operator and its right operand.
    fn operation(&mut self, ty: Type, depth: u8) -> (&'static str, String) {
        let operators = ["+", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"];
        let operator = self.pick(&operators[..if ty.is_integral() { operators.len() } else { 6 }]);
        let right_type = if operator.len() > 1 { Int } else { ty };
        let right =
            if self.chance(35) { self.literal(right_type) } else { self.expression(right_type, depth) };
        let may_fault = ty.is_integral() && matches!(operator, "/" | "%");
        (
            operator,
            if may_fault && !self.chance(self.habits.faults) { format!("({right} | 1)") } else { right },
        )
    }

    fn condition(&mut self, depth: u8) -> String {
        match self.random.u8(..12) {
            0 => format!("(!{})", self.expression(Boolean, depth)),
            1..=3 => {
                let [a, b] = self.pair(Boolean, depth);
                format!("({a} {} {b})", self.pick(&["&&", "&&", "||", "||", "^", "&", "=="]))
            }
            4 => {
                let class = if self.chance(25) { "Marked" } else { self.pick(&NODES) };
                format!("({} instanceof {class})", self.expression(Node, depth))
            }
            5 => {
                let other = if self.chance(60) { "null".into() } else { self.leaf(Node) };
                format!("({} {} {other})", self.expression(Node, depth), self.pick(&["==", "!="]))
            }
            _ => {
                let ty = self.some_number_type();
                let [a, b] = self.pair(ty, depth);
                format!("({a} {} {b})", self.pick(&["<", "<=", ">", ">=", "==", "!="]))
            }
        }
    }

    /// A static, a field or an element, which can be assigned to.
    fn in_memory(&mut self, ty: Type, depth: u8) -> String {
        match self.random.u8(..20) {
            0..=3 => format!("{ty}Static"),
            4 => format!("Late.{ty}Static"),
            5 => format!("{}.{ty}Volatile", self.receiver(depth)),
            6..=11 => format!("{}.{ty}Field", self.receiver(depth)),
            _ => format!("{}[{}]", self.array(ty, depth), self.index(depth)),
        }
    }

    fn receiver(&mut self, depth: u8) -> String {
        if self.is_instance && self.chance(60) { "this".into() } else { self.expression(Node, depth.min(1)) }
    }

    pub(crate) fn array(&mut self, ty: Type, depth: u8) -> String {
        match self.random.u8(..8) {
            0 => format!("{ty}Table"),
            1 => format!("{ty}Grid[{}]", self.index(depth.min(1))),
            4.. if ty == Int && self.has_local_array => "ints".into(),
            _ => format!("{ty}Array"),
        }
    }

    fn index(&mut self, depth: u8) -> String {
        let counters: Vec<_> = self.variables.iter().filter(|it| it.name.starts_with('i')).cloned().collect();
        match self.random.u8(..4) {
            _ if self.chance(self.habits.faults) => {
                format!("{} % {}", self.expression(Int, depth), ARRAY_LENGTH + 2)
            }
            0 => self.random.usize(..ARRAY_LENGTH).to_string(),
            1 | 2 if !counters.is_empty() => {
                format!("{} + {}", self.pick(&counters).name, self.random.u8(..3))
            }
            _ => format!("{} & {}", self.expression(Int, depth), ARRAY_LENGTH - 1),
        }
    }

    /// What the language allows as a statement, too.
    pub(crate) fn assignment(&mut self, ty: Type, depth: u8) -> String {
        let locals: Vec<_> =
            self.variables.iter().filter(|it| it.ty == ty && it.is_assignable).cloned().collect();
        let is_local = !locals.is_empty() && !self.chance(self.habits.memory);
        let target = if is_local { self.pick(&locals).name } else { self.in_memory(ty, depth) };
        match self.random.u8(..10) {
            _ if matches!(ty, Boolean | Node) => format!("{target} = {}", self.expression(ty, depth)),
            0 => format!("{target}{}", self.pick(&["++", "--"])),
            1 => format!("{}{target}", self.pick(&["++", "--"])),
            2..=6 => {
                let (operator, right) = self.operation(ty, depth);
                format!("{target} {operator}= {right}")
            }
            _ => format!("{target} = {}", self.expression(ty, depth)),
        }
    }

    fn call(&mut self, ty: Type, depth: u8) -> Option<String> {
        if ty == Int && self.chance(40) {
            let argument = self.expression(Int, depth);
            return Some(match self.random.u8(..5) {
                0 => format!("action().apply({argument})"),
                1 => format!("((Action) {}).twice({argument})", self.receiver(depth)),
                2 => format!("{}.fixed({argument})", self.receiver(depth)),
                _ => format!("{}.apply({argument})", self.receiver(depth)),
            });
        }
        let suitable: Vec<_> = self.methods.iter().filter(|it| it.result == ty).cloned().collect();
        let method = self.random.choice(suitable)?;
        let arguments: Vec<_> =
            method.parameters.iter().map(|&it| self.expression(it, depth.min(1))).collect();
        Some(format!("{}({})", method.name, arguments.join(", ")))
    }

    fn library(&mut self, ty: Type, depth: u8) -> String {
        let [a, b] = self.pair(ty, depth);
        let (other_type, class) =
            self.pick(&[(Int, "Integer"), (Long, "Long"), (Float, "Float"), (Double, "Double")]);
        let call = match (self.random.u8(..6), ty) {
            (0, _) => format!("Math.{}({a}, {b})", self.pick(&["min", "max"])),
            (1, Int) => {
                let name =
                    self.pick(&["bitCount", "numberOfLeadingZeros", "numberOfTrailingZeros", "reverseBytes"]);
                format!("Integer.{name}({a})")
            }
            (1 | 2, Double) => format!("Math.sqrt({a})"),
            (2, _) => format!("{class}.compare({})", self.pair(other_type, depth).join(", ")),
            (3, _) => format!("{class}.valueOf({}).hashCode()", self.expression(other_type, depth)),
            (4, Long) => format!("Long.rotateLeft({a}, {})", self.expression(Int, depth)),
            _ => format!("Math.abs({a})"),
        };
        format!("(({ty}) {call})")
    }

    /// Shapes that real programs are full of, and that the compiler treats specially.
    fn idiom(&mut self, depth: u8) -> String {
        let [a, b] = self.pair(Int, depth);
        match self.random.u8(..8) {
            0 => format!("({}[{}] & 255)", self.array(Byte, depth), self.index(depth)),
            1 => format!("({a} * 31 + {b})"),
            2 => format!("({a} ^ {a} >>> {})", self.random.u8(..33)),
            3 => format!("{}.weight", self.receiver(depth)),
            4 => format!("{}.length", self.array(Int, depth)),
            5 => self.pick(&["Late.CONSTANT", "((int) Late.WIDE_CONSTANT)"]).into(),
            6 => format!("((int) \"rookery!\".charAt({a} & 7))"),
            _ => format!("Integer.rotateLeft({a}, {})", self.random.u8(..33)),
        }
    }
}
