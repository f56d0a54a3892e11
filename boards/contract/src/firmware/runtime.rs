//! Programs that try the kernel, and the ways in which a machine stops.

use super::receive;
use alloc::vec::Vec;
use core::hint::black_box;
use rookery_abi::board::{STOP_NOTICE, map};
use rookery_abi::config::MIN_SCRATCHPAD_BYTES;
use rookery_kernel::{Board, Stream};

pub fn boot_block(board: &mut impl Board) {
    let config = board.config();
    assert_eq!((config.cores, config.managers, config.clock_mhz), (4, 1, 100));
    assert_eq!((board.arguments(), board.program().len()), (&b"arguments"[..], 8));
    assert!(board.program().as_ptr().cast::<u64>().is_aligned());
    let free = board.free_memory();
    assert!(free.start <= map::MAX_KERNEL_BYTES && free.start.is_multiple_of(8));
    assert_eq!(free.end, MIN_SCRATCHPAD_BYTES);
}

/// Allocates several times the heap's size, a part at a time.
pub fn allocator(board: &mut impl Board) {
    let start = board.free_memory().start;
    board.give_to_allocator(start..start + (16 << 10));
    for round in 0..10 {
        let mut numbers = Vec::with_capacity(1500);
        numbers.extend(round..round + 100u32);
        assert_eq!(black_box(numbers).iter().sum::<u32>(), 4950 + 100 * round);
    }
}

pub fn panic(board: &mut impl Board) {
    assert!(board.core() != 2, "line {} gave up", line!());
    board.wait(None);
}

pub fn sleep_for_ever(board: &mut impl Board) {
    last_words(board);
    board.wait(None);
}

pub fn spin_for_ever(board: &mut impl Board) {
    while !board.poll() {}
    last_words(board);
    loop {
        board.poll();
    }
}

fn last_words(board: &mut impl Board) {
    let (length, words) = receive(board);
    assert_eq!(words[..length], STOP_NOTICE);
    board.write(Stream::Records, b"last words");
}
