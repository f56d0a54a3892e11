//! Real time since the machine started. Each host has its own idea of it, so a rank's clock moves on whenever a
//! packet would otherwise arrive before it was sent. It never goes back.

/// The host's monotonic time, in nanoseconds.
pub fn host_time() -> u64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a local variable.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    time.tv_sec as u64 * 1_000_000_000 + time.tv_nsec as u64
}

pub struct Clock {
    /// The host's time at which this clock read 0, wrapping if that was before the host booted.
    origin: u64,
    mhz: u64,
}

impl Clock {
    pub fn new(origin: u64, mhz: u32) -> Clock {
        Clock { origin, mhz: mhz.into() }
    }

    #[inline]
    pub fn nanoseconds(&self) -> u64 {
        host_time().wrapping_sub(self.origin)
    }

    pub fn cycles(&self) -> u64 {
        (u128::from(self.nanoseconds()) * u128::from(self.mhz) / 1000) as u64
    }

    /// The first nanosecond at which [`Clock::cycles`] has reached this.
    pub fn time_of(&self, cycles: u64) -> u64 {
        (u128::from(cycles) * 1000).div_ceil(self.mhz.into()).try_into().unwrap_or(u64::MAX)
    }

    /// Another rank's clock has read this.
    pub fn catch_up(&mut self, nanoseconds: u64) {
        self.origin = self.origin.wrapping_sub(nanoseconds.saturating_sub(self.nanoseconds()));
    }
}

#[test]
fn a_clock_catches_up_and_never_goes_back() {
    const YEAR: u64 = 365 * 24 * 3600 * 1_000_000_000;
    let mut clock = Clock::new(host_time(), 100_000);
    clock.catch_up(YEAR);
    clock.catch_up(5);
    assert!((YEAR..2 * YEAR).contains(&clock.nanoseconds()) && clock.cycles() >= 100 * YEAR);
    assert_eq!((clock.time_of(101), Clock::new(0, 1).time_of(u64::MAX)), (2, u64::MAX));
}
