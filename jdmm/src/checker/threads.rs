//! Records about threads and monitors.

use super::{Checker, Followed, Held, Stop};
use crate::clock::{Clock, Edges};
use crate::order::{Channel, Order, Thread};
use crate::places::Standing;
use crate::report::Rule;
use crate::rules::{Breach, Checked, Evidence};
use rookery_abi::object::Ref;
use rookery_abi::trace::{Action, BY_THE_VM, Head, Record};
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// The thread that makes a record, if it is in a state to act on that core.
#[inline]
pub fn acting<'a>(order: &'a mut Order, head: &Head) -> Checked<&'a mut Thread> {
    let thread = order.threads.get_mut(&head.thread).filter(|thread| thread.core.is_some());
    let thread = thread.ok_or_else(|| Breach::new(Rule::Wf9, []))?;
    if let Some((place, _)) = thread.awaits {
        return Err(Breach::new(
            Rule::Wf4,
            [Evidence::Done("unanswered volatile access", thread.stamp(place))],
        ));
    }
    if thread.identity.publishing.get() {
        return Err(Breach::new(Rule::Wf17, [Evidence::Earlier("volatile write", thread.synchronized_at)]));
    }
    if thread.core != Some(head.core) {
        return Err(Breach::new(Rule::Wf4, []));
    }
    Ok(thread)
}

impl Checker<'_> {
    pub(super) fn start(&mut self, head: &Head) -> Followed {
        if head.detail == BY_THE_VM && !self.order.threads.contains_key(&head.thread) {
            self.order.add(head.thread, self.thread_name(Ref(head.thread)), Clock::default());
        }
        let spawned = self.order.threads.get_mut(&head.thread).filter(|thread| thread.core.is_none());
        spawned.ok_or_else(|| Breach::new(Rule::Wf9, []))?.core = Some(head.core);
        Ok(())
    }

    pub(super) fn synchronize(&mut self, &Record { action, ref head, .. }: &Record) -> Followed {
        let (place, standing) = self.places.find(head.site, self.symbols);
        let thread = match action {
            // The collector can make an object escape while its monitor's owner is blocked.
            Action::Lock if head.detail == BY_THE_VM => {
                self.order.threads.get_mut(&head.thread).ok_or_else(|| Breach::new(Rule::Wf9, []))?
            }
            _ => acting(&mut self.order, head)?,
        };
        if action != Action::ClassSeen {
            thread.synchronized_at = self.now;
            thread.stale_reads.set(0);
        }
        let (object, flag) = (Ref(head.object), Channel::Volatile { offset: head.offset });
        match action {
            Action::Request => {
                thread.awaits = Some((place, standing));
                if let Standing::Stamped { optimistic } = standing {
                    thread.optimistic = optimistic;
                }
                self.tickets.insert(head.detail, head.thread);
            }
            Action::Lock | Action::Unlock => {
                let owner = thread.stamp(place);
                self.use_monitor(head, Held { owner, count: 1 }, action == Action::Lock)?;
            }
            Action::Spawn => {
                let mut clock = Clock::default();
                thread.release(&mut clock);
                self.spawn(object, clock)?;
            }
            Action::Finish => {
                self.order.release(head.thread, Ref(head.thread), Channel::End, self.now);
                self.order.remove(head.thread);
            }
            Action::Join => {
                if self.order.threads.contains_key(&head.object) {
                    Err(Breach::new(Rule::Wf9, []))?;
                }
                self.order.acquire(head.thread, object, Channel::End, Edges::Defined);
            }
            Action::Interrupt => self.order.release(head.thread, object, flag, 0),
            Action::Migrate => {
                (thread.core, thread.migrated_at) = (Some(head.detail as u16), self.now);
                self.left_nothing_dirty(head.thread)?;
            }
            _ => self.order.acquire(head.thread, object, flag, Edges::Defined),
        }
        Ok(())
    }

    fn spawn(&mut self, child: Ref, clock: Clock) -> Checked {
        if self.order.threads.get(&child.0).is_some_and(|thread| thread.core.is_some()) {
            return Err(Breach::new(Rule::Wf9, []));
        }
        // A start that found no room may be tried again.
        self.order.remove(child.0);
        self.order.add(child.0, self.thread_name(child), clock);
        Ok(())
    }

    fn use_monitor(&mut self, head: &Head, claim: Held, locks: bool) -> Checked {
        let object = Ref(head.object);
        match self.monitors.entry(object) {
            Entry::Vacant(free) if locks => {
                free.insert(claim);
                self.order.acquire(head.thread, object, Channel::Monitor, Edges::Defined);
            }
            Entry::Vacant(_) => return Err(Breach::new(Rule::Wf5, [])),
            Entry::Occupied(mut entry) => {
                let held = entry.get_mut();
                if !Rc::ptr_eq(&held.owner.thread, &claim.owner.thread) {
                    return Err(Breach::new(Rule::Wf5, [Evidence::Done("lock", held.owner.clone())]));
                }
                held.count = if locks { held.count + 1 } else { held.count - 1 };
                if held.count == 0 {
                    entry.remove();
                    self.order.release(head.thread, object, Channel::Monitor, self.now);
                }
            }
        }
        Ok(())
    }

    fn left_nothing_dirty(&mut self, thread: u32) -> Followed {
        let identity = &self.order.threads[&thread].identity;
        if identity.dirty.take() == 0 {
            return Ok(());
        }
        for (&reference, object) in &mut self.heap.objects {
            for (start, block) in object.made_blocks() {
                for (offset, cell) in block.open_cells() {
                    let mut dirty = cell.history.dirty();
                    let own = dirty
                        .find(|write| write.stamp.iter().any(|stamp| Rc::ptr_eq(&stamp.thread, identity)));
                    if let Some(write) = own {
                        let breach = Breach::new(Rule::Wfe2, [Evidence::Written(write.clone())]);
                        return Err(Stop::Breach(breach, Some((reference, start + offset))));
                    }
                }
            }
        }
        Ok(())
    }
}
