//! Fetching the objects that an array refers to before they are needed, while a core goes through them in order.
//!
//! ```text
//!          a chunk of references arrives             two misses follow its order
//!   idle ---------------------------------> watching -----------------------------> fetching: the next few at a miss
//!    ^                                         |                                      |
//!    +-----------------------------------------+--------------------------------------+  an acquire, or its end
//! ```
//!
//! The references are this core's copies, so the program could have made the same fetches at the same moment.

use super::Cache;
use crate::base::header::{FENCED, Shape, UNFROZEN};
use crate::base::{FIRST_FETCH_BYTES, OBJECTS_AHEAD};
use crate::tile::Tile;
use rookery_abi::config::Mechanisms;
use rookery_abi::faults::Fault;
use rookery_abi::object::{Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::{Board, Transfer};

/// How many references past the last miss the next is looked for.
const REACH: u32 = 12;
/// How many misses must have followed the order.
const PATIENCE: u32 = 2;

type Objects = heapless::Vec<Ref, { OBJECTS_AHEAD as usize }>;

/// The references of one line that lie past the last miss.
#[derive(Clone, Copy, Default)]
pub struct Ahead {
    generation: u32,
    next: u32,
    end: u32,
    misses: u32,
}

impl Ahead {
    #[inline(always)]
    pub fn watch(&mut self, generation: u32, next: u32, end: u32) {
        *self = Ahead { generation, next, end, misses: 0 };
    }
}

impl Cache {
    /// Follows a miss on an instance. It drops no line.
    #[inline(always)]
    pub(super) fn note_miss(&mut self, tile: &mut Tile<impl Board>, object: Ref, bytes: u32) {
        if self.ahead.generation == self.lines.generation() && bytes <= FIRST_FETCH_BYTES {
            self.follow(tile, object, bytes);
        }
    }

    #[inline(never)]
    fn follow(&mut self, tile: &mut Tile<impl Board>, object: Ref, bytes: u32) {
        let (memory, Ahead { next, end, .. }) = (tile.memory, self.ahead);
        let mut near = (next..end.min(next + 4 * REACH)).step_by(4);
        let Some(mut at) = near.find(|&at| memory.word(at) == object.0) else { return };
        (at, self.ahead.misses) = (at + 4, self.ahead.misses + 1);
        let (mut objects, mut behind) = (Objects::new(), Objects::new());
        while self.ahead.misses >= PATIENCE && at < end && !objects.is_full() {
            self.start_ahead(tile, &mut objects, Ref(memory.word(at)), bytes);
            at += 4;
        }
        self.ahead.next = at;
        // An object with one final reference, such as a map's node, is seldom used without what that leads to.
        self.finish_ahead(tile, &objects, bytes, |next| _ = behind.push(next));
        self.fetch_together(tile, behind.into_iter());
    }

    /// Fetches those of the objects that are small instances, as if each had been missed. It drops no line.
    pub fn fetch_together(&mut self, tile: &mut Tile<impl Board>, mut wanted: impl Iterator<Item = Ref>) {
        while tile.config.mechanisms.contains(Mechanisms::FETCHING_AHEAD) {
            let mut objects = Objects::new();
            while !objects.is_full()
                && let Some(object) = wanted.next()
            {
                self.start_ahead(tile, &mut objects, object, FIRST_FETCH_BYTES);
            }
            self.finish_ahead(tile, &objects, FIRST_FETCH_BYTES, |_| {});
            if !objects.is_full() {
                return;
            }
        }
    }

    #[inline(always)]
    fn start_ahead(&mut self, tile: &mut Tile<impl Board>, objects: &mut Objects, object: Ref, bytes: u32) {
        let is_wanted = object.is_heap()
            && tile.local(object).is_none()
            && (!self.lines.has(object) || tile.has_fault(Fault::FetchesAheadOverCopy));
        let local = tile.plan.ahead + objects.len() as u32 * FIRST_FETCH_BYTES;
        if is_wanted && !objects.contains(&object) && objects.push(object).is_ok() {
            tile.board.get(Transfer { core: object.home(), remote: object.offset(), local, bytes });
        }
    }

    #[inline(always)]
    fn finish_ahead(
        &mut self,
        tile: &mut Tile<impl Board>,
        objects: &Objects,
        fetched: u32,
        mut lead: impl FnMut(Ref),
    ) {
        tile.board.await_gets();
        for (&object, place) in objects.iter().zip((tile.plan.ahead..).step_by(FIRST_FETCH_BYTES as usize)) {
            let class = tile.program.class(tile.memory.word(place));
            let is_simple = !class.flags.contains(ClassFlags::ARRAY) && class.size <= fetched;
            if is_simple
                && tile.memory.word(place + STATE) & (FENCED | UNFROZEN) == 0
                && !tile.is_statics(object)
            {
                let shape = Shape::instance(tile.memory.word(place));
                self.adopt(tile, object, shape, place, class.size, true);
                if self.shapes.find(object).is_none() {
                    self.shapes.insert(object, shape);
                }
                if class.final_references == 1 {
                    lead(Ref(tile.memory.word(place + tile.program.table::<u32>(class.references)[0])));
                }
            }
        }
    }
}
