//! A pseudo-terminal with a simulated board at its far end, and a cable that can misbehave.

use rookery_fpga::Simulation;
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender, TryRecvError};
use std::thread;
use std::time::Duration;

const TICK: Duration = Duration::from_millis(1);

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
            let mut carry = |from: &mut dyn Read, to: &mut dyn Write, direction| {
                let mut bytes = vec![0; 8192];
                let count = from.read(&mut bytes).unwrap_or(0);
                bytes.truncate(count);
                tamper(direction, &mut bytes) && to.write_all(&bytes).is_ok()
            };
            while plug.try_recv() == Err(TryRecvError::Empty)
                && carry(&mut host, &mut board, Direction::ToBoard)
                && carry(&mut board, &mut host, Direction::ToHost)
            {}
        });
        Cable { port, _plugged_in: plugged_in }
    }
}
