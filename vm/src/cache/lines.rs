//! The object cache: copies of remote objects, a chunk to a line, found by object and never by address.
//!
//! Lines are only ever added, and are dropped all at once by starting a new epoch.

use crate::base::{Block, Memory, assert_layout};
use bytemuck::{Pod, Zeroable};
use core::cell::Cell;
use core::mem::offset_of;
use rookery_abi::compiled::{Lookup, layout};
use rookery_abi::object::Ref;

/// Objects are cached in pieces of this size, counted from their start. No variable straddles two.
pub const CHUNK_BYTES: u32 = layout::CHUNK_BYTES as u32;
/// Spreads keys over the cache's tables.
pub const MULTIPLIER: u32 = 0x9E37_79B1;
/// A smaller chunk of an array is not kept across an acquire, since it is fetched as soon as it could be checked.
pub const LEAST_KEPT_BYTES: u32 = CHUNK_BYTES / 2;
/// A stamp has the epoch in its high half and the chunk's number in its low half.
const EPOCH_STEP: u32 = 1 << 16;
/// An epoch that no entry has. Storing it in a table's public word makes every lookup miss.
pub const SPOILED: u32 = 0xFFFF_0000;

/// A slot of the open-addressed table. One from an earlier epoch is empty.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    object: u32,
    stamp: u32,
    /// Where the whole object would start, were this chunk a part of it.
    origin: u32,
    pub inline_length: u32,
}

assert_layout!(Entry[ENTRY_BYTES] {
    object: ENTRY_OBJECT, stamp: ENTRY_STAMP, origin: ENTRY_ORIGIN, inline_length: ENTRY_INLINE_LENGTH
});

impl Entry {
    /// Where the copy of the byte at `offset` in the object lies.
    #[inline(always)]
    pub fn place(self, offset: u32) -> u32 {
        self.origin.wrapping_add(offset)
    }

    #[inline(always)]
    pub fn line(self, offset: u32) -> Line {
        Line(self.place(offset & !(CHUNK_BYTES - 1)))
    }
}

/// What precedes a line's bytes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LineHeader {
    /// Where the bytes came from, as if an object started there.
    pub source: u32,
    length: u16,
    /// One more than the chunk's number, if it is of an array that other cores might keep; else 0.
    keepable_chunk: u16,
    /// 0 while it is not in the write buffer; else the next line there, or 1 for none.
    pub next_open: u32,
    /// The batch of puts that last carried bytes of it.
    pub batch: u32,
}

const _: () = assert!(
    offset_of!(LineHeader, next_open) as i32 - size_of::<LineHeader>() as i32 == layout::LINE_IS_OPEN
);

impl LineHeader {
    #[inline(always)]
    pub fn new(object: Ref, start: u32, bytes: u32, is_keepable: bool) -> LineHeader {
        let keepable_chunk = if is_keepable { (start / CHUNK_BYTES + 1) as u16 } else { 0 };
        LineHeader {
            source: object.0 + start / 8,
            length: bytes as u16,
            keepable_chunk,
            next_open: 0,
            batch: 0,
        }
    }

    #[inline(always)]
    pub fn with(self, next_open: u32, batch: u32) -> LineHeader {
        LineHeader { next_open, batch, ..self }
    }

    #[inline(always)]
    pub fn bytes(self) -> u32 {
        self.length.into()
    }

    /// The array that a store to this line must mark as touched.
    #[inline(always)]
    pub fn keepable_array(self) -> Option<Ref> {
        Some(Ref(self.source - u32::from(self.keepable_chunk).checked_sub(1)? * (CHUNK_BYTES / 8)))
    }
}

/// The offset of a line's bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Line(pub u32);

impl Line {
    #[inline(always)]
    pub fn header(self) -> u32 {
        self.0 - size_of::<LineHeader>() as u32
    }

    #[inline(always)]
    pub fn is_open(self, memory: Memory) -> bool {
        memory.word(self.header() + offset_of!(LineHeader, next_open) as u32) != 0
    }
}

pub struct Lines {
    memory: Memory,
    table: Block,
    /// Turns a 32-bit hash into a slot's number.
    shift: u32,
    /// Where the table starts, and the copy of `epoch` that [`Lines::hit`] reads. Offsets would cost that three additions.
    from_table: Memory,
    public_epoch: Memory,
    epoch: u32,
    arena: Block,
    top: u32,
    count: u32,
    /// How often the epochs have started again.
    laps: u16,
    searches: Cell<u32>,
    multiplier: u32,
    rivalry: Cell<Rivalry>,
}

/// Two hot entries with one first slot make every other use a search. Among hundreds of cores some have such a pair,
/// and the rest wait for those. So once a pair has cost more than fetching everything again, the hash is changed.
#[derive(Clone, Copy, Default)]
struct Rivalry {
    slot: u32,
    /// How much more the exchanges at that slot have cost than all others, in searches.
    lead: u32,
    /// The count of searches at the last exchange.
    searches: u32,
    is_ending: bool,
    /// Not in a trace, where every access is a full lookup anyway.
    may_end: bool,
}

