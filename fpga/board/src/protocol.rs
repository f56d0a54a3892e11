//! What the host and the design agree on, beyond the board contract. `package.rs` gives it to the RTL.

/// Declares an enum that is numbered from 0, with a list of its variants.
macro_rules! listed {
    ($($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident,)* })*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];
        }
    )*};
}

listed! {
    /// What a request asks for.
    Operation {
        Read,
        Write,
        /// Reads, but replies only with the [`digest`].
        Digest,
        /// Resets all but the link and the SDRAM, and empties the caches without writing them back.
        Clear,
    }

    /// The parts of a target of the interconnect.
    Space {
        /// A tile's scratchpad, or the hub's image.
        Memory,
        /// A tile's mailbox, or the hub's ring of console pieces.
        Mailbox,
        Registers,
        /// The hub's ring of standard input.
        Input,
    }

    /// A mailbox's answer to a header.
    Offer {
        Accepted,
        Full,
        /// Another sender is part-way through a message.
        Busy,
    }

    /// Why a core stopped the board.
    Stop {
        None,
        Exit,
        Fault,
    }

    /// The host reads those up to `OutputHead`, and writes the rest.
    HubRegister {
        /// A checksum of all that the design and the host agree on.
        Contract,
        Tiles,
        ClockMhz,
        /// A bit for each core that exited or faulted.
        Stopped,
        /// Whether every core waits for a message, with no deadline.
        Asleep,
        /// Whether a core has found the ring empty since `InputHead` was last written.
        InputWanted,
        /// Read last, so that it covers all that was written before a stop.
        OutputHead,
        OutputTail,
        InputHead,
        Cores,
        ScratchpadBytes,
        ImageBytes,
        Run,
    }

    /// The host reads all but `Base`.
    TileRegister {
        Stop,
        /// The exit status or the kind of fault.
        Detail,
        Pc,
        Address,
        CyclesLow,
        CyclesHigh,
        InstructionsLow,
        InstructionsHigh,
        DmaBytesLow,
        DmaBytesHigh,
        DmaGets,
        DmaPuts,
        MessagesSent,
        /// Where the scratchpad starts in the SDRAM.
        Base,
    }
}

pub const SDRAM_BYTES: u32 = 32 << 20;
pub const MAX_TILES: u32 = 8;

/// An address on the interconnect is a target, a [`Space`] and an offset in bytes.
pub const TARGET_BITS: u32 = 4;
pub const OFFSET_BITS: u32 = 26;
pub const HUB: u32 = (1 << TARGET_BITS) - 1;

pub const fn address(target: u32, space: Space, offset: u32) -> u32 {
    target << (u32::BITS - TARGET_BITS) | (space as u32) << OFFSET_BITS | offset
}

impl HubRegister {
    pub const fn address(self) -> u32 {
        address(HUB, Space::Registers, 4 * self as u32)
    }
}

impl TileRegister {
    pub const fn address(self, tile: u32) -> u32 {
        address(tile, Space::Registers, 4 * self as u32)
    }
}

pub fn digest(words: &[u32]) -> u32 {
    words.iter().fold(0, |digest, word| digest.rotate_left(1).wrapping_add(*word))
}

pub const INPUT_ENTRIES: u32 = 512;
/// The entry that follows the last byte of standard input.
pub const INPUT_ENDED: u32 = 0x100;
/// What a core reads from the empty ring.
pub const INPUT_NONE: u32 = 0x200;

/// The longest frame, with its heading, address and checksum.
pub const FRAME_WORDS: usize = 1024;
pub const SLIP_END: u8 = 0xC0;
pub const SLIP_ESCAPE: u8 = 0xDB;
pub const SLIP_ESCAPED_END: u8 = 0xDC;
pub const SLIP_ESCAPED_ESCAPE: u8 = 0xDD;
