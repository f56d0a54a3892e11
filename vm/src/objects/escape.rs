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
use crate::interpreter::Raise;
use crate::memory::Block;
use crate::threads::Thread;
use rookery_abi::natives::Shortage;
use rookery_abi::object::{CLASS, Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_kernel::{Board, Transfer};

/// Objects that have just been marked, and whose references have not yet left.
#[derive(Default)]
pub struct Escaped(Worklist);

impl<B: Board> Worker<B> {
    /// Lets other threads see an object of the running thread's.
    pub(crate) fn escape(&mut self, object: Ref) -> Result<(), Raise> {
        let mut escaped = Escaped::default();
        self.mark_escaped(object, &mut escaped);
        let is_done = self.complete_escape(escaped, core::iter::once(self.thread));
        if is_done { Ok(()) } else { Err(self.out_of_memory(Shortage::Records)) }
    }

    /// Registers the monitors that these threads hold among the objects. If a manager has no room for one,
    /// the objects become private again, and their references must not leave.
    pub(crate) fn complete_escape<'a>(
        &mut self,
        Escaped(mut objects): Escaped,
        owners: impl Iterator<Item = &'a Thread> + Clone,
    ) -> bool {
        if objects.is_empty() || owners.clone().all(|owner| self.register_escaped_locks(owner)) {
            return true;
        }
        let mut blocks = objects.clone();
        while let Some(object) = objects.pop(self.memory) {
            self.memory.update(object + STATE, |state: u32| state & !(ESCAPED | FENCED));
        }
        owners.for_each(|owner| self.withdraw_private_locks(owner));
        while let Some(start) = blocks.pop(self.memory) {
            let block = Block { start, bytes: Opened::new(self.memory, self.program, start).bytes };
            self.heap.kept.erase(block);
            self.record_free(block);
        }
        self.collector.forget_stores();
        false
    }

    /// Marks what `root` reaches, and adds it to `escaped`, which the caller must then complete.
    pub(crate) fn mark_escaped(&mut self, root: Ref, escaped: &mut Escaped) {
        let Some(root) = self.private(root) else { return };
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
            // What has survived a collection is less likely to be garbage at the next.
            let is_young = self.heap.marked.insert(object);
            self.collector.escaped(if is_young || self.config.trace {
                opened.bytes
            } else {
                opened.bytes / 4
            });
            self.heap.keep(Block { start: object, bytes: opened.bytes });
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
            escaped.0.push(memory, object);
        }
        // The freeze of a private object is put off until now, when it starts to matter.
        if any_fenced {
            self.release();
        }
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
