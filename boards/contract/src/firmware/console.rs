//! Programs that talk to the host.

use super::{barrier, receive, send};
use rookery_abi::files::{NO_FILES, Request};
use rookery_kernel::{Board, Input, Paper, Stream, log};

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

/// All workers ask at once, with requests that are whole, too short, and left without room for a reply.
pub fn requests(board: &mut impl Board) {
    let mut ask = |request: Request, request_bytes: usize, room: usize, result: Option<i64>, text: &[u8]| {
        let mut paper = Paper::new();
        let mut letter = board.letter(&mut paper, 100);
        letter.bytes()[0] = request as u8;
        letter.bytes()[8..12].copy_from_slice(&NO_FILES.to_le_bytes());
        let reply = board.ask_host(letter, request_bytes, room).split_first_chunk();
        assert_eq!(reply.map(|(result, text)| (i64::from_le_bytes(*result), text)), result.zip(Some(text)));
    };
    ask(Request::Explain, 24, 99, Some(26), b"Rookery has no file system");
    ask(Request::Open, 99, 8, Some(-i64::from(NO_FILES)), b"");
    ask(Request::Open, 3, 8, Some(-22), b"");
    ask(Request::Explain, 24, 7, None, b"");
    barrier(board);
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
