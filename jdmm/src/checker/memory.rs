//! Records about objects, their variables and the copies of them.

use super::threads::acting;
use super::{Checker, Followed, STUCK_AFTER, Stop};
use crate::block::{little_endian, pieces};
use crate::clock::{Clock, Edges};
use crate::heap::Object;
use crate::order::Channel;
use crate::places::Standing;
use crate::races::{Access, Kind};
use crate::report::Rule;
use crate::rules::{Actor, Breach};
use rookery_abi::config::MAX_SCRATCHPAD_BYTES;
use rookery_abi::object::{ALIGN, FIELDS, Ref};
use rookery_abi::trace::{Action, Head, Manner, Record};
use smallvec::SmallVec;
use std::ops::Range;
use std::rc::Rc;

const OUTSIDE: Stop = Stop::Malformed("reaches outside its object");

fn range(head: &Head) -> Range<u32> {
    head.offset..head.offset + head.bytes
}

/// An access, once its thread is known.
struct Use {
    thread: u32,
    place: u32,
    kind: Kind,
    /// Whether a race that it is in would be the user's.
    watched: bool,
}

impl Checker<'_> {
    pub(super) fn share(&mut self, head: &Head, statics: bool) -> Followed {
        let object = Ref(head.object);
        let fits = (1..=MAX_SCRATCHPAD_BYTES - object.offset()).contains(&head.bytes);
        if !object.is_heap() || !fits || !head.bytes.is_multiple_of(ALIGN) {
            return Err(Stop::Malformed("places an object where none can be"));
        }
        if object.home() != u32::from(head.core)
            || self.heap.overlapping(object, 0..head.bytes).next().is_some()
        {
            Err(Breach::new(Rule::Wf19, []))?;
        }
        let layout = self.layouts.entry((head.detail, statics));
        let layout = layout.or_insert_with(|| Rc::new(self.symbols.layout(head.detail, statics)));
        self.heap.insert(object, Object::new(layout.clone(), head.bytes));
        Ok(())
    }

    pub(super) fn leaf(&mut self, head: &Head) -> Followed {
        self.heap.objects.get_mut(&Ref(head.object)).ok_or(OUTSIDE)?.first_index = head.offset;
        Ok(())
    }

    pub(super) fn contents(&mut self, Record { head, data, .. }: &Record) -> Followed {
        let object = self.heap.open(Ref(head.object));
        let object = object.filter(|object| range(head).end <= object.bytes).ok_or(OUTSIDE)?;
        if Ref(head.object).home() != u32::from(head.core) {
            Err(Breach::new(Rule::Wf19, []))?;
        }
        object.initialize(head.offset, data);
        Ok(())
    }

    pub(super) fn free(&mut self, head: &Head) {
        for (object, _) in self.touched(head) {
            self.heap.remove(object);
            self.order.channels.remove(&object);
            self.monitors.remove(&object);
        }
    }

    fn touched(&self, head: &Head) -> SmallVec<[(Ref, Range<u32>); 4]> {
        self.heap.overlapping(Ref(head.object), range(head)).collect()
    }

    pub(super) fn fetch(&mut self, head: &Head) -> Followed {
        let named = Ref(head.object);
        if named.offset() != 0 && !self.heap.objects.contains_key(&named) {
            Err(Breach::new(Rule::Wf12, []))?;
        }
        if let Some((look, is_fetched @ false)) = self.looking.get_mut(&head.core) {
            let look = *look;
            *is_fetched = true;
            self.acquire_landed(&look);
        }
        if self.peeking.remove(&head.core) {
            return Ok(());
        }
        // Caches are keyed by object: neighbours that came along with the first are not cached.
        let first = self.heap.overlapping(named, head.offset..head.offset + head.bytes.min(1)).next();
        if let Some((reference, Range { start, .. })) = first {
            let object = self.heap.objects.get_mut(&reference).ok_or(OUTSIDE)?;
            for piece in pieces(start..start.saturating_add(head.bytes).min(object.bytes)) {
                object.block(piece.start).copies.fetch(head.core, piece, self.now, &self.invalidations);
            }
        }
        Ok(())
    }

    pub(super) fn invalidate(&mut self, head: &Head) -> Followed {
        let mut cached = false;
        for (reference, range) in self.touched(head) {
            let object = self.heap.open(reference).ok_or(OUTSIDE)?;
            for piece in pieces(range) {
                cached |=
                    object.block(piece.start).invalidate(head.core, &piece, self.now, &self.invalidations);
            }
        }
        if cached { Ok(()) } else { Err(Breach::new(Rule::Wf15, []))? }
    }

    pub(super) fn write_back(&mut self, Record { head, data, .. }: &Record) -> Followed {
        let touched = self.touched(head);
        let (now, core, invalidations) = (self.now, head.core, &self.invalidations);
        let actor = Actor { now, core, at_home: false, thread: None, place: 0, invalidations };
        for (reference, range) in touched {
            let object = self.heap.open(reference).ok_or(OUTSIDE)?;
            let from_base = (i64::from(reference.0) - i64::from(head.object)) * 8 - i64::from(head.offset);
            let bytes = object.bytes;
            self.unlanded.remove(&(reference, range.start));
            // The header is the VM's own, and holds no variable.
            for piece in pieces(range.start.max(FIELDS)..range.end) {
                let span = object.block(piece.start).span(&piece, bytes);
                let values =
                    data[(from_base + i64::from(piece.start)) as usize..].chunks(span.cell_bytes as usize);
                let offsets = piece.step_by(span.cell_bytes as usize);
                for ((cell, value), offset) in span.cells.iter_mut().zip(values).zip(offsets) {
                    let landed =
                        cell.history.write_back(&actor, span.copies, little_endian(value), span.cell_bytes);
                    landed.map_err(|breach| Stop::Breach(breach, Some((reference, offset))))?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn plain_access(&mut self, record: &Record) -> Followed {
        let head = &record.head;
        let (place, standing) = self.places.find(head.site, self.symbols);
        let thread = acting(&mut self.order, head)?;
        let kind = Kind { writes: record.action == Action::Write, volatile: false };
        let watched = standing.is_users() && (kind.writes || !thread.optimistic);
        self.access(record, Use { thread: head.thread, place, kind, watched })?;
        if standing == Standing::Library && !kind.writes {
            let channel = Channel::Volatile { offset: head.offset };
            self.order.acquire(head.thread, Ref(head.object), channel, Edges::Promised);
        }
        Ok(())
    }

    pub(super) fn look(&mut self, head: &Head) -> Followed {
        acting(&mut self.order, head)?;
        self.looking.insert(head.core, (*head, false));
        Ok(())
    }

    /// A volatile access that no manager made. A read takes its place in the synchronization order at its fetch,
    /// if it has one of its own, and must then see what a plain read would that knew of every write before it.
    pub(super) fn own_access(&mut self, record: &Record) -> Followed {
        let (head, (place, standing)) = (&record.head, self.places.find(record.head.site, self.symbols));
        let thread = acting(&mut self.order, head)?;
        thread.synchronized_at = self.now;
        thread.stale_reads.set(0);
        if let Standing::Stamped { optimistic } = standing {
            thread.optimistic = optimistic;
        }
        let kind = Kind { writes: record.action == Action::VolatileWrite, volatile: true };
        // A home that writes while another core's write is on its way may be undone by it.
        if kind.writes && self.unlanded.contains_key(&(Ref(head.object), head.offset)) {
            Err(Stop::Breach(Breach::new(Rule::Wf17, []), Some((Ref(head.object), head.offset))))?;
        }
        if !kind.writes && !self.looking.remove(&head.core).is_some_and(|(_, is_fetched)| is_fetched) {
            self.acquire_landed(head);
        }
        self.access(record, Use { thread: head.thread, place, kind, watched: standing.is_users_atomic() })?;
        if kind.writes {
            self.release_on_landing(head.thread, head, standing);
        }
        Ok(())
    }

    fn release_on_landing(&mut self, thread: u32, head: &Head, standing: Standing) {
        let (object, channel) = (Ref(head.object), Channel::Volatile { offset: head.offset });
        if object.home() != u32::from(head.core) {
            let before =
                || self.order.released(object, channel).map(|it| it.clock.clone()).unwrap_or_default();
            self.unlanded.entry((object, head.offset)).or_insert_with(before);
        }
        self.order.publish(thread, (object, channel), self.now, standing == Standing::Opaque);
    }

    /// A volatile write takes its place in that order when it lands.
    fn acquire_landed(&mut self, &Head { thread, object, offset, site, .. }: &Head) {
        let released = || Some(&self.order.released(Ref(object), Channel::Volatile { offset })?.clock);
        let landed = self.unlanded.get(&(Ref(object), offset)).or_else(released).cloned();
        let standing = self.places.find(site, self.symbols).1;
        self.learn(thread, landed, standing);
    }

    fn learn(&mut self, thread: u32, published: Option<Clock>, standing: Standing) {
        if let Some((thread, published)) = self.order.threads.get_mut(&thread).zip(published) {
            thread.learn(&published, standing == Standing::Opaque);
        }
    }

    pub(super) fn volatile_access(&mut self, record: &Record) -> Followed {
        let head = &record.head;
        let kind = Kind { writes: record.action == Action::VolatileWrite, volatile: true };
        let (object, channel) = (Ref(head.object), Channel::Volatile { offset: head.offset });
        if head.thread == 0 {
            return self.access(record, Use { thread: 0, place: 0, kind, watched: false });
        }
        let unrequested = || Breach::new(Rule::Wf4, []);
        let thread = *self.tickets.get(&head.thread).ok_or_else(unrequested)?;
        let waiting = self.order.threads.get(&thread).and_then(|thread| thread.awaits);
        let (place, standing) = waiting.ok_or_else(unrequested)?;
        if !kind.writes {
            self.learn(thread, self.order.released(object, channel).map(|it| it.clock.clone()), standing);
        }
        self.access(record, Use { thread, place, kind, watched: standing.is_users_atomic() })?;
        if kind.writes {
            self.release_on_landing(thread, head, standing);
        }
        if !Manner::from_bits_truncate(head.detail).contains(Manner::UPDATING) {
            self.tickets.remove(&head.thread);
            self.order.threads.entry(thread).and_modify(|thread| thread.awaits = None);
        }
        Ok(())
    }

    #[inline(always)]
    fn access(
        &mut self,
        Record { head, data, .. }: &Record,
        Use { thread, place, kind, watched }: Use,
    ) -> Followed {
        let reference = Ref(head.object);
        let Some(object) = self.heap.open(reference) else {
            return Err(Breach::new(if kind.writes { Rule::Wf19 } else { Rule::Wf12 }, []).into());
        };
        if range(head).end > object.bytes {
            return Err(OUTSIDE);
        }
        let by_name = !kind.volatile && head.detail & Manner::RAW.bits() == 0;
        if object.has_volatiles && by_name && object.is_volatile(head.offset) {
            Err(Breach::new(Rule::Wf2, []))?;
        }
        let written = || self.order.released(reference, Channel::Volatile { offset: head.offset });
        let written_at = if kind.volatile { written().map_or(0, |released| released.at) } else { 0 };
        let mut thread = self.order.threads.get_mut(&thread);
        if let Some(thread) = thread.as_mut().filter(|_| watched || kind.writes) {
            thread.last_access = thread.epoch();
        }
        // A constant's copy is right if it is what the home holds now, however old it is.
        let manner = Manner::from_bits_truncate(head.detail);
        let (thread, at_home) = (
            thread.as_deref(),
            reference.home() == u32::from(head.core) || manner.contains(Manner::CONSTANT),
        );
        let actor = Actor {
            now: self.now,
            core: head.core,
            at_home,
            thread,
            place,
            invalidations: &self.invalidations,
        };
        let (bytes, by_place) = (object.bytes, object.layout.element_bytes.is_none());
        let mut races: Vec<(Access, u32)> = Vec::new();
        let (mut rest, mut stale) = (*data, false);
        for piece in pieces(range(head)) {
            let span = object.block(piece.start).span(&piece, bytes);
            let mut offset = piece.start;
            for cell in span.cells {
                let (value, after) = rest.split_at(span.cell_bytes as usize);
                let (value, history) = (little_endian(value), &mut cell.history);
                let checked = match kind {
                    _ if manner.contains(Manner::KEPT) => history.read_kept(&actor, value),
                    Kind { writes: false, volatile } if !volatile || manner.contains(Manner::OWN) => {
                        history.read(&actor, span.copies, offset, value)
                    }
                    Kind { writes: false, .. } => {
                        history.read_volatile(&actor, span.copies, offset, value, written_at)
                    }
                    Kind { volatile: true, .. } => history.volatile_writes_landed(head.core),
                    _ => Ok(()),
                };
                checked.map_err(|breach| Stop::Breach(breach, Some((reference, offset))))?;
                if kind.writes {
                    history.write(
                        &actor,
                        span.copies,
                        value,
                        span.cell_bytes,
                        kind.volatile && !manner.contains(Manner::OWN),
                    );
                } else {
                    stale |= history.has_newer_than(value, head.core);
                }
                if let Some(thread) = thread.filter(|_| watched) {
                    // A field that is wider than the cells is named by its start.
                    let named = if by_place && head.bytes <= 8 { head.offset } else { offset };
                    cell.accesses
                        .add(thread, place, kind, by_place, |earlier| races.push((earlier.clone(), named)));
                }
                (offset, rest) = (offset + span.cell_bytes, after);
            }
        }
        if let Some(thread) = thread.filter(|_| stale && watched)
            && thread.stale_reads.replace(thread.stale_reads.get().saturating_add(1)) == STUCK_AFTER
        {
            let (variable, stamp) = (object.variable(head.offset), thread.stamp(place));
            self.stuck = Some((variable, stamp));
        }
        if let Some(stamp) = thread.filter(|_| !races.is_empty()).map(|thread| thread.stamp(place)) {
            for (earlier, offset) in races {
                self.note_race(reference, offset, [(earlier.kind(), earlier.stamp()), (kind, stamp.clone())]);
            }
        }
        Ok(())
    }
}
