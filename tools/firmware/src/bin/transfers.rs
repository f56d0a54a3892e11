//! Times raw transfers for `rookery bench`: core 0 fetches a block from the last worker, in equal pieces.
#![no_std]
#![no_main]

use rookery_kernel::{Board, Stream, Transfer};

rookery_kernel::entry!(worker, measure);

const PIECES: [u32; 5] = [1, 10, 25, 50, 100];
/// Every number of pieces divides it into whole words.
const SMALLEST_BYTES: u32 = 400;
const DOUBLINGS: u32 = 10;

/// Writes a record of three words for each measurement: bytes, pieces and cycles.
fn measure(mut board: impl Board) -> ! {
    while board.core() != 0 {
        board.wait(None);
    }
    let (core, start) = (board.config().workers() - 1, board.free_memory().start);
    for pieces in PIECES {
        for total in (0..=DOUBLINGS).map(|doublings| SMALLEST_BYTES << doublings) {
            let (bytes, began) = (total / pieces, board.cycles());
            for offset in (0..pieces).map(|piece| start + piece * bytes) {
                board.get(Transfer { core, remote: offset, local: offset, bytes });
            }
            board.await_gets();
            let cycles = (board.cycles() - began) as u32;
            board.write(Stream::Records, [total, pieces, cycles].map(u32::to_le_bytes).as_flattened());
        }
    }
    board.exit(0)
}
