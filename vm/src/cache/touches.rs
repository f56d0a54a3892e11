//! Telling an object's home, once, that another core changes it. `coherence/home.rs` and `arrays.rs` say why.

use crate::base::header::{ESCAPED, TOUCHED};
use crate::tile::Tile;
use rookery_abi::object::{Ref, STATE};
use rookery_kernel::{Board, Transfer};

const REMEMBERED: usize = 64;

/// Remote objects that this core has lately marked as [`TOUCHED`], or found so.
pub struct Touches([Ref; REMEMBERED]);

impl Touches {
    pub fn new<B>(tile: &Tile<B>) -> Touches {
        tile.memory.set(tile.plan.touched, ESCAPED | TOUCHED);
        Touches([Ref::NULL; REMEMBERED])
    }

    #[inline(always)]
    pub fn has(&self, object: Ref) -> bool {
        self.0[index_of(object)] == object
    }

    #[inline(always)]
    pub fn note(&mut self, array: Ref) {
        self.0[index_of(array)] = array;
    }

    /// Starts the put, which the caller must await.
    #[inline(always)]
    pub fn add(&mut self, tile: &mut Tile<impl Board>, object: Ref) {
        self.note(object);
        Touches::put_mark(tile, object);
    }

    #[inline(always)]
    pub fn put_mark(tile: &mut Tile<impl Board>, object: Ref) {
        let (core, remote) = (object.home(), object.offset() + STATE);
        tile.board.put(Transfer { core, remote, local: tile.plan.touched, bytes: 1 });
    }

    /// For a global collection, after which addresses are reused.
    pub fn clear(&mut self) {
        self.0.fill(Ref::NULL);
    }
}

#[inline(always)]
fn index_of(object: Ref) -> usize {
    (object.0.wrapping_mul(0x9E37_79B1) >> (32 - REMEMBERED.ilog2())) as usize
}
