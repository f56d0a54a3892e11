//! Escape, and the promise that final fields make.
//!
//! An object and all that it reaches are marked before its reference can leave the thread. Until then only
//! one thread can see it, so its monitor and volatiles need no manager and its core can free it alone.
//!
//! A reader must see what final fields led to at the freeze, even through a race. Objects that escape
//! together are in no cache yet. Only where a final field leads to one that escaped earlier can a copy be
//! stale; the object on that edge is marked [`FENCED`], and a core drops its cache on first seeing it.

use crate::Worker;
use crate::cache::SPOILED;
use crate::header::{
    BEHIND_FINAL, ESCAPED, FENCED, FREEZE_BYTE, Opened, REFERENCE_CLASSES, UNFROZEN, WATCHED, Worklist,
};
use crate::memory::Block;
use rookery_abi::object::{CLASS, Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::{Board, Transfer};

impl<B: Board> Worker<B> {
    /// Lets other threads see an object of the running thread's.
    pub(crate) fn escape(&mut self, object: Ref) {
        if self.mark_escaped(object) {
            self.register_escaped_locks(self.thread);
        }
    }

    /// Marks what `root` reaches, and returns whether there was anything to mark. The caller must then
    /// register the owner's locks, before the reference leaves.
    pub(crate) fn mark_escaped(&mut self, root: Ref) -> bool {
        let Some(root) = self.private(root) else { return false };
        let (memory, program) = (self.memory, self.program);
        let (mut pending, mut done) = (Worklist::default(), Worklist::default());
        let claim = |pending: &mut Worklist, object: u32, flags: u32| {
            memory.update(object + STATE, |state: u32| state & !WATCHED | ESCAPED | flags);
            pending.push(memory, object);
        };
        claim(&mut pending, root, 0);

        let mut any_fenced = false;
        while let Some(object) = pending.pop(memory) {
            let opened = Opened::new(memory, program, object);
            self.heap.keep(Block { start: object, bytes: opened.bytes });
            self.collector.escaped(opened.bytes);
            let behind_final = memory.word(object + STATE) & BEHIND_FINAL != 0;
            let mut fenced = false;
            let mut visit = |target: Ref, is_final: bool| match self.private(target) {
                Some(offset) => {
                    claim(&mut pending, offset, if behind_final || is_final { BEHIND_FINAL } else { 0 })
                }
                None => fenced |= (behind_final || is_final) && self.may_be_stale_elsewhere(target),
            };
            opened.for_each_reference(memory, program, &mut visit);
            if opened.class.flags.intersects(REFERENCE_CLASSES) {
                visit(Ref(memory.word(object + program.header().reference_referent)), false);
            }
            if fenced && !opened.class.flags.contains(ClassFlags::IMMUTABLE) {
                memory.update(object + STATE, |state: u32| state | FENCED);
            }
            any_fenced |= fenced;
            done.push(memory, object);
            self.spend(opened.work());
        }
        while let Some(object) = done.pop(memory) {
            memory.update(object + STATE, |state: u32| state & !BEHIND_FINAL);
            self.record_share(object);
        }
        // The freeze of a private object is put off until now, when it starts to matter.
        if any_fenced {
            self.release();
        }
        true
    }

    fn may_be_stale_elsewhere(&self, object: Ref) -> bool {
        let is_mutable = |class| !self.program.class(class).flags.contains(ClassFlags::IMMUTABLE);
        match self.local(object) {
            Some(offset) => {
                let traced_behind_final = self.memory.word(offset + STATE) & BEHIND_FINAL != 0;
                !traced_behind_final && is_mutable(self.memory.word(offset + CLASS))
            }
            None => object.is_heap() && self.shapes.find(object).is_none_or(|shape| is_mutable(shape.class)),
        }
    }

    /// Ends a constructor of `declaring` that set final fields.
    pub(crate) fn freeze(&mut self, object: Ref, declaring: u32) {
        let class = self.program.class(self.shape(object).class);
        let is_private = self.private(object).is_some();
        if !is_private {
            self.release();
        }
        if class.last_freezer != declaring || declaring == 0 {
            return;
        }
        let leads_on = class.final_references != 0 && !class.flags.contains(ClassFlags::IMMUTABLE);
        let fence = if leads_on && !is_private { FENCED } else { 0 };
        if let Some(offset) = self.local(object) {
            return self.memory.update(offset + STATE, |state: u32| state & !UNFROZEN | fence);
        }
        let (core, staging) = (object.home(), self.plan.staging);
        self.memory.set(staging, [fence, SPOILED]);
        self.board.put(Transfer {
            core,
            remote: object.offset() + FREEZE_BYTE,
            local: staging + 1,
            bytes: 1,
        });
        // Its home reads it directly and so never has a first sight of it: drop that core's cache from here.
        if fence != 0 {
            self.board.put(Transfer { core, remote: self.plan.epoch, local: staging + 4, bytes: 4 });
        }
        self.board.await_puts();
    }
}
