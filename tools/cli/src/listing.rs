//! A linked program's code, for people. What is out of range reads as empty.

use rookery_abi::program::{Handler, Header, Preamble};
use rookery_jdmm::symbols::{Linked, Symbols};
use rookery_native::{Disassembler, Line};

pub struct Listing<'a>(Linked<'a>);

impl<'a> Listing<'a> {
    pub fn new(program: &'a [u8]) -> Listing<'a> {
        Listing(Linked(program))
    }

    /// The instructions of the method that starts at `start`.
    pub fn code(&self, start: u32) -> &'a [u8] {
        let next = self.0.methods_at(start).and_then(|(_, next)| next);
        let last_end = || self.0.record::<Header>(0).map_or(start, |header| header.end_thread);
        let end = next.map_or_else(last_end, |next| next.code.saturating_sub(size_of::<Preamble>() as u32));
        self.0.0.get(start as usize..end as usize).unwrap_or_default()
    }

    /// A method's instructions, with their source lines and its handlers.
    pub fn disassemble(&self, start: u32) -> String {
        let instructions = rookery_compiler::disassemble(self.code(start), start).into_iter();
        let mut text = self.beside_source(instructions.map(|(address, text)| (address, text, Some(address))));
        let handlers = self.0.methods_at(start).map(|(method, _)| method.handlers).unwrap_or_default();
        for Handler { start, end, code, .. } in (0..handlers.count).map_while(|at| self.0.entry(handlers, at))
        {
            text += &format!("    a handler at {code:#x} covers {start:#x}..{end:#x}\n");
        }
        text
    }

    /// The same method's machine code, if it has any. `name_of` names the method at a code address.
    pub fn disassemble_machine_code<'n>(
        &self,
        disassembler: &Disassembler,
        start: u32,
        name_of: impl Fn(u32) -> Option<&'n str>,
    ) -> String {
        let describe = |Line { pointer, text, code, callee }| match callee.and_then(&name_of) {
            Some(name) => (pointer, format!("{text} <{name}>"), code),
            None => (pointer, text, code),
        };
        let (in_line, rest): (Vec<_>, Vec<_>) =
            disassembler.lines(start).into_iter().map(describe).partition(|line| line.2.is_some());
        let parts = [("machine code", in_line), ("out of line", rest)]
            .into_iter()
            .filter(|(_, lines)| !lines.is_empty());
        parts.map(|(title, lines)| format!("  {title}:\n{}", self.beside_source(lines.into_iter()))).collect()
    }

    /// Takes each line's address, its text, and the instruction of register code that it stands for.
    fn beside_source(&self, lines: impl Iterator<Item = (u32, String, Option<u32>)>) -> String {
        let (mut text, mut last_location) = (String::new(), None);
        for (address, instruction, code) in lines {
            let frames = code.map(|code| self.0.frames(code)).unwrap_or_default();
            let location = frames.first().map(|frame| format!("{}:{}", frame.file, frame.line));
            text += &match location.as_ref().filter(|_| location != last_location) {
                Some(location) => format!("{address:>#10x}  {instruction:<56} ; {location}\n"),
                None => format!("{address:>#10x}  {instruction}\n"),
            };
            last_location = location;
        }
        text
    }
}
