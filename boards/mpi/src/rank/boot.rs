//! The collective steps before any core runs: the image, the window, the bells and the clock.

use super::bells::Bells;
use super::clock::{Clock, host_time};
use super::gateway::Gateway;
use super::mailbox::Mailbox;
use super::mpi::{Request, Window, World, yielding};
use super::post::Post;
use super::tile::Tile;
use super::transfers::Transfers;
use super::uplink::Uplink;
use crate::link::Segments;
use anyhow::{Context, Result};
use rookery_abi::board::boot::BootBlock;
use rookery_abi::board::map;
use rookery_abi::config::Config;
use rookery_boards::{Segment, image_bytes, lay_out};
use std::thread;
use std::time::{Duration, Instant};

/// How often rank 0 tells the others its time. The quickest telling counts.
const CLOCK_ROUNDS: usize = 4;

/// Rank 0 has the uplink. Returns the image too.
pub fn boot(world: World, mut uplink: Option<Uplink>) -> Result<(Tile, Vec<u64>)> {
    let mut encoded = uplink.as_mut().map(Uplink::fetch_image).transpose()?.unwrap_or_default();
    encoded.resize(share(world, encoded.len() as u64)? as usize, 0);
    let (image, config) = unpack(&finish(world.broadcast(encoded)?)?).context("the image is damaged")?;

    let window = yielding(|| Window::allocate(world, config.scratchpad_bytes))?;
    let bells = Bells::hang(world, || barrier(world))?;
    let post = Post::open(world, bells, agree_on_time(world, bells, config.clock_mhz)?)?;
    let gateway = uplink.map(|uplink| Gateway::open(uplink, &post)).transpose()?;
    let mailbox = Mailbox::new(world.rank, world.ranks, config.seed);
    Ok((Tile::new(post, mailbox, Transfers::new(world.rank, window), gateway), image))
}

fn unpack(encoded: &[u8]) -> Option<(Vec<u64>, Config)> {
    let segments = postcard::from_bytes::<Segments>(encoded).ok()?.into_iter();
    let segments =
        Vec::from_iter(segments.map(|(address, bytes)| Segment { address, bytes: bytes.into_vec().into() }));
    let block = segments.iter().find(|segment| segment.address == map::BOOT_BLOCK)?;
    let config = BootBlock::decode(block.bytes.first_chunk()?)?.config;
    let mut image = vec![0u64; image_bytes(&segments).div_ceil(8)];
    lay_out(&segments, bytemuck::cast_slice_mut(&mut image));
    Some((image, config))
}

/// Ranks on rank 0's host share its clock. The others start behind it by a message's time, at most.
fn agree_on_time(world: World, bells: Bells, mhz: u32) -> Result<Clock> {
    let origin = share(world, host_time())?;
    let mut clock = Clock::new(if bells.is_on_this_host(0) { origin } else { host_time() }, mhz);
    for _ in 0..CLOCK_ROUNDS {
        barrier(world)?;
        clock.catch_up(share(world, clock.nanoseconds())?);
    }
    Ok(clock)
}

/// Rank 0's number.
fn share(world: World, number: u64) -> Result<u64> {
    Ok(bytemuck::pod_read_unaligned(&finish(world.broadcast(number.to_ne_bytes().into())?)?))
}

fn barrier(world: World) -> Result<()> {
    finish(world.sum(0)?).map(drop)
}

fn finish(mut request: Request) -> Result<Vec<u8>> {
    let start = Instant::now();
    loop {
        // One step of a collective operation may take several calls.
        for _ in 0..16 {
            if let Some(bytes) = request.test()? {
                return Ok(std::mem::take(bytes));
            }
        }
        thread::sleep((start.elapsed() / 16).min(Duration::from_millis(2)));
    }
}
