//! Programs that try the scratchpads and the transfers between them.

use super::{barrier, peek, poke, send, transfer};
use rookery_kernel::Board;

/// One address means a different word on each core, up to the last of the scratchpad.
pub fn private_memory(board: &mut impl Board) {
    let (core, last) = (board.core(), board.free_memory().len() as u32 - 4);
    poke(board, last, 1000 + core);
    barrier(board);
    assert_eq!(peek::<u32>(board, last), 1000 + core);
    if core == 0 {
        for other in 0..board.config().workers() {
            board.get(transfer(board, other, last, 0, 4));
            board.await_gets();
            assert_eq!(peek::<u32>(board, 0), 1000 + other);
        }
    }
}

/// Gets and puts at every alignment of either end, which must leave the neighbouring bytes alone.
pub fn any_range(board: &mut impl Board) {
    const WINDOW: u32 = 48;
    const SOURCE: u32 = 0;
    const BLANK: u32 = WINDOW;
    const TARGET: u32 = 2 * WINDOW;
    for index in 0..WINDOW {
        poke(board, SOURCE + index, index as u8 + 1);
        poke(board, BLANK + index, 0u8);
    }
    barrier(board);
    if board.core() > 0 {
        return;
    }

    for (from, to) in (0..4).flat_map(|from| (4..8).map(move |to| (from, to))) {
        for bytes in [0, 1, 3, 6, 37] {
            let check = |board: &_| {
                for index in 0..WINDOW {
                    let expected = if (to..to + bytes).contains(&index) { index - to + from + 1 } else { 0 };
                    assert_eq!(
                        peek::<u8>(board, TARGET + index),
                        expected as u8,
                        "{bytes} from {from} to {to}"
                    );
                }
            };
            get_now(board, 0, BLANK, TARGET, WINDOW);
            get_now(board, 1, SOURCE + from, TARGET + to, bytes);
            check(board);

            put_now(board, 2, TARGET, BLANK, WINDOW);
            put_now(board, 2, TARGET + to, SOURCE + from, bytes);
            get_now(board, 2, TARGET, TARGET, WINDOW);
            check(board);
        }
    }
}

/// More transfers than a queue holds, all complete after one wait.
pub fn many_in_flight(board: &mut impl Board) {
    const WORDS: u32 = 50;
    if board.core() > 0 {
        return;
    }
    for index in 0..WORDS {
        poke(board, 4 * index, !index);
        board.put(transfer(board, 1 + index % 2, 4 * index, 4 * index, 4));
    }
    board.await_puts();
    for index in 0..WORDS {
        board.get(transfer(board, 1 + index % 2, 4 * index, 4 * (WORDS + index), 4));
    }
    board.await_gets();
    (0..WORDS).for_each(|index| assert_eq!(peek::<u32>(board, 4 * (WORDS + index)), !index));
}

/// Core 1 flips one word and watches another, while core 0 gets the first and puts the second.
pub fn no_tearing(board: &mut impl Board) {
    let whole = |word: u32| assert!(word == 0 || word == !0, "{word:#x} is torn");
    (0..2).for_each(|index| poke(board, 4 * index, 0u32));
    barrier(board);
    if board.core() == 1 {
        while !board.poll() {
            poke(board, 0, !peek::<u32>(board, 0));
            whole(peek(board, 4));
        }
        send(board, 0, &[1]);
    } else if board.core() == 0 {
        for _ in 0..100 {
            get_now(board, 1, 0, 0, 4);
            whole(peek(board, 0));
            poke(board, 4, !peek::<u32>(board, 4));
            put_now(board, 1, 4, 4, 4);
        }
        send(board, 1, &[1]);
        board.wait(None);
    }
}

/// In a model, a missing wait shows: nothing moves at issue.
pub fn land_at_completion(board: &mut impl Board) {
    poke(board, 0, board.core());
    barrier(board);
    if board.core() == 0 {
        board.get(transfer(board, 1, 0, 0, 4));
        assert_eq!(peek::<u32>(board, 0), 0);
        board.await_gets();
        assert_eq!(peek::<u32>(board, 0), 1);

        board.put(transfer(board, 2, 0, 0, 4));
        poke(board, 0, 99u32);
        board.await_puts();
        get_now(board, 2, 0, 4, 4);
        assert_eq!(peek::<u32>(board, 4), 99);
    }
}

pub fn get_now(board: &mut impl Board, core: u32, remote: u32, local: u32, bytes: u32) {
    board.get(transfer(board, core, remote, local, bytes));
    board.await_gets();
}

fn put_now(board: &mut impl Board, core: u32, remote: u32, local: u32, bytes: u32) {
    board.put(transfer(board, core, remote, local, bytes));
    board.await_puts();
}
