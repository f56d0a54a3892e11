//! How a rank gives up its processor. MPI has no way to sleep until something arrives, so a rank naps between looks,
//! and another on its host can end the nap early. A bell is only a hint: it carries no data and orders nothing.

use super::mpi::{World, yielding};
use anyhow::Result;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

/// Each bell has a cache line, which starts with these words.
const WORDS: usize = 16;
const RINGS: usize = 0;
const IS_ASLEEP: usize = 1;
const IS_HERE: usize = 2;

/// One for each rank of the job, of which those of this host's are in use.
#[derive(Clone, Copy)]
pub struct Bells {
    words: &'static [AtomicU32],
    own: u32,
}

impl Bells {
    /// All ranks call it together. `barrier` waits for the others.
    pub fn hang(world: World, barrier: impl Fn() -> Result<()>) -> Result<Bells> {
        let bells =
            Bells { words: yielding(|| world.share_on_host(WORDS * world.ranks as usize))?, own: world.rank };
        barrier()?;
        bells.word(bells.own, IS_HERE).store(1, SeqCst);
        barrier().map(|()| bells)
    }

    fn word(&self, rank: u32, index: usize) -> &AtomicU32 {
        &self.words[WORDS * rank as usize + index]
    }

    pub fn is_on_this_host(&self, rank: u32) -> bool {
        self.word(rank, IS_HERE).load(SeqCst) != 0
    }

    pub fn ring(&self, rank: u32) {
        let rings = self.word(rank, RINGS);
        rings.fetch_add(1, SeqCst);
        if self.word(rank, IS_ASLEEP).load(SeqCst) != 0 {
            // SAFETY: the word is valid and aligned.
            unsafe { libc::syscall(libc::SYS_futex, rings.as_ptr(), libc::FUTEX_WAKE, 1) };
        }
    }

    /// How often this rank's has been rung.
    pub fn rings(&self) -> u32 {
        self.word(self.own, RINGS).load(SeqCst)
    }

    /// Sleeps for at most this time, unless the bell has been rung since it gave `rings`.
    pub fn nap(&self, rings: u32, time: Duration) {
        let time = libc::timespec { tv_sec: time.as_secs() as _, tv_nsec: time.subsec_nanos().into() };
        self.word(self.own, IS_ASLEEP).store(1, SeqCst);
        // SAFETY: the word and the time are valid and aligned.
        unsafe {
            libc::syscall(
                libc::SYS_futex,
                self.word(self.own, RINGS).as_ptr(),
                libc::FUTEX_WAIT,
                rings,
                &time,
            )
        };
        self.word(self.own, IS_ASLEEP).store(0, SeqCst);
    }
}
