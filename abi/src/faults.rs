//! Mistakes that tests put into the firmware on purpose, to see that something notices.

/// Only firmware built with the `faults` feature heeds [`Config::fault`](crate::config::Config).
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
#[repr(u32)]
pub enum Fault {
    /// The cache is dropped when a monitor is requested, not when it is granted.
    InvalidateAtRequest = 1,
    /// The cache is dropped with puts in flight, which a fetch can then overtake.
    FetchOvertakesPut,
    /// A variable is written back while an earlier put to it is in flight.
    OverlappingPuts,
    /// A write-back covers whole words, not just their dirty bytes.
    WholeWordWriteBack,
    /// A waiter that timed out or was interrupted stays in the wait set, and uses up a `notify`.
    SwallowedNotify,
    /// A monitor is forgotten when its object escapes.
    EscapeForgetsLock,
    /// A core retries a send without emptying its own mailbox.
    SendWithoutDraining,
    /// What final fields point to may be read from older cached copies.
    StaleBehindFinal,
    /// A narrow atomic writes its whole word.
    WholeWordAtomic,
}
