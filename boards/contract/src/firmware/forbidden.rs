//! Programs in which core 1 does what the contract forbids.

use core::hint::black_box;
use rookery_abi::board::map;
use rookery_kernel::{Board, Transfer};

/// Runs one instruction on core 1, with an address in a0. It is left out of native firmware, where
/// nothing would catch it.
macro_rules! stray {
    ($name:ident, $instruction:literal, |$board:ident| $address:expr) => {
        pub fn $name(board: &mut impl Board) {
            offend(board, |$board| {
                let _address: u32 = $address;
                #[cfg(target_os = "none")]
                // SAFETY: the board stops the machine instead of running it.
                unsafe {
                    core::arch::asm!($instruction, inout("a0") _address => _);
                }
            });
        }
    };
}

stray!(load_past_scratchpad, "lw a0, 0(a0)", |board| map::SCRATCHPAD + board.config().scratchpad_bytes);
stray!(store_to_image, "sw zero, 0(a0)", |_board| map::PROGRAM);
stray!(jump_to_scratchpad, "jr a0", |_board| map::SCRATCHPAD);
stray!(jump_past_image, "jr a0", |_board| map::PROGRAM + map::PAGE_BYTES);
// This is `amoadd.w a0, zero, (a0)`, which the assembler does not know for this target.
stray!(atomic, ".word 0x0005252f", |_board| map::SCRATCHPAD);
stray!(privileged, "csrr a0, mhartid", |_board| 0);

pub fn stack_overflow(board: &mut impl Board) {
    fn descend(depth: u32) -> u32 {
        let frame = black_box([depth; 32]);
        if depth == 0 { 0 } else { descend(depth - 1) + black_box(&frame)[0] }
    }
    offend(board, |_| _ = black_box(descend(black_box(map::STACK_BYTES / 128))));
}

pub fn transfer_past_scratchpad(board: &mut impl Board) {
    offend(board, |board| {
        let free = board.free_memory();
        board.put(Transfer { core: 0, remote: free.end - 4, local: free.start, bytes: 5 });
        board.await_puts();
    });
}

pub fn send_to_nobody(board: &mut impl Board) {
    offend(board, |board| _ = board.try_send(board.config().cores, &[1]));
}

pub fn empty_message(board: &mut impl Board) {
    offend(board, |board| _ = board.try_send(0, &[]));
}

fn offend<B: Board>(board: &mut B, act: impl FnOnce(&mut B)) {
    if board.core() == 1 {
        act(board);
        board.exit(0);
    }
    board.wait(None);
}
