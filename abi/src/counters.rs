//! Statistics that firmware keeps at the start of its scratchpad, where the host reads them.

macro_rules! counters {
    ($($(#[$doc:meta])* $variant:ident = $key:literal,)*) => {
        /// One little-endian `u64` for each variant, in this order, from scratchpad offset 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Counter { $($(#[$doc])* $variant,)* }

        impl Counter {
            pub const ALL: &[Counter] = &[$(Counter::$variant,)*];

            /// Its key in `--stats`.
            pub const fn key(self) -> &'static str {
                match self { $(Counter::$variant => $key,)* }
            }
        }
    };
}

counters! {
    /// Threads that started on this core or moved to it.
    ThreadsRun = "threads_run",
    /// Threads that moved away.
    Migrations = "migrations",
    /// Lines that the object cache filled.
    CacheMisses = "cache_misses",
    /// Bytes that the write buffer put.
    BytesWrittenBack = "bytes_written_back",
    /// Time spent writing back and waiting for it at releases and acquires.
    ReleaseCycles = "release_cycles",
    /// Objects made here for other cores' threads.
    BytesLent = "bytes_lent",
    LocalCollections = "local_collections",
    LocalPauseCycles = "local_pause_cycles",
    GlobalCollections = "global_collections",
    GlobalPauseCycles = "global_pause_cycles",
    LongestPause = "longest_pause_cycles",
    BytesFreed = "bytes_freed",
    /// Requests that the host has answered. It is the host that writes this one.
    HostRequests = "host_requests",
}

/// Scratchpad bytes set aside for the counters, and for the tokens after them. They are zero when firmware starts.
pub const COUNTER_BYTES: u32 = 256;
