//! Compiles the methods that are still called once others have been inlined, and answers the compiler.

use crate::reach::{Call, Reach};
use crate::symbols::{Object, OrderedSet, Selector, Symbol};
use crate::universe::{ClassId, MethodId, Universe};
use crate::{Error, Result};
use rookery_compiler::model::{AccessFlags, Constant, Invoke, Member, Name};
use rookery_compiler::{Body, Callee, ClassInfo, Compiled, FieldInfo, Options, Word, World, compile};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The longest method that is worth a test of its own before an interface call, so as to be inlined.
const MAX_GUARDED_INSNS: usize = 16;

pub struct Code {
    pub methods: Vec<(MethodId, Compiled)>,
    /// The calls that go through a vtable or the dispatch table.
    pub dispatched: OrderedSet<Call>,
}

struct ClosedWorld<'r, 'a> {
    reach: &'r mut Reach<'a>,
    wanted: OrderedSet<MethodId>,
    /// The method that every receiver of a call runs, if there is one.
    only_targets: FxHashMap<Call, Option<MethodId>>,
    guards: FxHashMap<Call, MethodId>,
    dispatched: OrderedSet<Call>,
    /// The methods that the current one may have inlined.
    consulted: Vec<MethodId>,
}

pub fn compile_all(reach: &mut Reach, options: Options) -> Result<Code> {
    let entries = reach.classes.values().flat_map(|facts| [facts.initializer, facts.enum_values]);
    let wanted = reach.hooks.iter().copied().chain(entries.flatten()).collect();
    let (only_targets, guards, dispatched, consulted) = Default::default();
    let mut world = ClosedWorld { reach, wanted, only_targets, guards, dispatched, consulted };
    let (mut methods, mut bytes) = (Vec::new(), 0);
    while let Some(&method) = world.wanted.get_index(methods.len()) {
        world.consulted.clear();
        let compiled = compile(&mut world, method, options).map_err(|error| world.blame(method, error))?;
        for relocation in &compiled.relocations {
            match relocation.word {
                Word::Code(callee) => drop(world.wanted.insert(callee)),
                Word::Symbol(symbol) => {
                    if let Symbol::Code(callee) = world.reach.lowerer.symbols.get(symbol) {
                        world.wanted.insert(*callee);
                    }
                }
                Word::Known(_) => {}
            }
        }
        bytes += compiled.code.len();
        Error::check_size(bytes)?;
        methods.push((method, compiled));
    }
    Ok(Code { methods, dispatched: world.dispatched })
}

/// Whether a call goes through the dispatch table, not a vtable.
pub fn uses_rows(universe: &Universe, (named, resolved): Call) -> bool {
    universe[named].is_interface() || universe[universe[resolved].class].is_interface()
}

fn is_short(universe: &Universe, method: MethodId) -> bool {
    let method = &universe[method];
    method.unsupported.is_none()
        && method.code.as_ref().is_some_and(|code| code.insns.len() <= MAX_GUARDED_INSNS)
}

impl ClosedWorld<'_, '_> {
    fn loaded(&self, name: &str) -> ClassId {
        self.reach.lowerer.universe.loaded(name).expect("lowered code names only classes that load")
    }

    /// Names an inlined method that fails by itself, if there is one, rather than its caller.
    fn blame(&mut self, caller: MethodId, error: rookery_compiler::Error) -> Error {
        let mut suspects = std::mem::take(&mut self.consulted).into_iter().rev();
        let (method, error) = suspects
            .find_map(|method| Some((method, compile(self, method, Options { optimize: false }).err()?)))
            .unwrap_or((caller, error));
        let universe = &self.reach.lowerer.universe;
        Error::file(
            &universe[universe[method].class].origin,
            format!("{}: {error}", universe.describe(method)),
        )
    }
}

impl World for ClosedWorld<'_, '_> {
    fn body(&mut self, method: MethodId) -> Arc<Body> {
        self.consulted.push(method);
        self.reach.lowerer.body(method)
    }

    fn class(&mut self, name: &Name) -> ClassInfo {
        let class = self.loaded(name);
        let needs_initialization =
            self.reach.classes.get(&class).is_some_and(|facts| facts.initializer.is_some());
        let lowerer = &mut self.reach.lowerer;
        ClassInfo {
            address: lowerer.symbols.word(Symbol::Record(class)),
            selector: lowerer.symbols.word(Symbol::Selector(Selector::Type(class))),
            statics: lowerer.symbols.word(Symbol::Statics(class)),
            instance_bytes: lowerer.universe[class].instance.bytes(),
            is_interface: lowerer.universe[class].is_interface(),
            needs_initialization,
        }
    }

    fn is_subtype(&mut self, class: &Name, of: &Name) -> bool {
        let universe = &self.reach.lowerer.universe;
        universe.loaded(class).is_some_and(|class| universe.extends(class, of))
    }

    fn field(&mut self, field: &Member) -> FieldInfo {
        let universe = &self.reach.lowerer.universe;
        let field = &universe[universe.resolved_field(field)];
        FieldInfo {
            class: universe[field.class].name.clone(),
            offset: field.offset,
            is_volatile: field.access.contains(AccessFlags::VOLATILE),
            is_final: field.is_stable,
        }
    }

    fn callee(&mut self, caller: MethodId, how: Invoke, method: &Member, receiver: Option<&Name>) -> Callee {
        let universe = &self.reach.lowerer.universe;
        let resolved = universe.resolved_method(method);
        if how == Invoke::Special || universe.is_bound_early(resolved) {
            return Callee::Direct(resolved);
        }
        let call = (self.loaded(&method.class), resolved);
        let targets = &self.reach.targets[&call];
        let exact = receiver.and_then(|name| targets.get(&universe.loaded(name)?).copied());
        let only = *self.only_targets.entry(call).or_insert_with(|| {
            let mut targets = targets.values();
            targets.next().copied().filter(|first| targets.all(|other| other == first))
        });
        match (exact, only) {
            (Some(target), _) => return Callee::Direct(target),
            (_, Some(target)) if how == Invoke::Virtual => return Callee::Direct(target),
            // The verifier lets any object pass for an interface, so the receiver still needs a test.
            (_, Some(target))
                if !universe[universe[caller].class].is_library() && is_short(universe, target) =>
            {
                let guard =
                    self.guards.entry(call).or_insert_with(|| self.reach.lowerer.add_guard(method, target));
                return Callee::Direct(*guard);
            }
            _ => {}
        }
        if self.dispatched.insert(call) {
            self.wanted.extend(targets.values());
        }
        let uses_rows = uses_rows(universe, call);
        let symbols = &mut self.reach.lowerer.symbols;
        match uses_rows {
            true => {
                Callee::Interface { selector: symbols.word(Symbol::Selector(Selector::Method(resolved))) }
            }
            false => Callee::Virtual { slot: symbols.word(Symbol::Slot(resolved)) },
        }
    }

    fn object(&mut self, constant: &Constant) -> Word {
        let object = match constant {
            Constant::String(text) => Object::String(text.clone()),
            Constant::Class(name) => Object::Mirror(self.loaded(name)),
            other => unreachable!("{other:?} is not an object"),
        };
        self.reach.lowerer.symbols.word(Symbol::Object(object))
    }
}
