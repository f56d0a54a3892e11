//! How a run shares the SDRAM: the image first, and then a scratchpad for each core.

use crate::frame;
use crate::protocol::SDRAM_BYTES;
use anyhow::{Result, bail};
use rookery_abi::board::map::{IMAGE, PAGE_BYTES, PROGRAM};
use rookery_abi::config::{Config, MAX_SCRATCHPAD_BYTES, MIN_SCRATCHPAD_BYTES};
use rookery_boards::Run;

/// What the largest scratchpads leave for the image. A larger one needs smaller scratchpads.
const IMAGE_ALLOWANCE: u32 = 8 << 20;

pub fn largest_scratchpad(cores: u32) -> u32 {
    scratchpad_beside(IMAGE_ALLOWANCE, cores)
}

fn scratchpad_beside(image_bytes: u32, cores: u32) -> u32 {
    let share = SDRAM_BYTES.saturating_sub(image_bytes) / cores.max(1);
    MAX_SCRATCHPAD_BYTES.min(share - share % PAGE_BYTES)
}

/// Whether a program of this size fits beside a run's scratchpads.
pub fn holds_program(bytes: usize, config: &Config) -> bool {
    let image_bytes = (PROGRAM - IMAGE).saturating_add(bytes as u32).next_multiple_of(PAGE_BYTES);
    scratchpad_beside(image_bytes, config.cores) >= config.scratchpad_bytes
}

/// Refuses a run that no board could hold.
pub fn check_fit(run: &Run) -> Result<()> {
    Layout::of(run).map(drop)
}

pub struct Layout {
    /// Offsets in the image, and the words there.
    pub pieces: Vec<(u32, Vec<u32>)>,
    pub image_bytes: u32,
}

impl Layout {
    pub fn of(run: &Run) -> Result<Layout> {
        let cores = run.config.cores;
        run.check(largest_scratchpad(cores))?;
        let segments = run.image()?;
        let pieces: Vec<_> =
            segments.iter().map(|it| (it.address - IMAGE, frame::to_words(&it.bytes))).collect();
        let end = pieces.iter().map(|(offset, words)| offset + 4 * words.len() as u32).max();
        let image_bytes = end.unwrap_or(0).next_multiple_of(PAGE_BYTES);

        let room = scratchpad_beside(image_bytes, cores);
        if room < run.config.scratchpad_bytes {
            let remedy = match room {
                MIN_SCRATCHPAD_BYTES.. => format!("--memory {}K, or fewer --cores", room >> 10),
                _ => "fewer --cores".into(),
            };
            bail!(
                "the image is too large: its {}K and {cores} scratchpads of {}K exceed the board's {}M. Use {remedy}",
                image_bytes >> 10,
                run.config.scratchpad_bytes >> 10,
                SDRAM_BYTES >> 20
            );
        }
        Ok(Layout { pieces, image_bytes })
    }
}
