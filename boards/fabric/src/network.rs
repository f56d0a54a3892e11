//! The figures that describe a machine's mesh and its transfers.

use serde::{Deserialize, Serialize};

/// A bandwidth, in thousandths of a byte a cycle, so that QEMU's monitor needs no floating point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rate(pub Option<core::num::NonZeroU32>);

impl Rate {
    pub const UNLIMITED: Rate = Rate(None);
    pub const UNITS_PER_BYTE: u32 = 1000;

    pub fn is_limited(self) -> bool {
        self.0.is_some()
    }

    #[inline]
    pub fn cycles(self, bytes: u32) -> u64 {
        let Some(rate) = self.0 else { return 0 };
        // A 64-bit division is slow in the monitor.
        match bytes.checked_mul(Self::UNITS_PER_BYTE) {
            Some(units) => units.div_ceil(rate.get()).into(),
            None => (u64::from(bytes) * u64::from(Self::UNITS_PER_BYTE)).div_ceil(rate.get().into()),
        }
    }
}

/// `docs/machines.md` explains each figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Network {
    pub cores_per_board: u32,
    /// How many boards lie along each axis.
    pub boards: [u32; 3],
    pub message_cycles: u32,
    pub hop_cycles: u32,
    pub link: Rate,
    pub bus: Rate,
    pub header_bytes: u32,
    pub memory_cycles: u32,
    pub port: Rate,
    pub transfers_in_flight: u32,
}

impl Network {
    pub const MOST_TRANSFERS_IN_FLIGHT: u32 = 64;

    pub fn capacity(&self) -> u32 {
        self.boards.iter().fold(self.cores_per_board, |cores, &boards| cores.saturating_mul(boards))
    }

    /// Where a core's board lies. Boards are filled along X, then Y, then Z.
    pub fn position(&self, core: u32) -> [u32; 3] {
        let (board, [width, depth, _]) = (core / self.cores_per_board, self.boards);
        [board % width, board / width % depth, board / width / depth]
    }

    /// The smallest box of boards that holds this many cores.
    pub fn extent(&self, cores: u32) -> [u32; 3] {
        let (boards, [width, depth, _]) = (cores.div_ceil(self.cores_per_board), self.boards);
        [boards.min(width), boards.div_ceil(width).min(depth), boards.div_ceil(width).div_ceil(depth)]
    }
}
