//! A core's request to the host. The core stalls for a transfer each way, and the host's own work takes no time.

use crate::progress::Progress;
use crate::{Fabric, Host};
use rookery_abi::board::window::{ANSWERED, Window};

/// The host's link joins the mesh beside this core, with a port of its own.
const BESIDE_HOST: u32 = 0;

impl Fabric {
    pub(crate) fn ask_host(&mut self, core: u32, piece: &[u8], host: &mut impl Host) -> Option<Progress> {
        let window = Window::parse(piece, self.settings.scratchpad_bytes)?;
        let scratchpad = self.tiles[core as usize].memory.scratchpad;
        // SAFETY: `parse` found the window inside the scratchpad, and aligned. No core runs while the fabric does.
        let reply_bytes = unsafe {
            let start = scratchpad.add(window.offset as usize);
            let bytes = core::slice::from_raw_parts_mut(start.add(4), window.bytes() as usize);
            let reply_bytes = host.answer(bytes, window.request_bytes as usize, window.room as usize) as u32;
            start.cast::<u32>().write(reply_bytes);
            scratchpad.add(ANSWERED as usize).cast::<u32>().write(window.ticket);
            reply_bytes
        };
        self.supervisor.charge_request();

        let (tile, network) = (&mut self.tiles[core as usize], &self.settings.network);
        let cycles = network.port.cycles(window.request_bytes + reply_bytes);
        let sent = tile.port.reserve(tile.clock, cycles);
        let served = self.host_port.reserve(sent - cycles, cycles);
        tile.clock = served + 2 * self.mesh.latency(core, BESIDE_HOST) + u64::from(network.memory_cycles);
        Some(Progress::Done(0))
    }
}
