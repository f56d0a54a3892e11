//! Translating a test into DJC, where it uses only what the calculus has.

use super::{Code, Storage, Test};
use crate::lexer::Cursor;
use std::fmt::Write;

/// Bounds the translator's recursion; DJC's parser has a limit of its own.
const MAX_TOKENS: usize = 600;

impl Test<'_> {
    /// The text of the DJC program, whose observed fields are the registers in order.
    pub fn to_djc(&self) -> Option<String> {
        if !self.members.is_empty() {
            return None;
        }
        let (mut objects, mut classes) = (String::from("object main: Main\n"), String::new());
        let mut declare = |name: &str, fields: &str, methods: &str| {
            let _ = writeln!(objects, "object {name}_: {name}_class");
            let _ = writeln!(classes, "class {name}_class({fields}) {{{methods}}}");
        };
        for &(name, storage) in &self.variables {
            match storage {
                Storage::Plain => declare(name, &format!("{name}_value: Nat"), ""),
                Storage::Volatile => declare(name, &format!("volatile {name}_value: Nat"), ""),
                Storage::Lock => declare(name, "", ""),
            }
        }
        for thread in &self.threads {
            declare(thread.name, "", &format!(" run() {{ {} }} ", self.body(&thread.code)?));
        }
        declare("out_", &self.registers.join(", "), "");
        let mut main = String::new();
        // In the order that the Java harness uses.
        for thread in self.threads.iter().rev().filter(|thread| !self.starts(thread)) {
            let _ = write!(main, "{}_.start(); ", thread.name);
        }
        for thread in &self.threads {
            let _ = write!(main, "{}_.join(); ", thread.name);
        }
        main += &self.last.as_ref().map_or(Some("()".into()), |last| self.body(last))?;
        let observed: Vec<String> =
            self.registers.iter().map(|register| format!("out__.{register}")).collect();
        Some(format!(
            "{objects}{classes}class Main() {{ run() {{ {main} }} }}\nobserve {}\n",
            observed.join(", ")
        ))
    }

    fn body(&self, code: &Code) -> Option<String> {
        let mut translator = Translator { test: self, cursor: Cursor::new(&code.0), assigned: Vec::new() };
        (code.0.len() <= MAX_TOKENS).then(|| translator.block())?
    }
}

/// A register becomes a `let` variable, and its value is also stored where the outcome is read from. So it
/// can be read only within the block that assigned it last.
struct Translator<'t, 'a> {
    test: &'t Test<'a>,
    cursor: Cursor<'t, 'a>,
    /// The registers whose `let` is in scope and current.
    assigned: Vec<&'a str>,
}

impl Translator<'_, '_> {
    fn block(&mut self) -> Option<String> {
        self.cursor.expect("{").ok()?;
        let outer = self.assigned.clone();
        let (mut text, mut written) = (String::from("("), Vec::new());
        while !self.cursor.accept("}") {
            let (first, before) = (self.cursor.peek(0), self.assigned.clone());
            text += &self.statement()?;
            written.push(first);
            written.extend(before.into_iter().filter(|register| !self.assigned.contains(register)));
        }
        self.assigned = outer.into_iter().filter(|register| !written.contains(register)).collect();
        Some(text + "())")
    }

    /// Ends with `;` or `in`, so that the rest of the block can follow.
    fn statement(&mut self) -> Option<String> {
        let name = self.cursor.name().ok()?;
        let text = match name {
            "if" => {
                let test = self.parenthesized(Self::condition)?;
                let yes = self.block()?;
                let no = if self.cursor.accept("else") { self.block()? } else { "()".into() };
                return Some(format!("(if {test} then {yes} else {no}); "));
            }
            "synchronized" => {
                let lock = self.parenthesized(|this| this.cursor.name().ok().map(String::from))?;
                (self.test.storage(&lock)? == Storage::Lock).then_some(())?;
                return Some(format!("{lock}_.monitorenter; {}; {lock}_.monitorexit; ", self.block()?));
            }
            _ if self.cursor.accept("=") => {
                let value = self.sum()?;
                if self.test.registers.contains(&name) {
                    self.assigned.push(name);
                    format!("let {name} = (out__.{name} := {value}) in ")
                } else {
                    format!("{} := {value}; ", self.variable(name)?)
                }
            }
            _ => format!("{}; ", self.thread_call(name, &["start", "join", "interrupt"])?),
        };
        self.cursor.accept(";").then_some(text)
    }

    fn condition(&mut self) -> Option<String> {
        if self.cursor.peek(1) == "." {
            let thread = self.cursor.name().ok()?;
            return Some(
                self.thread_call(thread, &["isInterrupted"])?.replace(".isInterrupted", ".interrupted"),
            );
        }
        let left = self.sum()?;
        let equal = self.cursor.accept("==");
        (equal || self.cursor.accept("!=")).then_some(())?;
        Some(format!("(({left} == {}) == {equal})", self.sum()?))
    }

    fn sum(&mut self) -> Option<String> {
        let term = match self.cursor.number::<u16>() {
            Some(number) => number.to_string(),
            None => match self.cursor.name().ok()? {
                register if self.assigned.contains(&register) => register.into(),
                name => self.variable(name)?,
            },
        };
        Some(if self.cursor.accept("+") { format!("{term} + {}", self.sum()?) } else { term })
    }

    fn variable(&self, name: &str) -> Option<String> {
        (self.test.storage(name)? != Storage::Lock).then(|| format!("{name}_.{name}_value"))
    }

    fn thread_call(&mut self, thread: &str, methods: &[&str]) -> Option<String> {
        self.test.threads.iter().find(|known| known.name == thread)?;
        self.cursor.expect(".").ok()?;
        let method = self.cursor.name().ok().filter(|method| methods.contains(method))?;
        self.parenthesized(|_| Some(format!("{thread}_.{method}()")))
    }

    fn parenthesized(&mut self, inside: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        self.cursor.expect("(").ok()?;
        let text = inside(self)?;
        self.cursor.accept(")").then_some(text)
    }
}
