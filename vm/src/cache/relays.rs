//! Fetching a chunk of an array from the core that fetched it last, while its home's port is crowded. That core
//! takes no part: it only leaves its slot's *version* at the home, in a word that is no more than a hint.
//!
//! ```text
//!   read the hint --> get that slot's label and bytes --> its version is unchanged --> leave one's own
//!        | none                  | too old                       | changed                   ^
//!        +-----------------------+-------------------------------+--> get from the home -----+
//! ```
//!
//! A version is odd while its slot is being filled. So if an even one is the same
//! afterwards, the bytes and the label belong together. `arrays.rs` says which copies are new enough.

use super::arrays::{CONTENTS, Chunk, LABEL, Label};
use crate::tile::Tile;
use rookery_abi::config::MAX_CORES;
use rookery_abi::faults::Fault;
use rookery_kernel::{Board, Transfer};

/// A fetch that takes longer has queued behind several others.
const CROWDED_CYCLES: u32 = 1200;
/// How many chunks in a row must come promptly from the home before it counts as quiet again.
const TRIES: u32 = 16;
/// A version counts in these units, above its core's number.
const FILLING: u32 = MAX_CORES;
/// Where the hint and a relay's label are fetched to, in the staging bytes.
const HINT: u32 = 8;
const FETCHED_LABEL: u32 = 16;

pub struct Relays {
    home: u32,
    tries: u32,
}

impl Relays {
    pub fn new<B>(tile: &Tile<B>) -> Relays {
        tile.memory.clear(tile.plan.relays.start, tile.plan.relays.bytes);
        Relays { home: 0, tries: 0 }
    }

    #[inline(always)]
    pub fn is_crowded(&self, home: u32) -> bool {
        self.tries > 0 && self.home == home
    }

    #[inline(always)]
    pub fn fetch_from_home(
        &mut self,
        tile: &mut Tile<impl Board>,
        Chunk { object, start, bytes }: Chunk,
        place: u32,
    ) {
        let began = tile.board.cycles() as u32;
        tile.fetch(object.home(), object.offset() + start, place, bytes);
        if (tile.board.cycles() as u32).wrapping_sub(began) > CROWDED_CYCLES {
            (self.home, self.tries) = (object.home(), TRIES);
        } else if self.is_crowded(object.home()) {
            self.tries -= 1;
        }
    }

    /// Starts the get of a slot's hint, which the caller must await before [`Relays::fetch`].
    pub fn start_asking(tile: &mut Tile<impl Board>, home: u32, index: u32) {
        let (remote, local) = (tile.plan.relays.start + 4 * index, tile.plan.staging + HINT);
        tile.board.get(Transfer { core: home, remote, local, bytes: 4 });
    }

    /// Fills the slot from the same slot of the array's sole writer, or else of the core that the hint names, and
    /// returns that copy's era.
    pub fn fetch(
        &mut self,
        tile: &mut Tile<impl Board>,
        slot: u32,
        writer: Option<u32>,
        wanted: Label,
        bytes: u32,
    ) -> Option<u32> {
        let (memory, staging) = (tile.memory, tile.plan.staging);
        let hint = writer.map_or(memory.word(staging + HINT), |core| tile.peek(core, slot));
        let core = hint % MAX_CORES;
        if hint == 0 || hint & FILLING != 0 || core == tile.core {
            return None;
        }
        tile.board.get(Transfer {
            core,
            remote: slot + LABEL,
            local: staging + FETCHED_LABEL,
            bytes: size_of::<Label>() as u32,
        });
        tile.fetch(core, slot + CONTENTS, slot + CONTENTS, bytes);
        let label: Label = memory.get(staging + FETCHED_LABEL);
        let is_good = label.is_good_for(wanted)
            || tile.has_fault(Fault::RelaysOutdatedCopy) && label.source == wanted.source;
        (is_good && tile.peek(core, slot) == hint).then_some(())?;
        self.tries = TRIES;
        Some(label.era)
    }

    /// Precedes the filling of a slot, and follows it. One that has run out of versions stays odd.
    pub fn next_version<B>(tile: &Tile<B>, slot: u32) -> u32 {
        let next = (tile.memory.word(slot) | tile.core).saturating_add(FILLING);
        tile.memory.announce(slot, next);
        next
    }

    /// Leaves a slot's version at the chunk's home. Nothing waits for that.
    pub fn offer(tile: &mut Tile<impl Board>, home: u32, index: u32, slot: u32) {
        let remote = tile.plan.relays.start + 4 * index;
        tile.board.put(Transfer { core: home, remote, local: slot, bytes: 4 });
    }
}