const ENTRY_BYTES: u32 = size_of::<Entry>() as u32;
const SEARCHES_FOR_A_MISS: u32 = 128;
/// What a full lookup costs, and what fetching a line again must save.
const SEARCHES_FOR_AN_EXCHANGE: u32 = 10;
const SEARCHES_FOR_A_LINE: u32 = 24;

impl Lines {
    pub fn new(memory: Memory, table: Block, arena: Block, public_epoch: u32) -> Lines {
        memory.clear(table.start, table.bytes);
        memory.set(public_epoch, EPOCH_STEP);
        let shift = 32 - (table.bytes / ENTRY_BYTES).ilog2();
        Lines {
            memory,
            table,
            shift,
            from_table: memory.from(table.start),
            public_epoch: memory.from(public_epoch),
            epoch: EPOCH_STEP,
            arena,
            top: arena.start,
            count: 0,
            laps: 0,
            searches: Cell::new(0),
            multiplier: MULTIPLIER,
            rivalry: Cell::default(),
        }
    }

    pub fn rehashing(self, may_end: bool) -> Lines {
        Lines { rivalry: Cell::new(Rivalry { may_end, ..Rivalry::default() }), ..self }
    }

    #[inline(always)]
    fn first_slot(&self, object: Ref, chunk: u32) -> u32 {
        self.table.start + self.hash(object, chunk)
    }

    #[inline(always)]
    fn hash(&self, object: Ref, chunk: u32) -> u32 {
        ((object.0 ^ chunk).wrapping_mul(self.multiplier) >> self.shift) * ENTRY_BYTES
    }

    #[inline(always)]
    pub fn lookup(&self) -> Lookup {
        let [table, epoch] = [self.from_table, self.public_epoch].map(|start| start.address(0));
        Lookup { multiplier: self.multiplier, table, shift: self.shift, epoch }
    }

    /// Changes whenever a line's place may have been reused.
    #[inline(always)]
    pub fn epoch(&self) -> u32 {
        self.epoch
    }

    /// The interpreter's lookup: one probe.
    #[inline(always)]
    pub fn hit(&self, object: Ref, offset: u32) -> Option<Entry> {
        let chunk = offset / CHUNK_BYTES;
        let entry: Entry = self.from_table.get(self.hash(object, chunk));
        (entry.object == object.0 && entry.stamp ^ self.public_epoch.word(0) == chunk).then_some(entry)
    }

    /// An engine's second try, for an entry that another has displaced. It moves nothing, so two hot entries
    /// with one first slot do not take turns at missing. Now and then it misses on purpose, so that the full
    /// lookup brings forward a hot entry that a cold one has displaced.
    #[inline(always)]
    pub fn search(&self, object: Ref, offset: u32) -> Option<Entry> {
        let slot = self.probe(object, offset / CHUNK_BYTES).ok().filter(|_| !self.is_spoiled())?;
        self.searches.set(self.searches.get().wrapping_add(1));
        if self.searches.get().is_multiple_of(SEARCHES_FOR_A_MISS) {
            None
        } else {
            Some(self.memory.get(slot))
        }
    }

    /// The full lookup. What it finds changes places with the first slot, so that `hit` finds it next time.
    pub fn find(&self, object: Ref, offset: u32) -> Option<Entry> {
        let chunk = offset / CHUNK_BYTES;
        let slot = self.probe(object, chunk).ok()?;
        let first = self.first_slot(object, chunk);
        if slot != first {
            self.note_exchange(first);
        }
        Some(self.bring_forward(self.memory.get(slot), slot, first))
    }

    #[inline(always)]
    fn note_exchange(&self, slot: u32) {
        let mut rivalry = self.rivalry.get();
        let searched = self.searches.get().wrapping_sub(rivalry.searches).min(SEARCHES_FOR_A_MISS);
        let cost = searched + SEARCHES_FOR_AN_EXCHANGE;
        rivalry.searches = self.searches.get();
        if rivalry.slot == slot {
            rivalry.lead += cost;
        } else if rivalry.lead > cost {
            rivalry.lead -= cost;
        } else {
            (rivalry.slot, rivalry.lead) = (slot, 0);
        }
        if rivalry.lead > SEARCHES_FOR_A_LINE * self.count + 4 * SEARCHES_FOR_A_MISS {
            (rivalry.lead, rivalry.is_ending) = (0, rivalry.may_end);
            if rivalry.may_end {
                self.public_epoch.set(0, SPOILED);
            }
        }
        self.rivalry.set(rivalry);
    }

    /// Whether the object's first chunk is here.
    #[inline(always)]
    pub fn has(&self, object: Ref) -> bool {
        self.probe(object, 0).is_ok()
    }

    /// The slot that holds the chunk, or else the empty one that ends its run.
    #[inline(always)]
    fn probe(&self, object: Ref, chunk: u32) -> Result<u32, u32> {
        let mut slot = self.first_slot(object, chunk);
        loop {
            let entry: Entry = self.memory.get(slot);
            if entry.stamp ^ self.epoch >= EPOCH_STEP {
                return Err(slot);
            } else if entry.object == object.0 && entry.stamp ^ self.epoch == chunk {
                return Ok(slot);
            }
            slot = if slot + ENTRY_BYTES == self.table.end() { self.table.start } else { slot + ENTRY_BYTES };
        }
    }

