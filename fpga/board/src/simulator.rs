//! The design in Verilator, which the host drives over its serial line as it would a board.

use crate::layout::{self, Layout};
use crate::link::Link;
use crate::protocol::MAX_TILES;
use crate::workshop::{Job, Workshop};
use crate::{Design, frame, session, sources};
use anyhow::{Context, Result, ensure};
use rookery_boards::{Board, Report, Run, Streams};
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::thread;

const PROGRAM: &str = "simulator";
/// A bit on the simulated line is as short as the UART allows.
const CYCLES_PER_BIT: u32 = 4;
/// Idle tiles cost as much to simulate as busy ones, and each size has to be built.
const SIZES: [u32; 2] = [4, MAX_TILES];

pub struct Simulator(PathBuf);

impl Workshop<'_> {
    /// A simulator of the design with at least this many tiles.
    pub fn simulator(&self, cores: u32) -> Result<Simulator> {
        let tiles = SIZES.into_iter().find(|&tiles| tiles >= cores);
        let tiles = tiles.with_context(|| format!("the design has at most {MAX_TILES} cores"))?;
        let design = Design { tiles, ..Design::default() };
        let sources = sources::of(&sources::SIMULATOR);
        let folder = self.product(PROGRAM, (&sources, design), PROGRAM, |job| {
            check_tools(job)?;
            let python = self.python("LiteX and VexRiscv", sources::requirements(&sources::PARTS))?;
            let bench = job.bench(&sources)?;
            design.write_parts(job, &python, bench.path(), design.clock_hz() / CYCLES_PER_BIT)?;
            let jobs = thread::available_parallelism().map_or(1, usize::from);
            let mut verilator = Command::new("verilator");
            verilator.current_dir(&bench).args(["-f", "verilator.f", "-f", "design.f"]);
            verilator.args([
                "-j",
                &jobs.to_string(),
                "-CFLAGS",
                &format!("-DCYCLES_PER_BIT={CYCLES_PER_BIT}"),
            ]);
            job.run(
                &format!("compiling the simulator of {tiles} tiles, which is done only once"),
                &mut verilator,
            )?;
            job.keep(&bench.path().join("obj_dir").join(PROGRAM))
        })?;
        Ok(Simulator(folder.join(PROGRAM)))
    }
}

fn check_tools(job: &Job) -> Result<()> {
    let remedy = rookery_boards::remedy("verilator");
    let advice = || format!("--board rtl needs Verilator 5 and a C++ compiler. Run: {remedy}");
    for tool in ["verilator", "make", "c++"] {
        job.run("checking the tools", Command::new(tool).arg("--version")).with_context(advice)?;
    }
    ensure!(!std::fs::read_to_string(job.log())?.starts_with("Verilator 4"), advice());
    Ok(())
}

impl Simulator {
    /// Powers up a board, with `image` in its SDRAM if there is one.
    pub fn start(&self, image: Option<&Path>) -> Result<Simulation> {
        let (line, far_end) = UnixStream::pair()?;
        let mut command = Command::new(&self.0);
        command.args(image).stdin(OwnedFd::from(far_end.try_clone()?)).stdout(OwnedFd::from(far_end));
        // In a group of its own it outlives Ctrl-C, so the run can end in good order.
        let process = command.process_group(0).spawn();
        Ok(Simulation {
            process: process.with_context(|| format!("cannot start {}", self.0.display()))?,
            line,
        })
    }
}

impl Board for Simulator {
    fn largest_scratchpad(cores: u32) -> u32 {
        layout::largest_scratchpad(cores)
    }

    fn run(&self, run: &Run, streams: Streams) -> Result<Report> {
        let layout = Layout::of(run)?;
        // Sending the image bit by bit would take longer than most programs run.
        let image =
            tempfile::NamedTempFile::with_prefix("rookery-").context("cannot create a temporary file")?;
        for (offset, words) in &layout.pieces {
            image
                .as_file()
                .write_all_at(&frame::to_bytes(words), (*offset).into())
                .context("cannot write a temporary file")?;
        }
        let mut link = Link::lossless(self.start(Some(image.path()))?);
        link.clear()?;
        drop(image);
        session::run(&mut link, &layout, run, streams)
    }
}

/// A running simulator, as the serial line of its board.
pub struct Simulation {
    process: Child,
    pub line: UnixStream,
}

impl Read for Simulation {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.line.read(bytes)
    }
}

impl Write for Simulation {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.line.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}
