//! The programs. Every worker runs the chosen one; the machine exits with 0 when core 0 returns from it.

mod console;
mod dma;
mod floats;
mod forbidden;
mod load;
mod mailbox;
mod runtime;
mod timing;

pub use console::record;
pub use floats::OPERATIONS;
pub use load::ROUNDS;

use rookery_kernel::{Board, MESSAGE_WORDS, Transfer};

macro_rules! programs {
    ($($variant:ident => $function:path,)*) => {
        /// Its number is the first byte of the image's linked program.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
        #[repr(u8)]
        pub enum Program { $($variant,)* }

        fn dispatch(board: &mut impl Board) {
            match Program::from_repr(board.program()[0]).expect("the host names a program") {
                $(Program::$variant => $function(board),)*
            }
        }
    };
}

programs! {
    RollCall => console::roll_call,
    LongWrites => console::long_writes,
    Echo => console::echo,
    Logs => console::logs,
    Requests => console::requests,
    WholeAndInOrder => mailbox::whole_and_in_order,
    Capacity => mailbox::capacity,
    MutualFlood => mailbox::mutual_flood,
    PrivateMemory => dma::private_memory,
    AnyRange => dma::any_range,
    ManyInFlight => dma::many_in_flight,
    NoTearing => dma::no_tearing,
    LandAtCompletion => dma::land_at_completion,
    Deadlines => timing::deadlines,
    DeadlinesInRealTime => timing::deadlines_in_real_time,
    LongSleep => timing::long_sleep,
    Latencies => timing::latencies,
    HotPort => timing::hot_port,
    CountedLoop => timing::counted_loop,
    BootBlock => runtime::boot_block,
    Allocator => runtime::allocator,
    Panic => runtime::panic,
    SleepForEver => runtime::sleep_for_ever,
    SpinForEver => runtime::spin_for_ever,
    LoadPastScratchpad => forbidden::load_past_scratchpad,
    StoreToImage => forbidden::store_to_image,
    JumpToScratchpad => forbidden::jump_to_scratchpad,
    JumpPastImage => forbidden::jump_past_image,
    Atomic => forbidden::atomic,
    Privileged => forbidden::privileged,
    StackOverflow => forbidden::stack_overflow,
    TransferPastScratchpad => forbidden::transfer_past_scratchpad,
    SendToNobody => forbidden::send_to_nobody,
    EmptyMessage => forbidden::empty_message,
    Floats => floats::digests,
    Compute => load::compute,
    PollAlone => load::poll_alone,
    AllGet => load::all_get,
    AskAlone => load::ask_alone,
    AllAsk => load::all_ask,
}

pub fn worker(mut board: impl Board) -> ! {
    dispatch(&mut board);
    if board.core() == 0 {
        board.exit(0);
    }
    loop {
        receive(&mut board);
    }
}

/// Answers each message, which names its sender, with this core's number.
pub fn manager(mut board: impl Board) -> ! {
    let core = board.core();
    loop {
        if let (2, [sender, ..]) = receive(&mut board) {
            rookery_kernel::log!(board, Info, "asked by {}", sender);
            send(&mut board, sender, &[core]);
        }
    }
}

fn send(board: &mut impl Board, to: u32, words: &[u32]) {
    while !board.try_send(to, words) {}
}

/// Waits for a message, and returns its length and words.
fn receive(board: &mut impl Board) -> (usize, [u32; MESSAGE_WORDS]) {
    let mut words = [0; MESSAGE_WORDS];
    board.wait(None);
    let length = board.receive(&mut words).expect("a wait without a deadline ends with a message");
    words[length..].fill(0);
    (length, words)
}

/// Returns once every worker has called it.
fn barrier(board: &mut impl Board) {
    let others = 1..board.config().workers();
    if board.core() == 0 {
        others.clone().for_each(|_| _ = receive(board));
        others.for_each(|core| send(board, core, &[1]));
    } else {
        send(board, 0, &[1]);
        receive(board);
    }
}

/// A transfer between two places in free memory.
fn transfer(board: &impl Board, core: u32, remote: u32, local: u32, bytes: u32) -> Transfer {
    let start = board.free_memory().start;
    Transfer { core, remote: start + remote, local: start + local, bytes }
}

fn address<T>(board: &impl Board, offset: u32) -> *mut T {
    let offset = (board.free_memory().start + offset) as usize;
    assert!(
        offset + size_of::<T>() <= board.free_memory().end as usize && offset.is_multiple_of(align_of::<T>())
    );
    board.scratchpad().wrapping_add(offset).cast()
}

/// Reads an integer from free memory.
fn peek<T: Into<u32>>(board: &impl Board, offset: u32) -> T {
    // SAFETY: `address` checked the place, and any bits make an integer.
    unsafe { address::<T>(board, offset).read_volatile() }
}

fn poke<T: Into<u32>>(board: &impl Board, offset: u32, value: T) {
    // SAFETY: `address` checked the place, and free memory is the program's.
    unsafe { address::<T>(board, offset).write_volatile(value) }
}
