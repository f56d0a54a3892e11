//! Programs that try the mailboxes.

use super::{receive, send};
use rookery_abi::board::MAILBOX_WORDS;
use rookery_abi::config::MAX_CORES;
use rookery_kernel::{Board, MESSAGE_WORDS};

/// A core's `serial`th message. Lengths go round from 1 to 16.
fn message(core: u32, serial: u32) -> (usize, [u32; MESSAGE_WORDS]) {
    let length = serial as usize % MESSAGE_WORDS + 1;
    let word = |index| if index < length { core << 20 | serial << 4 | index as u32 } else { 0 };
    (length, core::array::from_fn(word))
}

/// Every worker sends core 0 more than its mailbox holds.
pub fn whole_and_in_order(board: &mut impl Board) {
    const EACH: u16 = 80;
    let core = board.core();
    if core > 0 {
        for serial in 0..EACH {
            let (length, words) = message(core, serial.into());
            send(board, 0, &words[..length]);
        }
        return;
    }
    let mut serials = [0u16; MAX_CORES as usize];
    for _ in 0..u32::from(EACH) * (board.config().workers() - 1) {
        let arrived = receive(board);
        let sender = arrived.1[0] >> 20;
        assert_eq!(arrived, message(sender, serials[sender as usize].into()));
        serials[sender as usize] += 1;
    }
    assert!(!board.poll());
}

pub fn capacity(board: &mut impl Board) {
    if board.core() > 0 {
        return;
    }
    for length in [MESSAGE_WORDS, 7] {
        let mut accepted = 0;
        while board.try_send(0, &[accepted as u32; MESSAGE_WORDS][..length]) {
            accepted += 1;
        }
        assert_eq!(accepted, MAILBOX_WORDS / (length + 1));
        for serial in 0..accepted {
            let (arrived, words) = receive(board);
            assert_eq!((arrived, words[length - 1]), (length, serial as u32));
        }
        assert!(!board.poll());
    }
}

/// Cores 0 and 1 fill each other's mailboxes, and drain their own only when refused.
pub fn mutual_flood(board: &mut impl Board) {
    const EACH: u32 = 200;
    let core = board.core();
    if core > 1 {
        return;
    }
    let (mut received, mut refusals) = (0, 0);
    let mut take = |board: &mut _| {
        assert_eq!(receive(board), (MESSAGE_WORDS, [received; MESSAGE_WORDS]));
        received += 1;
        received
    };
    let mut taken = 0;
    for serial in 0..EACH {
        while !board.try_send(1 - core, &[serial; MESSAGE_WORDS]) {
            refusals += 1;
            while taken < EACH && board.poll() {
                taken = take(board);
            }
        }
    }
    while taken < EACH {
        taken = take(board);
    }
    if core == 1 {
        send(board, 0, &[refusals]);
    } else {
        assert!(refusals + receive(board).1[0] > 0);
    }
}
