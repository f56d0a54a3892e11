//! Mailing references to their homes, and knowing when all marking has ended.
//!
//! This is Dijkstra and Scholten's termination detection. Every batch is acknowledged: at once by a core that
//! is already at work, and otherwise only when the work that the batch caused is over. Each core starts out at
//! work and reports up the tree when it first goes quiet, so the last report means that nothing is in flight.

use super::Collector;
use crate::post::Post;
use crate::tile::Tile;
use alloc::vec::Vec;
use rookery_abi::message::{Batch, ToWorker};
use rookery_abi::object::Ref;
use rookery_kernel::Board;

/// How many objects are traced between looks at the mailbox.
const OBJECTS_PER_ROUND: u32 = 64;
const RECENT: usize = 64;

/// Who waits to hear that this core has gone quiet.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Duty {
    #[default]
    Nobody,
    Tree,
    Sender(u32),
}

#[derive(Clone, Copy, Default)]
struct Peer {
    batch: Batch,
    /// Its batches that this core has yet to acknowledge.
    owed: u32,
    is_listed: bool,
}

#[derive(Default)]
pub struct Exchange {
    /// By worker; empty until the first reference or batch crosses.
    peers: Vec<Peer>,
    workers: u32,
    /// The peers with something to be sent.
    listed: Vec<u16>,
    /// References sent lately, by hash, since popular objects are met again and again.
    recent: Vec<Ref>,
    unacknowledged: u32,
    duty: Duty,
}

impl Exchange {
    pub fn new(workers: u32) -> Exchange {
        Exchange { workers, ..Exchange::default() }
    }

    pub fn begin(&mut self) {
        self.duty = Duty::Tree;
        self.recent.clear();
        self.recent.resize(RECENT, Ref::NULL);
    }

    pub fn acknowledged(&mut self, count: u32) {
        self.unacknowledged -= count;
    }

    fn list(&mut self, core: u32) -> &mut Peer {
        if self.peers.is_empty() {
            self.peers.resize(self.workers as usize, Peer::default());
            self.listed.reserve_exact(self.workers as usize);
        }
        let peer = &mut self.peers[core as usize];
        if !core::mem::replace(&mut peer.is_listed, true) {
            self.listed.push(core as u16);
        }
        peer
    }
}

impl Collector {
    pub fn has_been_quiet(&self) -> bool {
        self.exchange.duty != Duty::Tree
    }

    #[inline(never)]
    pub(super) fn mark_remote(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, object: Ref) {
        let exchange = &mut self.exchange;
        if core::mem::replace(&mut exchange.recent[(object.scramble() >> 16) as usize % RECENT], object)
            != object
        {
            let batch = &mut exchange.list(object.home()).batch;
            batch.push(object);
            if batch.is_full() {
                self.send_batch(tile, post, object.home());
            }
        }
    }

    /// Only notes work, since it may be called in the middle of a send.
    pub(super) fn take_marks(&mut self, from: u32, objects: &[Ref]) {
        objects.iter().for_each(|object| self.mark_local(object.offset()));
        let exchange = &mut self.exchange;
        match exchange.duty {
            Duty::Nobody => exchange.duty = Duty::Sender(from),
            _ => exchange.list(from).owed += 1,
        }
    }

    /// Works for a while. False once only a message could give this core more to do.
    pub fn mark_some(&mut self, tile: &mut Tile<impl Board>, post: &mut Post) -> bool {
        loop {
            let exchange = &mut self.exchange;
            if !self.pending.is_empty() {
                self.trace::<true>(tile, post, OBJECTS_PER_ROUND);
                if !self.pending.is_empty() {
                    return true;
                }
            } else if let Some(core) = exchange.listed.pop() {
                self.flush(tile, post, core.into());
            } else if exchange.unacknowledged != 0 || exchange.duty == Duty::Nobody {
                return false;
            } else if let Duty::Sender(core) = core::mem::take(&mut exchange.duty) {
                post.send(tile, core, ToWorker::Marked { count: 1 }.encode().as_slice(), self);
            }
        }
    }

    fn flush(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, core: u32) {
        let peer = &mut self.exchange.peers[core as usize];
        peer.is_listed = false;
        let count = core::mem::take(&mut peer.owed);
        if !peer.batch.as_slice().is_empty() {
            self.send_batch(tile, post, core);
        }
        if count != 0 {
            post.send(tile, core, ToWorker::Marked { count }.encode().as_slice(), self);
        }
    }

    fn send_batch(&mut self, tile: &mut Tile<impl Board>, post: &mut Post, core: u32) {
        let exchange = &mut self.exchange;
        let batch = core::mem::take(&mut exchange.peers[core as usize].batch);
        exchange.unacknowledged += 1;
        post.send(tile, core, ToWorker::Mark { from: self.core, batch }.encode().as_slice(), self);
    }
}
