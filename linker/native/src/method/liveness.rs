//! Which slots the interpreter could need at each place, and which are worth a machine register.

use super::{Block, Operation, Slot, Slots};
use crate::program::Program;
use rookery_abi::program::{Handler, Table};
use rookery_compiler::Flow;

/// The references that the collector looks at. Some are kept alive with no instruction that reads them.
fn references_at(program: &Program, code: u32) -> Slots {
    let map = program.maps[program.maps.partition_point(|entry| entry.code <= code) - 1].map;
    let mut slots = Slots::default();
    if map & 1 == 1 {
        slots.add_word(0, map >> 1);
    } else {
        let words = program.records.table(Table { start: map + 4, count: program.records.read(map) });
        words.enumerate().for_each(|(index, bits)| slots.add_word(index, bits));
    }
    slots
}

pub fn find_live(blocks: &mut [Block], program: &Program, handlers: &[Handler]) {
    let mut on_entry = vec![Slots::default(); blocks.len()];
    for (block, on_entry) in blocks.iter_mut().zip(&mut on_entry).skip(1) {
        *on_entry = references_at(program, block.address);
        let mut last = None::<(u32, bool)>;
        for operation in &mut block.operations {
            // A thread may be pre-empted after any instruction that the interpreter runs for machine code.
            let follows_step =
                last.is_some_and(|(address, may_exit)| may_exit && address != operation.address);
            if operation.may_exit() || follows_step {
                let site = if operation.is_call() { operation.following - 2 } else { operation.address };
                operation.needs |= references_at(program, site);
            }
            last = Some((operation.address, operation.may_exit()));
        }
    }
    let landings: Vec<usize> = handlers
        .iter()
        .map(|handler| 1 + blocks[1..].partition_point(|block| block.address < handler.code))
        .collect();

    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for number in (0..blocks.len()).rev() {
            let mut live = blocks[number]
                .successors
                .iter()
                .fold(Slots::default(), |live, &next| live | blocks[next].live);
            let mut operations = std::mem::take(&mut blocks[number].operations);
            for operation in operations.iter_mut().rev() {
                for (handler, &landing) in handlers.iter().zip(&landings) {
                    if (handler.start..handler.end).contains(&operation.address) && operation.may_exit() {
                        let exception = Slots::from_iter([(handler.register / 4) as Slot]);
                        operation.needs |= blocks[landing].live - exception;
                    }
                }
                operation.live_after = live;
                live = operation.live_before();
            }
            blocks[number].operations = operations;
            live |= on_entry[number];
            has_changed |= std::mem::replace(&mut blocks[number].live, live) != live;
        }
    }
}

impl Operation {
    pub fn live_before(&self) -> Slots {
        (self.live_after - self.writes()) | self.reads() | self.needs
    }
}

pub fn find_wanted(blocks: &mut [Block], flow: &Flow) {
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &number in flow.order.iter().rev() {
            let block = &blocks[number];
            let after =
                block.successors.iter().fold(Slots::default(), |wanted, &next| wanted | blocks[next].wanted);
            let wanted = block.operations.iter().rev().fold(after, |wanted, operation| match operation {
                _ if operation.is_step() => Slots::default(),
                _ if operation.is_call() => operation.reads(),
                _ => (wanted - operation.writes()) | operation.reads(),
            });
            has_changed |= std::mem::replace(&mut blocks[number].wanted, wanted) != wanted;
        }
    }
}
