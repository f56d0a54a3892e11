//! Programs that talk to the host.

use super::{barrier, receive, send};
use rookery_kernel::{Board, Input, Stream, log};

/// A token goes round the workers, each of which prints its number. The last one exits with 7.
pub fn roll_call(board: &mut impl Board) {
    let core = board.core();
    if core > 0 {
        receive(board);
    }
    let digit = |unit: u32| b'0' + (core / unit % 10) as u8;
    board.write(Stream::Output, &[digit(100), digit(10), digit(1), b'\n']);
    if core + 1 == board.config().workers() {
        board.write(Stream::Error, b"done\n");
        board.exit(7);
    }
    send(board, core + 1, &[1]);
    board.wait(None);
}

/// What each core writes, in full and cut short.
pub fn record(core: u32) -> [u8; 200] {
    core::array::from_fn(|index| (index as u32 * 7 + core) as u8)
}

pub fn long_writes(board: &mut impl Board) {
    let record = record(board.core());
    for length in [0, 64, 65, 200] {
        board.write(Stream::Records, &record[..length]);
    }
    barrier(board);
}

pub fn echo(board: &mut impl Board) {
    let mut bytes = [0; 100];
    while board.core() == 0 {
        match board.read(&mut bytes) {
            Input::Bytes(count) => board.write(Stream::Output, &bytes[..count]),
            Input::NotYet => {
                let later = board.cycles() + 10_000;
                board.wait(Some(later));
            }
            Input::End => return assert_eq!(board.read(&mut bytes), Input::End),
        }
    }
}

/// Logs at two levels, and has the manager log too.
pub fn logs(board: &mut impl Board) {
    if board.core() == 1 {
        log!(board, Warn, "{} is {:#x}", "twelve", 12u32);
        log!(board, Debug, "too fine");
        let manager = board.config().workers();
        send(board, manager, &[1, 0]);
        assert_eq!(receive(board).1[0], manager);
        board.exit(0);
    }
    board.wait(None);
}
