//! How long a packet takes from one core to another, and the links and buses that it queues for.

use crate::Network;
use crate::port::Port;
use alloc::vec::Vec;

/// A board has a link each way along each axis.
const LINKS_PER_BOARD: usize = 6;
/// The monitor's heap has room for this many reservations for each core, over all ports and links.
const RESERVATIONS_PER_CORE: usize = 2600;

pub struct Mesh {
    network: Network,
    positions: Vec<[u32; 3]>,
    /// How far apart the numbers of neighbouring boards are, along each axis.
    strides: [usize; 3],
    /// By board. Each is empty if its bandwidth is unlimited.
    links: Vec<Port>,
    buses: Vec<Port>,
    /// How many reservations each port and link remembers.
    pub memory: usize,
}

impl Mesh {
    pub fn new(network: Network, cores: u32) -> Self {
        let [width, depth, height] = network.extent(cores).map(|side| side as usize);
        let boards = width * depth * height;
        let links = if network.link.is_limited() { LINKS_PER_BOARD * boards } else { 0 };
        let buses = if network.bus.is_limited() { boards } else { 0 };
        let share = RESERVATIONS_PER_CORE * cores as usize / (cores as usize + links + buses);
        let memory = share.min(Port::USUAL_MEMORY);
        let ports = |count| (0..count).map(|_| Port::new(memory)).collect();
        Self {
            network,
            positions: (0..cores).map(|core| network.position(core)).collect(),
            strides: [1, width, width * depth],
            links: ports(links),
            buses: ports(buses),
            memory,
        }
    }

    pub fn is_contended(&self) -> bool {
        !self.links.is_empty() || !self.buses.is_empty()
    }

    /// Cycles for one crossing, if nothing is in the way.
    pub fn latency(&self, from: u32, to: u32) -> u64 {
        let (from, to) = (self.positions[from as usize], self.positions[to as usize]);
        let hops: u32 = (0..3).map(|axis| from[axis].abs_diff(to[axis])).sum();
        (self.network.message_cycles + self.network.hop_cycles * hops).into()
    }

    /// Carries `bytes` that leave their core from `start` until `end`, and returns when the last arrives.
    #[inline]
    pub fn carry(&mut self, from: u32, to: u32, bytes: u32, start: u64, end: u64) -> u64 {
        let end = if self.is_contended() { end.max(self.queue(from, to, bytes, start)) } else { end };
        end + self.latency(from, to)
    }

    /// Returns when a transfer of this core's has spent `cycles` on misses. They keep its board's bus, if any.
    pub fn hold_bus(&mut self, core: u32, start: u64, cycles: u64) -> u64 {
        if cycles == 0 {
            return start;
        }
        let board = self.board_at(self.positions[core as usize]);
        self.buses.get_mut(board).map_or(start + cycles, |bus| bus.reserve(start, cycles))
    }

    fn board_at(&self, position: [u32; 3]) -> usize {
        (0..3).map(|axis| position[axis] as usize * self.strides[axis]).sum()
    }

    /// Reserves the route, along X, then Y, then Z. A packet's head moves on while its tail is still coming.
    /// Returns when the tail is through, leaving out the route's latency.
    fn queue(&mut self, from: u32, to: u32, bytes: u32, start: u64) -> u64 {
        let (from, to) = (self.positions[from as usize], self.positions[to as usize]);
        let Network { link, bus, header_bytes, hop_cycles, .. } = self.network;
        let (link_cycles, bus_cycles) = (link.cycles(bytes + header_bytes), bus.cycles(bytes + header_bytes));
        let (mut head, mut tail, mut board, mut travelled) = (start, start, self.board_at(from), 0);
        let mut pass = |port: Option<&mut Port>, cycles: u64, travelled: u64| {
            if let Some(port) = port {
                let end = port.reserve(head + travelled, cycles) - travelled;
                (head, tail) = (end - cycles, tail.max(end));
            }
        };
        pass(self.buses.get_mut(board), bus_cycles, travelled);
        for (axis, stride) in self.strides.into_iter().enumerate() {
            let is_upward = to[axis] > from[axis];
            for _ in 0..from[axis].abs_diff(to[axis]) {
                let link = LINKS_PER_BOARD * board + 2 * axis + usize::from(is_upward);
                pass(self.links.get_mut(link), link_cycles, travelled);
                board = if is_upward { board + stride } else { board - stride };
                travelled += u64::from(hop_cycles);
            }
        }
        if from != to {
            pass(self.buses.get_mut(board), bus_cycles, travelled);
        }
        tail
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rate;

    const CUBE: Network = Network {
        cores_per_board: 8,
        boards: [4; 3],
        message_cycles: 20,
        hop_cycles: 5,
        link: Rate::UNLIMITED,
        bus: Rate::UNLIMITED,
        header_bytes: 0,
        memory_cycles: 0,
        port: Rate::UNLIMITED,
        transfers_in_flight: 1,
    };
    const BYTE_A_CYCLE: Rate = Rate(core::num::NonZeroU32::new(Rate::UNITS_PER_BYTE));

    /// When packets of 100 bytes that all leave at time 0 arrive.
    fn arrivals<const N: usize>(network: Network, routes: [(u32, u32); N]) -> [u64; N] {
        let mut mesh = Mesh::new(network, 512);
        routes.map(|(from, to)| mesh.carry(from, to, 100, 0, 0))
    }

    #[test]
    fn latency_follows_the_cube() {
        assert_eq!(arrivals(CUBE, [7, 8, 32, 128, 511].map(|core| (0, core))), [20, 25, 25, 25, 65]);
    }

    #[test]
    fn packets_queue_only_for_a_link_that_they_share() {
        let network = Network { link: BYTE_A_CYCLE, ..CUBE };
        // Its bytes stream through nine links at once.
        assert_eq!(arrivals(network, [(0, 511)]), [165]);
        // The same link; the other way; another axis; within the board.
        let routes = [(0, 8), (1, 9), (8, 0), (2, 32), (3, 4)];
        assert_eq!(arrivals(network, routes), [125, 225, 125, 125, 20]);
        // The second needs the first's link as its own second hop.
        assert_eq!(arrivals(network, [(8, 16), (0, 17)]), [125, 225]);
    }

    #[test]
    fn a_bus_carries_all_of_its_boards_packets() {
        let network = Network { bus: BYTE_A_CYCLE, header_bytes: 4, ..CUBE };
        assert_eq!(arrivals(network, [(0, 1), (2, 3), (8, 9), (16, 4)]), [124, 228, 124, 332]);
    }
}
