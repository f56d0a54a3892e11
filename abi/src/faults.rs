//! Mistakes that tests put into the firmware on purpose, to see that something notices.

/// Only firmware built with the `faults` feature heeds [`Config::fault`](crate::config::Config).
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumIter)]
#[repr(u32)]
pub enum Fault {
    /// The cache is dropped when a monitor is requested, not when it is granted.
    InvalidateAtRequest = 1,
    /// The cache is dropped with puts in flight, which a fetch can then overtake.
    FetchOvertakesPut,
    /// Each put carries its own copy of the bytes, and does not wait for an earlier one to the same variable.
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
    /// A core keeps its cached copy of a variable that it has written through a manager.
    VolatileWriteKeepsCopy,
    /// An atomic does not wait for the core's own plain writes.
    AtomicWithoutRelease,
    /// A volatile read does not drop the cache.
    SkippedInvalidation,
    /// A release starts its write-back, but does not wait for it.
    ReleaseWithoutWaiting,
    /// A manager answers a volatile write before it has landed.
    VolatileWriteWithoutWaiting,
    /// A manager grants a monitor that is taken.
    DoubleGrant,
    /// A thread leaves a core with its writes still in the buffer.
    MigrationWithoutWriteBack,
    /// A thread arrives on a core and uses what is cached there.
    ArrivalWithoutInvalidation,
    /// A manager writes a volatile and lets its readers go on using their copies.
    WriteKeepsReaders,
    /// The accesses of a manager's batch do not see each other's writes.
    CombiningForgetsWrite,
    /// An object is kept as constant though its constructor has not ended.
    KeepsUnfrozen,
    /// A volatile read that goes straight to the home does not drop the cache.
    DirectReadSkipsAcquire,
    /// A manager serves another core's atomic and lets the variable's owner go on.
    AccessKeepsOwner,
    /// The placing manager promises more early starts than it has set spares aside for.
    PromisesTooManyStarts,
    /// A core has a manager change an object, and lets the object's home go on doing so too.
    AccessKeepsHome,
    /// A monitor that was kept is given back with its writes still in the buffer.
    RecallWithoutRelease,
    /// A core writes to another's array, and lets its readers keep their copies.
    WriteKeepsArray,
    /// A copy of an array is taken from another reader, however old it is.
    RelaysOutdatedCopy,
    /// An object is fetched ahead, though the core has a copy with writes in it.
    FetchesAheadOverCopy,
    /// A chunk is fetched while stores that went past the cache are still on their way to it.
    FetchOvertakesBypass,
    /// A home that has a variable on loan does not acquire, though other cores have changed it.
    LoanSkipsAcquire,
    /// A core writes to an array that another has written, and lets that one go on as its sole writer.
    SecondWriterKeepsFirst,
    /// A volatile write that goes straight to the home leaves the core's earlier writes in the buffer.
    DirectWriteWithoutRelease,
}
