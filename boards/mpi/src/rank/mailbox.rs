//! A core's mail, bounded by credit: each sender may have a mailbox's worth of words that are not yet taken.
//! One bound for all senders together would cost each send a round trip.

use super::census::Counts;
use rookery_abi::board::MAILBOX_WORDS;
use std::collections::BTreeMap;

/// A refused sender is owed more than this once its mail is taken, so it never waits for ever.
const WORDS_WORTH_RETURNING: u32 = MAILBOX_WORDS as u32 / 2;
/// With a seed, one message in so many is held back, for up to so many nanoseconds.
const DELAYED_ONE_IN: u32 = 16;
const LONGEST_DELAY: u64 = 300_000;

#[derive(Clone, Copy, Default)]
struct Peer {
    /// Words sent to it whose room has not come back.
    used: u32,
    /// Words of its that have been taken, and whose room has not been returned.
    owed: u32,
    last_due: u64,
}

pub struct Mailbox {
    own: u32,
    peers: Vec<Peer>,
    /// By the time when each is due, and then by arrival. A notice has no sender.
    letters: BTreeMap<(u64, u64), (Option<u32>, Vec<u32>)>,
    arrivals: u64,
    jitter: Option<fastrand::Rng>,
    pub counts: Counts,
}

pub struct Letter {
    pub words: Vec<u32>,
    /// A sender that is now to be told of so many words of room.
    pub room: Option<(u32, u32)>,
}

impl Mailbox {
    pub fn new(own: u32, cores: u32, seed: u64) -> Mailbox {
        Mailbox {
            own,
            peers: vec![Peer::default(); cores as usize],
            letters: BTreeMap::new(),
            arrivals: 0,
            jitter: (seed != 0).then(|| fastrand::Rng::with_seed(seed ^ u64::from(own) << 32)),
            counts: Counts::default(),
        }
    }

    /// Whether a message of this length may be sent. If so, it must be.
    pub fn reserve(&mut self, to: u32, length: u32) -> bool {
        let used = &mut self.peers[to as usize].used;
        let has_room = *used + length < MAILBOX_WORDS as u32;
        if has_room {
            *used += length + 1;
            self.counts.sent += 1;
        }
        has_room
    }

    pub fn regain(&mut self, from: u32, words: u32) {
        self.peers[from as usize].used -= words;
    }

    pub fn deliver(&mut self, from: Option<u32>, words: Vec<u32>, now: u64) {
        let mut due = now;
        if let (Some(random), Some(from)) = (&mut self.jitter, from) {
            let delay = if random.u32(..DELAYED_ONE_IN) == 0 { random.u64(..LONGEST_DELAY) } else { 0 };
            let last_due = &mut self.peers[from as usize].last_due;
            due = (*last_due).max(now + delay);
            *last_due = due;
        }
        self.arrivals += 1;
        self.letters.insert((due, self.arrivals), (from, words));
    }

    pub fn next_due(&self) -> Option<u64> {
        self.letters.first_key_value().map(|(&(due, _), _)| due)
    }

    #[inline]
    pub fn take(&mut self, now: u64) -> Option<Letter> {
        let (from, words) = self.letters.first_entry().filter(|first| first.key().0 <= now)?.remove();
        self.counts.taken += 1;
        let room = from.and_then(|from| {
            let (peer, freed) = (&mut self.peers[from as usize], words.len() as u32 + 1);
            match from == self.own {
                true => peer.used -= freed,
                false => peer.owed += freed,
            }
            (peer.owed >= WORDS_WORTH_RETURNING).then(|| (from, std::mem::take(&mut peer.owed)))
        });
        Some(Letter { words, room })
    }
}

#[test]
fn a_flood_is_bounded_stays_in_order_and_goes_on() {
    let (mut sender, mut receiver) = (Mailbox::new(0, 2, 0), Mailbox::new(1, 2, 7));
    let (mut sent, mut taken) = (0, 0);
    for now in (0..50).map(|round| round * 2 * LONGEST_DELAY) {
        let before = sent;
        while sender.reserve(1, 7) {
            receiver.deliver(Some(0), vec![sent; 7], now);
            sent += 1;
        }
        assert!(before < sent && 8 * (sent - taken) <= MAILBOX_WORDS as u32);
        while let Some(Letter { words, room }) = receiver.take(now + LONGEST_DELAY) {
            assert_eq!(words, [taken; 7]);
            taken += 1;
            room.into_iter().for_each(|(_, words)| sender.regain(1, words));
        }
    }
    assert_eq!((sender.counts.sent, receiver.counts.taken), (sent.into(), sent.into()));
}
