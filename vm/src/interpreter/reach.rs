//! How each tier reaches fields, elements and headers. The full tier's way is in [`crate::coherence`].

use super::cpu::{Cpu, FAR, FULL, NEAR, SPREAD};
use crate::base::Memory;
use crate::base::header::{ESCAPED, LEAF_BYTES, Shape};
use crate::cache::Entry;
use crate::coherence::barrier;
use crate::frames::{Raise, non_null};
use rookery_abi::access::Kind;
use rookery_abi::message::Variable;
use rookery_abi::object::{ARRAY_ELEMENTS, ARRAY_INLINE_LENGTH, ARRAY_LENGTH, CLASS, Ref, STATE};
use rookery_kernel::Board;

/// Turns a failed condition into a miss.
#[inline(always)]
pub fn require(condition: bool) -> Result<(), Raise> {
    if condition { Ok(()) } else { Err(Raise::Miss) }
}

/// A variable in the scratchpad or the image, found by a fast tier.
#[derive(Clone, Copy)]
enum Place {
    /// In the object at `object`, which lives here.
    Home {
        object: u32,
        at: u32,
    },
    Image {
        at: u32,
    },
    Cached {
        entry: Entry,
        offset: u32,
    },
}

impl<B: Board, const TIER: u8> Cpu<'_, B, TIER> {
    /// On a real board this is a constant, unlike the worker's copy.
    #[inline(always)]
    pub fn memory(&self) -> Memory {
        Memory::new(self.tile().board.scratchpad())
    }

    /// The offset of an object that lives here. Null does not.
    #[inline(always)]
    pub fn near(&self, object: Ref) -> Result<u32, Raise> {
        let units = object.0.wrapping_sub(self.home);
        require(units >> Ref::OFFSET_BITS == 0).map(|()| units << 3)
    }

    /// The offset of an object that lives here, with none of `flags` in its state.
    #[inline(always)]
    pub fn near_without(&self, object: Ref, flags: u32) -> Result<u32, Raise> {
        let offset = self.near(object)?;
        require(self.memory().field::<u32>(offset, STATE) & flags == 0).map(|()| offset)
    }

    #[inline(always)]
    pub fn class_of(&mut self, object: Ref) -> Result<u32, Raise> {
        self.header_word(object, CLASS, |shape| shape.class)
    }

    #[inline(always)]
    pub fn length_of(&mut self, array: Ref) -> Result<u32, Raise> {
        self.header_word(array, ARRAY_LENGTH, |shape| shape.length)
    }

    #[inline(always)]
    fn header_word(&mut self, object: Ref, at: u32, pick: impl Fn(Shape) -> u32) -> Result<u32, Raise> {
        match self.near(object) {
            _ if TIER == FULL => Ok(pick(self.objects().shape(non_null(object)?))),
            Ok(offset) => Ok(self.memory().field(offset, at)),
            Err(miss) if TIER == NEAR => Err(miss),
            Err(_) if object.is_image() => Ok(self.tile().program.word(object.address() + at)),
            Err(miss) => match self.worker.objects.cache().known_shape(non_null(object)?) {
                Some(shape) => Ok(pick(shape)),
                None if at == CLASS => self.constant(object, CLASS).map(|place| self.memory().word(place)),
                None => Err(miss),
            },
        }
    }

    #[inline(always)]
    pub fn get(&mut self, object: Ref, offset: u32, kind: Kind) -> Result<u64, Raise> {
        if TIER == FULL {
            return Ok(self.objects().read(Variable { object: non_null(object)?, offset, kind }));
        }
        match self.field(object, offset) {
            Ok(place) => Ok(self.read(place, kind)),
            Err(miss) if TIER == NEAR => Err(miss),
            Err(_) => self.constant(object, offset).map(|place| self.memory().load(place, kind)),
        }
    }

    #[inline(always)]
    fn constant(&self, object: Ref, offset: u32) -> Result<u32, Raise> {
        self.worker.objects.cache().constant(object, offset, TIER == SPREAD).ok_or(Raise::Miss)
    }

    #[inline(always)]
    pub fn put(&mut self, object: Ref, offset: u32, kind: Kind, value: u64) -> Result<(), Raise> {
        if TIER == FULL {
            return self.objects().write(Variable { object: non_null(object)?, offset, kind }, value);
        }
        let place = self.field(object, offset)?;
        if TIER == SPREAD
            && let Place::Cached { entry, .. } = place
        {
            self.objects().open(entry.line(offset).0);
        }
        self.write(place, kind, value)
    }

    #[inline(always)]
    pub fn load(&mut self, array: Ref, index: u32, kind: Kind) -> Result<u64, Raise> {
        if TIER == FULL {
            return self.objects().element(array, index, kind).map(|element| self.objects().read(element));
        }
        let place = self.element(array, index, kind)?;
        Ok(self.read(place, kind))
    }

    /// `admit` makes the last check, after those for null and bounds.
    #[inline(always)]
    pub fn store(
        &mut self,
        (array, index): (Ref, u32),
        kind: Kind,
        value: u64,
        admit: impl FnOnce(&mut Self) -> Result<(), Raise>,
    ) -> Result<(), Raise> {
        if TIER == FULL {
            let element = self.objects().element(array, index, kind)?;
            admit(self)?;
            return self.objects().write(element, value);
        }
        let place = self.element(array, index, kind)?;
        admit(self)?;
        self.write(place, kind, value)
    }

    #[inline(always)]
    fn field(&self, object: Ref, offset: u32) -> Result<Place, Raise> {
        match TIER {
            NEAR => self.near(object).map(|object| Place::Home { object, at: offset }),
            _ if object.is_image() => Ok(Place::Image { at: object.address().wrapping_add(offset) }),
            _ => self.cached(object, offset),
        }
    }

    #[inline(always)]
    fn cached(&self, object: Ref, offset: u32) -> Result<Place, Raise> {
        self.worker
            .objects
            .cache()
            .hit(object, offset, TIER == SPREAD)
            .map(|entry| Place::Cached { entry, offset })
            .ok_or(Raise::Miss)
    }

    #[inline(always)]
    fn near_or_cached(&self, object: Ref, offset: u32) -> Result<Place, Raise> {
        match self.near(object) {
            Ok(object) => Ok(Place::Home { object, at: offset }),
            Err(_) => self.cached(object, offset),
        }
    }

    /// Where a variable or its copy lies in the scratchpad.
    #[inline(always)]
    pub fn place_of(&self, object: Ref, offset: u32) -> Result<u32, Raise> {
        match self.near(object) {
            Ok(start) => Ok(start + offset),
            Err(miss) => {
                Ok(self.worker.objects.cache().hit(object, offset, false).ok_or(miss)?.place(offset))
            }
        }
    }

    /// Whether a heap object is known not to be a spread array.
    #[inline(always)]
    pub fn is_in_one_piece(&self, object: Ref) -> bool {
        let shape = match self.near(object) {
            Ok(start) => Some(Shape::read(self.tile().program, |at| self.memory().field(start, at))),
            Err(_) => self.worker.objects.cache().known_shape(object),
        };
        shape.is_some_and(|shape| !shape.is_spread())
    }

    /// A spread array has no elements inline, so the first two tiers need no other test for it.
    #[inline(always)]
    fn element(&mut self, array: Ref, index: u32, kind: Kind) -> Result<Place, Raise> {
        let inside = index.wrapping_mul(kind.bytes());
        if TIER <= FAR {
            let place = self.field(array, ARRAY_ELEMENTS.wrapping_add(inside))?;
            return require(index < self.inline_length(place, array)).map(|()| place);
        }
        let length = self.length_of(array)?;
        require(index < length)?;
        if self.header_word(array, ARRAY_INLINE_LENGTH, |shape| shape.inline_length)? != 0 {
            return self.near_or_cached(array, ARRAY_ELEMENTS + inside);
        }
        // Crumbs, at either level, are for the full tier.
        require(length > (2 * LEAF_BYTES - ARRAY_ELEMENTS) / kind.bytes())?;
        let leaf =
            self.read(self.near_or_cached(array, ARRAY_ELEMENTS + inside / LEAF_BYTES * 4)?, Kind::Ref);
        let place = self.near_or_cached(Ref(leaf as u32), ARRAY_ELEMENTS + inside % LEAF_BYTES)?;
        require(self.inline_length(place, array) != 0).map(|()| place)
    }

    #[inline(always)]
    fn inline_length(&self, place: Place, array: Ref) -> u32 {
        match place {
            Place::Home { object, .. } => self.memory().field(object, ARRAY_INLINE_LENGTH),
            Place::Image { .. } => self.tile().program.word(array.address() + ARRAY_INLINE_LENGTH),
            Place::Cached { entry, .. } => entry.inline_length,
        }
    }

    #[inline(always)]
    fn read(&self, place: Place, kind: Kind) -> u64 {
        match place {
            Place::Home { object, at } => self.memory().from(object).load(at, kind),
            Place::Image { at } => self.tile().program.memory().load(at, kind),
            Place::Cached { entry, offset } => self.memory().load(entry.place(offset), kind),
        }
    }

    /// Misses where the barrier has work, and on a line that the write buffer has not opened.
    #[inline(always)]
    fn write(&self, place: Place, kind: Kind, value: u64) -> Result<(), Raise> {
        let memory = self.memory();
        match place {
            Place::Home { object, at } => {
                self.require_no_barrier(|| memory.field(object, STATE), kind, value)?;
                memory.from(object).store(at, kind, value);
            }
            Place::Image { .. } => return Err(Raise::Miss),
            Place::Cached { entry, offset } => {
                self.require_no_barrier(|| barrier::REMOTE, kind, value)?;
                require(self.worker.objects.cache().admit_store(memory, entry, offset, kind.bytes()))?;
                memory.store(entry.place(offset), kind, value);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn require_no_barrier(
        &self,
        holder_state: impl FnOnce() -> u32,
        kind: Kind,
        value: u64,
    ) -> Result<(), Raise> {
        require(
            kind != Kind::Ref
                || !barrier::has_work(holder_state(), || {
                    self.near_without(Ref(value as u32), ESCAPED).is_ok()
                }),
        )
    }
}