    /// The displaced entry moves further along its own run of full slots, where a probe still finds it.
    #[inline(always)]
    fn bring_forward(&self, entry: Entry, slot: u32, first: u32) -> Entry {
        if slot != first {
            self.memory.set(slot, self.memory.get::<Entry>(first));
        }
        self.memory.set(first, entry);
        entry
    }

    /// Never 0. It changes whenever lines are dropped.
    pub fn generation(&self) -> u32 {
        self.epoch | u32::from(self.laps)
    }

    /// Whether another line fits, with the table at most half full.
    pub fn has_room(&self) -> bool {
        self.top + size_of::<LineHeader>() as u32 + CHUNK_BYTES <= self.arena.end()
            && self.count < self.table.bytes / ENTRY_BYTES / 2
    }

    /// Adds an unfilled line of `bytes` for the chunk at `start`, which is not cached.
    pub fn insert(&mut self, object: Ref, start: u32, bytes: u32, inline_length: u32) -> Entry {
        let line = Line(self.top + size_of::<LineHeader>() as u32);
        self.memory.set(
            line.header(),
            LineHeader::new(object, start, bytes, inline_length != 0 && bytes >= LEAST_KEPT_BYTES),
        );
        self.top = line.0 + bytes;
        self.enter(object, start, line, inline_length)
    }

    /// The same for a line that lies elsewhere.
    #[inline(always)]
    pub fn enter(&mut self, object: Ref, start: u32, line: Line, inline_length: u32) -> Entry {
        self.count += 1;
        let chunk = start / CHUNK_BYTES;
        let entry = Entry {
            object: object.0,
            stamp: self.epoch | chunk,
            origin: line.0.wrapping_sub(start),
            inline_length,
        };
        let (Ok(slot) | Err(slot)) = self.probe(object, chunk);
        self.bring_forward(entry, slot, self.first_slot(object, chunk))
    }

    /// Drops every line. They must be clean, with no put in flight.
    #[inline]
    pub fn invalidate(&mut self) {
        if self.count == 0 && !self.is_spoiled() {
            return;
        }
        (self.top, self.count) = (self.arena.start, 0);
        if core::mem::take(&mut self.rivalry.get_mut().is_ending) {
            self.multiplier = self.multiplier.wrapping_mul(MULTIPLIER);
        }
        self.epoch += EPOCH_STEP;
        if self.epoch == SPOILED {
            self.memory.clear(self.table.start, self.table.bytes);
            (self.epoch, self.laps) = (EPOCH_STEP, self.laps.wrapping_add(1));
        }
        self.public_epoch.set(0, self.epoch);
    }

    /// The same, unless it would take long.
    #[inline(always)]
    pub fn try_invalidate(&mut self) -> bool {
        if self.count != 0 {
            if self.epoch == SPOILED - EPOCH_STEP {
                return false;
            }
            (self.top, self.count, self.epoch) = (self.arena.start, 0, self.epoch + EPOCH_STEP);
            self.public_epoch.set(0, self.epoch);
        }
        true
    }

    /// Every line, with the object that it is a part of.
    pub fn iter(&self) -> impl Iterator<Item = (Ref, Line)> + use<> {
        let (memory, epoch) = (self.memory, self.epoch);
        let slots = (self.table.start..self.table.end()).step_by(ENTRY_BYTES as usize);
        let entries = slots.map(move |slot| memory.get::<Entry>(slot));
        let current = entries.filter(move |entry| entry.stamp ^ epoch < EPOCH_STEP).take(self.count as usize);
        current.map(move |entry| (Ref(entry.object), entry.line((entry.stamp ^ epoch) * CHUNK_BYTES)))
    }

    /// Whether another core, or a [`Rivalry`], has asked for the cache to be dropped.
    #[inline(always)]
    pub fn is_spoiled(&self) -> bool {
        self.public_epoch.word(0) != self.epoch
    }
}

#[test]
fn two_hot_entries_with_one_first_slot_are_parted() {
    let (table, arena) = (Block { start: 8, bytes: 1024 }, Block { start: 2048, bytes: 2048 });
    let mut lines = Lines::new(Memory::for_test(4096), table, arena, 0).rehashing(true);
    let one = Ref::heap(1, 800);
    let is_rival = |other: &Ref| lines.hash(*other, 0) == lines.hash(one, 0);
    let pair = [one, (1..).map(|step| Ref(one.0 + step)).find(is_rival).unwrap()];
    let mut searches = 0;
    for object in pair.into_iter().cycle().take(100_000) {
        if lines.hit(object, 0).is_some() {
            continue;
        }
        searches += 1;
        if lines.is_spoiled() {
            lines.invalidate();
        }
        if lines.search(object, 0).or_else(|| lines.find(object, 0)).is_none() {
            lines.insert(object, 0, 16, 0);
        }
    }
    assert!(searches < 1_000, "{searches} searches");
}
