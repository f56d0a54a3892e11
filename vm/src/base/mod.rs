//! The two memories that a worker reads, and what lies in them.

pub mod header;
mod memory;
mod plan;
mod program;
mod random;

pub use memory::{Block, Memory};
pub use plan::{ARRAY_SLOT_BYTES, FIRST_FETCH_BYTES, OBJECTS_AHEAD, Plan, TRACE_MEMO_BYTES};
pub use program::Program;
pub use random::Random;

/// Holds a record's size and offsets to what machine code takes them for.
macro_rules! assert_layout {
    ($record:ty $([$bytes:ident])? { $($($field:ident).+: $offset:ident),* }) => {
        const _: () = {
            use rookery_abi::compiled::layout;
            $(assert!(size_of::<$record>() == layout::$bytes as usize);)?
            $(assert!(core::mem::offset_of!($record, $($field).+) == layout::$offset as usize);)*
        };
    };
}
pub(crate) use assert_layout;
