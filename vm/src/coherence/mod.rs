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
mod backoff;
pub mod barrier;
mod bulk;
mod direct;
mod escape;
mod freeze;
mod handover;
mod home;
mod kept;
mod lists;
mod pointers;
mod readings;
mod rights;
mod statics;
mod synchronize;

pub use escape::Escaped;
pub use lists::ListFields;
pub use statics::{own_statics, statics_of};

use crate::cache::Cache;
use crate::heap::Heap;
use crate::observe::Observer;
use crate::post::Post;
use crate::tile::Tile;
use rookery_abi::message::ToManager;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// It holds the parts that it works with, and does not borrow them, so that an engine reaches all of them from
/// one register. Those that are not public are its alone.
pub struct Objects<B> {
    pub tile: Tile<B>,
    pub heap: Heap,
    pub post: Post,
    pub observer: Observer,
    cache: Cache,
    foreign_flag: u32,
    readings: readings::Readings,
    backoff: backoff::Backoff,
    monitors: kept::KeptMonitors,
}

impl<B: Board> Objects<B> {
    pub fn new(tile: Tile<B>) -> Self {
        Objects {
            readings: Default::default(),
            backoff: Default::default(),
            monitors: Default::default(),
            heap: Heap::new(tile.memory, tile.plan.heap, tile.plan.remembered, tile.config.heap_bytes),
            post: Post::default(),
            observer: Observer::new(&tile.config, tile.core),
            cache: Cache::new(&tile),
            foreign_flag: home::foreign_flag(&tile.config),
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
        self.tile.begin_era();
        self.settle();
    }

    /// The part of that which a thread needs in order to read its own stores at their homes.
    #[inline(always)]
    pub fn settle(&mut self) {
        self.cache.settle(&mut self.tile, &mut self.observer);
    }

    /// Settles, then drops every copy that may be stale. Every synchronizes-with edge ends with this.
    #[inline(always)]
    pub fn acquire(&mut self) {
        if self.tile.config.trace || !self.cache.try_invalidate() {
            self.cache.invalidate(&mut self.tile, &mut self.observer);
        }
    }

    #[inline(always)]
    pub fn era_for(&self, object: Ref) -> u32 {
        if self.tile.private(object).is_some() {
            0
        } else {
            self.tile.memory.word(self.tile.plan.era) << 1 | 1
        }
    }

    /// Leaves every reference at its home or in a thread, and nothing here that an address's reuse could spoil.
    pub fn forget_all(&mut self) {
        self.give_back_monitors(None);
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
