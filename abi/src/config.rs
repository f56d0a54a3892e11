//! What a run is told at boot. None of it is fixed in the image.

use serde::{Deserialize, Serialize};

/// The most cores that a machine can have.
pub const MAX_CORES: u32 = 512;
/// The largest scratchpad, which a reference can just address.
pub const MAX_SCRATCHPAD_BYTES: u32 = 16 << 20;
/// The smallest scratchpad that the worker firmware runs in.
pub const MIN_SCRATCHPAD_BYTES: u32 = 512 << 10;

/// When a worker writes its remote stores back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[repr(u32)]
pub enum WritePolicy {
    /// Asynchronously, each time the write buffer reaches its threshold.
    #[default]
    Buffer,
    /// One put for each store.
    Through,
    /// Only at a release.
    Release,
}

/// What runs Java code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Engine {
    #[default]
    Interpreter,
    /// Machine code where the program has some, and the interpreter elsewhere. Only RV32 can run it.
    Native,
}

/// Disturbances applied at safepoints that the seed picks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stress(u32);

bitflags::bitflags! {
    impl Stress: u32 {
        const MIGRATE = 1;
        const GC = 2;
        const EVICT = 4;
    }
}

/// What the coherence protocol does beyond the paper's, which is the empty set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mechanisms(u32);

bitflags::bitflags! {
    impl Mechanisms: u32 {
        /// A volatile word is read from its home, with no manager.
        const DIRECT_READS = 1;
        /// A volatile that nobody writes is read from the cache.
        const SHARED_READS = 2;
        /// Copies of final fields outlive an acquire.
        const CONSTANTS = 4;
        /// A manager serves the accesses that are waiting together.
        const COMBINING = 8;
        /// `start` does not wait for a worker that has room set aside, nor in a loop for the placing manager.
        const EARLY_STARTS = 16;
        /// A core that alone keeps changing a volatile does so without its manager.
        const OWNERS = 32;
        /// A core makes the volatile accesses to its own objects until another core changes one.
        const HOME_ACCESSES = 64;
        /// A thread that alone keeps entering a monitor does not give it back until it is recalled.
        const KEPT_MONITORS = 128;
        /// Copies of an array outlive an acquire while nothing can have written it.
        const KEPT_ARRAYS = 256;
        /// Those copies are fetched from other readers while the array's home is crowded.
        const RELAYS = 512;
        /// A core that misses on an array's objects in turn fetches the next few together.
        const FETCHING_AHEAD = 1024;
        /// A few stores to a crowded home's array go there with no fetch.
        const BYPASSES = 2048;
        /// A home that keeps changing a volatile does so itself, between other cores' accesses.
        const LOANS = 4096;
        /// The one core that writes to another's array keeps its copies, and its readers fetch them from it.
        const SOLE_WRITERS = 8192;
        /// A thread writes back while it waits for a monitor, and fetches the monitor's object at the grant.
        const HANDOVERS = 16384;
        /// A volatile reference that no atomic ever changes is written at its home, with no manager.
        const DIRECT_WRITES = 32768;
        /// A core that keeps losing races for a compare-and-set pauses before it tries again.
        const BACKOFF = 65536;
    }
}

impl Mechanisms {
    pub const PAPER: Mechanisms = Mechanisms::empty();
    pub const DIRECT: Mechanisms = Mechanisms::all();
}

impl Default for Mechanisms {
    fn default() -> Mechanisms {
        Mechanisms::DIRECT
    }
}

/// The settings of one run, equal on every core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Config {
    pub cores: u32,
    pub managers: u32,
    pub scratchpad_bytes: u32,
    /// Each worker's share of `-Xmx`; 0 for all the heap that fits.
    pub heap_bytes: u32,
    pub clock_mhz: u32,
    pub seed: u64,
    pub engine: Engine,
    pub mechanisms: Mechanisms,
    pub write_policy: WritePolicy,
    /// Bytes in the write buffer that start a write-back; 0 picks the default.
    pub write_threshold: u32,
    pub stress: Stress,
    /// Whether the firmware reports memory-model actions.
    pub trace: bool,
    /// Whether it reports what each core and thread spends its time on.
    #[serde(deserialize_with = "flag_in_fixed_time")]
    pub spans: bool,
    /// Whether it samples the object cache's hits and misses.
    #[serde(deserialize_with = "flag_in_fixed_time")]
    pub lookups: bool,
    /// Cycles between profile samples; 0 for none. Its width is fixed, so that booting takes as long either way.
    #[serde(with = "postcard::fixint::le")]
    pub profile_period: u32,
    /// A fault to inject, in firmware built with the `faults` feature; 0 for none.
    pub fault: u32,
    /// What `-Xss` asked for; 0 picks the default.
    pub stack_bytes: u32,
}

/// Unlike the usual way, this does not branch, so an observed core boots in as many cycles as any other.
fn flag_in_fixed_time<'de, D: serde::Deserializer<'de>>(source: D) -> Result<bool, D::Error> {
    u8::deserialize(source).map(|byte| byte & 1 != 0)
}

impl Config {
    /// Workers are cores `0..workers()`; managers are the rest.
    pub const fn workers(&self) -> u32 {
        self.cores - self.managers
    }

    pub const fn role_of(&self, core: u32) -> &'static str {
        if core < self.workers() { "worker" } else { "manager" }
    }

    pub const fn manager_cores(&self) -> core::ops::Range<u32> {
        self.workers()..self.cores
    }
}
