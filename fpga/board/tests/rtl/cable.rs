//! A pseudo-terminal with a simulated board at its far end, behind a USB chip like the FT231X at its
//! worst and a cable that can misbehave.

use rookery_fpga::Simulation;
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(1);
/// As the chip starts. A pseudo-terminal cannot be told to lower it.
const LATENCY: Duration = Duration::from_millis(16);
const FIFO_BYTES: usize = 512;

/// The board's bytes in the chip. The host collects them only when the latency timer runs out.
#[derive(Default)]
struct Fifo {
    bytes: Vec<u8>,
    since: Option<Instant>,
}

impl Fifo {
    /// What does not fit is lost, since nothing tells the board to wait.
    fn push(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes.iter().take(FIFO_BYTES - self.bytes.len()));
        if !self.bytes.is_empty() {
            self.since.get_or_insert_with(Instant::now);
        }
    }

    fn collect(&mut self) -> Vec<u8> {
        let expired = self.since.take_if(|since| since.elapsed() >= LATENCY);
        expired.map(|_| std::mem::take(&mut self.bytes)).unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    ToBoard,
    ToHost,
}

pub struct Cable {
    pub port: PathBuf,
    _plugged_in: Sender<()>,
}

impl Cable {
    /// `tamper` may change each burst of bytes on its way. It returns false to pull the plug.
    pub fn to(
        mut board: Simulation,
        mut tamper: impl FnMut(Direction, &mut Vec<u8>) -> bool + Send + 'static,
    ) -> Cable {
        let (mut host, terminal) = TTYPort::pair().unwrap();
        let port = terminal.name().unwrap().into();
        host.set_timeout(TICK).unwrap();
        board.line.set_read_timeout(Some(TICK)).unwrap();
        let (plugged_in, plug) = mpsc::channel();
        thread::spawn(move || {
            // With no end open, a terminal hangs up.
            let _terminal = terminal;
            let mut take = |from: &mut dyn Read, direction| {
                let mut bytes = vec![0; 8192];
                let count = from.read(&mut bytes).unwrap_or(0);
                bytes.truncate(count);
                tamper(direction, &mut bytes).then_some(bytes)
            };
            let mut fifo = Fifo::default();
            let mut carry = || {
                board.write_all(&take(&mut host, Direction::ToBoard)?).ok()?;
                fifo.push(&take(&mut board, Direction::ToHost)?);
                host.write_all(&fifo.collect()).ok()
            };
            while plug.try_recv() == Err(TryRecvError::Empty) && carry().is_some() {}
        });
        Cable { port, _plugged_in: plugged_in }
    }
}
