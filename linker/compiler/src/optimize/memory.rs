//! Variables whose values a thread has just read or written, and may go on using until it synchronises.

use crate::ir::{Effect, Graph, Value};
use rookery_abi::isa::Opcode::{Put32, Put64, PutRef, Store32, Store64, StoreRef};
use smallvec::SmallVec;

const CAPACITY: usize = 12;

/// The reads and writes that still tell what their variable holds, oldest first.
#[derive(Clone, Default)]
pub struct Memory(SmallVec<[Value; CAPACITY]>);

impl Memory {
    pub fn common<'m>(mut paths: impl Iterator<Item = &'m Memory>) -> Memory {
        let mut common = paths.next().cloned().unwrap_or_default();
        paths.for_each(|path| common.0.retain(|access| path.0.contains(access)));
        common
    }

    /// What `read` would yield, if it is a read and that is known.
    pub fn recall(&self, graph: &Graph, read: Value) -> Option<Value> {
        let read = &graph[read];
        let place = read.place().filter(|_| matches!(read.effect(), Effect::Read | Effect::Idempotent))?;
        self.0.iter().find_map(|&earlier| {
            let access = &graph[earlier];
            if access.place() != Some(place) || access.address() != read.address() {
                return None;
            }
            let value = match access.opcode()? {
                // Narrower stores truncate, so a read may yield something else.
                Put32 | Put64 | PutRef | Store32 | Store64 | StoreRef => access.args[0],
                _ if access.op == read.op => earlier,
                _ => return None,
            };
            (graph[value].kind == read.kind).then_some(value)
        })
    }

    pub fn record(&mut self, graph: &Graph, value: Value) {
        let inst = &graph[value];
        match inst.effect() {
            _ if inst.may_change_any_variable() => return self.0.clear(),
            Effect::Write => self.0.retain(|earlier| graph[*earlier].place() != inst.place()),
            Effect::Read => {}
            _ => return,
        }
        if self.0.len() == CAPACITY {
            self.0.remove(0);
        }
        self.0.push(value);
    }
}
