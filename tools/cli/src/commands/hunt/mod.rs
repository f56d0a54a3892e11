//! `rookery hunt`.

mod explain;

use super::run::{ObservedRun, Terminal};
use super::{counted, say, write_error};
use crate::options::{Platform, RaceOptions, values};
use crate::progress::Progress;
use crate::status::Usage;
use crate::{BoardKind, Image, Launch, Machine, files, junit};
use anyhow::{Context, Result, ensure};
use clap::builder::ArgPredicate;
use clap::{Arg, value_parser};
use rookery_hunt::{Input, Limits, Outcome, Quarry, Schedule, Tally, Unreadable};
use rookery_machines::Description;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

const USUAL_TIMEOUT: Duration = Duration::from_secs(60);
const MOST_SCHEDULE_BYTES: u64 = 256 << 20;
/// Options of `run` that mean nothing where one worker runs every thread.
const IGNORED: [&str; 9] =
    ["board", "machine", "engine", "protocol", "write-policy", "stress", "log", "gdb", "stats"];

#[derive(clap::Args)]
#[command(mut_args = adapt)]
pub struct Hunt {
    /// Stops after this many schedules. With it, equal seeds give equal answers
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    runs: Option<u64>,
    #[command(flatten)]
    races: RaceOptions,
    /// How slow a thread may be: a sleep or timeout of up to this long may pass before it goes on
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = values::seconds_or_zero)]
    slowness: Duration,
    /// Hunts in each test method of this JUnit 4 or 5 class, or source file; CLASS#METHOD picks one
    #[arg(long, value_name = "CLASS")]
    junit: Option<String>,
    /// Runs only this schedule: a token that a hunt printed, or a file that holds one
    #[arg(long, value_name = "SCHEDULE")]
    replay: Option<PathBuf>,
    /// Writes the failing schedule to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Keeps to one kind of search. The exhaustive one still gives way to the other if the program is not small
    #[arg(long, value_enum, value_name = "KIND")]
    only: Option<Search>,
    /// How many of the host's processors to use [default: all]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    observed: ObservedRun,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Search {
    Exhaustive,
    Random,
}

/// Fits the options that come from `run` to this command.
fn adapt(option: Arg) -> Arg {
    match option.get_id().as_str() {
        "program" => option.required(false).required_unless_present("junit").default_value_if(
            "junit",
            ArgPredicate::IsPresent,
            junit::NO_PROGRAM,
        ),
        "timeout" => {
            option.help("Stops the search after this much real time [default: 60, or none with --runs]")
        }
        "seed" => option.help("Decides which schedules are tried, and the program's own random numbers"),
        "cores" => option
            .help("As for run, but it only sets how many processors the program is told of [default: 8]"),
        "memory" => option.help("The scratchpad of the one worker that runs all threads [default: 16M]"),
        "enable_assertions" | "managers" | "clock_mhz" => option.hide(true),
        _ if option.get_long().is_some_and(|long| IGNORED.contains(&long)) => option.hide(true),
        _ => option,
    }
}

/// One program, or one test method, to hunt in.
struct Chase<'a> {
    words: &'a [OsString],
    machine: &'a Machine,
    image: &'a Image,
    launch: Launch,
    /// `CLASS#METHOD`.
    test: Option<String>,
    time: Option<Duration>,
    terminal: &'a Terminal<'a>,
    input: &'a Arc<Input>,
}

