//! The QEMU board, from the host's side. Internal to Rookery.

mod error;
mod launch;

pub use error::Error;
pub use launch::version;

use rookery_abi::board::map;
use rookery_abi::board::registers::{BUFFER_BYTES, END_OF_INPUT};
use rookery_abi::config::MAX_CORES;
use rookery_abi::files::MAX_MESSAGE_BYTES;
use rookery_boards::{Board, Console, CoreReport, Host, Report, Run, Stop, Streams, image_bytes, lay_out};
use rookery_monitor::layout::Layout;
use rookery_monitor::protocol::{MAX_REQUEST_BYTES, PIECE_BYTES, Request, SETUP_BYTES, Setup};
use std::io::{self, BufReader, Read, Write};
use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fs, thread};
use tempfile::TempDir;

/// How long a machine that should be stopping may stay silent before QEMU is killed.
const SILENCE: Duration = Duration::from_secs(3);
const WATCH_PERIOD: Duration = Duration::from_millis(50);
/// QEMU visits every hart on its way from one to another and back. With more harts than this, it is
/// quicker for a manager to run on the hart that called on it, behind its own page table as ever.
const MOST_CORES_WITH_RESIDENT_MANAGERS: u32 = 64;

#[derive(Clone, Copy, Default)]
pub struct Qemu {
    /// With a port, the machine waits there for a debugger on localhost.
    pub gdb: Option<u16>,
}

impl Qemu {
    /// The largest scratchpad that leaves room for a program of this size.
    pub fn scratchpad_beside(program_bytes: u32, cores: u32) -> u32 {
        Layout { cores, image_bytes: map::PROGRAM - map::IMAGE + program_bytes }.largest_scratchpad()
    }
}

impl Board for Qemu {
    fn largest_scratchpad(cores: u32) -> u32 {
        Layout { cores: cores.clamp(1, MAX_CORES), image_bytes: 0 }.largest_scratchpad()
    }

    fn run(&self, run: &Run, streams: Streams) -> anyhow::Result<Report> {
        run.check(Self::largest_scratchpad(run.config.cores))?;
        boot(run, self.gdb, Console::new(run, streams))
    }
}

fn boot(run: &Run, gdb: Option<u16>, mut console: Console) -> anyhow::Result<Report> {
    let segments = run.image()?;
    let mut image = vec![0; image_bytes(&segments)];
    lay_out(&segments, &mut image);
    let layout = Layout { cores: run.config.cores, image_bytes: image.len() as u32 };
    anyhow::ensure!(
        run.config.scratchpad_bytes <= layout.largest_scratchpad(),
        "beside an image of {} MiB, QEMU has room for {} cores with --memory {}K; use that, or fewer --cores",
        image.len() >> 20,
        layout.cores,
        layout.largest_scratchpad() >> 10
    );

    let folder = tempfile::Builder::new().prefix("rookery-").tempdir().map_err(Error::Start)?;
    let save = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        fs::write(&path, bytes).map(|()| path).map_err(Error::Start)
    };
    let (monitor, tree) =
        (save("monitor", rookery_monitor::ELF)?, save("tree", &launch::empty_device_tree())?);
    let mut child = launch::start(&run.config, layout, &monitor, &tree, gdb)?;
    if let Some(port) = gdb {
        let symbols = save("worker", run.firmware.worker)
            .and_then(|worker| Ok([worker, save("manager", run.firmware.manager)?]));
        console.note(&launch::debugger_advice(port, &symbols?));
    }

    let (replies, requests) = (child.0.stdin.take(), child.0.stdout.take());
    let (Some(replies), Some(requests), Some(mut errors)) = (replies, requests, child.0.stderr.take()) else {
        unreachable!("all three streams are pipes")
    };
    // QEMU has read the monitor by the time that it asks for anything, but a debugger needs the symbols.
    let (until_boot, _until_exit) = if gdb.is_some() { (None, Some(folder)) } else { (Some(folder), None) };
    let heard = AtomicBool::new(false);
    let managers_visit = run.config.cores > MOST_CORES_WITH_RESIDENT_MANAGERS && gdb.is_none();
    let resident_cores = if managers_visit { run.config.workers() } else { run.config.cores };
    let setup = Setup { settings: run.settings(), image_bytes: image.len() as u32, resident_cores };
    let session = Session { setup, image, until_boot, heard: &heard };

    let (served, killed, complaints) = thread::scope(|scope| {
        let (still_serving, done) = mpsc::channel();
        let watchdog = scope.spawn(|| watch(&mut child.0, run, &heard, done));
        let complaints = scope.spawn(move || io::read_to_string(&mut errors).unwrap_or_default());
        let served = session.serve(BufReader::with_capacity(64 << 10, requests), replies, &mut console);
        drop(still_serving);
        (served, watchdog.join().unwrap_or(false), complaints.join().unwrap_or_default())
    });
    match served {
        Ok((stop, cycles, cores)) => Ok(console.report(stop, cycles, cores)?),
        Err(_) if killed => Ok(console.report(Stop::Requested, 0, Vec::new())?),
        Err(_) => {
            let status = child.0.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
            Err(Error::Died([&status, complaints.trim()].join("; ").trim_end_matches("; ").into()).into())
        }
    }
}

