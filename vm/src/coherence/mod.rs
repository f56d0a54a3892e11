//! Objects wherever they live, under the Java Memory Model. This is the one way to them:
//!
//! | | |
//! |---|---|
//! | Plain accesses | [`Objects::read`], [`Objects::write`], and their forms for ranges in `bulk` |
//! | Ordering | [`Objects::acquire`], [`Objects::release`] |
//! | Synchronising accesses | [`Objects::synchronize`] |
//!
//! An engine may take shortcuts through [`Objects::cache`], where the [`barrier`] has nothing to do.

mod access;
pub mod barrier;
mod bulk;
mod direct;
mod escape;
mod freeze;
mod pointers;
mod rights;
mod statics;
mod synchronize;

pub use escape::Escaped;
pub use statics::{own_statics, statics_of};

use crate::cache::Cache;
use crate::heap::Heap;
use crate::observe::Observer;
use crate::post::Post;
use crate::tile::Tile;
use rookery_abi::message::ToManager;
use rookery_kernel::Board;

/// It holds the parts that it works with, and does not borrow them, so that an engine reaches all of them from
/// one register. Only the last two are its alone.
pub struct Objects<B> {
    pub tile: Tile<B>,
    pub heap: Heap,
    pub post: Post,
    pub observer: Observer,
    cache: Cache,
    readings: rights::Readings,
}

impl<B: Board> Objects<B> {
    pub fn new(tile: Tile<B>) -> Self {
        Objects {
            readings: Default::default(),
            heap: Heap::new(tile.memory, tile.plan.heap, tile.plan.remembered, tile.config.heap_bytes),
            post: Post::default(),
            observer: Observer::new(&tile.config, tile.core),
            cache: Cache::new(&tile),
            tile,
        }
    }

    #[inline(always)]
    pub fn cache(&self) -> &Cache {
        &self.cache
    }

    /// Completes this core's remote stores. Every synchronizes-with edge starts with this.
    #[inline]
    pub fn release(&mut self) {
        self.cache.settle(&mut self.tile, &mut self.observer);
    }

    /// Releases, then drops every copy that may be stale. Every synchronizes-with edge ends with this.
    #[inline]
    pub fn acquire(&mut self) {
        self.cache.invalidate(&mut self.tile, &mut self.observer);
    }

    /// Leaves every reference at its home or in a thread, and nothing here that an address's reuse could spoil.
    pub fn forget_all(&mut self) {
        self.cache.clear(&mut self.tile, &mut self.observer);
        self.give_up_rights();
    }

    pub fn report_stale_copies(&mut self) {
        self.cache.report_stale_copies(&mut self.tile, &mut self.observer);
    }

    #[inline(always)]
    pub fn tell(&mut self, manager: u32, message: ToManager) {
        self.post.tell(&mut self.tile, manager, message);
    }

    #[inline(always)]
    pub fn ask(&mut self, manager: u32, request: ToManager) -> u64 {
        self.post.ask(&mut self.tile, manager, request)
    }
}