impl Hunt {
    /// `words` is the command line, as the parser was given it.
    pub fn execute(self, words: &[OsString], progress: &Progress) -> Result<u8> {
        let ObservedRun { run, views } = &self.observed;
        run.machine.platform.board.map(|board| board.require_model("hunt")).transpose()?;
        let options = || words.iter().take_while(|word| *word != "--").map(|word| word.to_string_lossy());
        for word in
            options().filter(|word| IGNORED.iter().any(|name| word.starts_with(&format!("--{name}="))))
        {
            say(format_args!("ignoring {word}, since a hunt runs all threads on one worker of its own"));
        }
        views.check_writable()?;
        self.save.as_deref().map(files::check_writable).transpose()?;
        let schedule = self.replay.as_deref().map(read_schedule).transpose()?;
        let tests =
            self.junit.as_deref().map(|named| junit::Tests::find(named, run.input.input())).transpose()?;
        let program = tests.as_ref().map_or_else(|| run.input.input(), |tests| tests.driver.clone());
        let machine = run.machine.on(&Platform::new(BoardKind::Host, Description::ideal()))?;
        let (machine, image) = run.prepare_input(machine, program, progress)?;
        let launch = Launch {
            assertions: !options().any(|word| word == "--disable-assertions"),
            ..run.launch(&image)
        };

        let (terminal, input) =
            (Terminal::new(progress)?, Input::new(Box::new(progress.around(io::stdin()))));
        let time = machine.timeout.or((self.runs.is_none() && schedule.is_none()).then_some(USUAL_TIMEOUT));
        let mut chase = Chase {
            words,
            machine: &machine,
            image: &image,
            launch,
            test: None,
            time,
            terminal: &terminal,
            input: &input,
        };
        let Some(tests) = tests else { return self.pursue(&chase, schedule.as_ref()) };

        chase.launch.arguments.clear();
        let listing = self.with_quarry(&chase, &machine, time, |quarry| {
            Ok(rookery_hunt::show(quarry, &Schedule::default())?)
        })?;
        let methods = tests.methods(&listing.output).inspect_err(|_| write_error(&listing.error))?;
        ensure!(
            schedule.is_none() || methods.len() == 1,
            Usage("a schedule is for one test; give --junit CLASS#METHOD".into())
        );
        let (started, mut failures) = (Instant::now(), Vec::new());
        for (index, method) in methods.iter().enumerate() {
            // What one method does not use goes to the others.
            chase.time =
                time.map(|time| time.saturating_sub(started.elapsed()) / (methods.len() - index) as u32);
            (chase.test, chase.launch.arguments) =
                (Some(format!("{}#{method}", tests.named)), vec![method.clone()]);
            failures.extend(Some(self.pursue(&chase, schedule.as_ref())?).filter(|&status| status != 0));
            if let Some(status) = terminal.interruption() {
                return Ok(status);
            }
        }
        if methods.len() > 1 {
            say(format_args!(
                "{} of {} failed",
                failures.len(),
                counted(methods.len() as u64, "test method")
            ));
        }
        Ok(failures.first().copied().unwrap_or(0))
    }

    fn pursue(&self, chase: &Chase, given: Option<&Schedule>) -> Result<u8> {
        if let Some(schedule) = given {
            return self.explain(chase, schedule, None);
        }
        let (started, progress) = (Instant::now(), chase.terminal.progress);
        let processors = || std::thread::available_parallelism().map_or(1, usize::from);
        let limits = Limits {
            runs: self.runs,
            threads: self.jobs.map_or_else(processors, usize::from),
            is_exhaustive: self.only != Some(Search::Random),
            is_random: self.only != Some(Search::Exhaustive),
        };
        let subject = chase.test.as_ref().unwrap_or(&chase.image.program.main_class);
        let report =
            |runs| progress.show(format!("hunting in {subject}: {} tried", counted(runs, "schedule")));
        let searched = self.with_quarry(chase, chase.machine, chase.time, |quarry| {
            Ok(rookery_hunt::search(quarry, &limits, &report)?)
        });
        progress.clear();
        let (outcome, Tally { runs, cut }) = searched?;
        let coverage = match outcome {
            Outcome::Found(schedule) => return self.explain(chase, &schedule, Some(runs)),
            Outcome::Exhausted => "that is all of them",
            Outcome::Stopped => "there may be others",
        };
        let (runs, seconds) = (counted(runs, "schedule"), started.elapsed().as_secs_f64());
        let cut =
            if cut == 0 { String::new() } else { format!(", of which {cut} did not end and were cut short") };
        // With a number of runs, the whole answer is the same each time.
        let time = if self.runs.is_some() { String::new() } else { format!(" in {seconds:.1} s") };
        say(format_args!("{}no failure in {runs}{time}{cut}; {coverage}", chase.label()));
        Ok(chase.terminal.interruption().unwrap_or(0))
    }

    fn with_quarry<T>(
        &self,
        chase: &Chase,
        machine: &Machine,
        time: Option<Duration>,
        work: impl FnOnce(&Quarry) -> Result<T>,
    ) -> Result<T> {
        machine.with_run(chase.image, &chase.launch, &chase.terminal.cancel, |run| {
            run.check(run.config.scratchpad_bytes)?;
            let (input, known_races, deadline) =
                (chase.input.clone(), self.races.known(), time.map(|time| Instant::now() + time));
            work(&Quarry { run, input, slowness: self.slowness, known_races, deadline })
        })
    }
}

impl Chase<'_> {
    fn label(&self) -> String {
        self.test.as_ref().map(|test| format!("{test}: ")).unwrap_or_default()
    }
}

fn read_schedule(given: &Path) -> Result<Schedule> {
    let parsed = match Schedule::parse(&given.to_string_lossy()) {
        Err(unreadable) if unreadable == Unreadable::NoSchedule || given.exists() => {
            let bytes = files::read(given, MOST_SCHEDULE_BYTES, "a schedule");
            let bytes =
                bytes.map_err(|error| Usage(format!("--replay takes a schedule or a file: {error:#}")))?;
            Schedule::parse(&String::from_utf8_lossy(&bytes)).with_context(|| given.display().to_string())
        }
        token => token.context("--replay"),
    };
    parsed.map_err(|error| Usage(format!("{error:#}")).into())
}
