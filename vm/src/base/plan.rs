//! How a worker divides its scratchpad. Every worker makes the same plan, so an offset that one of them
//! knows is valid on all the others.

use super::memory::Block;
use core::ops::Range;
use rookery_abi::config::{Config, Mechanisms};

/// The first bytes of an object, fetched before its size is known. Small objects need no second transfer.
pub const FIRST_FETCH_BYTES: u32 = 64;
/// How many objects are fetched together before they are needed.
pub const OBJECTS_AHEAD: u32 = 12;
/// A chunk of an array, and the headers before it.
pub const ARRAY_SLOT_BYTES: u32 = 512 + 48;
/// The size of each of the two tables that tracing keeps.
pub const TRACE_MEMO_BYTES: u32 = 1024;

#[derive(Clone, Copy)]
pub struct Plan {
    /// A word: the cache's epoch, which another core may spoil to have the cache dropped.
    pub epoch: u32,
    /// A word: the heap's free bytes, for other cores to read.
    pub free_bytes: u32,
    /// The same as `epoch`, for the copies of final fields.
    pub constants_epoch: u32,
    /// A word: how often this core has released, which tells others whether it may have written to its arrays.
    pub era: u32,
    /// A byte that holds the state of a touched object, for puts to read.
    pub touched: u32,
    /// [`FIRST_FETCH_BYTES`] that small transfers pass through.
    pub staging: u32,
    /// The same for each of the [`OBJECTS_AHEAD`].
    pub ahead: u32,
    /// Eight bytes for each store that goes past the cache.
    pub bypass: Block,
    /// The record that stands for the running thread when there is none.
    pub blank_thread: u32,
    pub trace_tables: Block,
    pub allocator: Block,
    pub shapes: Block,
    pub line_table: Block,
    pub lines: Block,
    pub constant_table: Block,
    pub constants: Block,
    /// Slots for the copies of arrays that outlive an acquire, and a word for each slot that names a relay.
    pub array_slots: Block,
    pub relays: Block,
    pub dirty_bits: Block,
    pub remembered: Block,
    /// All objects whose home is here lie from here on, so one comparison tells them from copies.
    pub statics: Block,
    /// The heap and its bitmaps.
    pub heap: Block,
}

impl Plan {
    pub fn new(free: Range<u32>, config: &Config, statics_bytes: u32, thread_bytes: u32) -> Plan {
        // The gap at the end keeps a first fetch of the last object inside the scratchpad.
        let mut rest = Block { start: free.start, bytes: free.end - free.start - FIRST_FETCH_BYTES };
        let scale = 1 << config.scratchpad_bytes.ilog2();
        let public = rest.take(24).start;
        // Both tables get their room from the lines.
        let line_table = (scale / 64).max(8 << 10);
        let constants =
            if config.mechanisms.contains(Mechanisms::CONSTANTS) { (scale / 64).min(128 << 10) } else { 32 };
        // An odd number, since the slots are chosen by a remainder. Small scratchpads need the room for objects.
        let slots = match config.scratchpad_bytes >> 14 {
            share @ 128.. if config.mechanisms.intersects(Mechanisms::KEPT_ARRAYS | Mechanisms::RELAYS) => {
                (share.min(256) - 1) | 1
            }
            _ => 0,
        };
        Plan {
            epoch: public,
            free_bytes: public + 4,
            constants_epoch: public + 8,
            era: public + 12,
            touched: public + 16,
            staging: rest.take(FIRST_FETCH_BYTES).start,
            ahead: rest.take(OBJECTS_AHEAD * FIRST_FETCH_BYTES).start,
            bypass: rest.take(32 * 8),
            blank_thread: rest.take(thread_bytes).start,
            trace_tables: rest.take(2 * TRACE_MEMO_BYTES),
            allocator: rest.take((8 << 10) + 128 * config.workers()),
            shapes: rest.take((scale / 256).max(4 << 10)),
            line_table: rest.take(line_table),
            lines: rest.take(scale / 8 + (scale / 128).max(8 << 10) - line_table - 3 * constants),
            constant_table: rest.take(constants),
            constants: rest.take(2 * constants),
            array_slots: rest.take(slots * ARRAY_SLOT_BYTES),
            relays: rest.take((4 * slots).next_multiple_of(8)),
            dirty_bits: rest.take(scale / 64 + (slots * ARRAY_SLOT_BYTES / 8).next_multiple_of(8)),
            remembered: rest.take((scale / 256).max(2 << 10)),
            statics: rest.take(statics_bytes.next_multiple_of(8)),
            heap: rest,
        }
    }
}
