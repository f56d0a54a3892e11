//! A rank's process: one core of the host board's kind, whose commands go to MPI and not to a model.

mod bells;
mod boot;
mod census;
mod clock;
mod commands;
mod gateway;
mod keeper;
mod mailbox;
mod mpi;
mod post;
mod scratchpad;
mod switchboard;
mod tile;
mod transfers;
mod uplink;

use crate::link::{Up, report_failure};
use anyhow::{Result, ensure};
use commands::Commands;
use keeper::Keeper;
use mpi::{Library, World};
use rookery_abi::board::registers::Parameters;
use rookery_fabric::Memory;
use rookery_hostboard::{Main, Processor};
use std::ffi::OsString;
use std::fs::File;
use std::os::fd::AsFd;
use std::{io, thread};
use tile::Tile;
use uplink::Uplink;

/// Is a rank until the machine stops. `arguments` follow [`crate::RANK_COMMAND`], and `build` names this program.
///
/// # Panics
/// If the process has started a thread.
pub fn serve(main: Main, build: &str, arguments: &[OsString]) -> ! {
    assert!(
        std::fs::read_dir("/proc/self/task").map_or(1, Iterator::count) == 1,
        "a rank starts with one thread"
    );
    // SAFETY: that has just been checked.
    let keeper = unsafe { Keeper::fork() };
    let mut keeper =
        keeper.unwrap_or_else(|error| report_failure(format!("{}: {error:#}", keeper::early_name())));
    match live(main, build, arguments, &mut keeper) {
        Ok(()) => std::process::exit(0),
        Err(error) => report_failure(format!("{}: {error:#}", keeper.name())),
    }
}

fn live(main: Main, build: &str, arguments: &[OsString], keeper: &mut Keeper) -> Result<()> {
    ensure!(
        arguments.first().is_some_and(|wanted| wanted == build),
        "its Rookery is another build than the one that started it. Install the same on every host"
    );
    let output = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    // SAFETY: neither touches memory. What MPI prints must not break into the link's lines, and the system would
    // stretch each short nap by 50 microseconds.
    unsafe {
        libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO);
        libc::prctl(libc::PR_SET_TIMERSLACK, 1000 as libc::c_ulong);
    }
    let world = World::join(Library::load(arguments.get(1).map(AsRef::as_ref))?)?;
    keeper.introduce(world.rank);
    let mut uplink = (world.rank == 0).then(|| Uplink::new(output));
    match &mut uplink {
        Some(uplink) => uplink.send(&Up::Joined { ranks: world.ranks })?,
        // `srun` gives every rank the input, and stalls if one does not read it.
        None => _ = thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink())),
    }
    let (mut tile, image) = boot::boot(world, uplink)?;
    run_core(main, &mut tile, &image)?;
    tile.close()?;
    // SAFETY: the tile, which had all that came from MPI, is gone.
    unsafe { world.leave() }
}

fn run_core(main: Main, tile: &mut Tile, image: &[u64]) -> Result<()> {
    // SAFETY: parameters are plain words.
    let parameters: Parameters = unsafe { std::mem::zeroed() };
    parameters.core.set(tile.post.world.rank);
    let memory = Memory { scratchpad: tile.transfers.window.start, parameters: &parameters };
    // SAFETY: the front made the image from a checked run, the window has its size, and both outlive this call.
    let mut processor = unsafe { Processor::new(memory, image, main)? };
    let (mut commands, mut result) = (Commands::new(tile, &parameters), Some(0));
    while let Some(last) = result {
        let (command, instructions) = processor.resume(last);
        result = commands.perform(command, instructions)?;
    }
    Ok(())
}
