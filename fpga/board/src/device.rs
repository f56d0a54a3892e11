//! A board at the other end of a serial port.

use crate::layout::Layout;
use crate::link::{Failure, Link, MAX_WRITE_WORDS};
use crate::protocol::{self, HUB, HubRegister, Space, address};
use crate::{Design, package, session, ulx3s};
use anyhow::{Result, anyhow, ensure};
use rookery_boards::{Console, Report, Run, Stop, Streams};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

/// The board reads this many words well within the time that the link waits for it.
const DIGEST_WORDS: usize = 8192;

pub struct Device {
    port: PathBuf,
    link: Link,
    /// What the board says that it is.
    pub design: Design,
}

impl Device {
    /// Finds out what design the board holds, and stops whatever it was running.
    pub fn open(port: &Path) -> Result<Device> {
        Device::greet(port, Link::new(ulx3s::open_port(port)?))
    }

    fn greet(port: &Path, mut link: Link) -> Result<Device> {
        let hub = link
            .clear()
            .and_then(|()| link.read(address(HUB, Space::Registers, 0), HubRegister::Stopped as usize));
        let hub = hub.map_err(|failure| match failure {
            Failure::Silent => anyhow!(
                "no Rookery board answers on {}. Check that --port names the ULX3S and that the bitstream is \
                 loaded, in which case LED 0 is lit",
                port.display()
            ),
            failure => lost(port, &failure),
        })?;
        ensure!(
            hub[HubRegister::Contract as usize] == package::checksum(),
            "the board holds a bitstream from another release of Rookery. Run flash without --no-load and \
             --bitstream to load this release's"
        );
        let design = Design {
            tiles: hub[HubRegister::Tiles as usize],
            clock_mhz: hub[HubRegister::ClockMhz as usize],
        };
        Ok(Device { port: port.into(), link, design })
    }

    /// Sends the image, telling `sent` how many bytes of how many, and serves the console until the end.
    pub fn run(mut self, run: &Run, streams: Streams, sent: &dyn Fn(usize, usize)) -> Result<Report> {
        let tiles = self.design.tiles;
        ensure!(run.config.cores <= tiles, "the board has {tiles} tiles; use --cores {tiles} or fewer");
        let layout = Layout::of(run)?;
        let report = self.upload(&layout, run, sent).and_then(|complete| match complete {
            true => self.verify(&layout).and_then(|()| session::run(&mut self.link, &layout, run, streams)),
            false => Ok(Console::new(run, streams).report(Stop::Requested, 0, Vec::new())?),
        });
        report.map_err(|error| error.downcast_ref().map(|failure| lost(&self.port, failure)).unwrap_or(error))
    }

    /// Returns false if the run was cancelled meanwhile.
    fn upload(&mut self, layout: &Layout, run: &Run, sent: &dyn Fn(usize, usize)) -> Result<bool> {
        let total = layout.pieces.iter().map(|(_, words)| 4 * words.len()).sum();
        let mut done = 0;
        for (address, words) in chunks(layout, MAX_WRITE_WORDS) {
            if run.cancel.load(Ordering::Relaxed) {
                return Ok(false);
            }
            self.link.write(address, words)?;
            done += 4 * words.len();
            sent(done, total);
        }
        Ok(true)
    }

    /// Frames have checksums of their own; this catches an SDRAM that does not keep what it is given.
    fn verify(&mut self, layout: &Layout) -> Result<()> {
        for (address, words) in chunks(layout, DIGEST_WORDS) {
            ensure!(
                self.link.digest(address, words.len())? == protocol::digest(words),
                "the board's SDRAM does not hold the image that was sent. Check that its chip holds 32M or \
                 64M, or make a bitstream with a lower --clock-mhz"
            );
        }
        Ok(())
    }
}

/// The image in runs of at most `size` words, each with its address on the interconnect.
fn chunks(layout: &Layout, size: usize) -> impl Iterator<Item = (u32, &[u32])> {
    layout.pieces.iter().flat_map(move |(offset, words)| {
        (address(HUB, Space::Memory, *offset)..).step_by(4 * size).zip(words.chunks(size))
    })
}

fn lost(port: &Path, failure: &Failure) -> anyhow::Error {
    anyhow!(
        "lost the board on {}: {failure}. Check its USB cable and its power, then flash again",
        port.display()
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::{self, Decoder};
    use crate::protocol::Operation;
    use std::io::{Read, Write};
    use std::os::unix::net::UnixStream;

    /// A board whose every register and digest is `value`.
    fn stuck_at(value: u32) -> Result<Device> {
        let (line, mut board) = UnixStream::pair()?;
        std::thread::spawn(move || {
            let (mut decoder, mut byte) = (Decoder::default(), [0]);
            while board.read_exact(&mut byte).is_ok() {
                let Some(&[heading, ..]) = decoder.push(byte[0]).as_deref() else { continue };
                let words = if heading >> 8 & 0xFF == Operation::Read as u32 { heading >> 16 } else { 1 };
                board
                    .write_all(&frame::encode(&[vec![heading], vec![value; words as usize]].concat()))
                    .unwrap();
            }
        });
        Device::greet(Path::new("port"), Link::lossless(line))
    }

    #[test]
    fn another_releases_bitstream_is_refused() {
        let error = stuck_at(package::checksum() ^ 1).err().unwrap();
        assert!(error.to_string().contains("another release"), "{error}");
    }

    #[test]
    fn a_memory_that_forgets_is_noticed() {
        let mut device = stuck_at(package::checksum()).unwrap();
        let holding = |word| Layout { pieces: vec![(0, vec![word])], image_bytes: 4096 };
        device.verify(&holding(package::checksum())).unwrap();
        assert!(device.verify(&holding(1)).unwrap_err().to_string().contains("SDRAM does not hold"));
    }
}
