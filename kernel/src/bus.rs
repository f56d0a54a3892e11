//! The little that differs between a RISC-V core and a coroutine on the host.

use core::ops::Range;
use rookery_abi::board::aside::Hint;
use rookery_abi::board::console::{Channel, MORE};
use rookery_abi::board::registers::{BUFFER_BYTES, Command, Parameters};

/// How a core reaches its registers and memories.
///
/// # Safety
/// [`Bus::image`] and [`Bus::scratchpad`] point to 8-aligned memory, laid out as the board contract says,
/// for as long as firmware runs. Nothing but firmware and DMA uses offsets from [`Bus::kernel_bytes`] on.
/// [`Bus::window`] gives aligned memory in the scratchpad that nothing else uses.
pub unsafe trait Bus: 'static {
    fn parameters(&self) -> &Parameters;
    /// Performs a command. Scratchpad accesses are not reordered across it.
    fn command(&mut self, command: Command) -> u32;
    fn image(&self) -> *const u8;
    fn scratchpad(&self) -> *mut u8;
    /// The scratchpad bytes that counters, stack and static data take: a multiple of 8.
    fn kernel_bytes(&self) -> u32;
    /// Scratchpad memory as large as `on_stack`, which lies there itself unless the core is a coroutine.
    fn window(&mut self, on_stack: *mut u32) -> *mut u32 {
        on_stack
    }
    fn give_to_allocator(&mut self, _offsets: Range<u32>) {}
    fn estimate(&mut self, _instructions: u32) {}
    fn begin_aside(&mut self, is_wanted: bool) -> bool {
        is_wanted
    }
    fn hint(&mut self, _hint: Hint) {}
    fn keep(&mut self, _start: *mut u8, _bytes: usize) {}

    /// Writes `bytes` in pieces. Unless `last`, the next call continues the same write.
    fn write(&mut self, channel: Channel, mut bytes: &[u8], last: bool) {
        loop {
            let (piece, rest) = bytes.split_at(bytes.len().min(BUFFER_BYTES));
            let parameters = self.parameters();
            parameters.fill_buffer(piece);
            parameters.length.set(piece.len() as u32);
            parameters.channel.set(channel as u32 | if last && rest.is_empty() { 0 } else { MORE });
            self.command(Command::Write);
            if rest.is_empty() {
                return;
            }
            bytes = rest;
        }
    }

    fn exit(&mut self, status: u8) -> ! {
        self.parameters().exit_status.set(status.into());
        loop {
            self.command(Command::Exit);
        }
    }
}
