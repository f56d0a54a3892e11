//! Reads a linked program back, for people. What is out of range reads as empty.

use bytemuck::Pod;
use rookery_abi::object::Ref;
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_LENGTH};
use rookery_abi::program::{
    Handler, Header, LineEntry, Method, Position, STRING_CODER, STRING_VALUE, Source, Table,
};

pub struct Listing<'a> {
    program: &'a [u8],
    methods: Vec<Method>,
    lines: Vec<LineEntry>,
}

impl<'a> Listing<'a> {
    pub fn new(program: &'a [u8]) -> Listing<'a> {
        let mut listing = Listing { program, methods: Vec::new(), lines: Vec::new() };
        if let Some(header) = listing.record::<Header>(0) {
            (listing.methods, listing.lines) = (listing.table(header.methods), listing.table(header.lines));
        }
        listing
    }

    fn record<T: Pod>(&self, address: u32) -> Option<T> {
        Some(bytemuck::pod_read_unaligned(self.program.get(address as usize..)?.get(..size_of::<T>())?))
    }

    fn table<T: Pod>(&self, table: Table) -> Vec<T> {
        let records =
            self.program.get(table.start as usize..).unwrap_or_default().chunks_exact(size_of::<T>());
        records.take(table.count as usize).map(bytemuck::pod_read_unaligned).collect()
    }

    fn string(&self, reference: u32) -> Option<String> {
        let address = |reference: u32| Some(Ref(reference)).filter(|at| at.is_image()).map(Ref::address);
        let string = address(reference)?;
        let value = address(self.record(string + STRING_VALUE)?)?;
        let bytes: Vec<u8> =
            self.table(Table { start: value + ARRAY_ELEMENTS, count: self.record(value + ARRAY_LENGTH)? });
        Some(match self.record::<u8>(string + STRING_CODER)? {
            0 => bytes.into_iter().map(char::from).collect(),
            _ => encoding_rs::UTF_16LE.decode_without_bom_handling(&bytes).0.into(),
        })
    }

    /// The instructions of the method that starts at `start`.
    pub fn code(&self, start: u32) -> &'a [u8] {
        let next = self.methods.get(self.methods.partition_point(|method| method.code <= start));
        // The next method's frame size lies before its code.
        let end = next.map_or(start, |next| next.code.saturating_sub(4));
        self.program.get(start as usize..end as usize).unwrap_or_default()
    }

    /// `File.java:line` for the instruction at `address`.
    fn location(&self, address: u32) -> Option<String> {
        let entry = self.lines[..self.lines.partition_point(|entry| entry.code <= address)].last()?;
        let position: Position = self.record(entry.position)?;
        Some(format!("{}:{}", self.string(self.record::<Source>(position.source)?.file)?, position.line))
    }

    /// A method's instructions, with their source lines and its handlers.
    pub fn disassemble(&self, start: u32) -> String {
        let (mut text, mut last_location) = (String::new(), None);
        for (address, instruction) in rookery_compiler::disassemble(self.code(start), start) {
            let location = self.location(address);
            text += &match location.as_ref().filter(|_| location != last_location) {
                Some(location) => format!("{address:>#10x}  {instruction:<56} ; {location}\n"),
                None => format!("{address:>#10x}  {instruction}\n"),
            };
            last_location = location;
        }
        let method = self.methods.iter().find(|method| method.code == start);
        for Handler { start, end, code, .. } in
            method.map(|method| self.table(method.handlers)).unwrap_or_default()
        {
            text += &format!("    a handler at {code:#x} covers {start:#x}..{end:#x}\n");
        }
        text
    }
}
