//! Reads and writes of shared variables. Whose races count, and which edges there are, is as `rookery check` has it.

use super::footprint::{Key, Mode};
use super::journal::What;
use super::memory::Mark;
use super::sites::{Purpose, Spot};
use super::{Picker, Run};
use crate::schedule::Id;
use rookery_abi::access::{Kind, Operation};
use rookery_abi::message::Variable;
use rookery_abi::object::Ref;
use rookery_abi::program::{Class, Field};
use rookery_jdmm::places::Standing;
use rookery_vm::Access;

/// How many elements at the start of a bulk copy are watched.
const COPIED_ELEMENTS: u32 = 1024;

fn is_plain(operation: Operation) -> bool {
    matches!(operation, Operation::PlainLoad | Operation::PlainStore)
}

impl Run<'_> {
    #[inline]
    pub(super) fn is_step(&self, access: Access, spot: Spot) -> bool {
        !is_plain(access.operation) || spot.standing.is_users() && self.racy.contains(&self.vm.code())
    }

    /// It has a picker if it is a step.
    pub(super) fn access(&mut self, id: Id, access: Access, spot: Spot, pick: Option<Picker>) {
        let (variable, code, is_step) = (access.variable, self.vm.code(), pick.is_some());
        let (key, old) = (Key::variable(variable), self.vm.peek(variable));
        let stale = pick
            .filter(|_| access.operation == Operation::PlainLoad)
            .and_then(|pick| self.pick_stale(id, key, old, pick));
        let writes = match stale {
            Some(value) => {
                self.vm.read_stale(access, value);
                false
            }
            None => {
                let Some(writes) = self.vm.access(access) else { return };
                writes
            }
        };
        let new = if writes { self.vm.peek(variable) } else { old };
        self.world.changes += u64::from(new != old);
        if is_step {
            let is_tally = spot.purpose == Purpose::Census;
            self.footprint.add(
                key,
                if is_tally {
                    Mode::Tally
                } else if writes {
                    Mode::Write
                } else {
                    Mode::Read
                },
            );
        }
        if self.journal.is_some() && (is_step || spot.standing.is_users()) {
            let (read, written) =
                (access.operation.reads().then_some(stale.unwrap_or(old)), writes.then_some(new));
            self.note_at(id, spot, What::Accesses { variable, read, written, is_stale: stale.is_some() });
        }
        let mark = Mark {
            thread: id,
            place: spot.place,
            code,
            writes,
            is_atomic: !is_plain(access.operation),
            epoch: 0,
        };
        if mark.is_atomic {
            self.order_atomic(access, spot.standing, mark);
        } else {
            self.order_plain(variable, spot.standing, mark, [old, new]);
            if is_step && access.publishes {
                self.publish_unsafely(id, Ref(new as u32));
            }
        }
    }

    fn pick_stale(&mut self, id: Id, key: Key, current: u64, pick: Picker) -> Option<u64> {
        let values = self.world.memory.stale_values(id, key, current);
        if values.is_empty() || self.world[id].stale_reads == 0 || *self.world.memory.is_optimistic(id) {
            return None;
        }
        let value = values[pick(1 + values.len() as u32).checked_sub(1)? as usize];
        self.world[id].stale_reads -= 1;
        // The same frames may go on differently next time.
        self.vm.has_written = true;
        Some(value)
    }

    fn order_atomic(&mut self, access: Access, standing: Standing, mark: Mark) {
        let (id, key, memory) = (mark.thread, Key::variable(access.variable), &mut self.world.memory);
        match standing {
            Standing::Stamped { optimistic } => *memory.is_optimistic(id) = optimistic,
            Standing::Opaque if access.operation.reads() => memory.acquire_weakly(id, key),
            _ => {}
        }
        if access.operation.reads() && standing != Standing::Opaque {
            memory.acquire(id, key);
        }
        if standing.is_users_atomic() {
            self.watch(access.variable, mark);
        }
        if mark.writes {
            self.world.memory.forget_versions(key);
            match standing {
                Standing::Opaque => self.world.memory.release_weakly(id, key),
                _ => self.world.memory.release(id, key, self.vm.window()),
            }
        }
    }

    fn order_plain(&mut self, variable: Variable, standing: Standing, mark: Mark, values: [u64; 2]) {
        let (id, key, memory) = (mark.thread, Key::variable(variable), &mut self.world.memory);
        match (standing.is_users(), mark.writes) {
            // The library pairs plain accesses with fences and atomics.
            (false, false) if standing == Standing::Library => memory.acquire(id, key),
            (false, false) => {}
            (false, true) => {
                memory.forget_versions(key);
                memory.release_weakly(id, key);
            }
            (true, false) if *memory.is_optimistic(id) => {}
            (true, _) => {
                match mark.writes {
                    // With no race to go past, no read is ever stale.
                    _ if self.quarry.known_races.0.is_empty() => {}
                    true => memory.add_version(id, key, values),
                    // An object's first values are in no race, but may be missed all the same.
                    false
                        if !self.racy.contains(&mark.code)
                            && !memory.stale_values(id, key, values[0]).is_empty() =>
                    {
                        self.newly_racy.insert(mark.code);
                    }
                    false => {}
                }
                self.watch(variable, mark);
            }
        }
    }

    fn watch(&mut self, variable: Variable, mark: Mark) {
        if self.threads() > 1 {
            for earlier in self.world.memory.mark(Key::variable(variable), mark) {
                self.note_race(variable, [earlier, mark]);
            }
        }
    }

    /// A thread that gets a new object by a race may see the defaults of its fields, unless they are final or volatile.
    fn publish_unsafely(&mut self, id: Id, object: Ref) {
        const STATIC_FINAL_OR_VOLATILE: u32 = 0x58;
        if !self.world.memory.is_fresh(id, object, self.vm.window()) {
            return;
        }
        let symbols = &self.sites.symbols;
        for class in symbols.chain(self.vm.subject(object).class, |class: &Class| class.superclass) {
            let fields =
                (0..class.fields.count).filter_map(|index| symbols.entry::<Field>(class.fields, index));
            for field in
                fields.filter(|field| field.access & STATIC_FINAL_OR_VOLATILE == 0 && field.offset != 0)
            {
                let kind = match symbols.string(field.descriptor).as_str() {
                    "Z" | "B" => Kind::I8,
                    "S" => Kind::I16,
                    "C" => Kind::U16,
                    "J" | "D" => Kind::I64,
                    _ => Kind::I32,
                };
                let variable = Variable { object, offset: field.offset, kind };
                self.world.memory.add_version(id, Key::variable(variable), [0, self.vm.peek(variable)]);
            }
        }
    }

    /// Watches the elements that `Native::CopyBytes` is about to read and write.
    pub(super) fn copy(&mut self, id: Id) {
        let ends = [(0, false), (2, true)]
            .map(|(at, writes)| (Ref(self.vm.argument(at)), self.vm.argument(at + 1), writes));
        let (bytes, code) = (self.vm.argument(4), self.vm.code());
        for (array, offset, writes) in ends {
            if !self.vm.is_shared(array) || self.threads() == 1 {
                continue;
            }
            self.world.changes += u64::from(writes);
            let spot = self.sites.spot(self.vm.site());
            let shift = self
                .sites
                .symbols
                .record::<Class>(self.vm.subject(array).class)
                .map_or(0, |class| class.size & 3);
            let kind = [Kind::I8, Kind::I16, Kind::I32, Kind::I64][shift as usize];
            let mark = Mark { thread: id, place: spot.place, code, writes, is_atomic: false, epoch: 0 };
            let is_watched = spot.standing.is_users() && (writes || !*self.world.memory.is_optimistic(id));
            for index in 0..if is_watched { (bytes >> shift).min(COPIED_ELEMENTS) } else { 0 } {
                let Some(element) = self.vm.element(array, (offset >> shift) + index, kind) else { break };
                self.watch(element, mark);
            }
        }
    }
}
