//! Escape, and the promise that final fields make.
//!
//! An object and all that it reaches are marked before its reference can leave the thread. Until then only
//! one thread can see it, so its monitor and volatiles need no manager and its core can free it alone.
//!
//! A reader must see what final fields led to at the freeze, even through a race. Objects that escape
//! together are in no cache yet. Only where a final field leads to one that escaped earlier can a copy be
//! stale; the object on that edge is marked [`FENCED`], and a core drops its cache on first seeing it.

use super::Objects;
use crate::base::Block;
use crate::base::header::{BEHIND_FINAL, ESCAPED, FENCED, Opened, REFERENCE_CLASSES, WATCHED, Worklist};
use crate::frames::{Held, Raise, Tenure, Thread};
use crate::observe::Trace;
use crate::post::own_ticket;
use rookery_abi::faults::Fault;
use rookery_abi::message::{ToManager, manager_of, waking};
use rookery_abi::natives::Shortage;
use rookery_abi::object::{CLASS, Ref, STATE};
use rookery_abi::program::ClassFlags;
use rookery_abi::trace::Action;
use rookery_kernel::Board;

/// Objects that have just been marked, and whose references have not yet left.
#[derive(Default)]
pub struct Escaped(Worklist);

impl<B: Board> Objects<B> {
    /// Lets other threads see an object of the running thread's.
    pub fn escape(&mut self, object: Ref) -> Result<(), Raise> {
        self.try_escape(object).map_err(|shortage| self.tile.out_of_memory(shortage))
    }

    pub fn try_escape(&mut self, object: Ref) -> Result<(), Shortage> {
        if self.tile.private(object).is_none() {
            return Ok(());
        }
        let mut escaped = Escaped::default();
        self.mark_escaped(object, &mut escaped);
        (self.tile.thread.locks.used().bytes == 0
            || self.complete_escape(escaped, core::iter::once(self.tile.thread)))
        .then_some(())
        .ok_or(Shortage::Records)
    }

    /// Registers the monitors that these threads hold among the objects. If a manager has no room for one,
    /// the objects become private again, and their references must not leave.
    pub fn complete_escape<'a>(
        &mut self,
        Escaped(mut objects): Escaped,
        owners: impl Iterator<Item = &'a Thread> + Clone,
    ) -> bool {
        if objects.is_empty() || owners.clone().all(|owner| self.register_escaped_locks(owner)) {
            return true;
        }
        let mut blocks = objects.clone();
        while let Some(object) = objects.pop(self.tile.memory) {
            self.tile.memory.update(object + STATE, |state: u32| state & !(ESCAPED | FENCED));
        }
        owners.for_each(|owner| self.withdraw_private_locks(owner));
        while let Some(start) = blocks.pop(self.tile.memory) {
            let block = Block { start, bytes: Opened::new(self.tile.memory, self.tile.program, start).bytes };
            self.heap.unshare(block);
            Trace(&mut self.tile).free(block);
        }
        false
    }

    /// Marks what `root` reaches, and adds it to `escaped`, which the caller must then complete.
    pub fn mark_escaped(&mut self, root: Ref, escaped: &mut Escaped) {
        let Some(root) = self.tile.private(root) else { return };
        let (memory, program) = (self.tile.memory, self.tile.program);
        let (mut pending, earlier) = (Worklist::default(), escaped.0.clone());
        let claim = |pending: &mut Worklist, object: u32, flags: u32| {
            memory.update(object + STATE, |state: u32| state & !WATCHED | ESCAPED | flags);
            pending.push(memory, object);
        };
        claim(&mut pending, root, 0);

        let mut any_fenced = false;
        while let Some(object) = pending.pop(memory) {
            let opened = Opened::new(memory, program, object);
            self.heap.share_private(Block { start: object, bytes: opened.bytes }, self.tile.config.trace);
            let behind_final = memory.word(object + STATE) & BEHIND_FINAL != 0;
            let mut fenced = false;
            let mut visit = |target: Ref, is_final: bool| match self.tile.private(target) {
                Some(offset) => {
                    claim(&mut pending, offset, if behind_final || is_final { BEHIND_FINAL } else { 0 })
                }
                None => fenced = fenced || (behind_final || is_final) && self.may_be_stale_elsewhere(target),
            };
            opened.for_each_reference(memory, program, &mut visit);
            if opened.class.flags.intersects(REFERENCE_CLASSES) {
                visit(Ref(memory.word(object + program.header().reference_referent)), false);
            }
            if fenced && !opened.class.flags.contains(ClassFlags::IMMUTABLE) {
                memory.update(object + STATE, |state: u32| state | FENCED);
            }
            any_fenced |= fenced;
            escaped.0.push(memory, object);
            self.tile.spend(opened.work());
        }
        let mut done = escaped.0.clone();
        while done != earlier
            && let Some(object) = done.pop(memory)
        {
            memory.update(object + STATE, |flags: u8| flags & !BEHIND_FINAL as u8);
            Trace(&mut self.tile).share(object);
        }
        // The freeze of a private object is put off until now, when it starts to matter.
        if any_fenced {
            self.release();
        }
    }

    /// Asking for a class once costs less than having every reader drop its cache.
    fn may_be_stale_elsewhere(&mut self, object: Ref) -> bool {
        let program = self.tile.program;
        let is_mutable = |class| !program.class(class).flags.contains(ClassFlags::IMMUTABLE);
        match self.tile.local(object) {
            Some(offset) => {
                let traced_behind_final = self.tile.memory.word(offset + STATE) & BEHIND_FINAL != 0;
                !traced_behind_final && is_mutable(self.tile.memory.word(offset + CLASS))
            }
            None if !object.is_heap() => false,
            None => {
                let known = self.cache.known_shape(object).map(|shape| shape.class);
                is_mutable(known.unwrap_or_else(|| self.tile.word_of(object, CLASS)))
            }
        }
    }

    /// Tells managers of the thread's monitors whose objects have just escaped. It waits for their answers,
    /// because another core's request, made once the reference has left, could overtake a mere message.
    /// False if one has no room.
    fn register_escaped_locks(&mut self, owner: &Thread) -> bool {
        let (thread, holds_many) = (owner.id.get(), owner.locks.are_many());
        for (at, held) in owner.locks.iter(self.tile.memory) {
            let object = held.object();
            if !held.is(Tenure::Private) || self.tile.private(object).is_some() {
                continue;
            }
            let request = ToManager::Enter { object, thread, holds_many, ticket: own_ticket(&self.tile) };
            let is_forgotten = self.tile.has_fault(Fault::EscapeForgetsLock);
            match if is_forgotten {
                waking::PLAIN
            } else {
                self.ask(manager_of(object, &self.tile.config), request)
            } {
                waking::NO_ROOM => return false,
                waking::REENTERED => self.tile.memory.set(at, Held::new(object, Tenure::Reentered)),
                _ => {
                    self.tile.memory.set(at, Held::new(object, Tenure::Managed));
                    Trace(&mut self.tile).escaped_lock(Action::Lock, owner, object);
                }
            }
        }
        true
    }

    /// Takes back what was registered for objects that have become private again.
    #[cold]
    fn withdraw_private_locks(&mut self, owner: &Thread) {
        for (at, held) in owner.locks.iter(self.tile.memory) {
            let object = held.object();
            if self.tile.private(object).is_some() {
                self.tile.memory.set(at, Held::new(object, Tenure::Private));
                if held.is(Tenure::Managed) {
                    Trace(&mut self.tile).escaped_lock(Action::Unlock, owner, object);
                    self.tell(manager_of(object, &self.tile.config), ToManager::Exit { object });
                }
            }
        }
    }
}
