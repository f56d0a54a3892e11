//! The tables beside the code, each with an entry only where something changes.

use super::layout::Landing;
use super::maps::Live;
use crate::{Compiled, Handler, Position, ReferenceMap};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub struct Tables<'t> {
    all_positions: &'t [Position],
    /// The index in `positions` of each that is in use.
    numbers: FxHashMap<Position, u32>,
    last_position: Option<u32>,
    positions: Vec<Position>,
    lines: Vec<(u32, u32)>,
    maps: Vec<ReferenceMap>,
    guarded: Vec<(Range<u32>, &'t [Landing])>,
    /// Whether the last range of `guarded` may still grow.
    is_range_open: bool,
}

impl<'t> Tables<'t> {
    pub fn new(all_positions: &'t [Position]) -> Tables<'t> {
        let (numbers, positions, lines, maps, guarded) = Default::default();
        let last_position = None;
        Tables {
            all_positions,
            numbers,
            last_position,
            positions,
            lines,
            maps,
            guarded,
            is_range_open: false,
        }
    }

    pub fn note_map(&mut self, offset: u32, live: &Live) {
        if self.maps.last().is_none_or(|last| last.bits != live.bits()) {
            self.maps.push(ReferenceMap { offset, bits: live.bits().to_vec() });
        }
    }

    pub fn note_position(&mut self, offset: u32, position: u32) {
        if self.last_position.replace(position) != Some(position) {
            let number = self.number(position);
            if self.lines.last().is_none_or(|last| last.1 != number) {
                self.lines.push((offset, number));
            }
        }
    }

    fn number(&mut self, position: u32) -> u32 {
        let mut position = self.all_positions[position as usize];
        position.caller = position.caller.map(|caller| self.number(caller));
        *self.numbers.entry(position).or_insert_with(|| {
            self.positions.push(position);
            self.positions.len() as u32 - 1
        })
    }

    /// Notes where the exceptions of an instruction that may throw go.
    pub fn note_landings(&mut self, code: Range<u32>, landings: Option<&'t [Landing]>) {
        match (self.guarded.last_mut(), landings) {
            (Some((range, last)), Some(landings)) if self.is_range_open && *last == landings => {
                range.end = code.end
            }
            (_, landings) => self.guarded.extend(landings.map(|landings| (code, landings))),
        }
        self.is_range_open = landings.is_some();
    }

    /// `starts` has the offset of each block.
    pub fn finish(self, starts: &[u32]) -> Compiled {
        let handlers = self.guarded.iter().flat_map(|(range, landings)| {
            landings.iter().map(|landing| Handler {
                start: range.start,
                end: range.end,
                selector: landing.selector,
                code: starts[landing.block],
                register: 4 * landing.register,
            })
        });
        let handlers = handlers.collect();
        Compiled {
            handlers,
            maps: self.maps,
            lines: self.lines,
            positions: self.positions,
            ..Compiled::default()
        }
    }
}
