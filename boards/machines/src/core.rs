//! What a core's instructions and accesses cost. Only the sim board can model it.

use crate::reader::Section;
use crate::{MOST_CYCLES, Rate};

const MOST_CACHES: usize = 8;
/// Bounds the tags that 512 cores take of the host's memory.
const MOST_LINES: u32 = 1 << 18;

#[derive(Clone, Debug)]
pub struct Core {
    pub instructions: Instructions,
    /// Nearest first.
    pub caches: Vec<Cache>,
    pub memory: Memory,
}

macro_rules! instructions {
    ($($name:ident = $least:literal,)*) => {
        /// In cycles, but for `fetch_ahead`. The least that each can be is its value on `ideal`.
        #[derive(Clone, Copy, Debug)]
        pub struct Instructions { $(pub $name: u32,)* }

        impl Instructions {
            fn read(section: &mut Section) -> Result<Self, String> {
                Ok(Self { $($name: section.number(stringify!($name), $least..=1000, $least)?,)* })
            }
        }
    };
}

instructions! {
    plain = 1,
    shift = 1,
    multiply = 1,
    divide = 1,
    load = 1,
    store = 1,
    jump = 1,
    indirect_jump = 1,
    forward_branch = 1,
    forward_branch_taken = 1,
    backward_branch = 1,
    backward_branch_taken = 1,
    shift_delay = 0,
    multiply_delay = 0,
    load_delay = 0,
    parameter = 0,
    command = 0,
    sent_word = 0,
    fetch_ahead = 0,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Code,
    /// Data loaded from the image.
    Image,
    Scratchpad,
}

impl Content {
    pub const ALL: [Content; 3] = [Content::Code, Content::Image, Content::Scratchpad];
    const NAMES: [&str; 3] = ["code", "image", "scratchpad"];
}

#[derive(Clone, Debug)]
pub struct Cache {
    pub holds: Vec<Content>,
    /// A power of two, as `line_bytes` is.
    pub sets: u32,
    pub ways: u32,
    pub line_bytes: u32,
    pub load_cycles: u32,
    pub store_cycles: u32,
    pub write_back: bool,
    /// One serves a whole board, and each access keeps one of its banks for `busy_cycles`.
    pub shared: bool,
    pub banks: u32,
    pub busy_cycles: u32,
}

impl Cache {
    fn read(mut section: Section) -> Result<Self, String> {
        let holds =
            section.choices("holds", &Content::NAMES)?.into_iter().map(|index| Content::ALL[index]).collect();
        let bytes = section.optional_number("bytes", 4..=16 << 20)?;
        let mut cache = Cache {
            holds,
            sets: 0,
            ways: section.number("ways", 1..=64, 1)?,
            line_bytes: section.number("line_bytes", 4..=4096, 32)?,
            load_cycles: section.number("load_cycles", 0..=MOST_CYCLES, 0)?,
            store_cycles: section.number("store_cycles", 0..=MOST_CYCLES, 0)?,
            write_back: section.flag("write_back", true)?,
            shared: section.flag("shared", false)?,
            banks: section.number("banks", 1..=16, 1)?,
            busy_cycles: section.number("busy_cycles", 0..=MOST_CYCLES, 0)?,
        };
        let key = section.finish()?;
        let bytes = bytes.ok_or_else(|| format!("{key}bytes is missing"))?;
        let set_bytes = cache.ways * cache.line_bytes;
        cache.sets = bytes / set_bytes;
        let problem = if !cache.line_bytes.is_power_of_two() {
            format!("line_bytes must be a power of two, not {}", cache.line_bytes)
        } else if !cache.sets.is_power_of_two() || !bytes.is_multiple_of(set_bytes) {
            format!("bytes must be ways times line_bytes ({set_bytes}) times a power of two, not {bytes}")
        } else if bytes / cache.line_bytes > MOST_LINES {
            format!("bytes makes more than {MOST_LINES} lines; lower it, or raise line_bytes")
        } else if cache.shared && cache.holds.contains(&Content::Scratchpad) {
            "shared cannot be true of a cache that holds the scratchpad, which is private".into()
        } else if !cache.shared && (cache.busy_cycles != 0 || cache.banks != 1) {
            "shared must be true of a cache with banks or busy_cycles".into()
        } else {
            return Ok(cache);
        };
        Err(key + &problem)
    }
}

/// One for each board, behind its caches.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    pub latency_cycles: u32,
    pub rate: Rate,
}

impl Core {
    pub(crate) const SECTIONS: [&str; 3] = ["instructions", "cache", "memory"];

    pub(crate) fn read(file: &mut Section) -> Result<Core, String> {
        let [instructions, cache, memory] = Self::SECTIONS;
        let mut section = file.section(instructions)?;
        let instructions = Instructions::read(&mut section)?;
        section.finish()?;

        let caches = file.list(cache, MOST_CACHES, Cache::read)?;

        let mut section = file.section(memory)?;
        let memory = Memory {
            latency_cycles: section.number("latency_cycles", 0..=MOST_CYCLES, 0)?,
            rate: section.rate("bytes_per_cycle", f64::INFINITY)?,
        };
        section.finish()?;
        Ok(Core { instructions, caches, memory })
    }
}
