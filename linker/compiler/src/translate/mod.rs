//! From stack code to a [`Graph`], by running it on symbolic values. Callees are inlined and constants folded
//! on the way, so code that a constant argument rules out is never looked at.

mod calls;
mod control;
mod inlining;
mod locking;
mod objects;
mod state;
mod step;

use crate::blocks::Blocks;
use crate::flow::Flow;
use crate::ir::{BlockId, Graph, Inst, Value, Values, Variability};
use crate::model::{Code, Name, argument_kinds};
use crate::optimize::simplify;
use crate::{Body, Error, MethodId, Options, Position, World};
use control::Header;
use rustc_hash::FxHashMap;
use state::{Arrival, State};
use std::collections::BTreeMap;

/// Bounds the time and memory that a contrived method can take.
const MAX_VALUES: usize = 1 << 20;

/// What the method being compiled shares with those inlined into it.
struct Unit<'u> {
    world: &'u mut dyn World,
    options: Options,
    graph: Graph,
    /// Where instructions go.
    current: BlockId,
    root: &'u Body,
    /// The methods being translated, outermost first.
    active: Vec<MethodId>,
    /// How much the code may still grow in place of the outermost call.
    allowance: usize,
    exact_classes: FxHashMap<Value, Name>,
    /// Whether a final field is set outside any constructor, as class files before Java 9 may do.
    reassigns_finals: bool,
}

/// The circumstances of an inlined call.
#[derive(Clone, Copy, Default)]
struct Site {
    position: Option<u32>,
    guard: Option<BlockId>,
    in_loop: bool,
    /// It runs at most once, in a handler or on the way to a throw.
    is_cold: bool,
    /// It is within a constructor or class initialiser, where final fields still change.
    is_constructing: bool,
}

/// The translation of one method's code.
struct Frame<'f, 'u> {
    unit: &'f mut Unit<'u>,
    method: MethodId,
    body: &'f Body,
    code: &'f Code,
    site: Site,
    receiver: Option<Value>,
    blocks: Blocks,
    flow: Flow,
    /// By the rank of the block that they wait at.
    pending: BTreeMap<usize, Vec<Arrival>>,
    headers: FxHashMap<usize, Header>,
    /// Where an inlined method returns, and what.
    exits: Vec<(BlockId, Option<Value>)>,
    /// The block and instruction of stack code at hand, and the state before it.
    block: usize,
    at: usize,
    state: State,
    /// The `Try` that suits the present block and locals, once one is needed.
    guard: Option<BlockId>,
    last_position: Option<u32>,
}

pub fn translate(world: &mut dyn World, method: MethodId, options: Options) -> Result<Graph, Error> {
    let root = world.body(method);
    let mut graph = Graph::new();
    let kinds = argument_kinds(&root.descriptor, root.is_static);
    let args: Values = kinds.map(|kind| graph.add_parameter(0, kind)).collect();
    graph.receiver = args.first().copied().filter(|_| !root.is_static);
    let line = root.code.lines.first().copied().unwrap_or(crate::model::NO_LINE);
    graph.positions.push(Position { method, line, caller: None });
    let (active, exact_classes) = Default::default();
    let mut unit = Unit {
        world,
        options,
        graph,
        current: 0,
        root: &root,
        active,
        allowance: 0,
        exact_classes,
        reassigns_finals: false,
    };
    unit.translate(method, &root, &args, Site::default())?;
    if unit.reassigns_finals {
        let fixed = unit.graph.insts_mut().iter_mut().filter(|inst| inst.variability == Variability::Fixed);
        fixed.for_each(|inst| inst.variability = Variability::Unpredictable);
    }
    Ok(unit.graph)
}

impl Unit<'_> {
    /// Translates a method from the current block on. Yields its exits, if it is being inlined.
    fn translate(
        &mut self,
        method: MethodId,
        body: &Body,
        args: &[Value],
        mut site: Site,
    ) -> Result<Vec<(BlockId, Option<Value>)>, Error> {
        let locked = body.is_synchronized.then(|| locking::add_locking(body)).transpose()?;
        let code = locked.as_ref().unwrap_or(&body.code);
        if code.insns.is_empty() {
            return Err(unsafe_code("it has no instructions"));
        }
        let blocks = Blocks::new(code)?;
        let flow =
            Flow::new(blocks.count(), |it| blocks.handlers(code, it).chain(blocks.successors(code, it)));
        site.is_constructing |= body.name.starts_with('<');
        site.is_cold |= &*body.name == "<clinit>";
        self.active.push(method);
        let mut frame = Frame {
            state: State::on_entry(&self.graph, args, code.locals()),
            unit: self,
            method,
            body,
            code,
            site,
            receiver: args.first().copied().filter(|_| !body.is_static),
            blocks,
            flow,
            pending: BTreeMap::new(),
            headers: FxHashMap::default(),
            exits: Vec::new(),
            block: 0,
            at: 0,
            guard: None,
            last_position: None,
        };
        frame.run_all()?;
        let exits = frame.exits;
        self.active.pop();
        Ok(exits)
    }
}

impl Frame<'_, '_> {
    fn position(&mut self) -> u32 {
        let position =
            Position { method: self.method, line: self.code.lines[self.at], caller: self.site.position };
        let positions = &mut self.unit.graph.positions;
        let index =
            self.last_position.filter(|&last| positions[last as usize] == position).unwrap_or_else(|| {
                positions.push(position);
                positions.len() as u32 - 1
            });
        *self.last_position.insert(index)
    }

    /// Adds an instruction to the current block, unless its result is at hand already.
    fn emit(&mut self, mut inst: Inst) -> Result<Value, Error> {
        if self.unit.options.optimize
            && let Some(value) = simplify(&mut self.unit.graph, &mut inst)
        {
            return Ok(value);
        }
        inst.position = self.position();
        if inst.may_throw() {
            inst.guard = self.guard()?;
        }
        Ok(self.unit.graph.append(self.unit.current, inst))
    }

    /// Emits an instruction and pushes its result, if it has one.
    fn perform(&mut self, inst: Inst) -> Result<Value, Error> {
        let kind = inst.kind;
        let value = self.emit(inst)?;
        if kind.is_some() {
            self.state.push(&self.unit.graph, value);
        }
        Ok(value)
    }
}

fn unsafe_code(why: &str) -> Error {
    Error::Unsafe(why.into())
}
