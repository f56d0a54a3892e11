//! Code, and the tables that describe it: frames, handlers, reference maps and lines.

use super::Emitter;
use crate::Result;
use crate::compile::Code;
use crate::lower::split_line;
use crate::universe::MethodId;
use rookery_abi::isa::Opcode;
use rookery_abi::program::{
    Handler, Header, LineEntry, MapEntry, Method, Position, Preamble, Source, SourceFlags,
};
use rookery_compiler::Compiled;
use rustc_hash::FxHashMap;

/// The records that methods share, each with its address.
#[derive(Default)]
struct Shared<'c> {
    sources: FxHashMap<MethodId, u32>,
    null_sites: FxHashMap<MethodId, u32>,
    positions: FxHashMap<(u32, i32, u32), u32>,
    maps: FxHashMap<&'c [u32], u32>,
}

impl Emitter<'_, '_> {
    /// Returns the address of an `EndThread`.
    pub(super) fn place_code(&mut self, code: &Code) -> u32 {
        for (method, compiled) in &code.methods {
            self.out.push(&Preamble { machine_code: 0, frame_bytes: compiled.frame_bytes });
            self.code.insert(*method, self.out.table(&compiled.code).start);
        }
        let mut end_thread = [0; Opcode::EndThread.bytes()];
        Opcode::EndThread.encode(&[], &mut end_thread);
        self.out.table(&end_thread).start
    }

    pub(super) fn write_method_tables(&mut self, code: &Code, header: &mut Header) -> Result<()> {
        let (mut methods, mut maps, mut lines) = (Vec::new(), Vec::new(), Vec::new());
        let (mut shared, mut actions) = (Shared::default(), FxHashMap::default());
        for (method, compiled) in &code.methods {
            shared.null_sites.insert(*method, self.null_sites(*method, compiled, &mut actions));
        }
        for (method, compiled) in &code.methods {
            let start = self.code[method];
            let handlers = self.handlers(start, compiled)?;
            methods.push(Method {
                code: start,
                frame_bytes: compiled.frame_bytes,
                handlers: self.out.table(&handlers),
            });
            for map in &compiled.maps {
                maps.push(MapEntry {
                    code: start + map.offset,
                    map: self.reference_map(&map.bits, &mut shared),
                });
            }
            let positions = self.positions(compiled, &mut shared)?;
            let entry = |&(offset, index): &(u32, u32)| LineEntry {
                code: start + offset,
                position: positions[index as usize],
            };
            lines.extend(compiled.lines.iter().map(entry));
        }
        maps.dedup_by_key(|entry| entry.map);
        lines.dedup_by_key(|entry| entry.position);
        header.methods = self.out.table(&methods);
        header.reference_maps = self.out.table(&maps);
        header.lines = self.out.table(&lines);
        Ok(())
    }

    fn handlers(&mut self, start: u32, compiled: &Compiled) -> Result<Vec<Handler>> {
        let place = |handler: &rookery_compiler::Handler| {
            Ok(Handler {
                start: start + handler.start,
                end: start + handler.end,
                selector: self.value(handler.selector)?,
                code: start + handler.code,
                register: handler.register,
            })
        };
        compiled.handlers.iter().map(place).collect()
    }

    fn reference_map<'c>(&mut self, bits: &'c [u32], shared: &mut Shared<'c>) -> u32 {
        match *bits {
            [] => 1,
            [word] if word >> 31 == 0 => word << 1 | 1,
            _ => *shared
                .maps
                .entry(bits)
                .or_insert_with(|| self.out.table(&[&[bits.len() as u32], bits].concat()).start),
        }
    }

    fn positions(&mut self, compiled: &Compiled, shared: &mut Shared) -> Result<Vec<u32>> {
        let mut addresses = Vec::with_capacity(compiled.positions.len());
        for &rookery_compiler::Position { method, line, caller } in &compiled.positions {
            let (line, _) = split_line(line);
            let source = match shared.sources.get(&method) {
                Some(&source) => source,
                None => self.source(method, shared.null_sites.get(&method).copied().unwrap_or(0))?,
            };
            shared.sources.insert(method, source);
            let caller = caller.map_or(0, |index| addresses[index as usize]);
            let address = shared.positions.entry((source, line, caller));
            addresses.push(*address.or_insert_with(|| self.out.push(&Position { source, line, caller })));
        }
        Ok(addresses)
    }

    fn source(&mut self, method: MethodId, null_sites: u32) -> Result<u32> {
        let method = &self.universe[method];
        let class = &self.universe[method.class];
        let has_descriptors = self.reach.is_called("rookery/vm/Traces", "descriptorAt");
        let mut flags = SourceFlags::empty();
        flags.set(SourceFlags::HIDDEN, method.is_hidden);
        flags.set(SourceFlags::LIBRARY, class.is_library());
        let source = Source {
            class: self.text(&class.binary_name())?.0,
            method: self.text(&method.name)?.0,
            file: self.optional_text(method.source_file.as_deref())?.0,
            module: self.optional_text(class.module())?.0,
            descriptor: self.optional_text(has_descriptors.then_some(&method.descriptor))?.0,
            action: null_sites,
            flags,
        };
        Ok(self.out.push(&source))
    }
}
