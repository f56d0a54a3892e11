//! Tells the back end what only the linker knows, and has it add machine code to the program.

use crate::compile::Code;
use crate::emit::Addresses;
use crate::reach::Reach;
use crate::symbols::{Selector, Symbol};
use crate::universe::MethodId;
use crate::{Error, Result};
use rookery_compiler::Word;
use rookery_native::{Candidate, Hints, Origin};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn add(program: &mut Vec<u8>, reach: &Reach, code: &Code, addresses: &Addresses) -> Result<()> {
    let (universe, symbols) = (&reach.lowerer.universe, &reach.lowerer.symbols);
    let mut hints = Hints::default();
    let mut families = FxHashMap::<MethodId, usize>::default();
    for call @ (_, resolved) in &code.dispatched {
        let family = *families.entry(*resolved).or_insert(hints.families.len());
        hints.families.resize_with(hints.families.len().max(family + 1), Vec::new);
        hints.families[family].extend(reach.targets[call].values().map(|target| addresses[target]));
    }
    let initializers: FxHashSet<_> = reach.classes.values().filter_map(|facts| facts.initializer).collect();
    for (method, compiled) in &code.methods {
        let dispatched = compiled.relocations.iter().filter_map(|relocation| {
            let Word::Symbol(symbol) = relocation.word else { return None };
            let (Symbol::Slot(resolved) | Symbol::Selector(Selector::Method(resolved))) = symbols.get(symbol)
            else {
                return None;
            };
            Some((addresses[method] + relocation.offset, *families.get(resolved)?))
        });
        let origin = if initializers.contains(method) || &*universe[*method].name == "<clinit>" {
            Origin::Initializer
        } else if reach.hooks.contains(method) || !universe[universe[*method].class].is_library() {
            Origin::Root
        } else {
            Origin::Library
        };
        hints.methods.push(Candidate { origin, dispatched: dispatched.collect() });
    }
    rookery_native::add_machine_code(program, hints);
    Error::check_size(program.len())
}
