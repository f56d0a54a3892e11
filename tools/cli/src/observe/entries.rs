//! Which frame entered which monitor. The firmware does not spend cycles on recording that, since it follows
//! from the code: at each instruction, the same `MonitorEnter`s are open on every path.

use crate::listing::Listing;
use rookery_abi::isa::Opcode;
use rookery_abi::program::{Handler, Method};
use rookery_jdmm::symbols::Linked;
use std::collections::{BTreeMap, HashMap};

/// For each instruction of a method, the addresses of the `MonitorEnter`s that are open before it.
type Open = BTreeMap<u32, Vec<u32>>;

pub struct Entries<'a> {
    program: &'a [u8],
    methods: HashMap<u32, Open>,
}

impl<'a> Entries<'a> {
    pub fn new(program: &'a [u8]) -> Entries<'a> {
        Entries { program, methods: HashMap::new() }
    }

    /// The `MonitorEnter`s that a frame has passed and not yet undone, the earliest first.
    pub fn open_at(&mut self, site: u32) -> &[u32] {
        let Some((method, _)) = Linked(self.program).methods_at(site) else { return &[] };
        let open = self.methods.entry(method.code).or_insert_with(|| follow(self.program, method));
        open.range(..=site).next_back().map_or(&[], |(_, entries)| entries)
    }
}

fn follow(program: &[u8], method: Method) -> Open {
    let flow = rookery_compiler::control_flow(Listing::new(program).code(method.code), method.code);
    let flow: HashMap<_, _> = flow.into_iter().map(|(at, opcode, next)| (at, (opcode, next))).collect();
    // A handler's range may span instructions that cannot throw, but its first one can.
    let mut landings = HashMap::<u32, Vec<u32>>::new();
    for index in 0..method.handlers.count {
        let Some(Handler { start, code, .. }) = Linked(program).entry(method.handlers, index) else { break };
        landings.entry(start).or_default().push(code);
    }

    let (mut open, mut pending) = (Open::new(), vec![(method.code, Vec::new())]);
    while let Some((at, mut entries)) = pending.pop() {
        let Some((opcode, next)) = flow.get(&at).filter(|_| !open.contains_key(&at)) else { continue };
        open.insert(at, entries.clone());
        pending.extend(landings.get(&at).into_iter().flatten().map(|&code| (code, entries.clone())));
        match opcode {
            Opcode::MonitorEnter => entries.push(at),
            Opcode::MonitorExit => _ = entries.pop(),
            _ => {}
        }
        pending.extend(next.iter().map(|&code| (code, entries.clone())));
    }
    open
}
