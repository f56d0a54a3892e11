//! Decides when to consult the host, and how long a stopping machine may go on.

use crate::Stop;

// Work is counted in instructions, with a command as dear as its trap is in QEMU.
const COMMAND_WORK: u64 = 1000;
const HEARTBEAT_WORK: u64 = 4_000_000;
/// What firmware may spend on its last words.
const GRACE_WORK: u64 = 100_000_000;
const GRACE_WORK_PER_CORE: u64 = 400_000;

#[derive(Default)]
pub struct Supervisor {
    work: u64,
    next_check: u64,
    /// Why and when the stop notice went out.
    pub notice: Option<(Stop, u64)>,
    instructions: u64,
    /// The clock and instruction count at the last read of standard input.
    last_read: (u64, u64),
}

impl Supervisor {
    /// Counts one command and what led to it. Returns whether a heartbeat or the end of the grace is due.
    pub fn charge(&mut self, instructions: u64) -> bool {
        self.instructions += instructions;
        self.work += instructions + COMMAND_WORK;
        let due = self.work >= self.next_check;
        if due {
            self.next_check = self.work + HEARTBEAT_WORK;
        }
        due
    }

    /// Counts a fruitless read of standard input, for which the host may have waited a heartbeat's time.
    pub fn charge_empty_read(&mut self) {
        self.work += HEARTBEAT_WORK;
    }

    /// Counts a request, for which the host may have waited on a pipe.
    pub fn charge_request(&mut self) {
        self.work += HEARTBEAT_WORK / 32;
    }

    pub fn begin_grace(&mut self, stop: Stop, now: u64, cores: u32) {
        self.notice = Some((stop, now));
        self.next_check = self.work + GRACE_WORK + GRACE_WORK_PER_CORE * u64::from(cores);
    }

    /// A lower bound on the cycles in which no core ran, since this was last asked.
    pub fn take_idle_cycles(&mut self, now: u64) -> u64 {
        let (then, instructions) = core::mem::replace(&mut self.last_read, (now, self.instructions));
        now.saturating_sub(then + self.instructions - instructions)
    }
}
