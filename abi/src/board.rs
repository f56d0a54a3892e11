//! The board contract as firmware sees it. `docs/board.md` explains it.

/// Declares an enum whose numbers are part of the contract, with the way back from a number.
macro_rules! numbered {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$doc:meta])* $variant:ident = $number:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$doc])* $variant = $number,)* }

        impl $name {
            pub const fn from_number(number: u32) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

pub mod aside;
pub mod boot;
pub mod console;
pub mod map;
pub mod registers;
pub mod window;

/// Changes whenever firmware built for the previous value would no longer run.
pub const VERSION: u32 = 1;

/// The longest message, in words.
pub const MESSAGE_WORDS: usize = 16;
/// A mailbox's capacity. A message takes its own words and one more.
pub const MAILBOX_WORDS: usize = 1024;
/// The message that a model sends every core shortly before it stops a machine that has not exited.
pub const STOP_NOTICE: [u32; 1] = [0];

/// What the host may tell every core at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::FromRepr)]
#[repr(u32)]
pub enum Notice {
    Stop,
    /// Describe your threads, and go on.
    Interrupt,
    /// Every core has answered that: run the program's shutdown hooks.
    Shutdown,
}

impl Notice {
    pub const fn message(self) -> &'static [u32] {
        match self {
            Notice::Stop => &STOP_NOTICE,
            Notice::Interrupt => &[1, 0],
            Notice::Shutdown => &[1, 1],
        }
    }
}
