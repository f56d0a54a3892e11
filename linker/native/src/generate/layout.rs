//! Puts the blocks, the edges and the code that is out of line in their order.

use super::Generator;
use crate::asm::{Assembler, Item};
use std::ops::Range;

impl Generator<'_> {
    pub(super) fn next_in_order(&self) -> Option<usize> {
        let key = |block: usize| (self.method.blocks[block].address, block);
        self.order.get(self.order.partition_point(|&block| key(block) <= key(self.block))).copied()
    }

    pub(super) fn lay_out(mut self, bodies: &[Range<usize>]) -> Assembler {
        let items = std::mem::take(&mut self.asm.items);
        self.asm.items.reserve(items.len() + self.out_of_line.len() + 4 * self.edges.len());
        let mut is_placed = vec![false; self.edges.len()];
        self.runs_into.iter().flatten().for_each(|&edge| is_placed[edge] = true);
        let mut falls_through = true;
        for (at, &block) in self.order.iter().enumerate() {
            // Nothing runs into this gap, so an edge may lie in it and save its jump.
            let is_waiting = |edge: &&usize| !is_placed[**edge] && !self.edges[**edge].code.is_empty();
            if let Some(&edge) = self.incoming[block].iter().rfind(is_waiting).filter(|_| !falls_through) {
                is_placed[edge] = true;
                self.asm.bind(self.edges[edge].label);
                self.asm.items.extend(&items[self.edges[edge].code.clone()]);
            }
            for &edge in &self.incoming[block] {
                if self.edges[edge].code.is_empty() && !std::mem::replace(&mut is_placed[edge], true) {
                    self.asm.bind(self.edges[edge].label);
                }
            }
            self.asm.bind(self.labels[block]);
            self.asm.items.extend(&items[bodies[block].clone()]);
            falls_through = false;
            if let Some(edge) = self.runs_into[block].map(|edge| &self.edges[edge]) {
                self.asm.items.extend(&items[edge.code.clone()]);
                falls_through =
                    self.order.get(at + 1) == Some(&edge.to) && !self.method.is_back_edge(block, edge.to);
                if !falls_through && !self.method.is_back_edge(block, edge.to) {
                    self.asm.j(self.labels[edge.to]);
                }
            }
        }
        self.asm.push(Item::Mark(0));
        for (edge, _) in self.edges.iter().zip(is_placed).filter(|(_, is_placed)| !is_placed) {
            self.asm.bind(edge.label);
            self.asm.items.extend(&items[edge.code.clone()]);
            if !self.method.is_back_edge(edge.from, edge.to) {
                self.asm.j(self.labels[edge.to]);
            }
        }
        for item in std::mem::take(&mut self.out_of_line) {
            match item {
                Item::Hole(uses) => self.find_copy(uses),
                item => self.asm.push(item),
            }
        }
        self.asm
    }
}
