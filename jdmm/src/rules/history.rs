//! The writes to one variable that some core could still see.

use super::copies::{Copies, Held, Invalidations};
use super::writes::{Elsewhere, Local, Older, Successors, Version};
use super::{Actor, Breach, Checked, Evidence};
use crate::clock::Edges;
use crate::numbers::Numbers;
use crate::order::Stamp;
use crate::report::Rule;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct History {
    home: Version,
    elsewhere: Option<Box<Elsewhere>>,
}

impl History {
    pub fn initial(value: u64) -> History {
        History { home: Version { stamp: None, value, landed_at: 0 }, elsewhere: None }
    }

    pub fn value(&self) -> u64 {
        self.home.value
    }

    /// The history of `bytes` of its bytes, from `offset`.
    pub fn part(&self, offset: u32, bytes: u32) -> History {
        let mut part = self.clone();
        let cut =
            |write: &mut Version| write.value = write.value >> (offset * 8) & u64::MAX >> (64 - bytes * 8);
        cut(&mut part.home);
        if let Some(elsewhere) = &mut part.elsewhere {
            elsewhere.older.iter_mut().for_each(|older| cut(&mut older.write));
            elsewhere.locals.iter_mut().for_each(|local| cut(&mut local.write));
        }
        part
    }

    fn locals(&self) -> &[Local] {
        self.elsewhere.as_ref().map_or(&[], |elsewhere| &elsewhere.locals)
    }

    /// The write that was at home at `time`.
    #[inline]
    fn at(&self, time: u64) -> (&Version, &[Stamp]) {
        let Some(elsewhere) = &self.elsewhere else { return (&self.home, &[]) };
        let older =
            (time < self.home.landed_at).then(|| elsewhere.older.iter().find(|older| time < older.until));
        match older.flatten() {
            Some(older) => (&older.write, &older.successors.0),
            None => (&self.home, &elsewhere.successors.0),
        }
    }

    /// Checks a plain read of the cell at `offset`.
    #[inline]
    pub fn read(&self, reader: &Actor, copies: &Copies, offset: u32, value: u64) -> Checked {
        let (write, successors) =
            if reader.at_home { self.at(reader.now) } else { self.cached(reader, copies, offset, value)? };
        if write.value != value {
            return Err(self.misread(reader, write, value));
        }
        still_visible(reader, write, successors)
    }

    /// Checks a read from a copy of unknown age, which may be a sole writer's. Only a race lets it see anything but
    /// its core's own buffered write, or else the one that is at home.
    pub fn read_kept(&self, reader: &Actor, value: u64) -> Checked {
        let (write, successors) = self.at(reader.now);
        let is_known =
            |stamp: &Stamp| reader.thread.is_some_and(|thread| thread.clock.knows(stamp, Edges::Defined));
        let unlanded = || self.locals().iter().filter(|local| local.write.landed_at == 0);
        if let Some(own) = unlanded().find(|local| local.core == reader.core) {
            let misses = own.write.value != value;
            if misses {
                Err(self.misread(reader, &own.write, value))
            } else {
                still_visible(reader, &own.write, &own.successors.0)
            }
        } else if write.value == value {
            still_visible(reader, write, successors)
        } else if write.stamp.as_ref().is_none_or(is_known) && unlanded().next().is_none() {
            Err(Breach::new(Rule::Wf8, [Evidence::Written(write.clone())]))
        } else {
            Ok(())
        }
    }

    /// Checks a volatile read. The variable's last volatile write was at `written_at`.
    pub fn read_volatile(
        &self,
        reader: &Actor,
        copies: &Copies,
        offset: u32,
        value: u64,
        written_at: u64,
    ) -> Checked {
        self.volatile_writes_landed(reader.core)?;
        if let Some(Local { write, .. }) = self.locals().iter().find(|local| local.volatile) {
            let differs = || Breach::new(Rule::Wf7, [Evidence::Written(write.clone())]);
            return if write.value == value { Ok(()) } else { Err(differs()) };
        }
        let requested_at = reader.thread.map_or(0, |thread| thread.synchronized_at);
        let fetched_at = match copies.held(reader.core, offset, reader.invalidations) {
            _ if reader.at_home => reader.now,
            Held::Since(time) if time > requested_at => time,
            _ => return Err(Breach::new(Rule::Wf18, [])),
        };
        let (write, successors) = self.at(fetched_at);
        if write.value != value || fetched_at < written_at {
            return Err(Breach::new(Rule::Wf7, [Evidence::Written(self.home.clone())]));
        }
        still_visible(reader, write, successors)
    }

