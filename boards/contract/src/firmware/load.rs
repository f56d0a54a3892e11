//! Programs that each load a model in one way, to measure its cost to the host.

use super::dma::get_now;
use super::{barrier, receive, send};
use core::hint::black_box;
use rookery_kernel::Board;

/// How many times the whole machine does a program's deed.
pub const ROUNDS: u32 = 100_000;

fn share(board: &impl Board) -> u32 {
    ROUNDS.div_ceil(board.config().workers())
}

/// Every worker computes, and polls about every 4,000 instructions.
pub fn compute(board: &mut impl Board) {
    for _ in 0..share(board) {
        black_box((0..600u32).fold(1u32, |hash, number| (hash ^ black_box(number)).wrapping_mul(31)));
        board.estimate(4000);
        board.poll();
    }
    barrier(board);
}

pub fn poll_alone(board: &mut impl Board) {
    if board.core() == 0 {
        (0..ROUNDS).for_each(|_| _ = board.poll());
    }
}

pub fn all_get(board: &mut impl Board) {
    let neighbour = (board.core() + 1) % board.config().workers();
    (0..share(board)).for_each(|_| get_now(board, neighbour, 0, 64, 64));
    barrier(board);
}

pub fn ask_alone(board: &mut impl Board) {
    if board.core() == 0 {
        (0..ROUNDS).for_each(|_| ask(board));
    }
}

pub fn all_ask(board: &mut impl Board) {
    (0..share(board)).for_each(|_| ask(board));
    if board.core() == 0 {
        let rest = board.cycles() + 100_000;
        board.wait(Some(rest));
    }
}

fn ask(board: &mut impl Board) {
    send(board, board.config().workers(), &[board.core(), 0]);
    receive(board);
}
