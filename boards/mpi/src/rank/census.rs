//! Finding that every core sleeps for ever, by Mattern's four counters.
//!
//! A core answers a census only while it waits with no deadline and no mail. If two in a row find the same numbers of
//! messages sent and taken, no core woke between them. If those two numbers are equal, none is in flight.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub sent: u64,
    pub taken: u64,
}

/// In nanoseconds, for the machine and for each core.
const PAUSE: u64 = 20_000_000;
const PAUSE_PER_CORE: u64 = 500_000;

#[derive(Default)]
pub struct Census {
    cores: u32,
    /// Messages that the host has sent.
    notices: u64,
    unanswered: u32,
    total: Counts,
    previous: Option<Counts>,
    next_at: u64,
}

impl Census {
    pub fn new(cores: u32) -> Census {
        Census { cores, ..Census::default() }
    }

    pub fn count_notice(&mut self) {
        self.notices += u64::from(self.cores);
    }

    /// Whether the cores are to be asked now.
    pub fn begins(&mut self, now: u64) -> bool {
        let is_due = self.unanswered == 0 && now >= self.next_at;
        if is_due {
            (self.unanswered, self.total) = (self.cores, Counts::default());
        }
        is_due
    }

    /// Takes a core's answer, and returns whether the machine is now known to be asleep.
    pub fn take(&mut self, Counts { sent, taken }: Counts, now: u64) -> bool {
        self.total = Counts { sent: self.total.sent + sent, taken: self.total.taken + taken };
        self.unanswered -= 1;
        if self.unanswered > 0 {
            return false;
        }
        self.next_at = now + PAUSE + PAUSE_PER_CORE * u64::from(self.cores);
        self.total.sent += self.notices;
        self.previous.replace(self.total) == Some(self.total) && self.total.sent == self.total.taken
    }
}

#[test]
fn sleep_takes_two_equal_counts_with_nothing_in_flight() {
    let (mut census, mut now) = (Census::new(2), 0);
    let mut ask = |census: &mut Census, answers: [(u64, u64); 2]| {
        now += 2 * PAUSE;
        assert!(census.begins(now) && !census.begins(now));
        answers.map(|(sent, taken)| census.take(Counts { sent, taken }, now)) == [false, true]
    };
    let rounds = [[(1, 0), (0, 0)], [(1, 0), (0, 0)], [(1, 0), (0, 1)], [(1, 1), (1, 1)], [(1, 1), (1, 1)]];
    assert_eq!(rounds.map(|answers| ask(&mut census, answers)), [false, false, false, false, true]);
    census.count_notice();
    let rounds = [[(1, 1), (1, 1)], [(1, 2), (1, 2)], [(1, 2), (1, 2)]];
    assert_eq!(rounds.map(|answers| ask(&mut census, answers)), [false, false, true]);
}
