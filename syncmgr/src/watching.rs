//! Volatile reads that are held back until their variable is written. A thread that spins would otherwise
//! keep the manager from serving the writer.

use crate::queue::{Linked, Links, Queue};
use crate::records::{Id, Priority};
use crate::table::{Key, Keyed};
use crate::timers::Timer;
use crate::{Alarm, Manager};
use rookery_abi::message::{Ticket, Variable};
use rookery_kernel::Board;

#[derive(Clone, Copy)]
pub struct Watcher {
    links: Links<Watcher>,
    variable: Variable,
    ticket: Ticket,
    timer: Option<Id<Timer>>,
}

impl Linked for Watcher {
    fn links(&mut self) -> &mut Links<Watcher> {
        &mut self.links
    }
}

/// A [`Variable::cell`], while it has watchers.
#[derive(Clone, Copy)]
pub struct Watched {
    key: Key<Watched>,
    watchers: Queue<Watcher>,
}

impl Keyed for Watched {
    fn key(&mut self) -> &mut Key<Watched> {
        &mut self.key
    }
}

impl<B: Board> Manager<B> {
    pub(crate) fn watch(&mut self, variable: Variable, seen: u64, patience: u32, ticket: Ticket) {
        self.before_access(variable.cell(), false);
        let value = self.read(variable);
        if value != seen || !self.try_hold_back(variable, patience, ticket) {
            self.record_read(variable, value, ticket, false);
            self.reply(ticket, value);
        }
    }

    /// It is only a favour, so it is the first thing to go when room is short.
    pub(crate) fn try_hold_back(&mut self, variable: Variable, patience: u32, ticket: Ticket) -> bool {
        if !self.records.has_room(3, Priority::NewThread) {
            return false;
        }
        let (records, cell) = (&mut self.records, variable.cell());
        let watched = self.watched.find(records, cell).unwrap_or_else(|| {
            self.watched.add(records, Watched { key: Key::new(cell), watchers: Queue::EMPTY })
        });
        let watcher = records.add(Watcher { links: Links::NONE, variable, ticket, timer: None });
        records[watched].watchers = records[watched].watchers.with(records, watcher);
        self.records[watcher].timer = Some(self.set_alarm(patience.into(), Alarm::Watcher(watcher)));
        true
    }

    #[inline(always)]
    pub(crate) fn wake_watchers(&mut self, written: Variable) {
        if !self.watched.is_empty() {
            self.answer_watchers(written);
        }
    }

    /// Those of one variable share one read.
    fn answer_watchers(&mut self, written: Variable) {
        let mut known = None;
        while let Some(watched) = self.watched.find(&mut self.records, written.cell())
            && let Some(watcher) = self.records[watched].watchers.first
        {
            known = Some(self.stop_watching(watcher, known));
        }
    }

    /// Returns what it read, which a caller may pass as `known` while nothing is written.
    pub(crate) fn stop_watching(
        &mut self,
        watcher: Id<Watcher>,
        known: Option<(Variable, u64)>,
    ) -> (Variable, u64) {
        let (Watcher { variable, ticket, timer, .. }, records) = (self.records[watcher], &mut self.records);
        let watched = self.watched.find(records, variable.cell()).expect("a watcher's cell is watched");
        records[watched].watchers = records[watched].watchers.without(records, watcher);
        if records[watched].watchers.first.is_none() {
            self.watched.remove(records, watched);
        }
        records.remove(watcher);
        self.timers.cancel(records, timer.expect("a watcher's patience is timed"));
        let value = known
            .filter(|&(read, _)| read == variable)
            .map_or_else(|| self.read(variable), |(_, value)| value);
        self.record_read(variable, value, ticket, false);
        self.reply(ticket, value);
        (variable, value)
    }
}
