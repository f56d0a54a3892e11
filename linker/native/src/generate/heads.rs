//! Chooses what a loop keeps in registers. This is also what hoists tests for an object's home, arrays' lengths
//! and constants: whatever the header holds need not be found again.

use super::Generator;
use super::integers::constants_in_registers;
use super::registers::hints;
use super::state::{Held, Key, Reach, State};
use crate::convention::{ALLOCATABLE, ARITHMETIC};
use crate::method::{Loop, Method, Slots, Value};
use std::collections::BTreeMap;

/// Registers kept free for the pointers and constants that one turn needs.
const PASSING: usize = 3;
const MOST_TEMPORARIES: usize = 7;

#[derive(Default)]
struct Survey {
    written: Slots,
    /// How many calls a turn makes.
    calls: f32,
    computes: bool,
    /// The most slots that are live at once, but not at the header.
    temporaries: usize,
    /// How many instructions a register for each would save in a turn. A length stands for its base too.
    savings: BTreeMap<Key, f32>,
}

fn survey(method: &Method, around: &Loop) -> Survey {
    let header = &method.blocks[around.header];
    let blocks = around.blocks.iter().map(|&block| &method.blocks[block]);
    let operations =
        blocks.flat_map(|block| block.operations.iter().map(|it| (it, block.frequency / header.frequency)));
    let mut found = Survey::default();
    for (operation, share) in operations.clone() {
        found.written |= operation.writes();
        found.calls += if operation.loses_registers() { share } else { 0.0 };
        found.computes |= operation.is_computed();
        found.temporaries = found.temporaries.max((operation.live_after - header.live).count());
    }
    let is_hoisting = found.calls < 0.5;
    let latches = around
        .blocks
        .iter()
        .map(|&block| &method.blocks[block])
        .filter(|it| it.successors.contains(&around.header));
    let after_calls =
        latches.flat_map(|latch| latch.operations.iter().rev().take_while(|it| !it.loses_registers()));
    let renewed: Vec<Key> = after_calls.filter_map(|it| Some(Key::Pointer(it.slot(it.object()?)))).collect();
    for (operation, share) in operations {
        let mut save = |key: Key, instructions: f32| {
            // What a call displaces in every turn may as well be found where it is used.
            let is_at_hand = is_hoisting
                || renewed.contains(&key)
                || matches!(key, Key::Slot(slot) if found.written.contains(slot));
            if is_at_hand && key.slot().is_none_or(|slot| header.wanted.contains(slot)) {
                *found.savings.entry(key).or_default() += share * instructions;
            }
        };
        for (index, input) in operation.inputs.iter().enumerate() {
            let Value::Slot(slot) = *input else { continue };
            let is_fixed = !found.written.contains(slot);
            if is_fixed && operation.array() == Some(index) {
                save(Key::Length(slot), 2.5);
            } else if is_fixed && operation.object() == Some(index) {
                save(Key::Pointer(slot), 2.5);
            } else {
                save(Key::Slot(slot), 1.0);
            }
        }
        (0..operation.outputs).for_each(|word| save(Key::Slot(operation.output + word), 1.0));
        constants_in_registers(operation).for_each(|bits| save(Key::Constant(bits), 1.0));
    }
    found
}

impl Generator<'_> {
    pub(super) fn choose_head(&mut self, number: usize, entering: &State) -> State {
        let Survey { written, calls, computes, temporaries, savings } =
            survey(self.method, &self.method.loops[number]);
        let is_usable = |register: &_| !(computes && ARITHMETIC.contains(register));
        let reserved = temporaries.min(MOST_TEMPORARIES) + PASSING;
        let mut room = ALLOCATABLE.len() - if computes { ARITHMETIC.len() + reserved / 3 } else { reserved };

        let mut wishes: Vec<_> = savings.into_iter().collect();
        wishes.sort_by(|a, b| b.1.total_cmp(&a.1));
        // What the loop does not use may stay where it is, unless a call would only displace it.
        let bystanders = entering.iter().filter(|(register, _)| calls == 0.0 && is_usable(register));
        let bystanders = bystanders.map(|it| it.1.key).filter(|key| match key {
            Key::Slot(_) => true,
            _ => self.outer_head(number).is_some_and(|outer| outer.find(*key).is_some()),
        });
        let is_untouched = |key: &Key| key.slot().is_none_or(|slot| !written.contains(slot));
        let mut keys = Vec::new();
        for key in wishes.into_iter().map(|it| it.0).chain(bystanders.filter(is_untouched)) {
            let needed = 1 + usize::from(key.partner().is_some());
            if needed <= room && !keys.contains(&key) {
                keys.extend([key].into_iter().chain(key.partner()));
                room -= needed;
            }
        }

        let mut head = State::empty(entering.is_linked || calls > 0.0);
        let passed = hints(&self.method.blocks[self.block].operations).initial;
        let hint = |key| passed.iter().find(|it| key == Key::Slot(it.0)).map(|it| it.1).filter(is_usable);
        // Those that have a register in mind go first.
        keys.sort_by_key(|&key| (hint(key).is_none(), entering.find(key).filter(is_usable).is_none()));
        for key in keys {
            let stays =
                hint(key).into_iter().chain(entering.find(key)).find(|it| is_usable(it) && head.is_free(*it));
            let earlier = entering.lookup(key);
            let is_vacant = |register: &_| is_usable(register) && entering.is_free(*register);
            let register =
                stays.or_else(|| head.free().find(is_vacant)).or_else(|| head.free().find(is_usable));
            let is_dirty = matches!(key, Key::Slot(slot) if written.contains(slot))
                || calls == 0.0 && earlier.is_some_and(|held| held.is_dirty);
            let uses = if matches!(key, Key::Pointer(_)) { self.uses.add() } else { 0 };
            let has_window = matches!(key, Key::Length(_));
            head.set(
                register.expect("there is room"),
                Held { key, is_dirty, reach: Reach::Unknown, uses, has_window },
            );
        }
        head
    }

    fn outer_head(&self, number: usize) -> Option<&State> {
        self.heads[self.method.loops[number].outer?].as_ref()
    }
}
