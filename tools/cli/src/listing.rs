//! A linked program's code, for people. What is out of range reads as empty.

use rookery_abi::program::Handler;
use rookery_jdmm::symbols::{Linked, Symbols};

pub struct Listing<'a>(Linked<'a>);

impl<'a> Listing<'a> {
    pub fn new(program: &'a [u8]) -> Listing<'a> {
        Listing(Linked(program))
    }

    /// The instructions of the method that starts at `start`.
    pub fn code(&self, start: u32) -> &'a [u8] {
        let next = self.0.methods_at(start).and_then(|(_, next)| next);
        // The next method's frame size lies before its code.
        let end = next.map_or(start, |next| next.code.saturating_sub(4));
        self.0.0.get(start as usize..end as usize).unwrap_or_default()
    }

    /// A method's instructions, with their source lines and its handlers.
    pub fn disassemble(&self, start: u32) -> String {
        let (mut text, mut last_location) = (String::new(), None);
        for (address, instruction) in rookery_compiler::disassemble(self.code(start), start) {
            let location =
                self.0.frames(address).first().map(|frame| format!("{}:{}", frame.file, frame.line));
            text += &match location.as_ref().filter(|_| location != last_location) {
                Some(location) => format!("{address:>#10x}  {instruction:<56} ; {location}\n"),
                None => format!("{address:>#10x}  {instruction}\n"),
            };
            last_location = location;
        }
        let handlers = self.0.methods_at(start).map(|(method, _)| method.handlers).unwrap_or_default();
        for Handler { start, end, code, .. } in (0..handlers.count).map_while(|at| self.0.entry(handlers, at))
        {
            text += &format!("    a handler at {code:#x} covers {start:#x}..{end:#x}\n");
        }
        text
    }
}
