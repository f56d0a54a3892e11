//! What the checker knows of the smallest part of a block.

use crate::numbers::Numbers;
use crate::races::Accesses;
use crate::rules::History;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Cell {
    pub history: History,
    pub accesses: Accesses,
}

impl Numbers for Cell {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.history.map_numbers(map);
        self.accesses.map_numbers(map);
    }
}
