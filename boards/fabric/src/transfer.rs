//! One copy between two scratchpads.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Get,
    Put,
}

pub struct Transfer {
    pub direction: Direction,
    /// The core that asked for it, and the other end's core and offset.
    pub core: u32,
    pub peer: u32,
    pub remote: u32,
    pub from: *const u8,
    pub to: *mut u8,
    pub bytes: usize,
    pub completion: u64,
}
