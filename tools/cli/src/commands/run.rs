//! `rookery run`.

use super::say;
use crate::cache::Cache;
use crate::observe::{Dump, Views, memory_advice};
use crate::options::{InputOptions, LaunchOptions, MachineOptions};
use crate::progress::Progress;
use crate::{Image, Launch, Machine, Records, Toolchain, files, stats, status};
use anyhow::{Result, bail};
use indicatif::HumanCount;
use rookery_boards::{Log, Outcome, Report, Streams};
use rookery_builder::ClassPath;
use signal_hook::consts::{SIGINT, SIGTERM};
use std::cell::{Cell, RefCell};
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

const INTERRUPTED: &str = "interrupted";

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    pub(super) input: InputOptions,
    #[command(flatten)]
    launch: LaunchOptions,
    #[command(flatten)]
    pub(super) machine: MachineOptions,
    /// Writes the cycle count and each core's counters as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output options")]
    stats: Option<PathBuf>,
    /// Lists skipped class-path entries, and reachable code that is unsupported, with the calls that lead to it
    #[arg(short, long, help_heading = "Output options")]
    verbose: bool,
}

/// `run` and `flash` alone have the views, whose own traffic `check` would have to account for.
#[derive(clap::Args)]
pub struct ObservedRun {
    #[command(flatten)]
    pub(super) run: Run,
    #[command(flatten)]
    pub(super) views: Views,
}

impl ObservedRun {
    pub fn execute(self, progress: &Progress) -> Result<u8> {
        self.views.check_writable()?;
        let (machine, image) = self.run.prepare(progress)?;
        self.execute_on(machine, &image, progress)
    }

    pub(super) fn execute_on(&self, mut machine: Machine, image: &Image, progress: &Progress) -> Result<u8> {
        let ObservedRun { run, views } = self;
        machine.fit_engine_to(image).into_iter().for_each(say);
        let mut recorder = views.begin(&mut machine.config, image);
        let input = Box::new(progress.around(io::stdin()));
        let ending = Terminal::new(progress)?.run(
            &machine,
            image,
            &run.launch(image),
            input,
            &mut |core, record| {
                recorder.take(core, record);
                Ok(())
            },
        )?;
        // One file that cannot be written costs neither the others nor the explanation.
        let status = ending.status(&machine);
        let statistics = run.write_statistics(&machine, &ending);
        if let Some(remark) = views.write(recorder, &image.program.main_class, &machine, &ending.report)? {
            say(remark);
        }
        statistics.and(status)
    }
}

impl Run {
    /// Checks the options, and builds the program and the board.
    pub(super) fn prepare(&self, progress: &Progress) -> Result<(Machine, Image)> {
        self.prepare_for(self.machine.machine()?, progress)
    }

    pub(super) fn prepare_for(&self, machine: Machine, progress: &Progress) -> Result<(Machine, Image)> {
        self.prepare_input(machine, self.input.input(), progress)
    }

    pub(super) fn prepare_input(
        &self,
        mut machine: Machine,
        input: crate::Input,
        progress: &Progress,
    ) -> Result<(Machine, Image)> {
        self.stats.as_deref().map(files::check_writable).transpose()?;
        let toolchain = Toolchain::new(Cache::of_user(), progress.clone());
        let Launch { arguments, properties, .. } = self.launch.launch();
        let input = crate::Input { settings: [arguments, properties].concat(), ..input };
        let image = super::build::build(toolchain, &input, self.verbose, progress)?;
        self.machine.make_room(&mut machine, image.program.code.len());
        machine.build_board(progress)?;
        Ok((machine, image))
    }

    /// Only a program that scans folders for classes is told its class path, so other runs do not depend on paths.
    pub(super) fn launch(&self, image: &Image) -> Launch {
        let mut launch = self.launch.launch();
        if image.program.reasons.methods.iter().any(|method| method.class() == "rookery.vm.ClassFolders") {
            let listed = self.input.class_path.clone().or_else(|| std::env::var_os("CLASSPATH"));
            let paths =
                std::env::join_paths(ClassPath::expand(&listed.unwrap_or_default())).unwrap_or_default();
            launch.properties.insert(0, format!("java.class.path={}", paths.display()));
        }
        launch
    }

    pub(super) fn write_statistics(&self, machine: &Machine, ending: &Ending) -> Result<()> {
        let write = |path| files::write(path, stats::to_json(machine, &ending.report).as_bytes());
        self.stats.as_deref().map_or(Ok(()), write)
    }
}

/// How a run at the user's terminal ended.
pub(super) struct Ending {
    pub report: Report,
    /// The signal that stopped it, if one did.
    signal: i32,
    /// Where the threads stood, unless the program ended by itself. `None` if it was shown before the hooks ran.
    dump: Option<String>,
}

