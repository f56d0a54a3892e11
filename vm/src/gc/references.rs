//! Clearing soft, weak and phantom references, and handing them to their queues.

use crate::Worker;
use crate::heap::Claim;
use crate::objects::Escaped;
use crate::threads::Role;
use rookery_abi::natives::Hook;
use rookery_abi::object::Ref;
use rookery_kernel::Board;

impl<B: Board> Worker<B> {
    /// Called once marking is complete.
    pub(super) fn clear_dead_referents<const GLOBAL: bool>(&mut self) {
        let header = self.program.header();
        while let Some(reference) = self.collector.discovered.pop(self.memory) {
            let fields = self.memory.from(reference);
            if !self.is_dead::<GLOBAL>(Ref(fields.word(header.reference_referent))) {
                continue;
            }
            fields.set(header.reference_referent, Ref::NULL.0);
            self.record_collected_field(reference, header.reference_referent);
            if fields.get::<u8>(header.reference_notifies) != 0 {
                fields.set(header.reference_discovered, self.collector.cleared.0);
                self.record_collected_field(reference, header.reference_discovered);
                self.collector.cleared = Ref::heap(self.core, reference);
            }
        }
    }

    /// Every worker keeps its marks at the same offsets, and leaves them alone until it resumes.
    fn is_dead<const GLOBAL: bool>(&mut self, object: Ref) -> bool {
        if !object.is_heap() || !GLOBAL && object.home() != self.core {
            return false;
        }
        let (word, bit) = self.heap.marked.locate(object.offset());
        self.peek(object.home(), word) & bit == 0
    }

    /// Starts a thread that enqueues what was cleared. If there is no room, the next collection tries again.
    pub(super) fn deliver_cleared(&mut self) {
        let first = self.collector.cleared;
        if first.is_null() {
            return;
        }
        // That thread shares them, and their queues, with whichever threads had them to themselves.
        let mut escaped = Escaped::default();
        self.cleared().for_each(|reference| self.mark_escaped(reference, &mut escaped));
        if self.complete_escape(escaped, self.scheduler.all.iter(self.memory))
            && self.start_thread(Hook::Cleared, first, Role::Internal, Claim::Vital)
        {
            self.collector.cleared = Ref::NULL;
        }
    }

    pub(super) fn mark_cleared<const GLOBAL: bool>(&mut self) {
        self.cleared().for_each(|reference| self.mark::<GLOBAL>(reference));
    }

    /// The references that await a thread.
    fn cleared(&self) -> impl Iterator<Item = Ref> + use<B> {
        let (memory, link) = (self.memory, self.program.header().reference_discovered);
        let listed = |reference: Ref| (!reference.is_null()).then_some(reference);
        core::iter::successors(listed(self.collector.cleared), move |earlier| {
            listed(Ref(memory.word(earlier.offset() + link)))
        })
    }
}
