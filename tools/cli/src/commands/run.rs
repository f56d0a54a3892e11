//! `rookery run`.

use super::{image_of, say};
use crate::options::{InputOptions, LaunchOptions, MachineOptions};
use crate::progress::Progress;
use crate::{Image, Launch, Machine, Records, files, stats, status};
use anyhow::{Result, bail};
use indicatif::HumanCount;
use rookery_boards::{Log, Outcome, Report, Streams};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    launch: LaunchOptions,
    #[command(flatten)]
    machine: MachineOptions,
    /// Writes the cycle count and each core's counters as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output options")]
    stats: Option<PathBuf>,
    /// Lists reachable code that is unsupported, with the calls that lead to it
    #[arg(short, long, help_heading = "Output options")]
    verbose: bool,
}

impl Run {
    pub fn execute(self, progress: &Progress) -> Result<u8> {
        let machine = self.machine.machine()?;
        self.stats.as_deref().map(files::check_writable).transpose()?;
        let image = image_of(&self.input.input(), progress)?;
        if self.verbose {
            super::build::list_unsupported(&image, progress);
        }
        let ending = attached(&machine, &image, &self.launch.launch(), progress, &mut |_, _| Ok(()))?;
        if let Some(path) = &self.stats {
            files::write(path, stats::to_json(&machine, &ending.report).as_bytes())?;
        }
        ending.status(&machine)
    }
}

/// How a run at the user's terminal ended.
pub(super) struct Ending {
    pub report: Report,
    /// The signal that stopped it, if one did.
    signal: i32,
}

/// Runs with our own standard streams. Ctrl-C stops the run in good order; a second one does not wait.
pub(super) fn attached(
    machine: &Machine,
    image: &Image,
    launch: &Launch,
    progress: &Progress,
    records: Records,
) -> Result<Ending> {
    let (cancel, signal) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    for number in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(number, cancel.clone())?;
        signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
        signal_hook::flag::register(number, cancel.clone())?;
    }
    let running = format!("running {} on {} cores", image.program.main_class, machine.config.cores);
    progress.show(running.clone());
    let mut log = progress.around(io::stderr());
    let streams = Streams {
        input: Box::new(progress.around(io::stdin())),
        output: &mut progress.around(io::stdout()),
        error: &mut progress.around(io::stderr()),
        records,
        log: &mut |Log { core, level, text }| {
            let level = format!("{level:?}").to_lowercase();
            log.write_all(format!("core {core}: {level}: {text}\n").as_bytes()).ok();
        },
        progress: &mut |cycles| progress.show(format!("{running}, at cycle {}", HumanCount(cycles))),
    };
    let report = machine.run(image, launch, streams, &cancel);
    progress.clear();
    Ok(Ending { report: report?, signal: signal.load(Ordering::Relaxed) as i32 })
}

impl Ending {
    /// The exit status, explained if it is not the program's own.
    pub fn status(&self, machine: &Machine) -> Result<u8> {
        let cycles = self.report.cycles;
        let (status, cause) = match &self.report.outcome {
            Outcome::Exit(status) => return Ok(*status),
            Outcome::Crash(crash) => bail!("{crash}"),
            Outcome::Asleep => (status::DEADLOCK, "deadlock: no thread can ever run again".into()),
            Outcome::Timeout => {
                let seconds = machine.timeout.unwrap_or_default().as_secs_f64();
                (status::TIMEOUT, format!("timed out after {seconds} s"))
            }
            Outcome::Cancelled => (status::signalled(self.signal), "interrupted".into()),
        };
        say(format_args!("{cause}, at cycle {cycles}"));
        Ok(status)
    }
}