    /// The write that the reader's core holds.
    #[inline]
    fn cached(
        &self,
        reader: &Actor,
        copies: &Copies,
        offset: u32,
        value: u64,
    ) -> Checked<(&Version, &[Stamp])> {
        let held = copies.held(reader.core, offset, reader.invalidations);
        let replaced_at = match held {
            Held::Never => reader.invalidations.last(reader.core),
            Held::Dropped { at } | Held::Since(at) => at,
        };
        let own = self.locals().iter().find(|local| local.core == reader.core);
        let (cached_at, found) = match (own, held) {
            (Some(own), _) if own.write.landed_at == 0 => return Ok((&own.write, &own.successors.0)),
            (Some(own), _) if own.write.landed_at > replaced_at => {
                (own.write.landed_at, (&own.write, &*own.successors.0))
            }
            (_, Held::Since(time)) => (time, self.at(time)),
            (_, Held::Dropped { at }) => {
                return Err(Breach::new(Rule::Wf11, [Evidence::Earlier("invalidation", at)]));
            }
            (_, Held::Never) => {
                let foreign = self.writes().find(|write| write.value == value && write.stamp.is_some());
                let rule = if foreign.is_some() { Rule::Wf16 } else { Rule::Wf10 };
                return Err(Breach::new(rule, foreign.cloned().map(Evidence::Written)));
            }
        };
        match reader.thread.map(|thread| thread.migrated_at) {
            Some(moved) if moved > cached_at => Err(Breach::new(
                Rule::Wfe1,
                [Evidence::Earlier("fetch", cached_at), Evidence::Earlier("arrival", moved)],
            )),
            _ => Ok(found),
        }
    }

    fn writes(&self) -> impl Iterator<Item = &Version> {
        let older = self.elsewhere.iter().flat_map(|elsewhere| &elsewhere.older).map(|older| &older.write);
        older.chain([&self.home]).chain(self.locals().iter().map(|local| &local.write))
    }

    /// Says which rule it breaks to read `value` when the core holds `expected`.
    #[cold]
    fn misread(&self, reader: &Actor, expected: &Version, value: u64) -> Box<Breach> {
        let both = expected.stamp.as_ref().zip(reader.thread);
        let own = both.is_some_and(|(stamp, thread)| Rc::ptr_eq(&stamp.thread, &thread.identity));
        let seen = self.writes().filter(|write| write.value == value).last();
        let rule = match seen {
            _ if own => Rule::Wf6,
            None => Rule::Wf1,
            Some(seen)
                if seen.landed_at > expected.landed_at || seen.landed_at == 0 && seen.stamp.is_some() =>
            {
                Rule::Wf16
            }
            Some(_) => Rule::Wf11,
        };
        Breach::new(rule, seen.into_iter().chain([expected]).cloned().map(Evidence::Written))
    }

    /// The core that holds a volatile write may serve further accesses from it, and no other.
    pub fn volatile_writes_landed(&self, but_from: u16) -> Checked {
        match self.locals().iter().find(|local| local.volatile && local.core != but_from) {
            Some(local) => Err(Breach::new(Rule::Wf17, [Evidence::Written(local.write.clone())])),
            None => Ok(()),
        }
    }

    /// A write of a cell of `bytes` bytes.
    #[inline]
    pub fn write(&mut self, writer: &Actor, copies: &Copies, value: u64, bytes: u32, volatile: bool) {
        let stamp = writer.thread.map(|thread| thread.stamp(writer.place));
        let write = Version { stamp, value, landed_at: 0 };
        if writer.at_home && self.elsewhere.is_none() && copies.last_fetch <= self.home.landed_at {
            self.home = Version { landed_at: writer.now, ..write };
        } else {
            self.write_shared(writer, copies, write, bytes, volatile);
        }
    }

    fn write_shared(&mut self, writer: &Actor, copies: &Copies, write: Version, bytes: u32, volatile: bool) {
        let elsewhere = self.elsewhere.get_or_insert_default();
        elsewhere.prune_locals(writer.invalidations);
        if let Some((stamp, thread)) = write.stamp.as_ref().zip(writer.thread) {
            elsewhere.successors.note(&self.home, stamp, &thread.clock);
            elsewhere
                .older
                .iter_mut()
                .for_each(|older| older.successors.note(&older.write, stamp, &thread.clock));
            elsewhere
                .locals
                .iter_mut()
                .for_each(|local| local.successors.note(&local.write, stamp, &thread.clock));
        }
        if writer.at_home {
            return self.land(writer, copies, write, Successors::default());
        }
        let mut credit = 1;
        if let Some(index) = elsewhere.locals.iter().position(|local| local.core == writer.core) {
            let merged = elsewhere.locals.swap_remove(index);
            credit = merged.credit.saturating_add(1);
            merged.no_longer_dirty(bytes);
        }
        if let Some(Stamp { thread, .. }) = &write.stamp {
            thread.dirty.set(thread.dirty.get() + u64::from(bytes));
            thread.publishing.set(volatile);
        }
        let successors = Successors::default();
        elsewhere.locals.push(Local {
            core: writer.core,
            write,
            successors,
            credit,
            volatile,
            overtaken_by: None,
        });
    }

