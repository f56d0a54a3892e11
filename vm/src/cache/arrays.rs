//! Copies of chunks of arrays that outlive an acquire, while nothing that the core must see can have written them.
//!
//! ```text
//!           missed twice, or the home is crowded                   an acquire
//!   empty --------------------------------------> in use <=====================> resting
//!     ^                                                    untouched, and no older than the home's era
//!     +-- the array is touched, the home has released since, another chunk needs the slot, or a global collection
//! ```
//!
//! Any other core that writes to the array marks it as touched, for good. The home's own writes leave no mark, but
//! its *era* counts its releases. So a write that happens before an acquire shows in the mark or the era that is
//! read after it, and a copy that was fetched in that era or later has every such write, whichever core fetched it.
//! The copies of a sole writer (`writers.rs`) stay good despite its own mark, since its stores are made in them.

use super::lines::{CHUNK_BYTES, Line, LineHeader};
use super::relays::Relays;
use super::touches::Touches;
use super::writers::Writers;
use crate::base::{ARRAY_SLOT_BYTES, Block, Memory};
use crate::tile::Tile;
use bytemuck::{Pod, Zeroable};
use rookery_abi::config::Mechanisms;
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::{Board, Transfer};

/// A slot whose copy keeps being outdated lets up to two to the power of this many misses pass.
const MOST_FAILURES: u32 = 8;

/// What other cores need to know of a slot.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Label {
    /// Where the bytes came from, as in a [`LineHeader`]; 0 for nowhere.
    pub source: u32,
    /// The home's era, as read before the bytes left it.
    pub era: u32,
    /// 1 if this core has since seen that it is the array's sole writer.
    pub is_writers: u32,
}

impl Label {
    /// Eras wrap, so one that seems far ahead is long past.
    pub fn is_good_for(self, wanted: Label) -> bool {
        self.source == wanted.source
            && self.era.wrapping_sub(wanted.era) < 1 << 16
            && self.is_writers >= wanted.is_writers
    }
}

/// A slot starts with this, and goes on as a line does.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Slot {
    /// For [`Relays`].
    version: u32,
    /// The cache's generation when it was last in use.
    used_in: u32,
    /// The source of the last miss that came here.
    candidate: u32,
    failures: u32,
    misses_to_pass: u32,
    label: Label,
}

impl Slot {
    fn after_failure(self) -> Slot {
        let failures = (self.failures + 1).min(MOST_FAILURES);
        Slot { failures, misses_to_pass: (1 << failures) - 2, ..self }
    }
}

pub const LABEL: u32 = core::mem::offset_of!(Slot, label) as u32;
pub const CONTENTS: u32 = (size_of::<Slot>() + size_of::<LineHeader>()) as u32;
const _: () = assert!(CONTENTS + CHUNK_BYTES == ARRAY_SLOT_BYTES);

/// An object, or a home, that was looked at in one generation of the cache, and the era that was then read.
#[derive(Clone, Copy, Default)]
struct Check {
    subject: u32,
    generation: u32,
    era: u32,
    writers: Writers,
}

/// The chunk of `bytes` from `start` in `object`.
#[derive(Clone, Copy)]
pub struct Chunk {
    pub object: Ref,
    pub start: u32,
    pub bytes: u32,
}

pub struct Arrays {
    memory: Memory,
    slots: Block,
    /// Arrays that had one writer at most.
    checked: [Check; 4],
    /// The first era that was read of the last home, which is the oldest that will do.
    home: Check,
    pub relays: Relays,
}

impl Arrays {
    pub fn new<B>(tile: &Tile<B>) -> Arrays {
        let (memory, slots) = (tile.memory, tile.plan.array_slots);
        (slots.start..slots.end())
            .step_by(ARRAY_SLOT_BYTES as usize)
            .for_each(|slot| memory.clear(slot, CONTENTS));
        Arrays {
            memory,
            slots,
            checked: Default::default(),
            home: Check::default(),
            relays: Relays::new(tile),
        }
    }

    #[inline(always)]
    pub fn has_slots(&self) -> bool {
        self.slots.bytes != 0
    }

    /// Whether this place is in a slot.
    #[inline(always)]
    pub fn holds(&self, place: u32) -> bool {
        place.wrapping_sub(self.slots.start) < self.slots.bytes
    }

    #[inline(always)]
    fn slot_of(&self, source: u32) -> (u32, u32) {
        let index = source / (CHUNK_BYTES / 8) % (self.slots.bytes / ARRAY_SLOT_BYTES);
        (index, self.slots.start + index * ARRAY_SLOT_BYTES)
    }