/// Our own standard streams, lent to runs. Ctrl-C dumps the threads and runs the shutdown hooks; a second
/// one does not wait.
pub(super) struct Terminal<'a> {
    pub progress: &'a Progress,
    /// Whether what the program prints is shown.
    pub shows_output: bool,
    /// Whether its standard error is also kept, and what it has been.
    pub keeps_error: bool,
    pub kept_error: RefCell<Vec<u8>>,
    pub cancel: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

impl<'a> Terminal<'a> {
    pub fn new(progress: &'a Progress) -> Result<Self> {
        let (cancel, signal) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
        for number in [SIGINT, SIGTERM] {
            signal_hook::flag::register_conditional_default(number, cancel.clone())?;
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
            signal_hook::flag::register(number, cancel.clone())?;
        }
        Ok(Terminal {
            progress,
            shows_output: true,
            keeps_error: false,
            kept_error: RefCell::default(),
            cancel,
            signal,
        })
    }

    /// The status to end with, if a signal has come. A short run may end without noticing one.
    pub fn interruption(&self) -> Option<u8> {
        let signal = self.signal.load(Ordering::Relaxed);
        (signal != 0).then(|| status::signalled(signal as i32))
    }

    pub fn run(
        &self,
        machine: &Machine,
        image: &Image,
        launch: &Launch,
        input: Box<dyn Read + Send>,
        records: Records,
    ) -> Result<Ending> {
        let progress = self.progress;
        let running = format!("running {} on {} cores", image.program.main_class, machine.config.cores);
        progress.show(running.clone());
        let mut log = progress.around(io::stderr());
        let (output, error): (&mut dyn Write, &mut dyn Write) = match self.shows_output {
            true => (&mut progress.around(io::stdout()), &mut progress.around(io::stderr())),
            false => (&mut io::sink(), &mut io::sink()),
        };
        let error = &mut Tee(error, self.keeps_error.then_some(&self.kept_error));
        let mut dump = Dump::new(&image.program.code);
        let (cores, clock) = (machine.config.cores, Cell::new(0));
        let tell = |text: String| {
            _ = progress.around(io::stderr()).write_all(format!("rookery: {text}\n").as_bytes())
        };
        let streams = Streams {
            input,
            output,
            error,
            records: &mut |core, record| {
                let (resumed, is_for_others) = (dump.cores_resumed, dump.take(core, record));
                if resumed < cores && dump.cores_resumed == cores {
                    tell(explained(INTERRUPTED, clock.get(), &dump.describe(cores)));
                }
                memory_advice(machine, record).filter(|_| self.shows_output).map(tell);
                if is_for_others { records(core, record) } else { Ok(()) }
            },
            log: &mut |Log { core, level, text }| {
                let level = format!("{level:?}").to_lowercase();
                log.write_all(format!("core {core}: {level}: {text}\n").as_bytes()).ok();
            },
            progress: &mut |cycles| {
                clock.set(cycles);
                progress.show(format!("{running}, at cycle {}", HumanCount(cycles)));
            },
        };
        let report = machine.run(image, launch, streams, &self.cancel);
        progress.clear();
        let signal = self.signal.load(Ordering::Relaxed) as i32;
        let report = match report {
            // Ctrl-C also ends whatever reads our output, while the hooks may still print.
            Err(error) if signal != 0 && super::has_lost_its_reader(&error) => {
                Report { outcome: Outcome::Cancelled, cycles: clock.get(), cores: Vec::new() }
            }
            other => other?,
        };
        Ok(Ending { report, signal, dump: (dump.cores_resumed < cores).then(|| dump.describe(cores)) })
    }
}

/// Writes to a stream, and perhaps keeps a copy of the end.
struct Tee<'a>(&'a mut dyn Write, Option<&'a RefCell<Vec<u8>>>);

impl Write for Tee<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MOST_BYTES: usize = 16 << 20;
        let written = self.0.write(bytes)?;
        if let Some(mut kept) = self.1.map(RefCell::borrow_mut) {
            if kept.len() > MOST_BYTES {
                kept.drain(..MOST_BYTES / 2);
            }
            kept.extend(&bytes[..written]);
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Ending {
    /// The exit status, explained if it is not the program's own.
    pub fn status(&self, machine: &Machine) -> Result<u8> {
        let (status, cause) = match &self.report.outcome {
            Outcome::Exit(status) => return Ok(*status),
            Outcome::Crash(crash) => bail!("{crash}"),
            Outcome::Asleep => (status::DEADLOCK, "deadlock: no thread can ever run again".into()),
            Outcome::Timeout => {
                let seconds = machine.timeout.unwrap_or_default().as_secs_f64();
                (status::TIMEOUT, format!("timed out after {seconds} s"))
            }
            Outcome::Cancelled => (status::signalled(self.signal), INTERRUPTED.into()),
        };
        if let Some(dump) = &self.dump {
            say(explained(&cause, self.report.cycles, dump));
        }
        Ok(status)
    }
}

fn explained(cause: &str, cycles: u64, dump: &str) -> String {
    format!("{cause}, at cycle {cycles}\n{}", dump.trim_end())
}
