//! Edges between blocks. Each carries the code that turns one state of the registers into another.

use super::Generator;
use super::moves::Moves;
use super::registers::offset_of;
use super::state::{Held, Key, Reach, State};
use crate::asm::{Cond, Item, Label};
use crate::convention::{FRAME, FUEL, RETURN, SCRATCHPAD, ZERO, window_of};
use crate::method::{Slots, Value};
use rookery_abi::compiled::{Exit, Window};
use rookery_abi::program::FRAME_LINK_BYTES;
use std::mem::offset_of;
use std::ops::Range;

pub struct Edge {
    pub label: Label,
    pub from: usize,
    pub to: usize,
    /// Among the assembler's items. On a back edge it ends in a jump.
    pub code: Range<usize>,
    state: State,
}

impl Generator<'_> {
    /// Where to jump in order to go on in a block, with the registers as they are.
    pub(super) fn edge_to(&mut self, to: usize) -> Label {
        let (label, block) = (self.asm.label(), &self.method.blocks[to]);
        if block.is_cold {
            self.aside(label, |it| it.leave_at(block.address, block.live, 0));
            return label;
        }
        let mut state = self.state.clone();
        state.retain_live(block.live);
        if !self.method.is_back_edge(self.block, to) {
            self.incoming[to].push(self.edges.len());
        }
        self.edges.push(Edge { label, from: self.block, to, code: 0..0, state });
        label
    }

    /// Ends the block's body with an edge that needs no jump.
    pub(super) fn run_into(&mut self, to: usize) {
        self.edge_to(to);
        self.runs_into[self.block] = Some(self.edges.len() - 1);
    }

    /// Chooses the state at the start of the block, and writes the edges that lead forwards to it.
    pub(super) fn join(&mut self) {
        let (block, incoming) = (&self.method.blocks[self.block], self.incoming[self.block].clone());
        let is_header = self.method.flow.is_reentered(self.block);
        let mut state = self.merged(&incoming, is_header);
        if let Some(number) = block.around.filter(|_| is_header) {
            state = self.choose_head(number, &state);
            self.heads[number] = Some(state.clone());
        }
        for edge in incoming {
            self.write_edge(edge, |it| it.conform_at(&state, block.address, block.live));
        }
        self.state = state;
        if is_header {
            self.admit_from_frame(block.address, self.labels[self.block]);
        }
    }

    /// Follows the likeliest edge, and among equals the one with the most to lose.
    fn merged(&self, incoming: &[usize], is_header: bool) -> State {
        let (blocks, edges) = (&self.method.blocks, || incoming.iter().map(|&edge| &self.edges[edge]));
        let weight = |edge: &Edge| {
            let from = &blocks[edge.from];
            from.frequency / from.successors.len() as f32 * (2 + edge.state.count()) as f32
        };
        let likeliest = edges().max_by(|a, b| weight(a).total_cmp(&weight(b))).expect("the block is reached");
        let (block, head, mut state) = (&blocks[self.block], self.head(), likeliest.state.clone());
        if incoming.len() == 1 && !is_header {
            return state;
        }
        state.retain(|held| {
            let mut is_everywhere = true;
            for other in edges().map(|edge| edge.state.lookup(held.key)) {
                is_everywhere &= other.is_some();
                held.is_dirty |= other.is_some_and(|other| other.is_dirty);
                held.reach = held.reach.meet(other.map_or(Reach::Unknown, |other| other.reach));
            }
            let in_head = head.and_then(|head| head.lookup(held.key));
            held.has_window = in_head.is_some_and(|held| held.has_window);
            is_everywhere
                || match held.key {
                    Key::Slot(slot) => block.wanted.contains(slot),
                    key => in_head.is_some() && key.slot().is_none_or(|slot| block.wanted.contains(slot)),
                }
        });
        let linked = edges().filter(|edge| edge.state.is_linked).count();
        state.is_linked = linked == incoming.len() || linked > 0 && block.has_call();
        state
    }

    /// Writes the edges by which the block goes back to loops' headers. Each burns the fuel for a turn.
    pub(super) fn close_back_edges(&mut self) {
        let first = self.edges.iter().rposition(|edge| edge.from != self.block).map_or(0, |last| last + 1);
        for edge in first..self.edges.len() {
            let (to, method) = (self.edges[edge].to, self.method);
            let header = &method.blocks[to];
            let Some(number) = header.around.filter(|_| method.is_back_edge(self.block, to)) else {
                continue;
            };
            let head = self.heads[number].clone().expect("a header comes before its loop");
            self.write_edge(edge, |it| {
                it.conform_at(&head, header.address, header.live);
                it.asm.addi(FUEL, FUEL, -method.work(Some(number)));
                it.asm.push(Item::Branch(Cond::Ge, FUEL, ZERO, it.labels[to]));
                it.leave_at(header.address, header.live, Exit::SAFEPOINT);
            });
        }
    }

    fn write_edge(&mut self, edge: usize, write: impl FnOnce(&mut Self)) {
        self.state = self.edges[edge].state.clone();
        let start = self.asm.items.len();
        write(self);
        self.edges[edge].code = start..self.asm.items.len();
    }

    fn conform_at(&mut self, wanted: &State, code: u32, live: Slots) {
        if wanted.is_linked {
            self.link(code, live);
        } else if self.state.is_linked {
            self.asm.lw(RETURN, FRAME, -(FRAME_LINK_BYTES as i32));
        }
        self.conform(wanted, live);
    }

    /// Brings the registers, but for the return address, to a state. It cannot fail.
    pub(super) fn conform(&mut self, wanted: &State, live: Slots) {
        let old = std::mem::replace(&mut self.state, wanted.clone());
        for (register, slot) in old.dirty(live) {
            if !wanted.lookup(Key::Slot(slot)).is_some_and(|held| held.is_dirty) {
                self.asm.sw(register, FRAME, offset_of(slot));
            }
        }
        let mut moves = Moves::default();
        for (to, held) in wanted.iter() {
            match (old.find(held.key), held.key) {
                (Some(from), _) => moves.copy(to, from),
                (None, Key::Slot(slot)) => moves.load(to, Value::Slot(slot)),
                (None, Key::Constant(bits)) => moves.load(to, Value::Constant(bits)),
                (None, Key::Pointer(_) | Key::Length(_)) => moves.load(to, Value::Constant(0)),
                (None, Key::Base(_)) => {}
            }
        }
        self.make_moves(moves);
        for (register, Held { key, uses, has_window, .. }) in wanted.iter() {
            match (key, old.lookup(key)) {
                (Key::Pointer(_), Some(earlier)) => self.uses.join(earlier.uses, uses),
                (Key::Length(slot), None) => self.view_if_here(slot, register),
                _ => {}
            }
            if has_window
                && !old.get(register).is_some_and(|earlier| earlier.key == key && earlier.has_window)
            {
                self.asm.sw(ZERO, SCRATCHPAD, window_of(register) + offset_of!(Window, high) as i32);
            }
        }
    }
}
