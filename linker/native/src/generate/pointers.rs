//! From a reference to a pointer. An object that lives here takes four instructions, and any other a routine.
//! The pointer then serves all accesses until the next call or synchronisation.

use super::Generator;
use super::state::{Held, Key, Reach};
use crate::asm::{Item, Label, Reg};
use crate::convention::{HOME, OWN, SPAN, T0, T1};
use crate::method::{Slot, Value};
use crate::routines::Routine;
use rookery_abi::object::CLASS;
use rookery_abi::program::CONSTANT_BYTES;

/// What is done through a pointer, which decides the kind of copy that will do.
#[derive(Clone, Copy, Default)]
pub struct Use {
    /// A bit for each word that is read. With none, only the class is, and only at once.
    words: u32,
    needs_line: bool,
}

impl Use {
    pub const WRITE: Use = Use { words: 0, needs_line: true };

    pub fn read(offset: u32, bytes: u32) -> Use {
        match offset < CONSTANT_BYTES {
            true => Use { words: (if bytes > 4 { 0b11 } else { 1 }) << (offset / 4), needs_line: false },
            false => Use::WRITE,
        }
    }
}

/// The uses of each pointer. Pointers that meet in a register share theirs.
#[derive(Default)]
pub struct Uses(Vec<(u32, Use)>);

impl Uses {
    pub fn add(&mut self) -> u32 {
        self.0.push((self.0.len() as u32, Use::default()));
        self.0.len() as u32 - 1
    }

    fn leader(&self, mut number: u32) -> usize {
        while self.0[number as usize].0 != number {
            number = self.0[number as usize].0;
        }
        number as usize
    }

    fn note(&mut self, number: u32, more: Use) {
        let leader = self.leader(number);
        let all = &mut self.0[leader].1;
        (all.words, all.needs_line) = (all.words | more.words, all.needs_line | more.needs_line);
    }

    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.leader(a), self.leader(b));
        let (leader, follower) = (a.min(b), a.max(b));
        self.note(leader as u32, self.0[follower].1);
        self.0[follower].0 = leader as u32;
    }
}

impl Generator<'_> {
    /// Leaves in `T0` the bytes from [`OWN`] to the object, or else jumps with its reference less [`HOME`] there.
    pub(super) fn test_home(&mut self, slot: Slot, elsewhere: Label) {
        let object = self.peek(Value::Slot(slot), T0);
        self.asm.sub(T0, object, HOME);
        self.asm.bgeu(T0, SPAN, elsewhere);
        self.asm.slli(T0, T0, 3);
    }

    pub(super) fn hold_pointer(&mut self, slot: Slot, register: Reg, reach: Reach) {
        let uses = self.uses.add();
        self.state.set(register, Held { reach, uses, ..Held::new(Key::Pointer(slot)) });
    }

    pub(super) fn reach(&self, slot: Slot) -> Reach {
        self.state.lookup(Key::Pointer(slot)).map_or(Reach::Unknown, |held| held.reach)
    }

    /// For null it takes the exit, or jumps to `if_null`. Without a use, the caller reads the class and no more.
    pub(super) fn pointer(&mut self, slot: Slot, usage: Option<Use>, if_null: Option<Label>) -> Reg {
        let found = self.state.find(Key::Pointer(slot));
        let pointer = found.unwrap_or_else(|| {
            let register = self.take(Key::Pointer(slot), None);
            self.hold_pointer(slot, register, Reach::Unknown);
            register
        });
        let Held { reach, uses, .. } = *self.state.at(pointer);
        self.uses.note(uses, usage.or(found.map(|_| Use::read(CLASS, 4))).unwrap_or_default());
        if reach != Reach::Unknown {
            return self.pin(pointer);
        }
        let [elsewhere, located, done, unset] = [(); 4].map(|()| self.asm.label());
        let locate = |it: &mut Self| {
            it.test_home(slot, elsewhere);
            it.asm.bind(located);
            it.asm.add(pointer, T0, OWN);
        };
        if found.is_some() {
            self.asm.beqz(pointer, unset);
            self.aside(unset, |it| {
                locate(it);
                it.asm.j(done);
            });
        } else {
            locate(self);
        }
        self.asm.bind(done);
        self.aside(elsewhere, |it| {
            if let Some(if_null) = if_null {
                it.asm.add(pointer, T0, HOME);
                it.asm.beqz(pointer, if_null);
            }
            it.asm.push(Item::Hole(uses));
            it.after_routine(located);
        });
        self.state.at(pointer).reach = if if_null.is_some() { Reach::Unknown } else { Reach::Readable };
        self.pin(pointer)
    }

    /// Fills a hole, once all the uses of its pointer are known.
    pub(super) fn find_copy(&mut self, uses: u32) {
        match self.uses.0[self.uses.leader(uses)].1 {
            Use { needs_line: true, .. } => self.call_routine(Routine::Line),
            Use { words: 0, .. } => self.call_routine(Routine::Header),
            Use { words, .. } => {
                self.asm.li(T1, words as i32);
                self.call_routine(Routine::Copy);
            }
        }
    }

    /// A pointer to an object that lives here. For any other, and for null, it jumps.
    pub(super) fn own_pointer(&mut self, slot: Slot, elsewhere: Label) -> Reg {
        let Some(pointer) = self.state.find(Key::Pointer(slot)) else {
            let pointer = self.take(Key::Pointer(slot), None);
            self.test_home(slot, elsewhere);
            self.asm.add(pointer, T0, OWN);
            self.hold_pointer(slot, pointer, Reach::Own);
            return pointer;
        };
        match self.reach(slot) {
            Reach::Own | Reach::New(_) => return self.pin(pointer),
            Reach::Readable => self.asm.bltu(pointer, OWN, elsewhere),
            Reach::Unknown => {
                let unset = self.asm.label();
                self.asm.bltu(pointer, OWN, unset);
                let done = self.asm.here();
                self.aside(unset, |it| {
                    it.test_home(slot, elsewhere);
                    it.asm.add(pointer, T0, OWN);
                    it.asm.j(done);
                });
            }
        }
        self.state.at(pointer).reach = Reach::Own;
        self.pin(pointer)
    }

    /// Leaves an object's class in `T0`.
    pub(super) fn load_class(&mut self, slot: Slot, if_null: Option<Label>) {
        let pointer = self.pointer(slot, None, if_null);
        self.asm.lw(T0, pointer, CLASS as i32);
    }
}