    /// A store is made to this line, so a slot that holds the same chunk elsewhere is no longer good.
    #[inline(always)]
    pub fn outdate_unless_at(&self, source: u32, line: Line) {
        let (_, at) = self.slot_of(source);
        if line.0 != at + CONTENTS && self.memory.word(at + LABEL) == source {
            self.memory.announce(at + LABEL, 0);
        }
    }

    /// A slot's line with a good copy of the chunk, unless an ordinary line would serve better.
    pub fn line_for(
        &mut self,
        tile: &mut Tile<impl Board>,
        touches: &mut Touches,
        chunk: Chunk,
        generation: u32,
    ) -> Option<Line> {
        let (memory, source) = (self.memory, chunk.object.0 + chunk.start / 8);
        let (index, at) = self.slot_of(source);
        let is_crowded = self.relays.is_crowded(chunk.object.home())
            && tile.config.mechanisms.contains(Mechanisms::RELAYS);
        let mut slot: Slot = memory.get(at);
        if slot.used_in == generation || touches.has(chunk.object) {
            return None;
        }
        let is_again =
            core::mem::replace(&mut slot.candidate, source) == source || slot.label.source == source;
        let keeps = tile.config.mechanisms.contains(Mechanisms::KEPT_ARRAYS);
        if !(is_crowded || is_again && keeps && slot.misses_to_pass == 0) {
            memory.set(at, Slot { misses_to_pass: slot.misses_to_pass.saturating_sub(1), ..slot });
            return None;
        }
        if is_crowded {
            Relays::start_asking(tile, chunk.object.home(), index);
        }
        let Check { era: latest, writers, .. } = self.check(tile, chunk.object, generation, is_crowded);
        let writer = match writers {
            Writers::Nobody => None,
            Writers::One(core) if core == tile.core || is_crowded => Some(core),
            Writers::One(_) => {
                memory.set(at, slot.after_failure());
                return None;
            }
            Writers::Several => {
                touches.note(chunk.object);
                return None;
            }
        };
        let is_writers = u32::from(writer == Some(tile.core));
        let wanted =
            Label { source, era: self.home.era, is_writers: u32::from(writer.is_some()) - is_writers };
        if keeps && slot.label.is_good_for(wanted) && wanted.is_writers == 0 {
            let label = Label { is_writers, ..slot.label };
            memory.set(at, Slot { used_in: generation, failures: 0, label, ..slot });
        } else {
            if slot.label.source == source {
                slot = slot.after_failure();
            }
            slot.version = Relays::next_version(tile, at);
            let relayed =
                is_crowded.then(|| self.relays.fetch(tile, at, writer, wanted, chunk.bytes)).flatten();
            let era = relayed.unwrap_or_else(|| {
                self.relays.fetch_from_home(tile, chunk, at + CONTENTS);
                latest
            });
            slot.label = Label { source, era, is_writers };
            memory.set(
                Line(at + CONTENTS).header(),
                LineHeader::new(chunk.object, chunk.start, chunk.bytes, true),
            );
            memory.set(at, Slot { used_in: generation, ..slot });
            Relays::next_version(tile, at);
        }
        if is_crowded && writer.is_none() {
            Relays::offer(tile, chunk.object.home(), index, at);
        }
        Some(Line(at + CONTENTS))
    }

    /// Who has written to an array, and the latest era that is known of its home.
    fn check(&mut self, tile: &mut Tile<impl Board>, object: Ref, generation: u32, afresh: bool) -> Check {
        let known = &mut self.checked[(object.0.wrapping_mul(0x9E37_79B1) >> 30) as usize];
        let (core, staging) = (object.home(), tile.plan.staging);
        let is_known = known.subject == object.0 && known.generation == generation;
        if !is_known {
            tile.board.get(Transfer { core, remote: object.offset() + STATE, local: staging, bytes: 4 });
        }
        if afresh || !is_known {
            tile.fetch(core, tile.plan.era, staging + 4, 4);
            let writers =
                if is_known { known.writers } else { Writers::in_state(tile, self.memory.word(staging)) };
            *known = Check { subject: object.0, generation, era: self.memory.word(staging + 4), writers };
        }
        if self.home.subject != core || self.home.generation != generation {
            self.home = Check { subject: core, ..*known };
        }
        *known
    }

    /// For a global collection, after which addresses are reused.
    pub fn clear(&mut self) {
        for slot in (self.slots.start..self.slots.end()).step_by(ARRAY_SLOT_BYTES as usize) {
            self.memory.set(slot + LABEL, 0u32);
        }
    }
}
