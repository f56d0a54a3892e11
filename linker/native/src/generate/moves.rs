//! Filling several registers at once.

use super::Generator;
use super::state::Key;
use crate::asm::Reg;
use crate::convention::T2;
use crate::method::Value;
use smallvec::SmallVec;

#[derive(Default)]
pub struct Moves {
    /// Each is (to, from).
    copies: SmallVec<[(Reg, Reg); 8]>,
    loads: SmallVec<[(Reg, Value); 8]>,
}

impl Moves {
    pub fn copy(&mut self, to: Reg, from: Reg) {
        if to != from {
            self.copies.push((to, from));
        }
    }

    pub fn load(&mut self, to: Reg, value: Value) {
        self.loads.push((to, value));
    }
}

impl Generator<'_> {
    /// The moves that put values into registers, from where they are now.
    pub(super) fn passing(&self, values: &[Value], registers: &[Reg]) -> Moves {
        let mut moves = Moves::default();
        for (&value, &to) in values.iter().zip(registers) {
            match value.slot().and_then(|slot| self.state.find(Key::Slot(slot))) {
                Some(from) => moves.copy(to, from),
                None => moves.load(to, value),
            }
        }
        moves
    }

    /// Of the scratch registers it changes only `T2`.
    pub(super) fn make_moves(&mut self, Moves { mut copies, loads }: Moves) {
        while let Some(&(blocked, _)) = copies.first() {
            match copies.iter().position(|&(to, _)| copies.iter().all(|&(_, from)| from != to)) {
                Some(ready) => {
                    let (to, from) = copies.remove(ready);
                    self.asm.mv(to, from);
                }
                None => {
                    self.asm.mv(T2, blocked);
                    copies.iter_mut().filter(|copy| copy.1 == blocked).for_each(|copy| copy.1 = T2);
                }
            }
        }
        loads.into_iter().for_each(|(to, value)| self.load(to, value));
    }
}
