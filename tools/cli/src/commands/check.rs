//! `rookery check`.

use super::repeat::repeating;
use super::run::{Run, Terminal};
use super::{counted, say, write_error};
use crate::options::RaceOptions;
use crate::progress::Progress;
use crate::replay::Replay;
use crate::{Audit, Image, Machine, status};
use anyhow::{Context, Result};
use clap::value_parser;
use rookery_boards::Outcome;
use rookery_jdmm::symbols::Linked;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Check {
    /// Tries this many seeds, from --seed on, and prints the command that repeats the first failure
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u64).range(1..))]
    seeds: u64,
    /// Writes a line for each memory-model action of the last run
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    races: RaceOptions,
    #[command(flatten)]
    run: Run,
}

/// How one seed went.
enum Verdict {
    /// The program ended by itself with this status.
    Clean(u8),
    Failed(u8),
}

impl Check {
    /// `words` is the command line, as the parser was given it.
    pub fn execute(self, words: &[OsString], progress: &Progress) -> Result<u8> {
        self.trace.as_deref().map(crate::files::check_writable).transpose()?;
        let machine = self.run.machine.machine()?;
        machine.board.require_model("check")?;
        let (mut machine, image) = self.run.prepare_for(machine, progress)?;
        machine.config.trace = true;
        let mut terminal = Terminal::new(progress)?;
        let stdin = || Box::new(progress.around(io::stdin()));
        if self.seeds == 1 {
            let (Verdict::Clean(status) | Verdict::Failed(status)) =
                self.try_seed(&machine, &image, &terminal, stdin())?;
            return Ok(status);
        }

        let (input, mut first_status) = (Replay::new(stdin()), None);
        let (first_seed, mut uncaught) = (machine.config.seed, Uncaught::default());
        let repeating = |seed| repeating(words, &["seed", "seeds"], &[format!("--seed={seed}")]);
        terminal.keeps_error = true;
        for tried in 1..=self.seeds {
            let seed = machine.config.seed;
            let verdict = self.try_seed(&machine, &image, &terminal, Box::new(input.clone()))?;
            if let Some(status) = terminal.interruption() {
                return Ok(status);
            }
            let error = terminal.kept_error.take();
            uncaught.note(seed, &error).into_iter().for_each(say);
            let status = match verdict {
                Verdict::Failed(status) => Some(status),
                Verdict::Clean(status) if *first_status.get_or_insert(status) == status || status == 0 => {
                    None
                }
                Verdict::Clean(status) => {
                    say(format_args!("the program exited with status {status}, unlike its first run"));
                    Some(status)
                }
            };
            if let Some(status) = status {
                if !terminal.shows_output && !error.is_empty() {
                    say("its standard error was:");
                    write_error(&error);
                }
                say(uncaught.summary(tried, first_seed, "the last failed"));
                say(format_args!("seed {seed} failed; to repeat it:\n  {}", repeating(seed)));
                return Ok(status);
            }
            terminal.shows_output = false;
            machine.config.seed = seed.wrapping_add(1);
        }
        say(uncaught.summary(self.seeds, first_seed, "no race, deadlock or broken rule was found"));
        if let Some(seed) = uncaught.first_seed {
            say(format_args!("to repeat the first of those:\n  {}", repeating(seed)));
        }
        Ok(first_status.unwrap_or(0))
    }

    fn try_seed(
        &self,
        machine: &Machine,
        image: &Image,
        terminal: &Terminal,
        input: Box<dyn Read + Send>,
    ) -> Result<Verdict> {
        let cannot_write = || format!("cannot write {}", self.trace.clone().unwrap_or_default().display());
        let listing = self.trace.as_ref().map(File::create).transpose().with_context(cannot_write)?;
        let (symbols, mut listing) = (Linked(&image.program.code), listing.map(BufWriter::new));
        let mut audit = Audit::new(&symbols);
        (audit.stops_when_stuck, audit.checker.known) = (true, self.races.known());

        let (mut error, mut shown) = (terminal.progress.around(io::stderr()), 0);
        let mut listed = Ok(());
        let ending = terminal.run(machine, image, &self.run.launch(image), input, &mut |_, record| {
            if let Some((file, line)) =
                listing.as_mut().and_then(|file| Some((file, audit.describe(record)?)))
            {
                listed = writeln!(file, "{line}");
                listed.as_ref().map_err(io::Error::kind)?;
            }
            let taken = audit.take(record);
            // A racy program may never end, so races are shown as they are found.
            for race in &audit.checker.races()[shown..] {
                error.write_all(format!("rookery: {race}\n").as_bytes()).ok();
                shown += 1;
            }
            taken
        });
        listed.and_then(|()| listing.map_or(Ok(()), |mut file| file.flush())).with_context(cannot_write)?;

        if let Some(reason) = audit.why_stopped() {
            say(reason);
            return Ok(Verdict::Failed(audit.status().unwrap_or(status::DEADLOCK)));
        }
        let ending = ending?;
        self.run.write_statistics(machine, &ending)?;
        let own = ending.status(machine).unwrap_or_else(|crash| {
            say(crash);
            status::FAILURE
        });
        Ok(match (audit.status(), &ending.report.outcome) {
            (Some(found), _) => Verdict::Failed(found),
            (None, Outcome::Exit(_)) => Verdict::Clean(own),
            (None, _) => Verdict::Failed(own),
        })
    }
}

/// The uncaught exceptions of all the seeds, as their default handler prints them.
#[derive(Default)]
struct Uncaught {
    seeds: u64,
    first_seed: Option<u64>,
    /// Each without its thread.
    mentioned: BTreeSet<String>,
}

impl Uncaught {
    const HEADING: &str = "Exception in thread \"";
    const MOST_MENTIONED: usize = 10;

    /// Gives a line for each exception that is new.
    fn note(&mut self, seed: u64, error: &[u8]) -> Vec<String> {
        let error = String::from_utf8_lossy(error);
        let found = error.lines().filter_map(|line| line.split_once(Self::HEADING)?.1.split_once("\" "));
        let found: Vec<_> = found.collect();
        if !found.is_empty() {
            self.seeds += 1;
            self.first_seed.get_or_insert(seed);
        }
        let is_new = |(_, exception): &(&str, &str)| {
            self.mentioned.len() < Self::MOST_MENTIONED && self.mentioned.insert(exception.to_string())
        };
        let mention = |(thread, exception)| {
            format!("with seed {seed}, thread \"{thread}\" has an uncaught {exception}")
        };
        found.into_iter().filter(is_new).map(mention).collect()
    }

    fn summary(&self, tried: u64, first_seed: u64, verdict: &str) -> String {
        let uncaught = match self.seeds {
            0 => String::new(),
            seeds => format!("; {seeds} had an uncaught exception"),
        };
        format!("tried {} from {first_seed} on: {verdict}{uncaught}", counted(tried, "seed"))
    }
}
