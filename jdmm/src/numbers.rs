//! What packing needs of the parts of a cell.

/// Something whose numbers can be taken out and put back.
pub trait Numbers {
    /// Replaces each number, in an order that does not depend on any of them.
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64);
}
