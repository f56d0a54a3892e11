//! What the machine registers hold. The frame is the truth, and they are a cache of it.

use crate::asm::Reg;
use crate::convention::ALLOCATABLE;
use crate::method::{Slot, Slots};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Slot(Slot),
    /// To the object in a slot, or to a copy of its first chunk.
    Pointer(Slot),
    /// These two come together. If the array in a slot is here and in one piece, they are a pointer to it and its
    /// length. Otherwise the length is 0, so that the check of bounds is the only one.
    Base(Slot),
    Length(Slot),
    Constant(i32),
}

impl Key {
    pub fn slot(self) -> Option<Slot> {
        match self {
            Key::Slot(slot) | Key::Pointer(slot) | Key::Base(slot) | Key::Length(slot) => Some(slot),
            Key::Constant(_) => None,
        }
    }

    pub fn partner(self) -> Option<Key> {
        match self {
            Key::Base(slot) => Some(Key::Length(slot)),
            Key::Length(slot) => Some(Key::Base(slot)),
            _ => None,
        }
    }

    fn moved_to(self, slot: Slot) -> Key {
        match self {
            Key::Slot(_) => Key::Slot(slot),
            Key::Pointer(_) => Key::Pointer(slot),
            Key::Base(_) => Key::Base(slot),
            Key::Length(_) => Key::Length(slot),
            constant => constant,
        }
    }
}

/// What is known of a pointer. Each says more than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// It may be 0, and is then found when it is first used.
    Unknown,
    Readable,
    /// The object lives here.
    Own,
    /// It has just been made, of this class, and nothing but its frame and other such objects refer to it.
    New(u32),
}

impl Reach {
    pub fn meet(self, other: Reach) -> Reach {
        if self == other { self } else { self.min(other).min(Reach::Own) }
    }
}

#[derive(Clone, Copy)]
pub struct Held {
    pub key: Key,
    /// Of a slot: whether the frame lacks it.
    pub is_dirty: bool,
    /// Of a pointer, as is its number among the method's [`Uses`](super::pointers::Uses).
    pub reach: Reach,
    pub uses: u32,
    /// Of a length: whether its window in the context is kept true.
    pub has_window: bool,
}

impl Held {
    pub fn new(key: Key) -> Held {
        Held { key, is_dirty: false, reach: Reach::Unknown, uses: 0, has_window: false }
    }

    pub fn dirty(slot: Slot) -> Held {
        Held { is_dirty: true, ..Held::new(Key::Slot(slot)) }
    }
}

#[derive(Clone)]
pub struct State {
    held: [Held; 32],
    /// A bit for each register that holds something.
    taken: u32,
    /// Whether the return address is in the frame's link, and the frame is known to fit the stack.
    pub is_linked: bool,
}

impl State {
    pub fn empty(is_linked: bool) -> State {
        State { held: [Held::new(Key::Constant(0)); 32], taken: 0, is_linked }
    }

    fn registers(&self) -> impl Iterator<Item = Reg> + use<> {
        let mut left = self.taken;
        std::iter::from_fn(move || {
            let register = (left != 0).then(|| Reg(left.trailing_zeros() as u8))?;
            left &= left - 1;
            Some(register)
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = (Reg, Held)> {
        self.registers().map(|register| (register, self.held[register.index()]))
    }

    pub fn count(&self) -> usize {
        self.taken.count_ones() as usize
    }

    pub fn is_free(&self, register: Reg) -> bool {
        self.taken >> register.0 & 1 == 0
    }

    pub fn free(&self) -> impl Iterator<Item = Reg> {
        ALLOCATABLE.into_iter().filter(|&register| self.is_free(register))
    }

    pub fn get(&self, register: Reg) -> Option<Held> {
        (!self.is_free(register)).then(|| self.held[register.index()])
    }

    pub fn find(&self, key: Key) -> Option<Reg> {
        self.registers().find(|register| self.held[register.index()].key == key)
    }

    pub fn lookup(&self, key: Key) -> Option<Held> {
        self.find(key).map(|register| self.held[register.index()])
    }

    pub fn set(&mut self, register: Reg, held: Held) {
        self.held[register.index()] = held;
        self.taken |= 1 << register.0;
    }

    pub fn at(&mut self, register: Reg) -> &mut Held {
        &mut self.held[register.index()]
    }

    /// Frees its partner too.
    pub fn clear(&mut self, register: Reg) {
        let partner = self.get(register).and_then(|held| self.find(held.key.partner()?));
        self.taken &= !(1 << register.0 | partner.map_or(0, |partner| 1 << partner.0));
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&mut Held) -> bool) {
        for register in self.registers() {
            if !keeps(&mut self.held[register.index()]) {
                self.taken &= !(1 << register.0);
            }
        }
    }

    pub fn retain_live(&mut self, live: Slots) {
        self.retain(|held| held.key.slot().is_none_or(|slot| live.contains(slot)));
    }

    /// What is known of `from` is now known of `to`, of which nothing else was.
    pub fn rename(&mut self, from: Slot, to: Slot) {
        self.retain(|held| {
            if held.key.slot() == Some(from) {
                held.key = held.key.moved_to(to);
                held.is_dirty = held.key == Key::Slot(to);
            }
            true
        });
    }

    /// Knows no more than this of any pointer.
    pub fn limit_reach(&mut self, most: Reach) {
        self.held.iter_mut().for_each(|held| held.reach = held.reach.min(most));
    }

    /// The registers that hold what the frame lacks of these slots.
    pub fn dirty(&self, live: Slots) -> impl Iterator<Item = (Reg, Slot)> {
        self.iter().filter_map(move |(register, held)| match held.key {
            Key::Slot(slot) if held.is_dirty && live.contains(slot) => Some((register, slot)),
            _ => None,
        })
    }
}
