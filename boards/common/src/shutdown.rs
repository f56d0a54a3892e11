//! The steps from a signal to the end of a program that may have shutdown hooks.

use rookery_abi::board::Notice;
use rookery_abi::message::event::Event;
use std::time::{Duration, Instant};

/// The dump and the hooks each get the same time, after which the machine is stopped.
#[derive(Default)]
pub enum Shutdown {
    #[default]
    NotBegun,
    Dumping {
        since: Instant,
        cores_left: u32,
    },
    RunningHooks {
        since: Instant,
    },
}

impl Shutdown {
    /// Takes the next step, if one is due.
    pub fn advance(&mut self, cores: u32, time: Duration) -> Option<Notice> {
        match *self {
            Shutdown::NotBegun => {
                *self = Shutdown::Dumping { since: Instant::now(), cores_left: cores };
                Some(Notice::Interrupt)
            }
            Shutdown::Dumping { cores_left: 0, .. } => {
                *self = Shutdown::RunningHooks { since: Instant::now() };
                Some(Notice::Shutdown)
            }
            Shutdown::Dumping { since, .. } | Shutdown::RunningHooks { since } => {
                (since.elapsed() >= time).then_some(Notice::Stop)
            }
        }
    }

    pub fn take(&mut self, record: &[u8]) {
        if let Shutdown::Dumping { cores_left, .. } = self
            && let Some((Event::Resumed {}, _)) = Event::parse(record)
        {
            *cores_left = cores_left.saturating_sub(1);
        }
    }
}
