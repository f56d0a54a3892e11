//! References and the layout of objects, in scratchpads and in the image alike.

/// Null, an object in a scratchpad, or an object in the program.
///
/// ```text
/// heap:   0 1 | home core (9) | offset in 8-byte units (21)
/// image:  1 0 | address in the program, in bytes (30)
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Ref(pub u32);

impl Ref {
    pub const NULL: Ref = Ref(0);
    pub const OFFSET_BITS: u32 = 21;
    /// The constants of [`Ref::scramble`].
    pub const SCRAMBLING: (u32, u32, u32) = (0x9E37_79B1, 15, 0x85EB_CA6B);
    const HEAP: u32 = 1 << 30;
    const IMAGE: u32 = 1 << 31;

    pub const fn heap(core: u32, offset: u32) -> Ref {
        Ref(Self::HEAP | core << Self::OFFSET_BITS | offset >> 3)
    }

    /// `address` is a multiple of 8.
    pub const fn image(address: u32) -> Ref {
        Ref(Self::IMAGE | address)
    }

    pub const fn is_null(self) -> bool {
        self.0 == 0
    }

    pub const fn is_heap(self) -> bool {
        self.0 as i32 > 0
    }

    pub const fn is_image(self) -> bool {
        self.0 & Self::IMAGE != 0
    }

    pub const fn home(self) -> u32 {
        (self.0 & !Self::HEAP) >> Self::OFFSET_BITS
    }

    /// The byte offset in its home's scratchpad.
    pub const fn offset(self) -> u32 {
        (self.0 & ((1 << Self::OFFSET_BITS) - 1)) << 3
    }

    /// The address in the program of an image object.
    pub const fn address(self) -> u32 {
        self.0 & !Self::IMAGE
    }

    /// A well-mixed value that never changes, since objects never move.
    pub const fn scramble(self) -> u32 {
        let (first, shift, second) = Self::SCRAMBLING;
        let mixed = self.0.wrapping_mul(first);
        (mixed ^ mixed >> shift).wrapping_mul(second)
    }
}

/// Objects start at, and are padded to, multiples of this. Fields are aligned to their size.
pub const ALIGN: u32 = 8;
/// The address of the object's class record.
pub const CLASS: u32 = 0;
/// The VM's own word; 0 in image objects.
pub const STATE: u32 = 4;
/// Where an instance's fields may start.
pub const FIELDS: u32 = 8;
pub const ARRAY_LENGTH: u32 = 8;
/// The number of elements that follow the header: the length, or 0 if they are spread over leaves.
pub const ARRAY_INLINE_LENGTH: u32 = 12;
pub const ARRAY_ELEMENTS: u32 = 16;
/// The bytes of elements in each leaf of a spread array, unless that is no longer than two of them.
pub const LEAF_BYTES: u32 = 16 << 10;

/// The bits of [`STATE`] that an engine looks at. The worker has more.
pub mod state {
    /// Other cores may hold references to it. All that it reaches has escaped too.
    pub const ESCAPED: u32 = 1;
    /// Private, and a survivor of a collection: the next store of a reference into it must be remembered.
    pub const WATCHED: u32 = 1 << 1;
    /// Its final fields are not yet all set.
    pub const UNFROZEN: u32 = 1 << 8;
}

/// A class's statics form an object too. Every worker keeps room for it at the same offset: one is its
/// home, and the others hold their copy of its final fields there.
pub mod statics {
    /// A volatile int: one of the values below, or the bits of the initialising thread's reference.
    pub const STATUS: u32 = 8;
    /// This core's own: the reference to the block once it has seen the class initialised, else 0.
    pub const SEEN: u32 = 12;
    /// Where fields may start. A static final narrower than an int takes a whole word, extended.
    pub const FIELDS: u32 = 16;

    pub const FRESH: u32 = 0;
    pub const INITIALIZED: u32 = 1;
    pub const FAILED: u32 = 2;
    /// Set beside the initialising thread's reference once another thread waits for it.
    pub const AWAITED: u32 = 1 << 31;
}