/// Kills QEMU when serving is over, or when it is overdue and silent. Returns whether it was the latter.
fn watch(qemu: &mut Child, run: &Run, heard: &AtomicBool, done: Receiver<()>) -> bool {
    let (started, mut last_heard) = (Instant::now(), Instant::now());
    let mut silent = false;
    while !silent && done.recv_timeout(WATCH_PERIOD) == Err(RecvTimeoutError::Timeout) {
        if heard.swap(false, Ordering::Relaxed) || !run.is_overdue(started) {
            last_heard = Instant::now();
        }
        silent = last_heard.elapsed() > SILENCE;
    }
    // It fails only if QEMU has already gone.
    let _ = qemu.kill();
    silent
}

struct Session<'a> {
    setup: Setup,
    image: Vec<u8>,
    until_boot: Option<TempDir>,
    heard: &'a AtomicBool,
}

impl Session<'_> {
    fn serve(
        mut self,
        mut requests: impl Read,
        mut replies: impl Write,
        host: &mut impl Host,
    ) -> io::Result<(Stop, u64, Vec<CoreReport>)> {
        let (mut buffer, mut cores) = ([0; MAX_REQUEST_BYTES], Vec::new());
        loop {
            let request = next_request(&mut requests, &mut buffer)?;
            self.heard.store(true, Ordering::Relaxed);
            match request {
                Request::Boot => {
                    drop(self.until_boot.take());
                    let mut reply = [0; SETUP_BYTES];
                    postcard::to_slice(&self.setup, &mut reply).map_err(io::Error::other)?;
                    replies.write_all(&reply)?;
                    std::mem::take(&mut self.image)
                        .chunks(PIECE_BYTES)
                        .try_for_each(|piece| replies.write_all(piece))?;
                }
                Request::Write { core, channel, bytes } => host.write(core, channel, bytes),
                Request::Read { length, idle_cycles } => {
                    let mut bytes = vec![0; BUFFER_BYTES.min(length as usize)];
                    let result = host.read(&mut bytes, idle_cycles);
                    bytes.truncate(if result == END_OF_INPUT { 0 } else { result as usize });
                    replies.write_all(&[&result.to_le_bytes()[..], &bytes].concat())?;
                }
                Request::Answer { request_bytes, room } => {
                    let (request_bytes, mut window) = (request_bytes as usize, [0; MAX_MESSAGE_BYTES]);
                    requests
                        .read_exact(window.get_mut(..request_bytes).ok_or(io::ErrorKind::InvalidData)?)?;
                    let length =
                        host.answer(&mut window, request_bytes, MAX_MESSAGE_BYTES.min(room as usize));
                    replies.write_all(&(length as u32).to_le_bytes())?;
                    window[..length].chunks(PIECE_BYTES).try_for_each(|piece| replies.write_all(piece))?;
                }
                Request::Heartbeat { cycles } => {
                    let notice = host.next_notice(cycles).map_or(u32::MAX, |notice| notice as u32);
                    replies.write_all(&notice.to_le_bytes())?
                }
                Request::Core { statistics, counters } => cores.push(CoreReport::new(statistics, counters)),
                Request::Stopped { stop, cycles } => return Ok((stop, cycles, cores)),
            }
        }
    }
}

fn next_request<'a>(requests: &mut impl Read, buffer: &'a mut [u8]) -> io::Result<Request<'a>> {
    let mut length = [0; 2];
    requests.read_exact(&mut length)?;
    let body = buffer.get_mut(..u16::from_le_bytes(length).into()).ok_or(io::ErrorKind::InvalidData)?;
    requests.read_exact(body)?;
    postcard::from_bytes(body).map_err(io::Error::other)
}
