//! A configured machine, on which images run.

use crate::boards::{Access, BoardKind, Models};
use crate::fpga::Fpga;
use crate::image::{Image, MANAGER, WORKER};
use crate::progress::Progress;
use anyhow::{Context, Result};
use rookery_abi::board::console::Level;
use rookery_abi::config::{Config, Engine};
use rookery_boards::{Board, FileAccess, Firmware, Report, Run, Streams};
use rookery_machines::Description;
use std::io::{self, Cursor, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, UNIX_EPOCH};

/// One is in every program that can register a shutdown hook, or a file to delete at the end.
const ADD_SHUTDOWN_HOOK: [&str; 2] = ["rookery.vm.ShutdownHooks.add", "rookery.vm.ShutdownHooks.addLast"];
/// Half of what container runtimes allow between `SIGTERM` and `SIGKILL`.
const TIME_FOR_HOOKS: Duration = Duration::from_secs(5);

/// Made by [`MachineOptions::machine`](crate::options::MachineOptions::machine).
#[derive(Clone)]
pub struct Machine {
    pub board: BoardKind,
    pub description: Arc<Description>,
    pub config: Config,
    /// What `-Xmx` asked for, of which `config` has each worker's share.
    pub max_heap: Option<u64>,
    pub timeout: Option<Duration>,
    pub log_level: Option<Level>,
    /// How many cycles a core may run ahead of the others, if not the description's number.
    pub stretch: Option<u32>,
    /// Why this is not the board that the user would expect.
    pub(crate) notice: Option<String>,
    pub(crate) access: Access,
}

/// What `java` would pass to the program.
#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub arguments: Vec<String>,
    /// Each is `name=value`.
    pub properties: Vec<String>,
    pub assertions: bool,
    /// Each is `+` or `-`, and then a class or `package...` for which that overrides `assertions`.
    pub assertion_scopes: Vec<String>,
    pub files: FileAccess,
}

impl Launch {
    /// The form that `Native::ArgumentByte` reads.
    fn encode(&self) -> Vec<u8> {
        let assertions = self.assertions.then(|| "E\0".into());
        let scopes = self.assertion_scopes.iter().map(|scope| format!("S{scope}\0"));
        let properties = self.properties.iter().map(|property| format!("D{property}\0"));
        let arguments = self.arguments.iter().map(|argument| format!("A{argument}\0"));
        assertions.into_iter().chain(scopes).chain(properties).chain(arguments).collect::<String>().into()
    }
}

fn without_machine_code(program: &[u8]) -> &[u8] {
    &program[..program.len() - rookery_native::machine_code_bytes(program)]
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
        self.with_run(image, launch, cancel, |run| self.open_board()?.run(run, streams))
    }

    /// Builds the simulator, if this machine needs one, where `progress` can show it.
    pub fn build_board(&mut self, progress: &Progress) -> Result<()> {
        if let Some(notice) = self.notice.take() {
            progress.around(io::stderr()).write_all(format!("rookery: {notice}\n").as_bytes()).ok();
        }
        self.access.fpga = Fpga::new(progress);
        self.open_board().map(drop)
    }

    /// Falls back on the interpreter if only that lets the image fit the board, and then says so.
    pub(crate) fn fit_engine_to(&mut self, image: &Image) -> Option<&'static str> {
        let (program, holds) = (&image.program.code, self.board.facts().holds_program);
        let is_too_large = self.config.engine == Engine::Native
            && !holds(program.len(), &self.config)
            && holds(without_machine_code(program).len(), &self.config);
        is_too_large.then(|| {
            self.config.engine = Engine::Interpreter;
            "the machine code does not fit beside the scratchpads, so this run interprets; a smaller --memory makes room"
        })
    }

    /// Where time is real the date is too, unless the user's own properties, which follow, say otherwise.
    fn date(&self) -> String {
        let now = UNIX_EPOCH.elapsed().ok().filter(|_| self.board.facts().models == Models::NoMachine);
        now.map(|now| format!("Drookery.epoch={}\0", now.as_millis())).unwrap_or_default()
    }

    fn open_board(&self) -> Result<Box<dyn Board>> {
        self.board.open(self.config.cores, &self.access)
    }

    /// Shows `board` what it has to run.
    pub(crate) fn with_run<T>(
        &self,
        image: &Image,
        launch: &Launch,
        cancel: &AtomicBool,
        board: impl FnOnce(&Run) -> Result<T>,
    ) -> Result<T> {
        let elf = |role: &str| {
            let found = image.firmware.iter().find(|(name, _)| name == role);
            found.map(|(_, elf)| &**elf).with_context(|| format!("the image has no {role} firmware"))
        };
        let methods = &image.program.reasons.methods;
        let has_hooks = methods.iter().any(|method| ADD_SHUTDOWN_HOOK.contains(&method.qualified_name()));
        let run = Run {
            firmware: Firmware { worker: elf(WORKER)?, manager: elf(MANAGER)? },
            program: match self.config.engine {
                Engine::Native => &image.program.code,
                Engine::Interpreter => without_machine_code(&image.program.code),
            },
            arguments: &[self.date().into_bytes(), launch.encode()].concat(),
            files: &launch.files,
            config: self.config,
            machine: &self.description,
            log_level: self.log_level,
            stretch: self.stretch,
            timeout: self.timeout,
            cancel,
            time_for_hooks: has_hooks.then_some(TIME_FOR_HOOKS),
        };
        board(&run)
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
