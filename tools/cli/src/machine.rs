//! A configured machine, on which images run.

use crate::image::Image;
use anyhow::{Context, Result};
use rookery_abi::board::console::Level;
use rookery_abi::config::Config;
use rookery_boards::{Board, Firmware, Report, Run, Streams};
use std::io::{self, Cursor};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub(crate) const WORKER: &str = "worker";
const MANAGER: &str = "manager";

/// This release's firmware, by role.
pub(crate) fn firmware() -> [(&'static str, &'static [u8]); 2] {
    [(WORKER, rookery_firmware::FIRMWARE.worker), (MANAGER, rookery_firmware::FIRMWARE.manager)]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BoardKind {
    /// The RISC-V firmware, with one QEMU hart for each core
    Qemu,
    /// The same VM compiled natively: fast, but its clock is an estimate
    Host,
    /// The FPGA design, simulated
    Rtl,
}

impl BoardKind {
    pub(crate) fn board(self, gdb: Option<u16>) -> Result<Board> {
        match self {
            BoardKind::Qemu => Ok(Board::Qemu { gdb }),
            BoardKind::Host => Ok(Board::Host(rookery_firmware::NATIVE)),
            BoardKind::Rtl => {
                anyhow::bail!("this release has no RTL board; use --board qemu or --board host")
            }
        }
    }
}

/// Made by [`MachineOptions::machine`](crate::options::MachineOptions::machine).
#[derive(Clone, Debug)]
pub struct Machine {
    pub board: BoardKind,
    pub config: Config,
    pub timeout: Option<Duration>,
    pub log_level: Option<Level>,
    pub gdb: Option<u16>,
    /// How many cycles a core may run ahead of the others, if not the board's default.
    pub stretch: Option<u32>,
}

/// What `java` would pass to the program.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub arguments: Vec<String>,
    /// Each is `name=value`.
    pub properties: Vec<String>,
    pub assertions: bool,
}

impl Launch {
    /// The form that `Native::ArgumentByte` reads.
    fn encode(&self) -> Vec<u8> {
        let assertions = self.assertions.then(|| "E\0".into());
        let properties = self.properties.iter().map(|property| format!("D{property}\0"));
        let arguments = self.arguments.iter().map(|argument| format!("A{argument}\0"));
        assertions.into_iter().chain(properties).chain(arguments).collect::<String>().into()
    }
}

/// Takes each record that the firmware writes, with its core.
pub type Records<'a> = &'a mut dyn FnMut(u32, &[u8]) -> io::Result<()>;

/// A finished run, with all that it printed.
pub struct Captured {
    pub report: Report,
    pub output: Vec<u8>,
    pub error: Vec<u8>,
}

impl Machine {
    /// Boots `image` and waits for the end, which setting `cancel` brings forward.
    pub fn run(
        &self,
        image: &Image,
        launch: &Launch,
        streams: Streams,
        cancel: &AtomicBool,
    ) -> Result<Report> {
        let elf = |role: &str| {
            let found = image.firmware.iter().find(|(name, _)| name == role);
            found.map(|(_, elf)| &**elf).with_context(|| format!("the image has no {role} firmware"))
        };
        let run = Run {
            firmware: Firmware { worker: elf(WORKER)?, manager: elf(MANAGER)? },
            program: &image.program.code,
            arguments: &launch.encode(),
            config: self.config,
            log_level: self.log_level,
            stretch: self.stretch,
            timeout: self.timeout,
            cancel,
        };
        Ok(rookery_boards::run(self.board.board(self.gdb)?, &run, streams)?)
    }

    /// Runs `image` away from the terminal.
    pub fn capture(
        &self,
        image: &Image,
        launch: &Launch,
        input: &[u8],
        records: Records,
    ) -> Result<Captured> {
        let (mut output, mut error) = (Vec::new(), Vec::new());
        let streams = Streams {
            input: Box::new(Cursor::new(input.to_vec())),
            output: &mut output,
            error: &mut error,
            records,
            log: &mut |_| {},
            progress: &mut |_| {},
        };
        let report = self.run(image, launch, streams, &AtomicBool::new(false))?;
        Ok(Captured { report, output, error })
    }
}
