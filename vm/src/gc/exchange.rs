//! Mailing references to their homes, and knowing when all marking has ended.
//!
//! This is Dijkstra and Scholten's termination detection. Every batch is acknowledged: at once by a core that
//! is already at work, and otherwise only when the work that the batch caused is over. Each core starts out at
//! work and reports up the tree when it first goes quiet, so the last report means that nothing is in flight.

use crate::Worker;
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
    pub(super) fn begin(&mut self, workers: u32) {
        (self.workers, self.duty) = (workers, Duty::Tree);
        self.recent.clear();
        self.recent.resize(RECENT, Ref::NULL);
    }

    pub(super) fn has_been_quiet(&self) -> bool {
        self.duty != Duty::Tree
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

impl<B: Board> Worker<B> {
    #[inline(never)]
    pub(super) fn mark_remote(&mut self, object: Ref) {
        let exchange = &mut self.collector.exchange;
        if core::mem::replace(&mut exchange.recent[(object.scramble() >> 16) as usize % RECENT], object)
            != object
        {
            let batch = &mut exchange.list(object.home()).batch;
            batch.push(object);
            if batch.is_full() {
                self.send_batch(object.home());
            }
        }
    }

    /// Only notes work, since it may be called in the middle of a send.
    pub(crate) fn take_marks(&mut self, from: u32, objects: &[Ref]) {
        objects.iter().for_each(|&object| self.mark::<false>(object));
        let exchange = &mut self.collector.exchange;
        match exchange.duty {
            Duty::Nobody => exchange.duty = Duty::Sender(from),
            _ => exchange.list(from).owed += 1,
        }
    }

    /// Works until only a message could give this core more to do.
    pub(super) fn mark_until_idle(&mut self) {
        loop {
            let exchange = &mut self.collector.exchange;
            if !self.collector.pending.is_empty() {
                self.trace::<true>(OBJECTS_PER_ROUND);
                if !self.collector.pending.is_empty() {
                    self.serve_messages();
                }
            } else if let Some(core) = exchange.listed.pop() {
                self.flush(core.into());
            } else if exchange.unacknowledged != 0 || exchange.duty == Duty::Nobody {
                return;
            } else if let Duty::Sender(core) = core::mem::take(&mut exchange.duty) {
                self.tell_worker(core, ToWorker::Marked { count: 1 });
            }
        }
    }

    fn flush(&mut self, core: u32) {
        let peer = &mut self.collector.exchange.peers[core as usize];
        peer.is_listed = false;
        let count = core::mem::take(&mut peer.owed);
        if !peer.batch.as_slice().is_empty() {
            self.send_batch(core);
        }
        if count != 0 {
            self.tell_worker(core, ToWorker::Marked { count });
        }
    }

    fn send_batch(&mut self, core: u32) {
        let exchange = &mut self.collector.exchange;
        let batch = core::mem::take(&mut exchange.peers[core as usize].batch);
        exchange.unacknowledged += 1;
        self.tell_worker(core, ToWorker::Mark { from: self.core, batch });
    }
}
