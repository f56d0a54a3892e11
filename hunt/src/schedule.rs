//! The choices that make one run, and their form as text.

use data_encoding::BASE64URL_NOPAD;
use serde::{Deserialize, Serialize};
use std::fmt;

const PREFIX: &str = "hunt";
const VERSION: u32 = 1;
const CHECK_BYTES: usize = 3;

/// A thread's number, in the order of their starts.
pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Turn {
    /// The thread goes on until it has taken so many steps in all, or else for as long as it can.
    Run {
        thread: Id,
        until: Option<u32>,
    },
    TimeOut(Id),
    WakeSpuriously(Id),
}

impl Turn {
    pub fn thread(self) -> Id {
        let (Turn::Run { thread, .. } | Turn::TimeOut(thread) | Turn::WakeSpuriously(thread)) = self;
        thread
    }
}

/// A choice within a step, of a waiter or a value, where it is not the usual one, which is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pick {
    pub thread: Id,
    pub step: u32,
    pub option: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule {
    /// Tell the program, and its arguments and options, from others.
    pub program: [u8; 4],
    pub settings: [u8; 4],
    /// The addresses of the plain accesses that are steps, since they have been found to race.
    pub(crate) racy: Vec<u32>,
    pub(crate) turns: Vec<Turn>,
    pub(crate) picks: Vec<Pick>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Unreadable {
    NoSchedule,
    Version(u32),
    Damaged,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Unreadable::NoSchedule => write!(out, "not a schedule; those start with {PREFIX}{VERSION}-"),
            Unreadable::Version(version) => {
                write!(out, "a schedule of version {version}, but this release reads version {VERSION}")
            }
            Unreadable::Damaged => write!(out, "the schedule is damaged or cut short; copy all of it"),
        }
    }
}

impl std::error::Error for Unreadable {}

impl fmt::Display for Schedule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut bytes = postcard::to_stdvec(self).map_err(|_| fmt::Error)?;
        bytes.extend(&blake3::hash(&bytes).as_bytes()[..CHECK_BYTES]);
        write!(out, "{PREFIX}{VERSION}-{}", BASE64URL_NOPAD.encode(&bytes))
    }
}

impl Schedule {
    pub fn parse(text: &str) -> Result<Schedule, Unreadable> {
        let text = text.trim_start_matches('\u{FEFF}').trim();
        let parts = text.strip_prefix(PREFIX).and_then(|rest| rest.split_once('-'));
        let (version, body) = parts.ok_or(Unreadable::NoSchedule)?;
        match version.parse().map_err(|_| Unreadable::NoSchedule)? {
            VERSION => Schedule::decode(body).ok_or(Unreadable::Damaged),
            other => Err(Unreadable::Version(other)),
        }
    }

    fn decode(body: &str) -> Option<Schedule> {
        let bytes = BASE64URL_NOPAD.decode(body.as_bytes()).ok()?;
        let (bytes, check) = bytes.split_last_chunk::<CHECK_BYTES>()?;
        blake3::hash(bytes).as_bytes().starts_with(check).then(|| postcard::from_bytes(bytes).ok())?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Schedule {
        let turns = vec![
            Turn::Run { thread: 0, until: None },
            Turn::TimeOut(2),
            Turn::Run { thread: 300, until: Some(7) },
        ];
        let picks = vec![Pick { thread: 1, step: 2, option: 3 }];
        Schedule { program: [1, 2, 3, 4], settings: [5, 6, 7, 8], racy: vec![4096], turns, picks }
    }

    #[test]
    fn a_token_survives_a_file_and_names_its_version() {
        let token = sample().to_string();
        assert_eq!(Schedule::parse(&format!("\u{FEFF}{token}\r\n")), Ok(sample()));
        assert_eq!(Schedule::parse(&token.replace("hunt1", "hunt2")), Err(Unreadable::Version(2)));
        assert_eq!(Schedule::parse(&token[..token.len() - 4]), Err(Unreadable::Damaged));
        assert_eq!(Schedule::parse("hunter-gatherer"), Err(Unreadable::NoSchedule));
    }

    #[test]
    fn damaged_tokens_are_refused_and_rubbish_with_a_right_checksum_does_no_harm() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut token = sample().to_string();
            token.insert(random.usize(..token.len()), random.char('!'..'\u{200}'));
            assert!(!Schedule::parse(&token).is_ok_and(|parsed| parsed != sample()), "{token}");

            let mut bytes: Vec<u8> =
                (0..random.usize(..40)).map(|_| random.u8(..) >> random.u8(..8)).collect();
            bytes.extend(&blake3::hash(&bytes).as_bytes()[..CHECK_BYTES]);
            if let Some(parsed) = Schedule::decode(&BASE64URL_NOPAD.encode(&bytes)) {
                assert_eq!(Schedule::parse(&parsed.to_string()), Ok(parsed));
            }
        }
    }
}
