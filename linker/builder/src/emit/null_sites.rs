//! For each compiled method, what its instructions could not do if they met null. `rookery.vm.NullSites` reads it.
//!
//! Every image has this, so it is packed: all is in numbers of seven bits a byte, the low bits first. A site is the
//! length of its code, that code's distance from the last site's end, and how far its text lies before the table. A
//! zero ends the table. A text is its length and its UTF-16 units.

use super::Emitter;
use crate::lower::{null_action, split_line};
use crate::universe::MethodId;
use rookery_compiler::Compiled;
use rustc_hash::FxHashMap;

fn pack(numbers: impl IntoIterator<Item = u32>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut number in numbers {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    bytes
}

impl Emitter<'_, '_> {
    /// Returns the table's address, or 0 if it would be empty. `texts` has the addresses of those written so far.
    pub(super) fn null_sites(
        &mut self,
        method: MethodId,
        compiled: &Compiled,
        texts: &mut FxHashMap<String, u32>,
    ) -> u32 {
        let ends = compiled.lines.iter().skip(1).map(|line| line.0).chain([compiled.code.len() as u32]);
        let mut sites = Vec::new();
        for (&(start, position), end) in compiled.lines.iter().zip(ends).filter(|(line, end)| line.0 < *end) {
            let Some(action) = self.action_at(compiled.positions[position as usize]) else { continue };
            let text = *texts.entry(action).or_insert_with_key(|action| {
                let units: Vec<_> = action.encode_utf16().map(u32::from).collect();
                self.out.table(&pack([units.len() as u32].into_iter().chain(units))).start
            });
            sites.push((self.code[&method] + start, end - start, text));
        }
        if sites.is_empty() {
            return 0;
        }
        let (table, mut last_end) = (self.out.reserve(0), 0);
        let numbers = sites.into_iter().flat_map(|(start, length, text)| {
            [length, start - std::mem::replace(&mut last_end, start + length), table - text]
        });
        self.out.table(&pack(numbers.chain([0]))).start
    }

    fn action_at(&self, position: rookery_compiler::Position) -> Option<String> {
        let (method, at) = (&self.universe[position.method], split_line(position.line).1?);
        method.code.as_ref().filter(|_| !method.is_hidden).map(|code| null_action(code, at))
    }
}