    /// Checks and applies a write-back of a cell of `bytes` bytes.
    pub fn write_back(&mut self, actor: &Actor, copies: &Copies, value: u64, bytes: u32) -> Checked {
        let index = self.locals().iter().position(|local| local.core == actor.core && local.credit > 0);
        let (Some(index), Some(elsewhere)) = (index, &mut self.elsewhere) else {
            return Err(Breach::new(Rule::Wf13, [Evidence::Written(self.home.clone())]));
        };
        let local = &mut elsewhere.locals[index];
        let written = || Evidence::Written(local.write.clone());
        if local.write.value != value {
            return Err(Breach::new(Rule::Wf14, [written()]));
        }
        if let Some(later) = &local.overtaken_by {
            return Err(Breach::new(
                Rule::Wf20,
                [written(), Evidence::Done("later write, already home,", later.clone())],
            ));
        }
        local.no_longer_dirty(bytes);
        (local.write.landed_at, local.credit) = (actor.now, local.credit - 1);
        let (write, successors) = (local.write.clone(), local.successors.clone());
        if local.volatile {
            elsewhere.locals.swap_remove(index);
        }
        self.land(actor, copies, write, successors);
        Ok(())
    }

    fn land(&mut self, actor: &Actor, copies: &Copies, write: Version, successors: Successors) {
        let elsewhere = self.elsewhere.get_or_insert_default();
        if let Some(stamp) = &write.stamp {
            let precedes =
                |first: &Stamp| Rc::ptr_eq(&first.thread, &stamp.thread) && first.epoch <= stamp.epoch;
            for local in elsewhere.locals.iter_mut().filter(|local| local.successors.0.iter().any(precedes)) {
                local.overtaken_by = Some(stamp.clone());
            }
        }
        let write = std::mem::replace(&mut self.home, Version { landed_at: actor.now, ..write });
        let successors = std::mem::replace(&mut elsewhere.successors, successors);
        if copies.last_fetch > write.landed_at {
            elsewhere.add_older(Older { write, successors, until: actor.now }, copies, actor.invalidations);
        }
        self.elsewhere.take_if(|elsewhere| elsewhere.is_empty());
    }

    /// Forgets the writes that no core can see. `times` are when the valid copies were fetched, in order.
    #[inline]
    pub fn prune(&mut self, times: &[u64], invalidations: &Invalidations) {
        self.elsewhere.take_if(|elsewhere| {
            elsewhere.prune_locals(invalidations);
            elsewhere.prune_older(times);
            elsewhere.is_empty()
        });
    }

    /// Forgets what `core` wrote and has written back, and returns whether there was any such write.
    pub fn evict(&mut self, core: u16) -> bool {
        let index = self.locals().iter().position(|local| local.core == core && local.write.landed_at != 0);
        index
            .zip(self.elsewhere.as_mut())
            .map(|(index, elsewhere)| elsewhere.locals.swap_remove(index))
            .is_some()
    }

    /// Whether `core`, in reading `value`, misses a write that has been made elsewhere.
    #[inline]
    pub fn has_newer_than(&self, value: u64, core: u16) -> bool {
        let dirty = || self.locals().iter().filter(|local| local.write.landed_at == 0);
        (self.home.value != value || dirty().any(|local| local.write.value != value))
            && dirty().all(|local| local.core != core)
    }

    /// The writes that have yet to be written back.
    pub fn dirty(&self) -> impl Iterator<Item = &Version> {
        self.locals().iter().map(|local| &local.write).filter(|write| write.landed_at == 0)
    }
}

impl Numbers for History {
    fn map_numbers(&mut self, map: &mut impl FnMut(u64) -> u64) {
        self.home.map_numbers(map);
        self.elsewhere.iter_mut().for_each(|elsewhere| elsewhere.map_numbers(map));
    }
}

/// Happens-before consistency. That no read sees a later write follows from the order of the trace.
#[inline]
fn still_visible(reader: &Actor, write: &Version, successors: &[Stamp]) -> Checked {
    let known =
        |later: &&Stamp| reader.thread.is_some_and(|thread| thread.clock.knows(later, Edges::Defined));
    match successors.iter().find(known) {
        None => Ok(()),
        Some(later) => Err(Breach::new(
            Rule::Wf8,
            [Evidence::Written(write.clone()), Evidence::Done("later write", later.clone())],
        )),
    }
}
