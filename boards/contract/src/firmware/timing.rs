//! Programs that watch the clock.

use super::dma::get_now;
use super::{barrier, receive, send};
use rookery_kernel::Board;

pub fn deadlines(board: &mut impl Board) {
    keep_deadlines(board, 2000, 1_000_000);
}

/// A wait is never short, but a busy system may end it seconds late.
pub fn deadlines_in_real_time(board: &mut impl Board) {
    let seconds = u64::from(board.config().clock_mhz) * 1_000_000;
    keep_deadlines(board, 20 * seconds, 20 * seconds);
}

/// In cycles: how late a wait may end, and how long an answer may take.
fn keep_deadlines(board: &mut impl Board, lateness: u64, patience: u64) {
    if board.core() == 1 {
        receive(board);
        let now = board.cycles();
        send(board, 0, &[now as u32]);
    } else if board.core() == 0 {
        let deadline = board.cycles() + 5000;
        board.wait(Some(deadline));
        assert!((deadline..deadline + lateness).contains(&board.cycles()));
        assert!(!board.poll());
        board.wait(Some(0));

        let asked = board.cycles();
        send(board, 1, &[1]);
        board.wait(Some(asked + patience));
        let (answered, now) = (u64::from(receive(board).1[0]), board.cycles());
        assert!(asked < answered && answered < now && now < asked + patience, "{asked}, {answered}, {now}");
    }
}

/// A year at 100 MHz, which a model passes at once.
pub fn long_sleep(board: &mut impl Board) {
    const YEAR: u64 = 365 * 24 * 3600 * 100_000_000;
    board.wait(Some(YEAR));
    assert!((YEAR..YEAR + 1000).contains(&board.cycles()));
}

#[inline(never)]
fn time<B: Board>(board: &mut B, action: &dyn Fn(&mut B)) -> u64 {
    let start = board.cycles();
    action(board);
    board.cycles() - start
}

/// On the whole cube. Each figure is a difference between two uses of the same code.
pub fn latencies<B: Board>(board: &mut B) {
    /// Nine hops from core 0.
    const FAR: u32 = 510;
    const SETTLED: u64 = 1_000_000;
    if board.core() > 0 {
        receive(board);
        return send(board, 0, &[1]);
    }
    board.wait(Some(SETTLED));
    let mut get = |core, bytes| time(board, &|board| get_now(board, core, 0, 0, bytes));
    let near = get(1, 4);
    assert!(near > 2 * 20 + 50, "{near}");
    assert_eq!(get(FAR, 4) - near, 2 * 9 * 5);
    assert_eq!(get(1, 4004) - near, 1000);

    let mut ask = |core| {
        time(board, &|board| {
            send(board, core, &[1]);
            receive(board);
        })
    };
    let near = ask(1);
    assert!(near > 2 * 20, "{near}");
    assert_eq!(ask(FAR) - near, 2 * 9 * 5);
}

/// All workers fetch from core 0 at once, and its port serves them a word a cycle.
pub fn hot_port(board: &mut impl Board) {
    const WORDS: u32 = 10_000;
    barrier(board);
    let start = board.cycles();
    if board.core() > 0 {
        get_now(board, 0, 0, 0, 4 * WORDS);
    }
    barrier(board);
    let least = u64::from(WORDS * (board.config().workers() - 1));
    if board.core() == 0 {
        let taken = board.cycles() - start;
        assert!((least - 1000..least + 5000).contains(&taken), "{taken} cycles for {least} words");
    }
}

/// An instruction is a cycle, on every core and across hand-overs.
pub fn counted_loop(board: &mut impl Board) {
    #[cfg(target_os = "none")]
    for turns in [1u32, 7, 100_000, 3_000_000, 2] {
        use rookery_abi::board::registers::Command;
        let (start, end): (u32, u32);
        // SAFETY: it only reads the clock, around a loop of two instructions.
        unsafe {
            core::arch::asm!("lw {0}, 0({2})", "1: addi {3}, {3}, -1", "bnez {3}, 1b", "lw {1}, 0({2})",
                out(reg) start, out(reg) end, in(reg) Command::Cycles.address(), inout(reg) turns => _);
        }
        assert_eq!(end - start, 2 * turns + 1);
    }
    barrier(board);
}
