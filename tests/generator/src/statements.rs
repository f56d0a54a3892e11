//! Statements, one to a line. Every jump is under an `if`, so that javac finds nothing unreachable.

use crate::classes::ARRAY_LENGTH;
use crate::types::NODES;
use crate::types::Type::{self, Boolean, Int, Node};
use crate::{Generator, Variable};

const DEPTH: u8 = 3;
const CAUGHT: [&str; 7] = [
    "RuntimeException",
    "RuntimeException",
    "Thrown",
    "ArithmeticException",
    "NullPointerException | ClassCastException",
    "ArrayIndexOutOfBoundsException",
    "Throwable",
];

impl Generator {
    /// Statements in a scope of their own, with others at most `nesting` deep within them.
    pub(crate) fn block(&mut self, nesting: u8) {
        let outer = self.variables.len();
        for _ in 0..self.random.u8(1..3 + nesting) {
            self.statement(nesting);
        }
        if let Some(variable) = self.random.choice(self.variables.split_off(outer)) {
            self.line(format!("Main.mix({});", variable.name));
        }
    }

    pub(crate) fn declare(&mut self, ty: Type, value: &str) -> String {
        let name = self.fresh_name("v");
        self.line(format!("{ty} {name} = {value};"));
        self.variables.push(Variable { name: name.clone(), ty, is_assignable: true });
        name
    }

    fn statement(&mut self, nesting: u8) {
        let Some(nesting) = nesting.checked_sub(1).filter(|_| self.chance(55)) else { return self.simple() };
        match self.random.u8(..10) {
            _ if self.chance(self.habits.handlers) => self.guarded(nesting),
            0..=3 => self.repetition(nesting),
            4 => self.switch(nesting),
            5 => {
                let (node, name, class) =
                    (self.expression(Node, 1), self.fresh_name("n"), self.pick(&NODES[1..]));
                self.line(format!("if ({node} instanceof {class} {name}) {{"));
                self.line(format!("intStatic += {name}.weight;"));
                self.block(nesting);
                self.line("}");
            }
            _ => {
                let condition = self.expression(Boolean, DEPTH);
                self.line(format!("if ({condition}) {{"));
                self.block(nesting);
                if self.chance(50) {
                    self.line("} else {");
                    self.block(nesting);
                }
                self.line("}");
            }
        }
    }

    fn simple(&mut self) {
        let ty = self.some_type();
        let line = match self.random.u8(..20) {
            0..=3 => {
                let value = self.expression(ty, DEPTH);
                self.declare(ty, &value);
                return;
            }
            4 => return self.rotate(ty),
            5 | 6 => format!("Main.mix({});", self.expression(ty, DEPTH)),
            7..=9 => format!("if ({}) {};", self.expression(Boolean, 2), self.jump()),
            10 if self.chance(self.habits.memory) => {
                let length = if self.chance(self.habits.faults) {
                    "intStatic % 5".into()
                } else {
                    ARRAY_LENGTH.to_string()
                };
                match ty {
                    Node => format!("NodeArray = new Leaf[{length}];"),
                    _ => format!("{ty}Array = new {ty}[{length}];"),
                }
            }
            _ => format!("{};", self.assignment(ty, DEPTH - 1)),
        };
        self.line(line);
    }

    fn jump(&mut self) -> String {
        match self.random.choice(self.loops.clone()) {
            _ if self.chance(self.habits.faults) => format!("throw new Thrown({})", self.expression(Int, 1)),
            Some(label) if self.chance(85) => format!("{} {label}", self.pick(&["break", "continue"])),
            _ => format!("return {}", self.expression(self.result, 2)),
        }
    }

    /// Variables that change places make cycles of moves.
    fn rotate(&mut self, ty: Type) {
        let locals =
            self.variables.iter().filter(|it| it.ty == ty && it.is_assignable).map(|it| it.name.clone());
        let names = self.random.choose_multiple(locals, 3);
        let Some(first) = names.first() else { return };
        let saved = self.declare(ty, first);
        for (to, from) in names.iter().zip(names[1..].iter().chain([&saved])) {
            self.line(format!("{to} = {from};"));
        }
    }

    fn repetition(&mut self, nesting: u8) {
        let (label, name) = (self.fresh_name("loop"), self.fresh_name("i"));
        let (counter, step) = (&name, self.pick(&[1, 1, 1, 2]));
        let bound = match self.random.u8(..4) {
            0 => self.random.u8(..6).to_string(),
            1 => format!("{}.length - 3", self.array(Int, 1)),
            2 => format!("({} & 3)", self.expression(Int, 1)),
            _ => {
                let (bound, value) = (self.fresh_name("bound"), self.expression(Int, 1));
                self.line(format!("int {bound} = {value} & 5;"));
                bound
            }
        };
        let up = format!("{counter} {} {bound}", self.pick(&["<", "<", "<="]));
        let mut end = "}".to_string();
        let start = match self.random.u8(..8) {
            0 => format!(
                "for (int {counter} = {bound}; {counter} {} 0; {counter} -= {step})",
                self.pick(&[">", ">="])
            ),
            1 => format!(
                "for (int {counter} = 5; {counter} {} {bound} && {counter} > -2; {counter}--)",
                self.pick(&[">", ">="])
            ),
            2 => {
                self.line(format!("int {counter} = 0;"));
                end = format!("}} while (++{up});");
                "do".into()
            }
            3 => format!("for (int {counter} = 0; {up} && {}; {counter}++)", self.expression(Boolean, 2)),
            4 => format!(
                "for (long {counter}L = 0, end{counter} = {bound}; {counter}L < end{counter}; {counter}L++)"
            ),
            _ => format!("for (int {counter} = 0; {up}; {counter} += {step})"),
        };
        self.line(format!("{label}: {start} {{"));
        if start.starts_with("for (long") {
            self.line(format!("int {counter} = (int) {counter}L;"));
        }
        self.variables.push(Variable { name, ty: Int, is_assignable: false });
        self.loops.push(label);
        self.block(nesting);
        self.loops.pop();
        self.variables.pop();
        self.line(end);
    }

    fn switch(&mut self, nesting: u8) {
        let (spacing, low) =
            self.pick(&[(1, 0), (1, -3), (2, 5), (1000, -2000), (1, i32::MAX - 7), (1, i32::MIN)]);
        let key = self.expression(Int, 2);
        self.line(format!("switch (({key} & 7) * {spacing} + {low}) {{"));
        for case in 0..8 {
            if self.chance(40) {
                self.line(format!("case {}: {{", low + case * spacing));
                self.block(nesting.min(1));
                let end = if self.chance(70) { "} break;" } else { "}" };
                self.line(end);
            }
        }
        if self.chance(60) {
            self.line("default:");
            self.block(0);
        }
        self.line("}");
    }

    fn guarded(&mut self, nesting: u8) {
        if self.chance(15) {
            let monitor = self.expression(Node, 1);
            self.line(format!("synchronized ({monitor}) {{"));
            self.block(nesting);
            return self.line("}");
        }
        self.line("try {");
        self.block(nesting);
        let has_finally = self.chance(30);
        if !has_finally || self.chance(50) {
            let (class, name) = (self.pick(&CAUGHT), self.fresh_name("e"));
            self.line(format!("}} catch ({class} {name}) {{"));
            if self.chance(60) {
                self.line(format!("Main.caught({name});"));
            }
            self.block(nesting.min(1));
        }
        if has_finally {
            self.line("} finally {");
            self.block(0);
        }
        self.line("}");
    }
}
